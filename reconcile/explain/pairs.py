"""Explains why two nodes are one entity, or why they did not meet."""

from collections.abc import Iterator
from shlex import quote

from clustering.records import Identifier, Instance, Kind, Work
from clustering.weights.engine import CONFLICTING_RIVAL
from reconcile.explain.describing import doubting, handle, introduce, joining, linking, named
from reconcile.explain.explanation import Explanation, Point, shortfall
from reconcile.explain.locating import Located, is_known
from reconcile.explain.opuses import opuses_of
from reconcile.explain.run_context import RunContext
from sources.identifiers import SCHEMES, cite

_MOST_RIVALS = 3


def explain_pair(inquest: RunContext, one: Located, other: Located) -> Explanation:
    first, second = inquest.entities[one.entity], inquest.entities[other.entity]
    both = f"{handle(inquest, one)} {handle(inquest, other)}"
    advice = "To see either by itself, name it alone."
    if first is second:
        points = [*introduce(inquest, Located(one.entity)), *_why_together(inquest, one, other)]
        if None not in (one.mention, other.mention) and one.mention != other.mention:
            advice = f"If they are two: bf-reconcile review decide different {both}"
        else:
            advice = "To see what each form of its heading contributed, name it alone."
    else:
        points = [*introduce(inquest, one), *introduce(inquest, other), why_apart(inquest, one.entity, other.entity)]
        if isinstance(first.record, Work) and isinstance(second.record, Work):
            points += opuses_of(inquest, one.entity, other.entity)
        if not _never_one(inquest, one.entity, other.entity):
            advice = f"If they are one: bf-reconcile review decide same {both}"
    return Explanation((*points, *map(Point, inquest.caveats)), inquest.thresholds, advice)


def explain_authority(inquest: RunContext, target: Located, number: Identifier, uri: str) -> Explanation | None:
    """Why an entity is or is not linked to an authority. None if the URI is better read as another entity's."""
    entity = inquest.entities[target.entity]
    decision = "If it is right: bf-reconcile review decide link"
    candidates = (candidate.match for candidate in inquest.candidates(target.entity))
    if match := next((match for match in candidates if match and match.identifier == number), None):
        point = doubting(inquest, match)
    elif link := next((link for link in entity.links if link.identifier == number), None):
        point, decision = linking(link), "If it is wrong: bf-reconcile review decide not-link"
    elif is_known(inquest.resolution, uri) or number.scheme not in SCHEMES:
        return None
    else:
        point = Point(
            f"{cite(number)} was no candidate: the sources did not offer it, or it fitted too little to keep."
        )
    advice = f"{decision} {handle(inquest, target)} {quote(uri)}"
    return Explanation((*introduce(inquest, target), point), inquest.thresholds, advice)


def _why_together(inquest: RunContext, one: Located, other: Located) -> Iterator[Point]:
    mentions = list(dict.fromkeys(target.mention for target in (one, other) if target.mention is not None))
    reasons = [inquest.resolution.reasons[mention] for mention in mentions]
    yield Point("They are one entity.")
    for mention, reason in zip(mentions, reasons, strict=True):
        if reason and reason.partner in mentions:
            yield from joining(inquest, mention)
            return
    for mention in mentions:
        yield from joining(inquest, mention)
    if len(mentions) == 2:
        left, right = map(inquest.record, mentions)
        yield Point("By themselves, without the rest of their cluster:", inquest.rules(left).compare(left, right))


def why_apart(inquest: RunContext, one: int, other: int) -> Point:
    """The first thing that stands between two entities, in the order in which the run would meet it."""
    if never := _never_one(inquest, one, other):
        return Point(f"They were never compared: {never}.")
    first, second = inquest.entities[one], inquest.entities[other]
    asked = next((found.comparison for found in inquest.candidates(one) if found.entity == other), None)
    comparison = asked or inquest.compare(one, other)
    why = shortfall(comparison, inquest.thresholds)
    if inquest.decided_apart(one, other):
        return Point(f"A person decided that they are two ({first.credit}), whatever the score.", comparison)
    if isinstance(first.record, Instance) and not inquest.settings.merge_instances:
        return Point("They were never compared: Instances merge only with --merge-instances.", comparison)
    if first.kind is Kind.WORK and not inquest.settings.merge_works:
        return Point("They were never compared: the run had --no-merge-works.", comparison)
    if comparison.vetoed:
        return Point(f"A veto parts them: {why}.", comparison)
    files = {link.identifier.scheme: link.identifier for link in first.links}
    for number in (link.identifier for link in second.links):
        if files.get(number.scheme, number) != number:
            pair = f"{cite(files[number.scheme])} and {cite(number)}"
            return Point(f"They are linked to two records of one authority file, {pair}.", comparison)
    if not asked and inquest.keys(one).isdisjoint(inquest.keys(other)):
        text = "They were never compared: no name, title or number of the one is near enough to the other's."
        return Point(f"{text} A comparison would find:", comparison)
    review = " They are in review." if asked else ""
    if why and CONFLICTING_RIVAL not in comparison.findings:
        return Point(f"They did not merge: {why}.{review}", comparison)
    if rivals := _rivals(inquest, one, other) + _rivals(inquest, other, one):
        return Point(f"A rival holds them apart.{review}", comparison, rivals)
    if asked:
        return Point(f"They were held apart while a rival fitted about as well.{review}", comparison)
    return Point("They would merge as they now stand, but never met, or were held apart at the time.", comparison)


def _never_one(inquest: RunContext, one: int, other: int) -> str:
    first, second = inquest.entities[one], inquest.entities[other]
    if type(first.record) is not type(second.record):
        return f"the kinds {first.kind} and {second.kind} are different levels of description"
    return "" if first.members and second.members else "an Opus gathers Works and merges with none"


def _rivals(inquest: RunContext, torn: int, partner: int) -> tuple[str, ...]:
    """Those that fit the one, but cannot be the other."""
    lines = []
    for rival, comparison in inquest.neighbours(torn).items():
        if rival == partner or not inquest.thresholds.considers(comparison):
            continue
        conflict = inquest.compare(partner, rival)
        if conflict.vetoed or inquest.decided_apart(partner, rival):
            why = shortfall(conflict, inquest.thresholds) if conflict.vetoed else "a person's decision"
            lines.append(
                f'"{inquest.entities[torn].label}" also fits {named(inquest.entities[rival])} with {comparison.score}, '
                f'which cannot be "{inquest.entities[partner].label}" ({why})'
            )
            if len(lines) == _MOST_RIVALS:
                break
    return tuple(lines)
