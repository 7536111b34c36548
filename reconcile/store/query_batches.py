"""Hands out the rows of large queries in batches, keeping together the rows that agree in a key.

The rows are dealt into compressed files. Sorting them in the database would take far more disk, and can fail under a
memory limit.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from reconcile.model.arrays import numbers, split_by, take
from reconcile.parallel.memory import release_memory
from reconcile.store.sql import fetch, stream

_BATCHES_PER_FILE = 8
_ROWS_AT_ONCE = 250_000
_MANY_BATCHES = 100


def query_batches(db: DuckDBPyConnection, count: int, keys: Mapping[str, str]) -> Iterator[list[pa.Table]]:
    """Yield a part of each query's rows, `count` times. Rows that agree in the column given for it come together."""
    spill = Path(db.execute("SELECT current_setting('temp_directory')").fetchall()[0][0])
    with TemporaryDirectory(dir=spill.parent, ignore_cleanup_errors=True) as folder:
        dealt = [
            _DealtRows(db, f"SELECT *, (hash({key}) % {count})::INTEGER AS batch FROM ({query})", Path(folder, str(n)))
            for n, (query, key) in enumerate(keys.items())
        ]
        if count > _MANY_BATCHES:
            # The database has nothing to do for a long while, and a large input has some very large batches.
            release_memory(db)
        yield from map(list, zip(*(rows.batches(count) for rows in dealt), strict=True))


class _DealtRows:
    """The rows of one query, in files by their column `batch`. Each file is a series of Arrow streams."""

    def __init__(self, db: DuckDBPyConnection, query: str, folder: Path) -> None:
        folder.mkdir()
        self._folder, self._schema = folder, fetch(db, f"{query} LIMIT 0").schema
        for rows in stream(db, query, _ROWS_AT_ONCE):
            self._deal(rows)

    def batches(self, count: int) -> Iterator[pa.Table]:
        """Yield each batch in turn, and delete the files on the way."""
        for first in range(0, count, _BATCHES_PER_FILE):
            rows = pa.Table.from_batches(self._take_file(first // _BATCHES_PER_FILE), self._schema).combine_chunks()
            batch_of_row, rows = numbers(rows["batch"]), rows.drop_columns("batch")
            for batch in range(first, min(count, first + _BATCHES_PER_FILE)):
                yield take(rows, np.flatnonzero(batch_of_row == batch))

    def _deal(self, rows: pa.RecordBatch) -> None:
        file_of_row = numbers(rows["batch"]) // _BATCHES_PER_FILE
        options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
        for positions in split_by(np.arange(len(rows)), file_of_row):
            path = self._folder / str(file_of_row[positions[0]])
            with path.open("ab") as file, pa.ipc.new_stream(file, self._schema, options=options) as writer:
                writer.write_batch(take(rows, positions))

    def _take_file(self, number: int) -> Iterator[pa.RecordBatch]:
        if (path := self._folder / str(number)).exists():
            data = pa.BufferReader(path.read_bytes())
            path.unlink()
            while data.tell() < data.size():
                yield from pa.ipc.open_stream(data)
