"""Keeps, for each mention, the reason why it is in its cluster."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from clustering.engine.clusters import Join
from clustering.weights.engine import MODEL_ACCEPTS
from reconcile.model.resolution import Reason
from reconcile.store.table import Table, TableWriter, encode_rows
from sources.outcomes import Method


class EncodedReasons(NamedTuple):
    """The reasons of some mentions, as a worker returns them."""

    positions: list[int]
    rows: pa.Array

    @classmethod
    def of(cls, joins: Iterable[Join], positions: Sequence[int]) -> "EncodedReasons":
        """Give each mention its first merge as its reason. `positions` has the mention of each clustered record."""
        reasons: dict[int, Reason] = {}
        for join in joins:
            method = _method(join)
            left, right = positions[join.left], positions[join.right]
            for mention, partner in (left, right), (right, left):
                if mention not in reasons:
                    reasons[mention] = Reason(method, join.comparison, partner)
        return cls(list(reasons), encode_rows(reasons.values()))


class ReasonWriter:
    """The table of reasons while it is written. A mention keeps the first reason that it is given."""

    def __init__(self, path: Path, mention_count: int) -> None:
        self._writer = TableWriter(path)
        self._rows = np.full(mention_count, -1)

    def add(self, reasons: EncodedReasons) -> None:
        positions = np.array(reasons.positions, np.int64)
        rows = self._writer.add(reasons.rows) + np.arange(len(positions))
        new = self._rows[positions] < 0
        self._rows[positions[new]] = rows[new]

    def finish(self) -> Table[Reason | None]:
        """Return the table, which has None for a mention that is alone."""
        self._writer.finish(self._rows)
        return Table(self._writer.path, Reason | None)


def _method(join: Join) -> Method:
    if join.decided:
        return Method.PERSON
    by_model = any(finding.id == MODEL_ACCEPTS.id for finding in join.comparison.findings)
    return Method.MODEL if by_model else Method.RULE
