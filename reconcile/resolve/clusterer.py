"""Clusters the mentions of one level, by dividing them into batches and handing those to the workers."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clustering.compare.works import junk_identifiers
from clustering.engine.clusters import Constraints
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
from reconcile.resolve.tasks import ClusteredBatch, SharedRules, cluster_batch, scan_batch, survey_batch
from reconcile.store.batch_cache import NO_CACHE, BatchCache, Packed
from reconcile.store.run_tables import REASONS, positions_of_kinds
from reconcile.store.table import Table, TableWriter

MENTIONS_PER_BATCH = 1000


class Scan(NamedTuple):
    """What a first pass over all the mentions of a level gives."""

    singletons: list[LinkedCluster]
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
            singletons += scanned.singletons.store(self.entities)
            keys.append(scanned.keys)
            counts.add(scanned.counts)
        return Scan(singletons, BlockKeys.joined(keys), counts)

    def merge(
        self, singletons: Iterable[LinkedCluster], keys: BlockKeys, reader: MentionReader, rules: Rules[Any]
    ) -> list[LinkedCluster]:
        """Return the clusters that these make. Only those that share a key or a decision with another are compared."""
        clusters = {singleton.members[0]: singleton for singleton in singletons}
        keys = BlockKeys.joined([keys, self.constraints.batch_keys()])
        batches = batch_by_shared_keys(np.fromiter(clusters, np.int64), keys, self.ranks, self.batch_size)
        shared_rules = Broadcast(SharedRules.of(rules), self.scratch)
        calls = (
            partial(cluster_batch, MentionBatch(reader, batch, self.cache), shared_rules, self._constraints_in(batch))
            for batch in batches
        )
        for clustered in calls_in_order(self.executor, calls):
            self._apply(clustered.unpack(), clusters)
        return list(clusters.values())

    def _constraints_in(self, batch: Numbers) -> Constraints:
        return self.constraints.for_batch({position: index for index, position in enumerate(batch.tolist())})

    def _apply(self, clustered: ClusteredBatch, clusters: dict[int, LinkedCluster]) -> None:
        """Put a batch's merged clusters in place of their members. `clusters` has each under its first member."""
        for merged in clustered.merged.store(self.entities):
            clusters[merged.members[0]] = merged
            for member in merged.members[1:]:
                del clusters[member]
        for left, doubts in clustered.doubts.items():
            clusters[left].lookalikes = [(clusters[right], comparison) for right, comparison in doubts]
        self.reasons.add(clustered.reasons)
