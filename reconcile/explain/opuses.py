"""Explains which Opus gathers a Work or a Hub."""

from collections.abc import Iterator

from clustering.findings import Comparison
from clustering.opuses.evidence import OpusEvidence, read_opus_evidence
from clustering.records import Work
from reconcile.explain.describing import entity_text
from reconcile.explain.explanation import Point
from reconcile.explain.locating import listed
from reconcile.explain.run_context import RunContext
from reconcile.model.mentions import creator_of, title_of


def opus_of(context: RunContext, position: int) -> Iterator[Point]:
    """Yield the points about the Opus of one Work or Hub."""
    entities, entity = context.entities, context.entities[position]
    for question in context.resolution.questions:
        for candidate in question.candidates if question.opus and question.entity == position else ():
            offered = entity_text(entities[candidate.entity or 0])
            yield Point(f"A person is asked whether it shares an Opus with {offered}.", candidate.comparison)
    if not entity.opus:
        yield Point(
            f"It is in no Opus: {_why_no_evidence(context, position) or 'no other Work shares its creator and title'}."
        )
    elif entity.opus == entity.uri:
        gathered = [other for other, work in enumerate(entities) if work.opus == entity.uri and other != position]
        grounds = next(filter(None, map(context.opus_grounds.get, gathered)), None)
        yield Point("It is an Opus, and gathers:", grounds, listed(context.resolution, gathered))
    else:
        opus = next(other for other in entities if other.uri == entity.opus)
        yield Point(f"Its Opus is {entity_text(opus)}.", context.opus_grounds.get(position))


def opuses_of(context: RunContext, one: int, other: int) -> Iterator[Point]:
    """Yield the point about whether one Opus gathers two Works."""
    first, second = context.entities[one], context.entities[other]
    if first.opus and first.opus == second.opus:
        opus = next(entity for entity in context.entities if entity.uri == first.opus)
        grounds = context.opus_grounds.get(one) or context.opus_grounds.get(other)
        yield Point(f"One Opus gathers both: {entity_text(opus)}.", grounds)
    elif doubt := _doubt_between(context, one, other):
        yield Point("No Opus gathers both, and a person is asked whether one should.", doubt)
    else:
        accounts = tuple(_account(context, position) for position in (one, other))
        yield Point(
            "No Opus gathers both. That needs one creator, one medium, and one original title or musical number:",
            items=accounts,
        )


def _doubt_between(context: RunContext, one: int, other: int) -> Comparison | None:
    """Return the comparison in the question about the Opuses of two Works, if the run asks one."""

    def opuses(*positions: int) -> set[str]:
        return {context.entities[position].opus or context.entities[position].uri for position in positions}

    doubts = (
        candidate.comparison
        for question in context.resolution.questions
        for candidate in question.candidates
        if question.opus and opuses(question.entity, candidate.entity or 0) == opuses(one, other)
    )
    return next(doubts, None)


def _evidence(context: RunContext, position: int) -> OpusEvidence | None:
    record = context.entities[position].record
    return read_opus_evidence(position, record) if isinstance(record, Work) else None


def _why_no_evidence(context: RunContext, position: int) -> str:
    return (
        ""
        if _evidence(context, position)
        else "a series, a selection or a pointer to one publication names no creation"
    )


def _account(context: RunContext, position: int) -> str:
    label = context.entities[position].label
    if not (evidence := _evidence(context, position)):
        return f'"{label}": {_why_no_evidence(context, position)}'
    stated = " or ".join(f'"{title.creation.label}"' for title in evidence.stated)
    title = f"original title {stated}" if stated else f'no original title but its own, "{title_of(evidence.work)}"'
    facts = (
        creator_of(evidence.work) or "no creator",
        title,
        evidence.medium,
        "derived work" * bool(evidence.features.derivation),
    )
    return f'"{label}": {"; ".join(filter(None, facts))}'
