"""Makes one round's merges: the acceptable pairs, best first, each compared again if either side has grown."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from math import inf
from typing import Generic

from clustering.engine.clusters import Join
from clustering.engine.partition import Partition
from clustering.levels import Rules
from clustering.pooling import count_values, pool
from clustering.records import R

# Pooling and comparing cost in proportion to a record's values, so one with more takes new members in groups.
_LARGE_RECORD = 200


class Joiner(Generic[R]):
    """One round of merging. Of two clusters, the larger is the target that absorbs the other."""

    def __init__(self, partition: Partition[R], rules: Rules[R]) -> None:
        self._partition: Partition[R] = partition
        self._rules: Rules[R] = rules
        self._merged: set[int] = set()
        self._refused: set[tuple[int, int, int, int]] = set()
        """Pairs that failed, each root with its size then: the pair is tried again only if one has grown."""

    def join(self, proposals: Iterable[Join]) -> set[int]:
        """Make the proposed merges that still hold, and return the past and present roots of what was merged."""
        ranked = sorted(proposals, key=lambda join: (-join.comparison.score, join.left, join.right))
        for _, equally_good in groupby(ranked, lambda join: join.comparison.score):
            waiting = list(equally_good)
            while waiting:
                waiting = self._try_each(waiting)
        return self._merged

    def _try_each(self, proposals: list[Join]) -> list[Join]:
        """Try each proposal, and return those that must wait because one of their clusters is in a group."""
        partition, sizes = self._partition, self._partition.sizes
        groups: defaultdict[int, list[tuple[int, Join]]] = defaultdict(list)
        grouped: set[int] = set()
        waiting = []
        for proposal in proposals:
            target, other = partition.root(proposal.left), partition.root(proposal.right)
            if sizes[other] > sizes[target]:
                target, other = other, target
            if target == other or (target, sizes[target], other, sizes[other]) in self._refused:
                continue
            if target in grouped or other in grouped or other in groups:
                waiting.append(proposal)
            elif count_values(partition.records[target]) > _LARGE_RECORD:
                groups[target].append((other, proposal))
                grouped.add(other)
            else:
                self._try_pair(target, other, proposal)
        for target, group in groups.items():
            self._try_group(target, group)
        return waiting

    def _try_pair(self, target: int, other: int, proposal: Join) -> None:
        """Merge two clusters if, as they now stand, they are acceptable."""
        partition, comparison = self._partition, proposal.comparison
        needed = partition.minimum_score(target, other)
        if needed == inf:
            return
        if target in self._merged or other in self._merged:
            comparison = self._rules.compare(partition.records[target], partition.records[other])
        if self._rules.thresholds.accepts(comparison) and comparison.score >= needed:
            partition.merge(target, [other], [Join(proposal.left, proposal.right, comparison)])
            self._merged.update((target, other))
        else:
            self._refused.add((target, partition.sizes[target], other, partition.sizes[other]))

    def _try_group(self, target: int, group: Sequence[tuple[int, Join]]) -> None:
        """Merge a whole group into the target if nothing speaks against any of it; otherwise try each half."""
        if len(group) == 1:
            self._try_pair(target, *group[0])
            return
        others: list[int] = [other for other, _ in group]
        if self._accepts_all(target, others):
            self._partition.merge(target, others, (proposal for _, proposal in group))
            self._merged.update((target, *others))
        else:
            self._try_group(target, group[: len(group) // 2])
            self._try_group(target, group[len(group) // 2 :])

    def _accepts_all(self, target: int, others: Sequence[int]) -> bool:
        if self._partition.any_kept_apart({target, *others}):
            return False
        pooled = self._pool_if_compatible(others)
        if pooled is None:
            return False
        return self._rules.thresholds.accepts(self._rules.compare(self._partition.records[target], pooled))

    def _pool_if_compatible(self, roots: Sequence[int]) -> R | None:
        """Return the pooled record of these clusters, or None if there is a veto or a doubt among them."""
        if len(roots) == 1:
            return self._partition.records[roots[0]]
        half = len(roots) // 2
        left = self._pool_if_compatible(roots[:half])
        if left is None:
            return None
        right = self._pool_if_compatible(roots[half:])
        if right is None:
            return None
        comparison = self._rules.compare(left, right)
        return None if comparison.vetoed or comparison.doubted else pool([left, right])
