"""Clusters the mentions of one level, by dividing them into batches and handing those to the workers."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clustering.compare.works import junk_identifiers
from clustering.engine.clusters import Constraints
from clustering.findings import Comparison
from clustering.levels import Level, Rules
from clustering.records import LEVELS, Identifier, Work
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention
from reconcile.parallel.batches import BlockKeys, batch_by_shared_keys
from reconcile.parallel.executors import Broadcast, calls_in_order
from reconcile.resolve.batch_constraints import ConstraintIndex
from reconcile.resolve.divided_counts import DividedCounts, part_count
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.preparing import MentionBatch, MentionReader
from reconcile.resolve.reasons import ReasonWriter
from reconcile.resolve.singletons import Singletons
from reconcile.resolve.tasks import SharedRules, cluster_batch, scan_batch, survey_batch
from reconcile.store.batch_cache import NO_CACHE, BatchCache, Packed
from reconcile.store.run_tables import REASONS, positions_of_kinds
from reconcile.store.table import Table, TableWriter

MENTIONS_PER_BATCH = 1000

_Doubts = Mapping[int, Sequence[tuple[int, Comparison]]]
"""Between clusters, each named by its first member."""


class Scan(NamedTuple):
    """What a first pass over all the mentions of a level gives."""

    singletons: Singletons
    """A cluster for each mention, in order."""
    keys: BlockKeys
    counts: DividedCounts


class Clusterer:
    """Clusters a run's mentions, and stores the clusters and the reasons for them in the folder `scratch`."""

    def __init__(
        self,
        mentions: Table[Mention],
        constraints: Constraints,
        executor: Executor,
        scratch: Path,
        cache: BatchCache = NO_CACHE,
    ) -> None:
        self.mentions = mentions
        self.executor = executor
        self.scratch = scratch
        self.cache = cache
        self.constraints = ConstraintIndex(constraints)
        self.entities = TableWriter(scratch / "provisional-entities")
        self.reasons = ReasonWriter(scratch / REASONS, len(mentions))
        self.batch_size = MENTIONS_PER_BATCH
        self.ranks = np.zeros(len(mentions), np.int64)
        """For each mention that has been scanned, its rank for `batch_by_shared_keys`."""

    def batches_of(self, record_type: type) -> list[Numbers]:
        """Return the positions of all the mentions with this type of record, in order, in batches."""
        positions = positions_of_kinds(self.mentions, [kind for kind in LEVELS if LEVELS[kind] is record_type])
        return [positions[start : start + self.batch_size] for start in range(0, len(positions), self.batch_size)]

    @cached_property
    def junk(self) -> frozenset[Identifier]:
        """The identifiers that prove nothing, since many unrelated works bear them."""
        reader, batches = MentionReader(self.mentions), self.batches_of(Work)
        parts = part_count(sum(map(len, batches)))
        titled = DividedCounts(set[tuple[Identifier, str]], parts, self.scratch / "titled-identifiers")
        calls = (partial(survey_batch, MentionBatch(reader, batch, self.cache), parts) for batch in batches)
        for surveyed in calls_in_order(self.executor, calls):
            titled.add(surveyed.unpack())
        return frozenset().union(*map(junk_identifiers, titled))

    def scan(self, level: Level[Any], reader: MentionReader, for_merging: bool = True) -> Scan:
        """Make a cluster of each of the level's mentions. `for_merging` also gathers their batch keys and counts."""
        batches = self.batches_of(level.record_type)
        total = sum(map(len, batches))
        parts = part_count(total)
        calls = (
            partial(
                scan_batch,
                MentionBatch(reader, batch, self.cache),
                level if for_merging else None,
                number * self.batch_size,
                total,
                parts,
            )
            for number, batch in enumerate(batches)
        )
        counts = DividedCounts(type(level.count([])), parts, self.scratch / f"counts-{level.record_type.__name__}")
        singletons, keys = [], []
        for batch, scanned in zip(batches, map(Packed.unpack, calls_in_order(self.executor, calls)), strict=True):
            self.ranks[batch] = scanned.ranks
            singletons.append(Singletons.store(self.entities, scanned.singletons))
            keys.append(scanned.keys)
            counts.add(scanned.counts)
        return Scan(Singletons.joined(self.entities, singletons), BlockKeys.joined(keys), counts)

    def merge(
        self, singletons: Singletons, keys: BlockKeys, reader: MentionReader, rules: Rules[Any]
    ) -> list[LinkedCluster]:
        """Return the clusters that these make. Only those that share a key or a decision with another are compared."""
        keys = BlockKeys.joined([keys, self.constraints.batch_keys()])
        batches = batch_by_shared_keys(singletons.positions, keys, self.ranks, self.batch_size)
        shared_rules = Broadcast(SharedRules.of(rules), self.scratch)
        calls = (
            partial(cluster_batch, MentionBatch(reader, batch, self.cache), shared_rules, self._constraints_in(batch))
            for batch in batches
        )
        merged: list[LinkedCluster] = []
        doubts: dict[int, Sequence[tuple[int, Comparison]]] = {}
        for clustered in map(Packed.unpack, calls_in_order(self.executor, calls)):
            merged += clustered.merged.store(self.entities)
            doubts |= clustered.doubts
            self.reasons.add(clustered.reasons)
        clusters = sorted([*merged, *singletons.without(merged)], key=_first_member)
        _note_doubts(clusters, doubts)
        return clusters

    def _constraints_in(self, batch: Numbers) -> Constraints:
        return self.constraints.for_batch({position: index for index, position in enumerate(batch.tolist())})


def _first_member(cluster: LinkedCluster) -> int:
    return cluster.members[0]


def _note_doubts(clusters: Sequence[LinkedCluster], doubts: _Doubts) -> None:
    """Set the `lookalikes` of some clusters, which are in the order of their first members."""

    def cluster_of(first: int) -> LinkedCluster:
        return clusters[bisect_left(clusters, first, key=_first_member)]

    for left, others in doubts.items():
        cluster_of(left).lookalikes = [(cluster_of(right), comparison) for right, comparison in others]
