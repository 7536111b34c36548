"""The work that the workers do on one batch of mentions: scanning it, and clustering it."""

from collections import defaultdict
from typing import Any, NamedTuple

from clustering.caching import clearing_caches
from clustering.engine.clusters import Constraints
from clustering.engine.merging import cluster
from clustering.findings import Comparison
from clustering.levels import Level, Rules
from reconcile.model.arrays import Numbers
from reconcile.parallel.batches import BlockKeys
from reconcile.parallel.executors import Broadcast
from reconcile.resolve.linked_cluster import EncodedEntities
from reconcile.resolve.preparing import MentionReader
from reconcile.resolve.provisional_entity import provisional_entity
from reconcile.resolve.reasons import EncodedReasons


class ScannedBatch(NamedTuple):
    """What a first pass over some mentions gives."""

    singletons: EncodedEntities
    """Each mention as an entity by itself."""
    keys: BlockKeys
    counts: Any


class ClusteredBatch(NamedTuple):
    """What clustering some mentions gives."""

    merged: EncodedEntities
    """The clusters of more than one mention."""
    reasons: EncodedReasons
    doubts: dict[int, list[tuple[int, Comparison]]]
    """Between clusters, each named by its first member."""


@clearing_caches()
def scan_batch(reader: MentionReader, batch: Numbers, level: Level[Any] | None, start: int, total: int) -> ScannedBatch:
    """Make an entity of each mention and, given a `level`, take its batch keys and counts.

    The batch begins at `start` among the level's `total` mentions.
    """
    mentions, records = reader.take(batch)
    positions = batch.tolist()
    singletons = [
        provisional_entity((position,), (mention,), record)
        for position, mention, record in zip(positions, mentions, records, strict=True)
    ]
    keys = BlockKeys.of(zip(positions, map(level.batch_keys, records), strict=True) if level else ())
    return ScannedBatch(EncodedEntities.of(singletons), keys, level and level.count(records, start, total))


@clearing_caches()
def cluster_batch(
    reader: MentionReader, batch: Numbers, rules: Broadcast[Rules[Any]], constraints: Constraints
) -> ClusteredBatch:
    """Cluster some mentions. The result depends only on their records, the rules and the constraints."""
    mentions, records = reader.take(batch)
    clustering = cluster(records, rules.value, constraints)
    positions = batch.tolist()
    merged = [
        provisional_entity(
            tuple([positions[index] for index in group.members]),
            [mentions[index] for index in group.members],
            group.record,
        )
        for group in clustering.clusters
        if len(group.members) > 1
    ]
    first_members = [positions[group.members[0]] for group in clustering.clusters]
    doubts = defaultdict(list)
    for left, right, comparison in clustering.doubts:
        doubts[first_members[left]].append((first_members[right], comparison))
    return ClusteredBatch(EncodedEntities.of(merged), EncodedReasons.of(clustering.joins, positions), doubts)
