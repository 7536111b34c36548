"""Holds each mention of one level as a cluster by itself, in a few numbers. Most soon merge, and need no object."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from reconcile.model.arrays import Numbers
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.run_tables import KINDS
from reconcile.store.table import TableWriter

_FIELDS = np.dtype([("row", "i4"), ("position", "i4"), ("kind", "i1"), ("uses", "i4"), ("has_identifier", "?")])
_ROWS_AT_ONCE = 5000


class Singletons:
    """Clusters of one mention each, with no links or doubts. Each is made anew whenever it is read."""

    def __init__(self, table: TableWriter, rows: np.ndarray) -> None:
        self._table, self._rows = table, rows

    @classmethod
    def of(cls, table: TableWriter, clusters: Iterable[LinkedCluster]) -> "Singletons":
        """Take the numbers of these clusters, whose provisional entities are in `table`."""
        rows = ((one.row, one.members[0], KINDS.index(one.kind), one.own_uses, one.has_identifier) for one in clusters)
        return cls(table, np.fromiter(rows, _FIELDS))

    @property
    def positions(self) -> Numbers:
        """The position of each among the mentions."""
        return self._rows["position"].astype(np.int64)

    def without(self, clusters: Iterable[LinkedCluster]) -> "Singletons":
        """Return those that are a member of none of these clusters."""
        members = np.fromiter(chain.from_iterable(cluster.members for cluster in clusters), np.int64)
        return Singletons(self._table, self._rows[~np.isin(self.positions, members)])

    def __iter__(self) -> Iterator[LinkedCluster]:
        for start in range(0, len(self._rows), _ROWS_AT_ONCE):
            for row, position, kind, uses, has_identifier in self._rows[start : start + _ROWS_AT_ONCE].tolist():
                yield LinkedCluster(self._table, row, (position,), KINDS[kind], uses, has_identifier)
