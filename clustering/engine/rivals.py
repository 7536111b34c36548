"""Stops a cluster from merging with either of two rivals: partners that both fit it but cannot both be right.

An undated "Smith, John" fits "Smith, John, 1920-" as well as "Smith, John, 1950-", and must join neither.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from heapq import nsmallest
from itertools import islice
from math import inf
from typing import Generic

from clustering.engine.partition import MinimumScores, PairValues, Partition
from clustering.engine.scoring import Pair
from clustering.findings import Comparison, Thresholds
from clustering.levels import Rules, conflict_test
from clustering.records import R

# These bound the work for one cluster, however many namesakes it has.
_MOST_PARTNERS = 64
_MOST_NEW_COMPARISONS = 3
_MOST_UNCOMPARED_RIVALS = 16


class RivalSearch(Generic[R]):
    """One round's search for rivals. A cluster's partners are the clusters that score at least a review with it."""

    def __init__(self, partition: Partition[R], partners: PairValues[Comparison], rules: Rules[R]) -> None:
        self._partition: Partition[R] = partition
        self._partners = partners
        self._margin = rules.thresholds.margin
        self._conflict: Callable[[R, R], bool] = conflict_test(rules)
        self._compatible: defaultdict[int, set[int]] = defaultdict(set)
        self._ambiguous: set[int] = set()
        """The clusters that have two rivals within the margin of each other."""
        self._undecided: set[int] = set()
        """Those of the ambiguous clusters that have no better partner than the rivals."""

    def keep_from_rivals(self, roots: Iterable[int]) -> set[int]:
        """Block the merges of these clusters with rivals, and return the clusters that are ambiguous."""
        for root in roots:
            if len(self._partners.of(root)) > 1:
                self._examine(root)
        # A partner that is free to merge would carry an undecided cluster along to one of the rivals.
        for root in self._undecided:
            for partner in self._partners.of(root):
                if partner not in self._undecided:
                    self._partition.deferred.add(root, partner, inf)
        return self._ambiguous

    def _examine(self, root: int) -> None:
        """Go through a cluster's partners, best first, and block each that conflicts with a better one."""
        scores = _best_partners(self._partners.of(root), self._partition.vetoes)
        best = max(scores.values())
        unbeaten: set[int] = set()
        for partner, score in scores.items():
            rivals: set[int] = self._conflicting(partner, unbeaten, scores)
            if any(scores[rival] - score >= self._margin for rival in rivals):
                # A partner that is clearly beaten is no second choice, even if the better one cannot be had.
                self._partition.deferred.add(root, partner, inf)
                continue
            unbeaten.add(partner)
            if rivals:
                self._block(root, (partner, *rivals), best, best - score < self._margin)

    def _block(self, root: int, rivals: Iterable[int], best_score: int, among_best: bool) -> None:
        """Keep a cluster from its rivals for this round or, if they are its best partners, until new evidence."""
        self._ambiguous.add(root)
        for rival in rivals:
            self._partition.deferred.add(root, rival, inf)
            if among_best:
                # Only a higher score breaks the tie. A third record that has joined one rival brings none.
                self._partition.ties.raise_to(root, rival, best_score + self._margin)
                self._partition.undecided.add(root)
                self._undecided.add(root)

    def _conflicting(self, root: int, others: set[int], ranking: Iterable[int]) -> set[int]:
        """Return those of the other clusters that a veto or a decision keeps from this one."""
        not_partners: set[int] = others.difference(self._partners.of(root))
        if not not_partners:
            return not_partners
        conflicting = not_partners & self._partition.vetoes.of(root).keys()
        # Two partners of one cluster need not share a block, so they may never have been compared. The best now are.
        unknown = not_partners - conflicting
        for other in islice((other for other in ranking if other in unknown), _MOST_NEW_COMPARISONS):
            if other not in self._compatible[root] and self._find_conflict(*sorted((root, other))):
                conflicting.add(other)
        return conflicting

    def _find_conflict(self, left: int, right: int) -> bool:
        """Return whether two clusters conflict, and remember the answer."""
        partition = self._partition
        if partition.decided_apart((left, right)) or self._conflict(partition.records[left], partition.records[right]):
            partition.vetoes.add(left, right, inf)
            return True
        self._compatible[left].add(right)
        self._compatible[right].add(left)
        return False


def uncompared_rivals(
    crowded: Iterable[int], partners: PairValues[Comparison], vetoes: MinimumScores, thresholds: Thresholds
) -> set[Pair]:
    """Return further pairs to compare: each cluster of a crowded block with those that its good partners veto.

    In such a block a cluster may have been compared with one namesake and not with the next.
    """
    pairs: set[Pair] = set()
    for root in crowded:
        compared = partners.of(root)
        vetoed = (vetoes.of(partner) for partner, comparison in compared.items() if thresholds.accepts(comparison))
        rivals = set().union(*vetoed).difference(compared, vetoes.of(root))
        pairs.update((min(root, rival), max(root, rival)) for rival in nsmallest(_MOST_UNCOMPARED_RIVALS, rivals))
    return pairs


def _best_partners(partners: Mapping[int, Comparison], vetoes: MinimumScores) -> dict[int, int]:
    """Return the scores of a bounded number of partners, best first."""
    ranked = sorted(partners, key=lambda partner: (-partners[partner].score, partner))
    # A crowd of partners that are all alike must not hide the few that are known to conflict.
    with_vetoes = (partner for partner in ranked[_MOST_PARTNERS:] if vetoes.of(partner))
    kept = (*ranked[:_MOST_PARTNERS], *islice(with_vetoes, _MOST_PARTNERS))
    return {partner: partners[partner].score for partner in kept}
