"""Explains which Opus gathers a Work or a Hub."""

from collections.abc import Iterator

from clustering.opuses.evidence import OpusEvidence, read_opus_evidence
from clustering.records import Work
from reconcile.explain.describing import named
from reconcile.explain.explanation import Point
from reconcile.explain.locating import listed
from reconcile.explain.run_context import RunContext
from reconcile.model.mentions import creator_of, title_of


def opus_of(inquest: RunContext, place: int) -> Iterator[Point]:
    entities, entity = inquest.entities, inquest.entities[place]
    if not entity.opus:
        yield Point(f"It is in no Opus: {_no_claim(inquest, place) or 'no other Work shares its creator and title'}.")
    elif entity.opus == entity.uri:
        gathered = [other for other, work in enumerate(entities) if work.opus == entity.uri and other != place]
        grounds = next(filter(None, map(inquest.opus_grounds.get, gathered)), None)
        yield Point("It is an Opus, and gathers:", grounds, listed(inquest.resolution, gathered))
    else:
        opus = next(other for other in entities if other.uri == entity.opus)
        yield Point(f"Its Opus is {named(opus)}.", inquest.opus_grounds.get(place))


def opuses_of(inquest: RunContext, one: int, other: int) -> Iterator[Point]:
    first, second = inquest.entities[one], inquest.entities[other]
    if first.opus and first.opus == second.opus:
        opus = next(entity for entity in inquest.entities if entity.uri == first.opus)
        grounds = inquest.opus_grounds.get(one) or inquest.opus_grounds.get(other)
        yield Point(f"One Opus gathers both: {named(opus)}.", grounds)
    else:
        accounts = tuple(_account(inquest, place) for place in (one, other))
        yield Point("No Opus gathers both. That needs one creator, one original title and one medium:", items=accounts)


def _claim(inquest: RunContext, place: int) -> OpusEvidence | None:
    record = inquest.entities[place].record
    return read_opus_evidence(place, record) if isinstance(record, Work) else None


def _no_claim(inquest: RunContext, place: int) -> str:
    return "" if _claim(inquest, place) else "a series, a selection or a pointer to one publication names no creation"


def _account(inquest: RunContext, place: int) -> str:
    label = inquest.entities[place].label
    if not (claim := _claim(inquest, place)):
        return f'"{label}": {_no_claim(inquest, place)}'
    stated = " or ".join(f'"{title.creation.label}"' for title in claim.stated)
    title = f"original title {stated}" if stated else f'no original title but its own, "{title_of(claim.work)}"'
    facts = creator_of(claim.work) or "no creator", title, claim.medium, "derived work" * bool(claim.found.derivation)
    return f'"{label}": {"; ".join(filter(None, facts))}'
