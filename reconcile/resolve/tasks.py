"""The work that resolving hands to the workers, each task on one lot of mentions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from clustering.caching import clearing_caches
from clustering.engine.clusters import Clustering, Constraints, Doubt
from clustering.engine.merging import cluster
from clustering.findings import Comparison
from clustering.levels import Rules
from clustering.weights.engine import MODEL_ACCEPTS
from reconcile.model.arrays import Numbers
from reconcile.model.resolution import Reason
from reconcile.parallel.batches import BlockKeys
from reconcile.parallel.executors import Broadcast
from reconcile.resolve.linked_cluster import Sketches
from reconcile.resolve.preparing import Reader
from reconcile.store.table import encode_rows
from sources.outcomes import Method

Keys = Callable[[Any], Iterable[str]]
Note = Callable[[Sequence[Any], int], Any]
"""What some records show of the input as a whole, given how many of their level stand before them."""


class Sifted(NamedTuple):
    alone: Sketches
    """Each mention as an entity by itself."""
    blocks: BlockKeys
    ties: BlockKeys
    note: Any


class Reasons(NamedTuple):
    positions: list[int]
    rows: pa.Array

    @classmethod
    def of(cls, found: Clustering[Any], positions: Sequence[int]) -> "Reasons":
        reasons: dict[int, Reason] = {}
        for join in found.joins:
            method = Method.PERSON if join.decided else _method(join.comparison)
            left, right = positions[join.left], positions[join.right]
            for one, other in (left, right), (right, left):
                if one not in reasons:
                    reasons[one] = Reason(method, join.comparison, other)
        return cls(list(reasons), encode_rows(reasons.values()))


class Clustered(NamedTuple):
    merged: Sketches
    """The clusters of more than one."""
    ties: BlockKeys
    reasons: Reasons
    doubts: dict[int, list[tuple[int, Comparison]]]
    """Between clusters, each named by its first member."""


@clearing_caches()
def sift(
    reader: Reader, positions: Numbers, before: int, blocks: Keys | None, ties: Keys | None, note: Note | None
) -> Sifted:
    mentions, records = reader.take(positions)
    alone = (
        ((at,), (mention,), record) for at, mention, record in zip(positions.tolist(), mentions, records, strict=True)
    )
    return Sifted(Sketches.of(alone), _keyed(blocks, records), _keyed(ties, records), note and note(records, before))


@clearing_caches()
def cluster_lot(
    reader: Reader, lot: Numbers, rules: Broadcast[Rules[Any]], constraints: Constraints, ties: Keys | None
) -> Clustered:
    mentions, records = reader.take(lot)
    found, positions = cluster(records, rules.value, constraints), lot.tolist()
    merged = [one for one in found.clusters if len(one.members) > 1]
    sketches = Sketches.of(
        (tuple([positions[at] for at in one.members]), [mentions[at] for at in one.members], one.record)
        for one in merged
    )
    doubts = defaultdict(list)
    for left, right, comparison in _between_members(found):
        doubts[positions[left]].append((positions[right], comparison))
    return Clustered(sketches, _keyed(ties, [one.record for one in merged]), Reasons.of(found, positions), doubts)


def _between_members(found: Clustering[Any]) -> Iterator[Doubt]:
    for left, right, comparison in found.doubts:
        yield Doubt(found.clusters[left].members[0], found.clusters[right].members[0], comparison)


def _keyed(keys: Keys | None, records: Sequence[Any]) -> BlockKeys:
    return BlockKeys.of(enumerate(map(keys, records)) if keys else ())


def _method(comparison: Comparison) -> Method:
    for finding in comparison.findings:
        if finding.id == MODEL_ACCEPTS.id:
            return Method.MODEL
    return Method.RULE
