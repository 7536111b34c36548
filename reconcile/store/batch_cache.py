"""Keeps the result of each batch of work under a hash of all that it was made from, for later runs to reuse."""

import secrets
import zlib
from collections import Counter
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, Generic, TypeVar, get_origin

import msgspec
import numpy as np
import pyarrow as pa

from reconcile.model.arrays import bounds, cut

_Result = TypeVar("_Result")
_NUMBERS, _ROWS = 1, 2
_QUICKEST_COMPRESSION = 1


@dataclass(frozen=True, slots=True)
class Packed(Generic[_Result]):
    """A result as MessagePack, which runs no code when it is read. It is cheap to send between processes."""

    kind: Any
    data: bytes

    def unpack(self) -> _Result:
        result: _Result = _decoder(self.kind)(self.data)
        return result


@dataclass(frozen=True, slots=True)
class BatchCache:
    """A folder of results. Without a folder, nothing is kept."""

    folder: Path | None = None
    conditions: str = ""
    """What every result depends on, such as the program itself."""

    def result(self, kind: type[_Result], inputs: object, compute: Callable[[], _Result]) -> Packed[_Result]:
        """Return the result for these inputs, computing it unless it is kept. It must depend on nothing else."""
        if self.folder is None:
            return Packed(kind, _encode(compute()))
        path = self.folder / sha256(_encode_in_order((self.conditions, repr(kind), inputs))).hexdigest()[:32]
        # A damaged file fails zlib's checksum, and is made again.
        with suppress(OSError, zlib.error):
            data = zlib.decompress(path.read_bytes())
            path.touch()
            return Packed(kind, data)
        data = _encode(compute())
        # A result that cannot be kept only costs the next run some time.
        with suppress(OSError):
            unfinished = path.with_name(secrets.token_hex(16))
            unfinished.write_bytes(zlib.compress(data, _QUICKEST_COMPRESSION))
            unfinished.replace(path)
        return Packed(kind, data)


NO_CACHE = BatchCache()


def digest_of(value: object) -> str:
    """Return a hash of a dataclass of plain values, whatever the order within its sets and mappings."""
    return sha256(_text_of(value).encode()).hexdigest()


def _text_of(value: object) -> str:
    if is_dataclass(value):
        return repr([type(value).__name__, *(_text_of(getattr(value, field.name)) for field in fields(value))])
    if isinstance(value, Mapping):
        return repr(sorted(map(repr, value.items())))
    return repr(sorted(map(repr, value)) if isinstance(value, Set) else value)


def _as_extension(array: Any) -> msgspec.msgpack.Ext:
    """Encode an array of integers or of encoded rows."""
    if isinstance(array, np.ndarray):
        return msgspec.msgpack.Ext(_NUMBERS, array.astype(np.int64).tobytes())
    return msgspec.msgpack.Ext(_ROWS, msgspec.msgpack.encode((bounds(array).tobytes(), memoryview(array.buffers()[2]))))


def _from_extension(code: int, data: memoryview) -> Any:
    if code == _NUMBERS:
        return np.frombuffer(bytes(data), np.int64)
    offsets, rows = msgspec.msgpack.decode(data)
    return cut(rows, np.frombuffer(offsets, np.int64), pa.large_binary())


def _as_declared(kind: Any, value: Any) -> Any:
    return Counter(value) if get_origin(kind) is Counter else value


@cache
def _decoder(kind: Any) -> Callable[[bytes], Any]:
    return msgspec.msgpack.Decoder(kind, ext_hook=_from_extension, dec_hook=_as_declared).decode


_encode = msgspec.msgpack.Encoder(enc_hook=_as_extension).encode
_encode_in_order = msgspec.msgpack.Encoder(enc_hook=_as_extension, order="deterministic").encode
