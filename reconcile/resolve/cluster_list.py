"""Holds the clusters of the finished levels in little memory."""

from array import array
from collections.abc import Iterator, Sequence
from typing import overload

from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.run_tables import KINDS
from reconcile.store.table import TableWriter


class ClusterList(Sequence[LinkedCluster]):
    """Clusters that will not change again, all from one table.

    Most are a lone mention to which nothing has happened. Such a one is kept as four numbers, and is made anew each
    time that it is read. The others are kept as they are, so they can still refer to one another.
    """

    def __init__(self, table: TableWriter) -> None:
        self._table = table
        self._rows, self._members, self._uses, self._kinds = array("i"), array("i"), array("i"), array("b")
        self._kept: dict[int, LinkedCluster] = {}

    def extend(self, clusters: Sequence[LinkedCluster]) -> None:
        """Add all the clusters of one level."""
        referred_to = {other for each in clusters for other, _ in (*each.lookalikes, *each.opus_doubts)}
        for cluster in clusters:
            if cluster in referred_to or not _is_plain(cluster):
                self._kept[len(self._rows)] = cluster
            self._rows.append(cluster.row)
            self._members.append(cluster.members[0] if cluster.members else -1)
            self._uses.append(cluster.own_uses)
            self._kinds.append(KINDS.index(cluster.kind))

    def positions(self) -> dict[LinkedCluster, int]:
        """Return the position of each cluster that is kept as it is. Only these have doubts, failures or an Opus."""
        return {cluster: position for position, cluster in self._kept.items()}

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[LinkedCluster]:
        return map(self._at, range(len(self)))

    @overload
    def __getitem__(self, position: int) -> LinkedCluster: ...
    @overload
    def __getitem__(self, position: slice) -> list[LinkedCluster]: ...
    def __getitem__(self, position: int | slice) -> LinkedCluster | list[LinkedCluster]:
        wanted = range(len(self))[position]
        return list(map(self._at, wanted)) if isinstance(wanted, range) else self._at(wanted)

    def _at(self, at: int) -> LinkedCluster:
        return self._kept.get(at) or LinkedCluster(
            self._table, self._rows[at], (self._members[at],), KINDS[self._kinds[at]], self._uses[at], False
        )


def _is_plain(cluster: LinkedCluster) -> bool:
    """Return whether the cluster is one mention, with nothing set beyond its row, its kind and its uses."""
    links = cluster.has_identifier, cluster.links, cluster.doubtful, cluster.failures, cluster.components
    others = cluster.lookalikes, cluster.opus, cluster.gathers, cluster.opus_doubts
    return len(cluster.members) == 1 and not any(links) and not any(others)
