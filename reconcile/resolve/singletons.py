"""Holds each mention of one level as a cluster by itself, in a few numbers. Most soon merge, and need no object."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from reconcile.model.arrays import Numbers
from reconcile.resolve.linked_cluster import EncodedEntities, LinkedCluster
from reconcile.store.run_tables import KINDS
from reconcile.store.table import TableWriter

_FIELDS = np.dtype([("row", "i4"), ("position", "i4"), ("kind", "i1"), ("uses", "i4"), ("has_identifier", "?")])
_ROWS_AT_ONCE = 5000


class Singletons:
    """Clusters of one mention each, with no links or doubts. Each is made anew whenever it is read."""

    def __init__(self, table: TableWriter, rows: np.ndarray) -> None:
        self._table, self._rows = table, rows

    @classmethod
    def store(cls, table: TableWriter, entities: EncodedEntities) -> "Singletons":
        """Add some provisional entities, each of one mention, to the table."""
        first = table.add(entities.rows)
        rows = [
            (row, position, KINDS.index(kind), uses, has_identifier)
            for row, ((position,), kind, uses, has_identifier) in enumerate(entities.cluster_fields, first)
        ]
        return cls(table, np.array(rows, _FIELDS))

    @classmethod
    def joined(cls, table: TableWriter, parts: Sequence["Singletons"]) -> "Singletons":
        """Return the clusters of all the parts, in order."""
        return cls(table, np.concatenate([np.zeros(0, _FIELDS), *(part._rows for part in parts)]))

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
