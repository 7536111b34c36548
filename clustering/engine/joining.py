"""Merges acceptable pairs by falling score, comparing the clusters as they stand at that moment."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Generic

from clustering.engine.clusters import Join
from clustering.engine.partition import Partition
from clustering.levels import Rules
from clustering.pooling import bulk, pool
from clustering.records import R

# Pooling and comparing cost in proportion to a record's bulk, so one past this takes its newcomers in batches.
_BULKY = 200


class Joiner(Generic[R]):
    """One round of merging."""

    def __init__(self, partition: Partition[R], rules: Rules[R]) -> None:
        self._partition: Partition[R] = partition
        self._rules: Rules[R] = rules
        self._touched: set[int] = set()
        self._refused: set[tuple[int, int, int, int]] = set()

    def join(self, proposals: Iterable[Join]) -> set[int]:
        """Returns the roots, past and present, of the clusters that changed."""
        ranked = sorted(proposals, key=lambda join: (-join.comparison.score, join.left, join.right))
        for _, equals in groupby(ranked, lambda join: join.comparison.score):
            waiting = list(equals)
            while waiting:
                waiting = self._sweep(waiting)
        return self._touched

    def _sweep(self, proposals: list[Join]) -> list[Join]:
        """Settle what can be, and return the proposals whose clusters were busy with a batch."""
        partition, sizes = self._partition, self._partition.sizes
        batches: defaultdict[int, list[tuple[int, Join]]] = defaultdict(list)
        promised: set[int] = set()
        waiting = []
        for proposal in proposals:
            host, guest = partition.root(proposal.left), partition.root(proposal.right)
            if sizes[guest] > sizes[host]:
                host, guest = guest, host
            if host == guest or (host, sizes[host], guest, sizes[guest]) in self._refused:
                continue
            if host in promised or guest in promised or guest in batches:
                waiting.append(proposal)
            elif bulk(partition.records[host]) > _BULKY:
                batches[host].append((guest, proposal))
                promised.add(guest)
            else:
                self._admit_one(host, guest, proposal)
        for host, batch in batches.items():
            self._admit(host, batch)
        return waiting

    def _admit_one(self, host: int, guest: int, proposal: Join) -> None:
        partition, comparison = self._partition, proposal.comparison
        needed = partition.barrier(host, guest)
        if needed == float("inf"):
            return
        if host in self._touched or guest in self._touched:
            comparison = self._rules.compare(partition.records[host], partition.records[guest])
        if self._rules.thresholds.accepts(comparison) and comparison.score >= needed:
            partition.unite(host, [guest], [Join(proposal.left, proposal.right, comparison)])
            self._touched.update((host, guest))
        else:
            self._refused.add((host, partition.sizes[host], guest, partition.sizes[guest]))

    def _admit(self, host: int, batch: Sequence[tuple[int, Join]]) -> None:
        """Take in a whole batch if nothing speaks against any of it, else half by half."""
        if len(batch) == 1:
            self._admit_one(host, *batch[0])
            return
        partition = self._partition
        guests: list[int] = [guest for guest, _ in batch]
        if (
            not partition.obstructed({host, *guests})
            and (pooled := self._pool_agreeing(guests))
            and self._rules.thresholds.accepts(self._rules.compare(partition.records[host], pooled))
        ):
            partition.unite(host, guests, (proposal for _, proposal in batch))
            self._touched.update((host, *guests))
        else:
            self._admit(host, batch[: len(batch) // 2])
            self._admit(host, batch[len(batch) // 2 :])

    def _pool_agreeing(self, roots: Sequence[int]) -> R | None:
        """The pooled record of these clusters, or None if some speak against others."""
        if len(roots) == 1:
            return self._partition.records[roots[0]]
        half = len(roots) // 2
        if not (left := self._pool_agreeing(roots[:half])) or not (right := self._pool_agreeing(roots[half:])):
            return None
        comparison = self._rules.compare(left, right)
        return None if comparison.vetoed or comparison.doubted else pool([left, right])
