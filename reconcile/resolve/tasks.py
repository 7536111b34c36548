"""The work that the workers do on one batch of mentions: surveying, scanning and clustering it.

Each result is kept under all that it depends on, so a rerun does only the batches in which something has changed.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple
from zlib import crc32

import pyarrow as pa

from clustering.caching import clearing_caches
from clustering.compare.works import TitleStatistics, WorkRules, titles_by_identifier
from clustering.dividing import divide
from clustering.engine.clusters import Constraints
from clustering.engine.merging import cluster
from clustering.findings import Comparison
from clustering.levels import CheckedRules, Level, Rules
from reconcile.parallel.batches import BlockKeys
from reconcile.parallel.executors import Broadcast
from reconcile.resolve.linked_cluster import EncodedEntities
from reconcile.resolve.preparing import MentionBatch
from reconcile.resolve.provisional_entity import provisional_entity
from reconcile.resolve.reasons import EncodedReasons
from reconcile.store.batch_cache import Packed, digest_of
from reconcile.store.table import encode_rows

_OPENING = 8


class ScannedBatch(NamedTuple):
    """What a first pass over some mentions gives."""

    singletons: EncodedEntities
    """Each mention as an entity by itself."""
    keys: BlockKeys
    ranks: list[int]
    """For each, a hash of the start of its heading, which one author's works have in common."""
    counts: pa.Array
    """A row for each part, if the level has counts."""


class ClusteredBatch(NamedTuple):
    """What clustering some mentions gives."""

    merged: EncodedEntities
    """The clusters of more than one mention."""
    reasons: EncodedReasons
    doubts: dict[int, list[tuple[int, Comparison]]]
    """Between clusters, each named by its first member."""


class SharedRules(NamedTuple):
    """A level's rules, with what a batch's result depends on."""

    rules: Rules[Any]
    digest: str
    """Of all but the translations, which any decision about their authors would change for every batch."""
    statistics: TitleStatistics

    @classmethod
    def of(cls, rules: Rules[Any]) -> "SharedRules":
        # The checks follow from the program and the model, which are among the cache's own conditions.
        scoring = _without_checks(rules)
        if isinstance(scoring, WorkRules):
            scoring = replace(scoring, statistics=replace(scoring.statistics, translations={}))
        return cls(rules, digest_of(scoring), title_statistics(rules))


def title_statistics(rules: Rules[Any]) -> TitleStatistics:
    """Return the statistics that the rules for Works were made with. Those of another level have none."""
    scoring = _without_checks(rules)
    return scoring.statistics if isinstance(scoring, WorkRules) else TitleStatistics()


def _without_checks(rules: Rules[Any]) -> Rules[Any]:
    return rules.rules if isinstance(rules, CheckedRules) else rules


def survey_batch(batch: MentionBatch, parts: int) -> Packed[pa.Array]:
    """Return the identifiers of some Works, each with the title that it stands under: a set for each part."""

    def survey() -> pa.Array:
        return encode_rows(divide(titles_by_identifier(batch.records), parts, lambda titled: titled[0].value))

    return batch.cache.result(pa.Array, (batch.content, parts), survey)


@clearing_caches()
def scan_batch(
    batch: MentionBatch, level: Level[Any] | None, start: int, total: int, parts: int
) -> Packed[ScannedBatch]:
    """Make an entity of each mention and, given a `level`, take its batch keys and counts.

    The batch begins at `start` among the level's `total` mentions. Its counts are divided into so many `parts`.
    """

    def scan() -> ScannedBatch:
        positions, records = batch.positions.tolist(), batch.records
        singletons = [
            provisional_entity((position,), (mention,), record)
            for position, mention, record in zip(positions, batch.mentions, records, strict=True)
        ]
        keys = BlockKeys.of(zip(positions, map(level.batch_keys, records), strict=True) if level else ())
        ranks = [crc32(mention.label[:_OPENING].encode()) for mention in batch.mentions]
        counts = level and level.count(records, start, total)
        rows = encode_rows(counts.divided(parts) if counts else ())
        return ScannedBatch(EncodedEntities.of(singletons), keys, ranks, rows)

    return batch.cache.result(ScannedBatch, (batch.content, bool(level), start, total, parts), scan)


@clearing_caches()
def cluster_batch(batch: MentionBatch, shared: Broadcast[SharedRules], decided: Constraints) -> Packed[ClusteredBatch]:
    """Cluster some mentions."""
    rules, digest, statistics = shared.value
    translations = statistics.translations_by(cluster.id for cluster in batch.clusters.values() if cluster)
    inputs = batch.content, digest, translations, decided
    return batch.cache.result(ClusteredBatch, inputs, lambda: _cluster(batch, rules, decided))


def _cluster(batch: MentionBatch, rules: Rules[Any], decided: Constraints) -> ClusteredBatch:
    clustering = cluster(batch.records, rules, decided)
    positions = batch.positions.tolist()
    merged = [
        provisional_entity(
            tuple([positions[index] for index in group.members]),
            [batch.mentions[index] for index in group.members],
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
