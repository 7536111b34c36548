"""Stores rows in Arrow files, so that any process can read any row without loading the rest.

A table is a folder. `rows.arrow` holds each row as MessagePack, which runs no code when it is read. `columns.arrow`
holds numbers by which rows can be found without decoding them.
"""

import shutil
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar, overload

import msgspec
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from reconcile.model.arrays import Numbers, bounds, cut, number_array, offsets_of
from sources.files.checksums import is_intact, write_checksum

_Row = TypeVar("_Row")
_ROWS, _COLUMNS = "rows.arrow", "columns.arrow"
_ROWS_AT_ONCE = 2000
_ROW_SCHEMA = pa.schema([("row", pa.large_binary())])

encode = msgspec.msgpack.Encoder().encode


@cache
def decoder(row_type: Any) -> Callable[[Any], Any]:
    """Return a function that turns an encoded row into a `row_type`."""
    return msgspec.msgpack.Decoder(row_type).decode


def encode_rows(rows: Iterable[object]) -> pa.Array:
    """Encode rows for `TableWriter.add`. The array is cheap to send from one process to another."""
    return _binary_array([encode(row) for row in rows])


class Table(Sequence[_Row]):
    """A finished table. It stays readable if a later run deletes its files, and is pickled as its path."""

    def __init__(self, path: Path, row_type: Any, check: bool = False) -> None:
        """Open a table. With `check`, raise `ValueError` unless its files are as they were written."""
        if check and not is_intact(path):
            raise ValueError(f"{path} is missing or damaged")
        self.path, self.row_type = path.absolute(), row_type
        self._rows = _EncodedRows()
        self._rows.add_file(self.path / _ROWS)
        [self._columns] = _map_file(self.path / _COLUMNS)
        self.note: str = self._columns.schema.metadata[b"note"].decode()
        self._decode = decoder(row_type)

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.path, self.row_type)

    def column(self, name: str) -> NDArray[Any]:
        """Return one of the columns that were given to `TableWriter.finish`."""
        column = self._columns.column(name)
        dtype = f"S{column.type.byte_width}" if pa.types.is_fixed_size_binary(column.type) else "int64"
        return np.frombuffer(column.buffers()[1] or b"", dtype, len(column))

    def take(self, positions: Numbers) -> list[_Row]:
        """Return the rows at these positions."""
        return [self._decode(self._rows[position]) for position in positions.tolist()]

    def raw(self, positions: Numbers) -> list[bytes]:
        """Return the rows at these positions, still encoded."""
        return [bytes(self._rows[position]) for position in positions.tolist()]

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[_Row]:
        return (self._decode(self._rows[position]) for position in range(len(self)))

    @overload
    def __getitem__(self, position: int) -> _Row: ...
    @overload
    def __getitem__(self, position: slice) -> list[_Row]: ...
    def __getitem__(self, position: int | slice) -> _Row | list[_Row]:
        if isinstance(position, slice):
            return self.take(np.arange(*position.indices(len(self))))
        row: _Row = self._decode(self._rows[range(len(self))[position]])
        return row


class TableWriter:
    """A table that is being written, a file for each batch. Readers reject it until `finish` has been called."""

    def __init__(self, path: Path) -> None:
        shutil.rmtree(path, ignore_errors=True)
        path.mkdir()
        self.path = path
        self._rows = _EncodedRows()

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, encoded: pa.Array) -> int:
        """Append a batch from `encode_rows`, and return the number of its first row."""
        first = len(self)
        if len(encoded):
            file = self.path / f"batch-{first}.arrow"
            _write_rows(file, [encoded])
            self._rows.add_file(file)
        return first

    def extend(self, rows: Iterable[object]) -> None:
        """Encode and append any number of rows."""
        remaining = iter(rows)
        while batch := list(islice(remaining, _ROWS_AT_ONCE)):
            self.add(encode_rows(batch))

    def raw(self, number: int) -> memoryview:
        """Return a row that has been added, still encoded."""
        return self._rows[number]

    def finish(self, order: Numbers | None = None, note: str = "", **columns: NDArray[Any]) -> None:
        """Join the batches into one file, and write the checksum.

        `order` gives the number of the row to put at each position, or -1 for None; by default rows stay as they were
        added. `note` is any text to keep with the table. `columns` are equally long, of integers or fixed-width bytes.
        """
        _write_rows(self.path / _ROWS, self._rows.arrays if order is None else self._in_order(order))
        batch = pa.record_batch({name: _arrow_column(values) for name, values in columns.items()})
        _write_file(self.path / _COLUMNS, batch.schema.with_metadata({"note": note}), [batch])
        self._rows = _EncodedRows()
        for file in self.path.glob("batch-*"):
            file.unlink()
        write_checksum(self.path)

    def _in_order(self, order: Numbers) -> Iterator[pa.Array]:
        none = encode(None)
        for start in range(0, len(order), _ROWS_AT_ONCE):
            numbers = order[start : start + _ROWS_AT_ONCE].tolist()
            yield _binary_array([self._rows[number] if number >= 0 else none for number in numbers])


class _EncodedRows:
    """The rows of some memory-mapped Arrow files, numbered from 0."""

    def __init__(self) -> None:
        self.arrays: list[pa.Array] = []
        self._starts = [0]
        self._batches: list[tuple[memoryview, memoryview]] = []

    def add_file(self, path: Path) -> None:
        for batch in _map_file(path):
            rows = batch.column(0)
            self.arrays.append(rows)
            self._batches.append((bounds(rows).data, memoryview(rows.buffers()[2])))
            self._starts.append(self._starts[-1] + len(rows))

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, number: int) -> memoryview:
        batch = bisect_right(self._starts, number) - 1
        offsets, data = self._batches[batch]
        row = number - self._starts[batch]
        return data[offsets[row] : offsets[row + 1]]


def _binary_array(values: Sequence[bytes | memoryview]) -> pa.Array:
    lengths = np.fromiter(map(len, values), np.int64, len(values))
    return cut(b"".join(values), offsets_of(lengths), pa.large_binary())


def _arrow_column(values: NDArray[Any]) -> pa.Array:
    if values.dtype.kind != "S":
        return number_array(values)
    return pa.Array.from_buffers(pa.binary(values.itemsize), len(values), [None, pa.py_buffer(values.tobytes())])


def _write_rows(path: Path, batches: Iterable[pa.Array]) -> None:
    _write_file(path, _ROW_SCHEMA, (pa.record_batch([rows], schema=_ROW_SCHEMA) for rows in batches))


def _write_file(path: Path, schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> None:
    with path.open("wb") as file, pa.ipc.new_file(file, schema) as writer:
        for batch in batches:
            writer.write_batch(batch)


def _map_file(path: Path) -> list[pa.RecordBatch]:
    with pa.memory_map(str(path)) as file:
        reader = pa.ipc.open_file(file)
        return [reader.get_batch(number) for number in range(reader.num_record_batches)]
