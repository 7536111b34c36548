"""Holds the clusters while they are being merged, and what keeps them apart.

This is a union-find structure: a cluster is named by its root, which is the position of one of its records.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from math import inf
from typing import Generic, TypeVar

from clustering.engine.clusters import Constraints, Join
from clustering.pooling import pool
from clustering.records import R

_Value = TypeVar("_Value")


class PairValues(Generic[_Value]):
    """A value for some pairs of clusters, which can be found from either cluster."""

    def __init__(self) -> None:
        self._values: defaultdict[int, dict[int, _Value]] = defaultdict(dict)

    def __iter__(self) -> Iterator[int]:
        return (root for root, values in self._values.items() if values)

    def of(self, root: int) -> Mapping[int, _Value]:
        """Return the values of this cluster's pairs, by the other cluster."""
        return self._values.get(root) or {}

    def add(self, left: int, right: int, value: _Value) -> None:
        self._values[left][right] = self._values[right][left] = value

    def remove(self, root: int) -> Mapping[int, _Value]:
        """Remove all this cluster's pairs, and return their values."""
        removed = self._values.pop(root, {})
        for other in removed:
            del self._values[other][root]
        return removed


class MinimumScores(PairValues[float]):
    """The score that two clusters need in order to merge. Infinity forbids the merge."""

    def raise_to(self, left: int, right: int, score: float) -> None:
        """Require at least this score of the pair."""
        self.add(left, right, max(score, self.of(left).get(right, score)))

    def transfer(self, absorbed: int, target: int) -> None:
        """Give a merged cluster the minimum scores of a cluster that it absorbed."""
        for other, score in self.remove(absorbed).items():
            if other != target:
                self.raise_to(target, other, score)


class Partition(Generic[R]):
    """The current clusters of some records."""

    def __init__(self, records: Sequence[R], constraints: Constraints) -> None:
        self.records: dict[int, R] = dict(enumerate(records))
        """The pooled record of each current cluster."""
        self.sizes = [1] * len(records)
        self.joins: list[Join] = []
        self.vetoes = MinimumScores()
        self.undecided: set[int] = set()
        """The clusters whose best partners are rivals that fit about equally well."""
        self.ties = MinimumScores()
        """Between an undecided cluster and those rivals."""
        self.deferred = MinimumScores()
        """Merges that must wait until the next round."""
        self._parents = list(range(len(records)))
        # The two sides of the nth `apart` are the numbers n and ~n.
        self._sides: dict[int, set[int]] = {}
        for number, (left, right) in enumerate(constraints.apart):
            for side, positions in (number, left), (~number, right):
                for position in positions:
                    self._sides.setdefault(position, set()).add(side)

    def root(self, position: int) -> int:
        """Return the root of the cluster that holds this record."""
        parents = self._parents
        while (parent := parents[position]) != position:
            grandparent = parents[parent]
            parents[position] = grandparent
            position = grandparent
        return parent

    def sides(self, root: int) -> Set[int]:
        """Return the sides that the cluster is on, in people's decisions to keep records apart."""
        return self._sides.get(root, frozenset())

    def decided_apart(self, roots: Iterable[int]) -> bool:
        """Return whether people have said that some two of these clusters are not one."""
        if not self._sides:
            return False
        taken: set[int] = set()
        for root in roots:
            sides = self.sides(root)
            if any(~side in taken for side in sides):
                return True
            taken |= sides
        return False

    def minimum_score(self, left: int, right: int) -> float:
        """Return the score that the two need in order to merge, beyond being acceptable."""
        if self.decided_apart((left, right)):
            return inf
        return max(scores.of(left).get(right, 0) for scores in (self.vetoes, self.ties, self.deferred))

    def any_kept_apart(self, roots: Set[int]) -> bool:
        """Return whether a decision or a minimum score stands between any two of these clusters."""
        return self.decided_apart(roots) or any(
            not scores.of(root).keys().isdisjoint(roots)
            for scores in (self.vetoes, self.ties, self.deferred)
            for root in roots
        )

    def merge(self, target: int, others: Collection[int], joins: Iterable[Join]) -> None:
        """Merge other clusters into the target, which inherits whatever kept them apart from the rest."""
        self.records[target] = pool([self.records.pop(root) for root in (target, *others)])
        self.joins.extend(joins)
        self._make_ties_final(self.undecided.intersection((target, *others)))
        for other in others:
            self._parents[other] = target
            self.sizes[target] += self.sizes[other]
            if other in self._sides:
                self._sides.setdefault(target, set()).update(self._sides.pop(other))
        for scores in self.vetoes, self.ties, self.deferred:
            for other in filter(scores.of, others):
                scores.transfer(other, target)

    def _make_ties_final(self, roots: Iterable[int]) -> None:
        """Forbid these clusters their rivals, so that the evidence of new members cannot choose one for them."""
        for root in roots:
            self.undecided.remove(root)
            for rival in list(self.ties.of(root)):
                self.ties.add(root, rival, inf)
