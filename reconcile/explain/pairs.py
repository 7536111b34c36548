"""Explains why two nodes are one entity, or why they were kept apart."""

from collections.abc import Iterator
from shlex import quote

from clustering.findings import Comparison
from clustering.records import Identifier, Instance, Kind, Work
from clustering.weights.engine import CONFLICTING_RIVAL
from reconcile.explain.describing import (
    command_argument,
    doubtful_link_point,
    entity_text,
    introduce,
    link_point,
    merge_points,
)
from reconcile.explain.explanation import Explanation, Point, shortfall
from reconcile.explain.locating import Located, is_known
from reconcile.explain.opuses import opuses_of
from reconcile.explain.run_context import RunContext
from sources.identifiers import SCHEMES, cite

_MOST_RIVALS = 3


def explain_pair(context: RunContext, one: Located, other: Located) -> Explanation:
    """Return the explanation of a pair."""
    first, second = context.entities[one.entity], context.entities[other.entity]
    both = f"{command_argument(context, one)} {command_argument(context, other)}"
    advice = "To see either by itself, name it alone."
    if first is second:
        points = [*introduce(context, Located(one.entity)), *_why_together(context, one, other)]
        if None not in (one.mention, other.mention) and one.mention != other.mention:
            advice = f"If they are two: bf-reconcile review decide different {both}"
        else:
            advice = "To see what each form of its heading contributed, name it alone."
    else:
        points = [*introduce(context, one), *introduce(context, other), why_apart(context, one.entity, other.entity)]
        if isinstance(first.record, Work) and isinstance(second.record, Work):
            points += opuses_of(context, one.entity, other.entity)
        if not _never_one(context, one.entity, other.entity):
            advice = f"If they are one: bf-reconcile review decide same {both}"
    return Explanation((*points, *map(Point, context.caveats)), context.thresholds, advice)


def explain_authority(context: RunContext, target: Located, number: Identifier, uri: str) -> Explanation | None:
    """Explain why an entity is or is not linked to an authority. Return None if the URI is another entity's."""
    entity = context.entities[target.entity]
    decision = "If it is right: bf-reconcile review decide link"
    candidates = (candidate.match for candidate in context.candidates(target.entity))
    if match := next((match for match in candidates if match and match.identifier == number), None):
        point = doubtful_link_point(context, match)
    elif link := next((link for link in entity.links if link.identifier == number), None):
        point, decision = link_point(link), "If it is wrong: bf-reconcile review decide not-link"
    elif is_known(context.resolution, uri) or number.scheme not in SCHEMES:
        return None
    else:
        point = Point(
            f"{cite(number)} was no candidate: the sources did not offer it, or it fitted too little to keep."
        )
    advice = f"{decision} {command_argument(context, target)} {quote(uri)}"
    return Explanation((*introduce(context, target), point), context.thresholds, advice)


def _why_together(context: RunContext, one: Located, other: Located) -> Iterator[Point]:
    mentions = list(dict.fromkeys(target.mention for target in (one, other) if target.mention is not None))
    reasons = [context.resolution.reasons[mention] for mention in mentions]
    yield Point("They are one entity.")
    for mention, reason in zip(mentions, reasons, strict=True):
        if reason and reason.partner in mentions:
            yield from merge_points(context, mention)
            return
    for mention in mentions:
        yield from merge_points(context, mention)
    if len(mentions) == 2:
        left, right = map(context.record, mentions)
        yield Point("By themselves, without the rest of their cluster:", context.rules(left).compare(left, right))


def why_apart(context: RunContext, one: int, other: int) -> Point:
    """Return the first thing that stands between two entities, in the order in which the run would meet it."""
    if never := _never_one(context, one, other):
        return Point(f"They were never compared: {never}.")
    asked = next((candidate.comparison for candidate in context.candidates(one) if candidate.entity == other), None)
    comparison = asked or context.compare(one, other)
    if obstacle := _obstacle(context, one, other, comparison):
        return Point(obstacle, comparison)
    if not asked and context.keys(one).isdisjoint(context.keys(other)):
        text = "They were never compared: no name, title or number of the one is near enough to the other's."
        return Point(f"{text} A comparison would find:", comparison)
    why, review = shortfall(comparison, context.thresholds), " They are in review." if asked else ""
    if why and CONFLICTING_RIVAL not in comparison.findings:
        return Point(f"They did not merge: {why}.{review}", comparison)
    if rivals := _rivals(context, one, other) + _rivals(context, other, one):
        return Point(f"A rival holds them apart.{review}", comparison, rivals)
    if asked:
        return Point(f"They were held apart while a rival fitted about as well.{review}", comparison)
    return Point("They would merge as they now stand, but never met, or were held apart at the time.", comparison)


def _obstacle(context: RunContext, one: int, other: int, comparison: Comparison) -> str:
    """Return the decision, setting, veto or pair of links that rules the merge out; or nothing."""
    first, second = context.entities[one], context.entities[other]
    if context.decided_apart(one, other):
        return f"A person decided that they are two ({first.credit}), whatever the score."
    if isinstance(first.record, Instance) and not context.settings.merge_instances:
        return "They were never compared: Instances merge only with --merge-instances."
    if first.kind is Kind.WORK and not context.settings.merge_works:
        return "They were never compared: the run had --no-merge-works."
    if comparison.vetoed:
        return f"A veto parts them: {shortfall(comparison, context.thresholds)}."
    files = {link.identifier.scheme: link.identifier for link in first.links}
    for number in (link.identifier for link in second.links):
        if files.get(number.scheme, number) != number:
            pair = f"{cite(files[number.scheme])} and {cite(number)}"
            return f"They are linked to two records of one authority file, {pair}."
    return ""


def _never_one(context: RunContext, one: int, other: int) -> str:
    first, second = context.entities[one], context.entities[other]
    if type(first.record) is not type(second.record):
        return f"the kinds {first.kind} and {second.kind} are different levels of description"
    return "" if first.members and second.members else "an Opus gathers Works and merges with none"


def _rivals(context: RunContext, ambiguous: int, partner: int) -> tuple[str, ...]:
    """Return a line for each entity that fits the one, but cannot be its partner."""
    lines = []
    for rival, comparison in context.neighbours(ambiguous).items():
        if rival == partner or not context.thresholds.considers(comparison):
            continue
        conflict = context.compare(partner, rival)
        if conflict.vetoed or context.decided_apart(partner, rival):
            why = shortfall(conflict, context.thresholds) if conflict.vetoed else "a person's decision"
            fits = f"{entity_text(context.entities[rival])} with {comparison.score}"
            lines.append(
                f'"{context.entities[ambiguous].label}" also fits {fits}, '
                f'which cannot be "{context.entities[partner].label}" ({why})'
            )
            if len(lines) == _MOST_RIVALS:
                break
    return tuple(lines)
