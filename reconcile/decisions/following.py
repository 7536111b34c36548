"""Carries decisions over to the headings that their records have now, where those were corrected since."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from clustering.records import LEVELS, Agent
from clustering.text.folding import fold
from reconcile.decisions.corrections import is_correction, is_same_person
from reconcile.decisions.decision import Decision, Scope, Side, Target, Verb, side_of
from reconcile.model.mentions import MentionKey

_KeysByRecord = Mapping[tuple[str, str], set[MentionKey]]


def follow_corrections(decisions: Sequence[Decision], keys: Iterable[MentionKey]) -> list[Decision]:
    """Return the decisions, each naming the corrected form of any heading that is no longer among the keys."""
    present: dict[tuple[str, str], set[MentionKey]] = defaultdict(set)
    numbers = {record for decision in decisions for target in decision.targets for record in target.records} - {""}
    for key in keys:
        if key.record in numbers:
            present[key[:2]].add(key)
    return [_followed(decision, present) for decision in decisions]


def _followed(decision: Decision, present: _KeysByRecord) -> Decision:
    named = {key for target in decision.targets for key in target.keys}
    moves = {}
    for old in named:
        if old not in (in_record := present.get(old[:2], {old})):
            fitting = [new for new in in_record - named if _has_replaced(new, old, decision)]
            # Of two that fit, either may be a stranger.
            if len(fitting) == 1:
                moves[old] = fitting[0]
    return replace(decision, sides=tuple(_moved(side, moves) for side in decision.sides)) if moves else decision


def _has_replaced(new: MentionKey, old: MentionKey, decision: Decision) -> bool:
    """Return whether a heading is a correction of the one that a decision names in its record."""
    heading = fold(old.heading)
    if new.kind is not old.kind or not is_correction(old.kind, (heading, fold(old.title)), new[3:]):
        return False
    if LEVELS[old.kind] is not Agent or decision.verb not in (Verb.SAME, Verb.LINK):
        return True
    # Dates or a forename that are added to a bare name may show that it was someone else after all.
    others = {target.heading for target in decision.targets}.union(
        decision.evidence.headings if decision.evidence else ()
    )
    fuller = (other for other in others if len(other) > len(heading) and is_same_person(heading, other))
    return all(is_same_person(other, new.heading) for other in fuller)


def _moved(side: Side, moves: Mapping[MentionKey, MentionKey]) -> Side:
    return tuple(chain.from_iterable(_moved_target(target, moves) for target in side))


def _moved_target(target: Target, moves: Mapping[MentionKey, MentionKey]) -> Iterator[Target]:
    yield from side_of((moves.get(key, key) for key in target.keys), target.scope)
    if target.scope is Scope.HEADING:
        # Records that have not been corrected yet stay covered.
        yield target._replace(records=())
