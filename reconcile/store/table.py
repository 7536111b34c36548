"""Stores rows in files, so that any process can read any row without loading the rest.

A table is a folder. `rows.msgpack` holds one row after another as MessagePack, which runs no code when it is read, and
`offsets.npy` where each begins. `columns.arrow` holds numbers by which rows can be found without decoding them.
"""

import shutil
import weakref
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from threading import Lock
from typing import Any, Literal, TypeVar, overload

import msgspec
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from reconcile.model.arrays import Numbers, bounds, cut, number_array, offsets_of
from sources.files.checksums import is_intact, write_checksum

_Row = TypeVar("_Row")
_ROWS, _OFFSETS, _COLUMNS = "rows.msgpack", "offsets.npy", "columns.arrow"
_ROWS_AT_ONCE = 2000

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
        self._rows = _RowFile(self.path / _ROWS, "rb")
        self._offsets: Sequence[int] = np.load(self.path / _OFFSETS, mmap_mode="r").data
        with pa.memory_map(str(self.path / _COLUMNS)) as file:
            self._columns = pa.ipc.open_file(file).get_batch(0)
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
        return list(map(self._decode, self.raw(positions)))

    def raw(self, positions: Numbers) -> list[bytes]:
        """Return the rows at these positions, still encoded."""
        return list(map(self._raw, positions.tolist()))

    def _raw(self, position: int) -> bytes:
        return self._rows.read(self._offsets[position], self._offsets[position + 1])

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __iter__(self) -> Iterator[_Row]:
        for first in range(0, len(self), _ROWS_AT_ONCE):
            offsets = self._offsets[first : first + _ROWS_AT_ONCE + 1]
            rows, base = memoryview(self._rows.read(offsets[0], offsets[-1])), offsets[0]
            yield from (self._decode(rows[start - base : end - base]) for start, end in pairwise(offsets))

    @overload
    def __getitem__(self, position: int) -> _Row: ...
    @overload
    def __getitem__(self, position: slice) -> list[_Row]: ...
    def __getitem__(self, position: int | slice) -> _Row | list[_Row]:
        if isinstance(position, slice):
            return self.take(np.arange(*position.indices(len(self))))
        row: _Row = self._decode(self._raw(range(len(self))[position]))
        return row


class TableWriter:
    """A table that is being written. Readers reject it until `finish` has been called."""

    def __init__(self, path: Path) -> None:
        shutil.rmtree(path, ignore_errors=True)
        path.mkdir()
        self.path = path
        self._rows = _RowFile(path / _ROWS, "a+b")
        self._offsets = array("q", [0])

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def add(self, encoded: pa.Array) -> int:
        """Append a batch from `encode_rows`, and return the number of its first row."""
        first = len(self)
        if len(encoded):
            offsets = bounds(encoded)
            self._rows.append(memoryview(encoded.buffers()[2])[offsets[0] : offsets[-1]])
            self._offsets.extend((offsets[1:] - offsets[0] + self._offsets[-1]).tolist())
        return first

    def extend(self, rows: Iterable[object]) -> None:
        """Encode and append any number of rows."""
        remaining = iter(rows)
        while batch := list(islice(remaining, _ROWS_AT_ONCE)):
            self.add(encode_rows(batch))

    def raw(self, number: int) -> bytes:
        """Return a row that has been added, still encoded."""
        return self._rows.read(self._offsets[number], self._offsets[number + 1])

    def finish(self, order: Numbers | None = None, note: str = "", **columns: NDArray[Any]) -> None:
        """Write what a reader needs beside the rows, and the checksum.

        `order` gives the number of the row to put at each position, or -1 for None; by default rows stay as they were
        added. `note` is any text to keep with the table. `columns` are equally long, of integers or fixed-width bytes.
        """
        if order is not None:
            self._put_in_order(order)
        self._rows.close()
        np.save(self.path / _OFFSETS, np.frombuffer(self._offsets, np.int64))
        batch = pa.record_batch({name: _arrow_column(values) for name, values in columns.items()})
        schema = batch.schema.with_metadata({"note": note})
        with (self.path / _COLUMNS).open("wb") as file, pa.ipc.new_file(file, schema) as writer:
            writer.write_batch(batch)
        write_checksum(self.path)

    def _put_in_order(self, order: Numbers) -> None:
        none, ordered = encode(None), TableWriter(self.path / "ordered")
        for start in range(0, len(order), _ROWS_AT_ONCE):
            numbers = order[start : start + _ROWS_AT_ONCE].tolist()
            ordered.add(_binary_array([self.raw(number) if number >= 0 else none for number in numbers]))
        self._rows.close()
        ordered._rows.close()
        (ordered.path / _ROWS).replace(self.path / _ROWS)
        ordered.path.rmdir()
        self._offsets = ordered._offsets


class _RowFile:
    """An open file of rows. It is read and not mapped, since mapped rows would count as the process's memory."""

    def __init__(self, path: Path, mode: Literal["rb", "a+b"]) -> None:
        self._file, self._lock = path.open(mode, buffering=0), Lock()
        self.close = weakref.finalize(self, self._file.close)

    def read(self, start: int, end: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            return self._file.read(end - start)

    def append(self, data: memoryview) -> None:
        # On a disk that is filling up, a write takes only a part, and the next one fails.
        while data:
            data = data[self._file.write(data) :]


def _binary_array(values: Sequence[bytes]) -> pa.Array:
    lengths = np.fromiter(map(len, values), np.int64, len(values))
    return cut(b"".join(values), offsets_of(lengths), pa.large_binary())


def _arrow_column(values: NDArray[Any]) -> pa.Array:
    if values.dtype.kind != "S":
        return number_array(values)
    return pa.Array.from_buffers(pa.binary(values.itemsize), len(values), [None, pa.py_buffer(values.tobytes())])
