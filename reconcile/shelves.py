"""Keeps rows in a file from which any process can take any one, so that none need hold them all.

A row is MessagePack, which runs no code when it is read. After the rows stand columns of numbers, among them each
row's span; then a list of those columns, the length of that list, and a checksum of the whole.
"""

import os
import struct
import weakref
import zlib
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from threading import Lock
from typing import Any, BinaryIO, NamedTuple, TypeVar, overload

import msgspec
import numpy as np
from numpy.typing import NDArray

from reconcile.rdf.arrays import Numbers, offsets_of

_Row = TypeVar("_Row")
_ENDING = struct.Struct("<QI")
_ROWS_AT_ONCE = 2000
_NOTHING = msgspec.msgpack.encode(None)
_SEEKING = Lock()

encode = msgspec.msgpack.Encoder().encode


class Packed(NamedTuple):
    """Encoded rows, as they pass between processes."""

    data: bytes
    lengths: Numbers

    @classmethod
    def of(cls, rows: Iterable[object]) -> "Packed":
        encoded = list(map(encode, rows))
        return cls(b"".join(encoded), np.fromiter(map(len, encoded), np.int64, len(encoded)))


class _Contents(msgspec.Struct):
    columns: dict[str, tuple[str, tuple[int, ...], int]]
    """Each with its type, its shape and where it begins."""
    note: str


class Shelving:
    """A shelf while it is filled. Rows are numbered as they come, and can be read back at once."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._offsets = array("q", [0])

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def add(self, rows: Packed) -> int:
        """The number of the first."""
        first = len(self)
        self._file.write(rows.data)
        self._file.flush()
        self._offsets.frombytes((offsets_of(rows.lengths)[1:] + self._offsets[-1]).tobytes())
        return first

    def extend(self, rows: Iterable[object]) -> None:
        remaining = iter(rows)
        while batch := list(islice(remaining, _ROWS_AT_ONCE)):
            self.add(Packed.of(batch))

    def raw(self, number: int) -> bytes:
        start = self._offsets[number]
        return _read(self._file.fileno(), self._offsets[number + 1] - start, start)

    def finish(self, order: Numbers | None = None, note: str = "", **columns: NDArray[Any]) -> None:
        """`order` gives the number of the row at each place, or -1 for None. By default they stand as they came."""
        order = np.arange(len(self)) if order is None else order
        self.add(Packed(_NOTHING, np.array([len(_NOTHING)])))
        offsets, listed = np.array(self._offsets), {}
        columns["spans"] = np.stack([np.diff(offsets)[order], offsets[:-1][order]], axis=1)
        for name, column in columns.items():
            self._file.write(bytes(-self._file.tell() % 16))
            listed[name] = column.dtype.str, column.shape, self._file.tell()
            self._file.write(column.tobytes())
        length = self._file.write(encode(_Contents(listed, note)))
        self._file.flush()
        self._file.write(_ENDING.pack(length, _checksum(self._file.fileno(), self._file.tell())))
        self._file.flush()


@contextmanager
def shelving(path: Path) -> Iterator[Shelving]:
    """One that is never finished fails its check, so no draft is needed."""
    path.unlink(missing_ok=True)
    with path.open("w+b") as file:
        yield Shelving(file)


class Shelf(Sequence[_Row]):
    """It stays readable when a later run deletes its file, and passes to another process as its path."""

    def __init__(self, path: Path, row: Any, check: bool = False) -> None:
        """With `check`, raises `OSError` or `ValueError` for a file that is not as it was written."""
        self.path, self.row = path.absolute(), row
        file = self.path.open("rb", buffering=0)
        weakref.finalize(self, file.close)
        self._file, end = file, os.fstat(file.fileno()).st_size - _ENDING.size
        length, checksum = _ENDING.unpack(_read(file.fileno(), _ENDING.size, end).ljust(_ENDING.size))
        if length > end or (check and _checksum(file.fileno(), end) != checksum):
            raise ValueError("damaged")
        self._contents = decoder(_Contents)(_read(file.fileno(), length, end - length))
        self.note: str = self._contents.note
        self._spans = self.column("spans")
        self._decode = decoder(row)

    def __reduce__(self) -> tuple[Any, ...]:
        return Shelf, (self.path, self.row)

    def column(self, name: str) -> NDArray[Any]:
        kind, shape, start = self._contents.columns[name]
        return np.asarray(np.memmap(self._file, kind, "r", start, shape)) if shape[0] else np.zeros(shape, kind)

    def read_as(self, row: Any) -> "Shelf[_Row]":
        other: Shelf[_Row] = object.__new__(Shelf)
        vars(other).update(vars(self), row=row, _decode=decoder(row), _owner=self)
        return other

    def take(self, places: Numbers | slice) -> list[_Row]:
        return list(map(self._decode, self.raw(places)))

    def raw(self, places: Numbers | slice) -> list[bytes]:
        file = self._file.fileno()
        return [_read(file, length, start) for length, start in self._spans[places].tolist()]

    def __len__(self) -> int:
        return len(self._spans)

    def __iter__(self) -> Iterator[_Row]:
        for start in range(0, len(self), _ROWS_AT_ONCE):
            yield from self[start : start + _ROWS_AT_ONCE]

    @overload
    def __getitem__(self, place: int) -> _Row: ...
    @overload
    def __getitem__(self, place: slice) -> list[_Row]: ...
    def __getitem__(self, place: int | slice) -> _Row | list[_Row]:
        if isinstance(place, slice):
            return self.take(place)
        row: _Row = self._decode(_read(self._file.fileno(), *self._spans[place].tolist()))
        return row


@cache
def decoder(row: Any) -> Any:
    return msgspec.msgpack.Decoder(row).decode


def _checksum(file: int, end: int) -> int:
    checksum = 0
    for start in range(0, end, 1 << 20):
        checksum = zlib.crc32(_read(file, min(1 << 20, end - start), start), checksum)
    return checksum


def _seek_and_read(file: int, length: int, start: int) -> bytes:
    """Windows has no `pread`."""
    with _SEEKING:
        os.lseek(file, start, os.SEEK_SET)
        data = os.read(file, length)
        os.lseek(file, 0, os.SEEK_END)
    return data


_read = getattr(os, "pread", _seek_and_read)
