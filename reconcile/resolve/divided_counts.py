"""Keeps the counts of every batch on disk, in parts that share no key. Only one part need be in memory at a time."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from reconcile.store.batch_cache import Packed
from reconcile.store.table import TableWriter

MENTIONS_PER_PART = 150_000


def part_count(mentions: int) -> int:
    """Return how many parts the counts over so many mentions are divided into."""
    return 1 + mentions // MENTIONS_PER_PART


class DividedCounts:
    """The counts of one level. Iterating gives each part's total over all the batches.

    `kind` makes empty counts, to which others are added with their method `update`.
    """

    def __init__(self, kind: Any, parts: int, path: Path) -> None:
        self._kind, self._parts, self._rows = kind, parts, TableWriter(path)

    def add(self, rows: pa.Array) -> None:
        """Store one batch's counts: a row for each part."""
        self._rows.add(rows)

    def __iter__(self) -> Iterator[Any]:
        for part in range(self._parts if len(self._rows) else 0):
            total = self._kind()
            for row in range(part, len(self._rows), self._parts):
                total.update(Packed(self._kind, self._rows.raw(row)).unpack())
            yield total
