"""Finds the mentions that decisions name."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from clustering.text.folding import fold
from reconcile.decisions.decision import Decision, Scope, Side
from reconcile.model.mentions import MentionKey


@dataclass(frozen=True, slots=True, eq=False)
class Placed:
    """A decision, with its sides as positions among the mentions."""

    decision: Decision
    sides: tuple[frozenset[int], ...]
    by_heading: frozenset[int]
    """In records that the decision does not list. Another that does list one makes an exception of it."""


def place(decisions: Sequence[Decision], keys: Iterable[tuple[int, MentionKey]]) -> list[Placed]:
    """In the order of the decisions' ids, so that sorting the file changes nothing."""
    headings = {target.heading for decision in decisions for side in decision.sides for target in side}
    headings |= set(map(fold, headings))
    index: dict[tuple[str, str, str], dict[tuple[str, str], list[int]]] = defaultdict(lambda: defaultdict(list))
    for position, key in keys:
        if key.heading in headings:
            index[key.kind, key.heading, key.title][key.member, key.record].append(position)

    def find(side: Side, scope: Scope) -> frozenset[int]:
        found: set[int] = set()
        for target in (target for target in side if scope in (Scope.RECORD, target.scope)):
            # A row that was typed in may give the heading as it is printed.
            records = index.get((target.kind, target.heading, target.title)) or index.get(
                (target.kind, fold(target.heading), fold(target.title)), {}
            )
            if scope is Scope.HEADING:
                found.update(*(at for (member, _), at in records.items() if target.member in ("", member)))
            else:
                found.update(*(records.get((target.member, record), ()) for record in target.records))
        return frozenset(found)

    placed = []
    for decision in sorted(decisions, key=lambda decision: decision.id):
        named = [find(side, Scope.RECORD) for side in decision.sides]
        wide = [find(side, Scope.HEADING).difference(*named) for side in decision.sides]
        sides = tuple(map(frozenset.union, named, wide))
        placed.append(Placed(decision, sides, frozenset().union(*wide)))
    return placed
