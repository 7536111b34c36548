"""The work that the workers do on one batch of mentions: surveying, scanning and clustering it.

Each result is kept under all that it depends on, so a rerun does only the batches in which something has changed.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar
from zlib import crc32

from clustering.caching import clearing_caches
from clustering.compare.works import TitleStatistics, WorkRules, titles_by_identifier
from clustering.engine.clusters import Constraints
from clustering.engine.merging import cluster
from clustering.findings import Comparison
from clustering.levels import CheckedRules, Level, Rules
from clustering.records import Identifier
from reconcile.parallel.batches import BlockKeys
from reconcile.parallel.executors import Broadcast
from reconcile.resolve.linked_cluster import EncodedEntities
from reconcile.resolve.preparing import MentionBatch
from reconcile.resolve.provisional_entity import provisional_entity
from reconcile.resolve.reasons import EncodedReasons
from reconcile.store.batch_cache import Packed, digest_of

_Counts = TypeVar("_Counts")
_OPENING = 8


class ScannedBatch(NamedTuple, Generic[_Counts]):
    """What a first pass over some mentions gives."""

    singletons: EncodedEntities
    """Each mention as an entity by itself."""
    keys: BlockKeys
    ranks: list[int]
    """For each, a hash of the start of its heading, which one author's works have in common."""
    counts: _Counts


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
        scoring = rules.rules if isinstance(rules, CheckedRules) else rules
        if isinstance(scoring, WorkRules):
            general = replace(scoring, statistics=replace(scoring.statistics, translations={}))
            return cls(rules, digest_of(general), scoring.statistics)
        return cls(rules, digest_of(scoring), TitleStatistics())


def survey_batch(batch: MentionBatch) -> Packed[set[tuple[Identifier, str]]]:
    """Return the identifiers of some Works, each with the title that it stands under."""

    def survey() -> set[tuple[Identifier, str]]:
        return titles_by_identifier(batch.records)

    return batch.cache.result(set[tuple[Identifier, str]], batch.content, survey)


@clearing_caches()
def scan_batch(batch: MentionBatch, level: Level[Any] | None, start: int, total: int) -> Packed[ScannedBatch[Any]]:
    """Make an entity of each mention and, given a `level`, take its batch keys and counts.

    The batch begins at `start` among the level's `total` mentions.
    """

    def scan() -> ScannedBatch[Any]:
        positions, records = batch.positions.tolist(), batch.records
        singletons = [
            provisional_entity((position,), (mention,), record)
            for position, mention, record in zip(positions, batch.mentions, records, strict=True)
        ]
        keys = BlockKeys.of(zip(positions, map(level.batch_keys, records), strict=True) if level else ())
        ranks = [crc32(mention.label[:_OPENING].encode()) for mention in batch.mentions]
        return ScannedBatch(EncodedEntities.of(singletons), keys, ranks, level and level.count(records, start, total))

    counts: Any = type(level and level.count([]))
    return batch.cache.result(ScannedBatch[counts], (batch.content, bool(level), start, total), scan)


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
