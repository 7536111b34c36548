"""Holds a cluster back from partners that fit it about equally well but cannot both be right."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from heapq import nsmallest
from itertools import islice
from math import inf
from typing import Any, Generic, Protocol, runtime_checkable

from clustering.engine.partition import Barriers, Links, Partition
from clustering.engine.scoring import Pair
from clustering.findings import Comparison, Thresholds
from clustering.levels import Rules
from clustering.records import R

_MOST_PARTNERS = 64
_MOST_STRANGERS = 3
_MOST_UNMET = 16


@runtime_checkable
class FindsConflicts(Protocol):
    """Rules that can tell whether a comparison would hold a veto, for less than it costs to make it."""

    def conflict(self, a: Any, b: Any) -> bool: ...


class Rivals(Generic[R]):
    """One round's search for rivals. Every pair in `partners` is at least worth a review."""

    def __init__(self, partition: Partition[R], partners: Links[Comparison], rules: Rules[R]) -> None:
        self._partition: Partition[R] = partition
        self._partners = partners
        self._rules: Rules[R] = rules
        self._conflict: Callable[[R, R], bool] = (
            rules.conflict if isinstance(rules, FindsConflicts) else lambda a, b: rules.compare(a, b).vetoed
        )
        self._compatible: defaultdict[int, set[int]] = defaultdict(set)
        self._torn: set[int] = set()
        self._held: set[int] = set()
        """Those of the torn that have no better partner than the rivals."""

    def hold(self, roots: Iterable[int]) -> set[int]:
        """Raise the barriers of these clusters, and return those that are torn between rivals."""
        for root in roots:
            if len(self._partners.of(root)) > 1:
                self._hold(root)
        # A partner that is free to choose would carry a held cluster along to one of the rivals.
        for root in self._held:
            for partner in self._partners.of(root):
                if partner not in self._held:
                    self._partition.pauses.add(root, partner, inf)
        return self._torn

    def _hold(self, root: int) -> None:
        partition, margin = self._partition, self._rules.thresholds.margin
        scores = _leading(self._partners.of(root), partition.vetoes)
        best = max(scores.values())
        standing: set[int] = set()
        for partner, score in scores.items():
            rivals: set[int] = self._conflicting(partner, standing, scores)
            if any(scores[rival] - score >= margin for rival in rivals):
                # Clearly beaten, so no second choice, even if the better one cannot be had.
                partition.pauses.add(root, partner, inf)
                continue
            standing.add(partner)
            if not rivals:
                continue
            self._torn.add(root)
            for rival in partner, *rivals:
                partition.pauses.add(root, rival, inf)
                if best - score < margin:
                    # Only new evidence ends this hold. A third record that has joined one rival brings none.
                    partition.holds.lift_to(root, rival, best + margin)
                    partition.held.add(root)
                    self._held.add(root)

    def _conflicting(self, root: int, others: set[int], ranking: Iterable[int]) -> set[int]:
        partition = self._partition
        unknown: set[int] = others.difference(self._partners.of(root))
        if not unknown:
            return unknown
        conflicting = unknown & partition.vetoes.of(root).keys()
        # Two partners of one cluster need not share a block, so they may never have met. The best ones now do.
        for other in islice(filter((unknown - conflicting).__contains__, ranking), _MOST_STRANGERS):
            if other in self._compatible[root]:
                continue
            left, right = sorted((root, other))
            if partition.decided_apart((left, right)) or self._conflict(
                partition.records[left], partition.records[right]
            ):
                partition.vetoes.add(left, right, inf)
                conflicting.add(other)
            else:
                self._compatible[left].add(right)
                self._compatible[right].add(left)
        return conflicting


def unmet_rivals(
    crowded: Iterable[int], partners: Links[Comparison], vetoes: Barriers, thresholds: Thresholds
) -> set[Pair]:
    """In a crowded block a cluster may have met one namesake and not the next. Its partners know who those are."""
    pairs: set[Pair] = set()
    for root in crowded:
        met = partners.of(root)
        known = (vetoes.of(partner) for partner, comparison in met.items() if thresholds.accepts(comparison))
        unmet = set().union(*known).difference(met, vetoes.of(root))
        pairs.update((min(root, other), max(root, other)) for other in nsmallest(_MOST_UNMET, unmet))
    return pairs


def _leading(partners: Mapping[int, Comparison], vetoes: Barriers) -> dict[int, int]:
    """The scores of a bounded number of partners, best first."""
    ranked = sorted((-comparison.score, other) for other, comparison in partners.items())
    # A crowd of partners that are all alike must not hide the few that are known to conflict.
    contested = (partner for partner in ranked[_MOST_PARTNERS:] if vetoes.of(partner[1]))
    return {other: -score for score, other in (*ranked[:_MOST_PARTNERS], *islice(contested, _MOST_PARTNERS))}
