"""Explains one entity: what it is made of, what it is linked to, and what it was kept apart from."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from clustering.pooling import pool
from clustering.records import Work
from clustering.text.folding import fold
from reconcile.explain.describing import (
    authority_text,
    command_argument,
    doubtful_link_point,
    entity_text,
    introduce,
    link_point,
    merge_points,
)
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


def explain_one(context: RunContext, target: Located) -> Explanation:
    """Return the explanation of one entity."""
    entity = context.entities[target.entity]
    points = [*introduce(context, target), *_membership(context, target), *_links(context, target.entity)]
    if isinstance(entity.record, Work):
        points += opus_of(context, target.entity)
    points += _others(context, target.entity)
    advice = f"To set it beside another: bf-reconcile explain {command_argument(context, target)} OTHER"
    return Explanation((*points, *map(Point, context.caveats)), context.thresholds, advice)


def _membership(context: RunContext, target: Located) -> Iterator[Point]:
    members = context.entities[target.entity].members
    if len(members) == 1:
        yield Point("Nothing was merged with it.")
    elif target.mention is not None:
        yield from merge_points(context, target.mention)
    elif members:
        yield from _forms(context, target.entity)


def _forms(context: RunContext, position: int) -> Iterator[Point]:
    """Yield how the commonest form of the heading was merged, then how each other form compares with the rest."""
    members = context.entities[position].members
    forms: defaultdict[str, list[int]] = defaultdict(list)
    for member in members:
        forms[fold(context.mentions[member].label)].append(member)
    usual, *others = sorted(forms.values(), key=len, reverse=True)
    yield from merge_points(context, usual[-1])
    records = {member: context.record(member) for member in members} if others else {}
    for form in others[:_MOST_FORMS]:
        inside = set(form)
        rest = pool([record for member, record in records.items() if member not in inside])
        comparison = context.rules(rest).compare(pool([records[member] for member in form]), rest)
        text = f'The form "{context.mentions[form[0]].label}" ({counted(len(form), "mention")})'
        if context.thresholds.accepts(comparison):
            yield Point(f"{text} agrees with the rest.", comparison)
        elif context.entities[position].credit and _joined_by_a_person(context, form):
            yield Point(f"{text} was merged by a person's decision. The rules alone would find:", comparison)
        else:
            yield Point(f"{text} came in through an authority, or through another form.", comparison)
    if rare := others[_MOST_FORMS:]:
        yield Point("Further forms:", items=tuple(context.mentions[form[0]].label for form in rare))


def _joined_by_a_person(context: RunContext, form: list[int]) -> bool:
    """Return whether a decision ties one of a form's mentions to a mention of another form."""
    inside = set(form)
    return any(
        not inside.isdisjoint(group) and not inside.issuperset(group) for group in context.decided.constraints.together
    )


def _links(context: RunContext, position: int) -> Iterator[Point]:
    entity = context.entities[position]
    yield from map(link_point, entity.links)
    for label, link in entity.components:
        yield Point(f'Its part "{label}" is linked to {authority_text(link)}.', link.comparison)
    doubtful = [candidate.match for candidate in context.candidates(position) if candidate.match]
    yield from (doubtful_link_point(context, match) for match in doubtful)
    if entity.status is Status.UNCHECKED:
        yield Point("Not linked, as a lookup failed or was not made in time. The next run asks again.")
    elif not entity.links and not doubtful:
        yield Point("Not linked: no authority that the run saw fits it.")


def _others(context: RunContext, position: int) -> Iterator[Point]:
    if not context.entities[position].members:
        return
    asked = [candidate.entity for candidate in context.candidates(position) if candidate.entity is not None]
    near = islice((other for other in context.neighbours(position) if other not in asked), _MOST_KEPT_APART)
    for other in (*asked[:_MOST_QUESTIONS], *near):
        why = why_apart(context, position, other)
        yield why._replace(text=f"Kept apart from {entity_text(context.entities[other])}. {why.text}")
    if more := asked[_MOST_QUESTIONS:]:
        yield Point(f"It is a candidate in {counted(len(more), 'further question')}.")
