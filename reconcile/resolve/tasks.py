"""The work that resolving hands to the workers, each task on one lot of mentions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from clustering.clusters import Clustering, Constraints, Doubt
from clustering.findings import Comparison
from clustering.learning.model import MODEL_FINDING
from clustering.merging import cluster
from clustering.remembering import forgetting
from clustering.rules import Rules
from reconcile.executors import Posted
from reconcile.lots import Keyed
from reconcile.rdf.arrays import Numbers
from reconcile.resolution import Reason
from reconcile.resolve.drafts import Sketches
from reconcile.resolve.preparing import Reader
from reconcile.shelves import Packed
from sources.outcomes import Method

Keys = Callable[[Any], Iterable[str]]
Note = Callable[[Sequence[Any], int], Any]
"""What some records show of the input as a whole, given how many of their level stand before them."""


class Sifted(NamedTuple):
    alone: Sketches
    """Each mention as an entity by itself."""
    blocks: Keyed
    ties: Keyed
    note: Any


class Reasons(NamedTuple):
    positions: list[int]
    rows: Packed

    @classmethod
    def of(cls, found: Clustering[Any], positions: Sequence[int]) -> "Reasons":
        reasons: dict[int, Reason] = {}
        for join in found.joins:
            method = Method.PERSON if join.decided else _method(join.comparison)
            left, right = positions[join.left], positions[join.right]
            for one, other in (left, right), (right, left):
                if one not in reasons:
                    reasons[one] = Reason(method, join.comparison, other)
        return cls(list(reasons), Packed.of(reasons.values()))


class Clustered(NamedTuple):
    merged: Sketches
    """The clusters of more than one."""
    ties: Keyed
    reasons: Reasons
    doubts: dict[int, list[tuple[int, Comparison]]]
    """Between clusters, each named by its first member."""


@forgetting()
def sift(
    reader: Reader, positions: Numbers, before: int, blocks: Keys | None, ties: Keys | None, note: Note | None
) -> Sifted:
    mentions, records = reader.take(positions)
    alone = (
        ((at,), (mention,), record) for at, mention, record in zip(positions.tolist(), mentions, records, strict=True)
    )
    return Sifted(Sketches.of(alone), _keyed(blocks, records), _keyed(ties, records), note and note(records, before))


@forgetting()
def cluster_lot(
    reader: Reader, lot: Numbers, rules: Posted[Rules[Any]], constraints: Constraints, ties: Keys | None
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


def _keyed(keys: Keys | None, records: Sequence[Any]) -> Keyed:
    return Keyed.of(enumerate(map(keys, records)) if keys else ())


def _method(comparison: Comparison) -> Method:
    for finding in comparison.findings:
        if finding.name == MODEL_FINDING:
            return Method.MODEL
    return Method.RULE
