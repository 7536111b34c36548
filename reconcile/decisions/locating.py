"""Finds which of a run's mentions each decision is about."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from clustering.text.folding import fold
from reconcile.decisions.decision import Decision, Scope, Side, Target
from reconcile.decisions.following import follow_corrections
from reconcile.model.mentions import MentionKey

_Positions = dict[tuple[str, str], list[int]]
"""The positions of one heading's mentions, by member and record."""


@dataclass(frozen=True, slots=True, eq=False)
class LocatedDecision:
    """A decision, with its sides as positions among the mentions."""

    decision: Decision
    sides: tuple[frozenset[int], ...]
    unlisted: frozenset[int]
    """Mentions that only the scope `heading` brings in. A decision that lists one's record makes an exception of it."""


def locate_decisions(decisions: Sequence[Decision], keys: Iterable[tuple[int, MentionKey]]) -> list[LocatedDecision]:
    """Return the decisions with their mentions, given each mention's position and key.

    They come in the order of their ids, so that sorting the file changes nothing. A heading that has been corrected in
    its record is named as it now stands.
    """
    keys = _relevant(decisions, keys)
    decisions = follow_corrections(decisions, (key for _, key in keys))
    index = _MentionIndex(decisions, keys)
    located = []
    for decision in sorted(decisions, key=lambda decision: decision.id):
        listed = [index.in_listed_records(side) for side in decision.sides]
        unlisted = [index.in_any_record(side).difference(*listed) for side in decision.sides]
        sides = tuple(map(frozenset.union, listed, unlisted))
        located.append(LocatedDecision(decision, sides, frozenset().union(*unlisted)))
    return located


def _relevant(decisions: Sequence[Decision], keys: Iterable[tuple[int, MentionKey]]) -> list[tuple[int, MentionKey]]:
    """Return the keys in the records that are listed, and those that begin like a heading with the scope `heading`."""
    targets = [target for decision in decisions for target in decision.targets]
    records = {record for target in targets for record in target.records}
    headings = {target.heading for target in targets if target.scope is Scope.HEADING}
    openings = {heading.partition(" ")[0] for heading in (*headings, *map(fold, headings))}
    return [
        entry
        for entry in keys
        if entry[1].record in records or (openings and entry[1].heading.partition(" ")[0] in openings)
    ]


class _MentionIndex:
    """The mentions of the headings that some decisions name."""

    def __init__(self, decisions: Sequence[Decision], keys: Iterable[tuple[int, MentionKey]]) -> None:
        headings = {target.heading for decision in decisions for side in decision.sides for target in side}
        headings |= set(map(fold, headings))
        self._by_heading: dict[tuple[str, str, str], _Positions] = defaultdict(lambda: defaultdict(list))
        for position, key in keys:
            if key.heading in headings:
                self._by_heading[key.kind, key.heading, key.title][key.member, key.record].append(position)

    def in_listed_records(self, side: Side) -> frozenset[int]:
        """Return the mentions of a side's headings in the records that it lists."""
        mentions: set[int] = set()
        for target in side:
            positions = self._positions(target)
            for record in target.records:
                mentions.update(positions.get((target.member, record), ()))
        return frozenset(mentions)

    def in_any_record(self, side: Side) -> frozenset[int]:
        """Return every mention of those of a side's headings that have the scope `heading`."""
        mentions: set[int] = set()
        for target in side:
            if target.scope is not Scope.HEADING:
                continue
            for (member, _), positions in self._positions(target).items():
                if target.member in ("", member):
                    mentions.update(positions)
        return frozenset(mentions)

    def _positions(self, target: Target) -> Mapping[tuple[str, str], list[int]]:
        exact = self._by_heading.get((target.kind, target.heading, target.title))
        # A row that was typed in may give the heading as it is printed.
        return exact or self._by_heading.get((target.kind, fold(target.heading), fold(target.title)), {})
