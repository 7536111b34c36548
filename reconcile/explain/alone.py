"""Explains one entity: what it is made of, what it is linked to, and what it was kept apart from."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from clustering.pooling import pool
from clustering.records import Work
from clustering.text.folding import fold
from reconcile.explain.describing import authority, doubting, handle, introduce, joining, linking, named
from reconcile.explain.explanation import Explanation, Point
from reconcile.explain.locating import Located
from reconcile.explain.opuses import opus_of
from reconcile.explain.pairs import why_apart
from reconcile.explain.run_context import RunContext
from reconcile.model.resolution import Status
from reconcile.model.wording import counted

_MOST_FORMS = 8
_MOST_QUESTIONS = 5
_MOST_KEPT_APART = 3


def explain_one(inquest: RunContext, target: Located) -> Explanation:
    entity = inquest.entities[target.entity]
    points = [*introduce(inquest, target), *_membership(inquest, target), *_links(inquest, target.entity)]
    if isinstance(entity.record, Work):
        points += opus_of(inquest, target.entity)
    points += _others(inquest, target.entity)
    advice = f"To set it beside another: bf-reconcile explain {handle(inquest, target)} OTHER"
    return Explanation((*points, *map(Point, inquest.caveats)), inquest.thresholds, advice)


def _membership(inquest: RunContext, target: Located) -> Iterator[Point]:
    members = inquest.entities[target.entity].members
    if len(members) == 1:
        yield Point("Nothing was merged with it.")
    elif target.mention is not None:
        yield from joining(inquest, target.mention)
    elif members:
        yield from _forms(inquest, members)


def _forms(inquest: RunContext, members: tuple[int, ...]) -> Iterator[Point]:
    """The commonest form of the heading, then each other form beside all the rest."""
    forms: defaultdict[str, list[int]] = defaultdict(list)
    for member in members:
        forms[fold(inquest.mentions[member].label)].append(member)
    usual, *others = sorted(forms.values(), key=len, reverse=True)
    yield from joining(inquest, usual[-1])
    records = {member: inquest.record(member) for member in members} if others else {}
    for form in others[:_MOST_FORMS]:
        inside = set(form)
        rest = pool([record for member, record in records.items() if member not in inside])
        comparison = inquest.rules(rest).compare(pool([records[member] for member in form]), rest)
        text = f'The form "{inquest.mentions[form[0]].label}" ({counted(len(form), "mention")})'
        if inquest.thresholds.accepts(comparison):
            yield Point(f"{text} agrees with the rest.", comparison)
        else:
            yield Point(f"{text} came in through a decision, an authority or an earlier merge.", comparison)
    if rare := others[_MOST_FORMS:]:
        yield Point("Further forms:", items=tuple(inquest.mentions[form[0]].label for form in rare))


def _links(inquest: RunContext, place: int) -> Iterator[Point]:
    entity = inquest.entities[place]
    yield from map(linking, entity.links)
    for label, link in entity.components:
        yield Point(f'Its part "{label}" is linked to {authority(link)}.', link.comparison)
    doubtful = [candidate.match for candidate in inquest.candidates(place) if candidate.match]
    yield from (doubting(inquest, match) for match in doubtful)
    if entity.status is Status.UNCHECKED:
        yield Point("Not linked, as a lookup failed or was not made in time. The next run asks again.")
    elif not entity.links and not doubtful:
        yield Point("Not linked: no authority that the run saw fits it.")


def _others(inquest: RunContext, place: int) -> Iterator[Point]:
    if not inquest.entities[place].members:
        return
    asked = [candidate.entity for candidate in inquest.candidates(place) if candidate.entity is not None]
    near = islice((other for other in inquest.neighbours(place) if other not in asked), _MOST_KEPT_APART)
    for other in (*asked[:_MOST_QUESTIONS], *near):
        why = why_apart(inquest, place, other)
        yield why._replace(text=f"Kept apart from {named(inquest.entities[other])}. {why.text}")
    if more := asked[_MOST_QUESTIONS:]:
        yield Point(f"It is a candidate in {counted(len(more), 'further question')}.")
