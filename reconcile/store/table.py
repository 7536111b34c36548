"""Stores rows in files, so that any process can read any row without loading the rest.

A table is a folder. `rows.msgpack` holds one row after another as MessagePack, which runs no code when it is read, and
`offsets.npy` where each begins. `columns.arrow` holds numbers by which rows can be found without decoding them.
"""

import mmap
import shutil
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, overload

import msgspec
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from reconcile.model.arrays import Numbers, bounds, cut, number_array, offsets_of
from sources.batching import batched
from sources.files.checksums import is_intact, write_checksum

_Row = TypeVar("_Row")
_ROWS, _OFFSETS, _COLUMNS = "rows.msgpack", "offsets.npy", "columns.arrow"
_ROWS_AT_ONCE = 2000
_LARGE_FILE = 100_000_000
_READS_BETWEEN_RELEASES = 500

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
        self._rows = _MappedFile(self.path / _ROWS)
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
        return map(self._decode, map(self._raw, range(len(self))))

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
        (path / _ROWS).touch()
        self._rows = _MappedFile(path / _ROWS)
        self._offsets = array("q", [0])

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def add(self, encoded: pa.Array) -> int:
        """Append a batch from `encode_rows`, and return the number of its first row."""
        first = len(self)
        if len(encoded):
            offsets = bounds(encoded)
            with (self.path / _ROWS).open("ab") as file:
                file.write(memoryview(encoded.buffers()[2])[offsets[0] : offsets[-1]])
            self._offsets.extend((offsets[1:] - offsets[0] + self._offsets[-1]).tolist())
        return first

    def extend(self, rows: Iterable[object]) -> None:
        """Encode and append any number of rows."""
        for batch in batched(rows, _ROWS_AT_ONCE):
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
        del self._rows
        (ordered.path / _ROWS).replace(self.path / _ROWS)
        ordered.path.rmdir()
        self._offsets = ordered._offsets


class _MappedFile:
    """A file that is mapped into memory, and may grow."""

    def __init__(self, path: Path) -> None:
        self._path, self._reads = path, 0
        self._map = _map(path)

    def read(self, start: int, end: int) -> bytes:
        self._reads += 1
        if end > len(self._map):
            self._map = _map(self._path)
        elif not self._reads % _READS_BETWEEN_RELEASES:
            self._release()
        return self._map[start:end]

    def _release(self) -> None:
        """Give back the pages of a large file. Otherwise all that was ever read counts as this process's memory."""
        if len(self._map) > _LARGE_FILE and isinstance(self._map, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
            self._map.madvise(mmap.MADV_DONTNEED)


def _map(path: Path) -> mmap.mmap | bytes:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if path.stat().st_size else b""


def _binary_array(values: Sequence[bytes]) -> pa.Array:
    lengths = np.fromiter(map(len, values), np.int64, len(values))
    return cut(b"".join(values), offsets_of(lengths), pa.large_binary())


def _arrow_column(values: NDArray[Any]) -> pa.Array:
    if values.dtype.kind != "S":
        return number_array(values)
    return pa.Array.from_buffers(pa.binary(values.itemsize), len(values), [None, pa.py_buffer(values.tobytes())])
