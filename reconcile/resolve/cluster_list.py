"""Holds the clusters of the finished levels in little memory."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import overload

from clustering.records import Kind
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.table import TableWriter, decoder
from sources.outcomes import Match

_Stored = tuple[int, tuple[int, ...], Kind, int, bool, tuple[Match, ...], tuple[tuple[str, Match], ...]]


class ClusterList(Sequence[LinkedCluster]):
    """Clusters that will not change again, all with their provisional entities in `table`.

    Most are stored at `path`, and made anew each time that they are read. Those with doubts, failures or an Opus stay
    in memory as they are, so they can still refer to one another.
    """

    def __init__(self, table: TableWriter, path: Path) -> None:
        self._table, self._stored = table, TableWriter(path)
        self._kept: dict[int, LinkedCluster] = {}
        self._decode = decoder(_Stored)

    def extend(self, clusters: Sequence[LinkedCluster]) -> None:
        """Add all the clusters of one level."""
        referred_to = {other for each in clusters for other, _ in (*each.lookalikes, *each.opus_doubts)}
        for position, cluster in enumerate(clusters, len(self)):
            if cluster in referred_to or _must_be_kept(cluster):
                self._kept[position] = cluster
        self._stored.extend(map(_to_store, clusters))

    def positions(self) -> dict[LinkedCluster, int]:
        """Return the position of each cluster that is kept as it is. Only these have doubts, failures or an Opus."""
        return {cluster: position for position, cluster in self._kept.items()}

    def __len__(self) -> int:
        return len(self._stored)

    def __iter__(self) -> Iterator[LinkedCluster]:
        return map(self._at, range(len(self)))

    @overload
    def __getitem__(self, position: int) -> LinkedCluster: ...
    @overload
    def __getitem__(self, position: slice) -> list[LinkedCluster]: ...
    def __getitem__(self, position: int | slice) -> LinkedCluster | list[LinkedCluster]:
        wanted = range(len(self))[position]
        return list(map(self._at, wanted)) if isinstance(wanted, range) else self._at(wanted)

    def _at(self, position: int) -> LinkedCluster:
        if kept := self._kept.get(position):
            return kept
        row, members, kind, uses, has_identifier, links, components = self._decode(self._stored.raw(position))
        return LinkedCluster(self._table, row, members, kind, uses, has_identifier, links, components=components)


def _to_store(one: LinkedCluster) -> _Stored:
    return one.row, one.members, one.kind, one.own_uses, one.has_identifier, one.links, one.components


def _must_be_kept(one: LinkedCluster) -> bool:
    return bool(one.doubtful or one.failures or one.lookalikes or one.opus or one.gathers or one.opus_doubts)
