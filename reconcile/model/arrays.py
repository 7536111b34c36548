"""Passes numbers and text between numpy and Arrow. Their own converters would import pandas, which is slow."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]


def numbers(column: pa.Array | pa.ChunkedArray) -> Numbers:
    """Return an Arrow column of integers as a numpy array."""
    if not len(column):
        return np.zeros(0, np.int64)
    return cast(Numbers, np.from_dlpack(column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column))


def flags(column: pa.Array | pa.ChunkedArray) -> Flags:
    """Return an Arrow column of booleans as a numpy array."""
    return numbers(column.cast(pa.int8())).astype(bool)


def number_array(values: Numbers | Flags | Sequence[int]) -> pa.Array:
    """Return integers as an Arrow array."""
    return pa.Array.from_buffers(pa.int64(), len(values), [None, pa.py_buffer(np.ascontiguousarray(values, np.int64))])


def text_array(texts: Iterable[str]) -> pa.Array:
    """Return strings as an Arrow array."""
    encoded = [text.encode() for text in texts]
    return cut(b"".join(encoded), offsets_of(np.fromiter(map(len, encoded), np.int64, len(encoded))))


def cut(data: Any, offsets: Numbers, kind: pa.DataType | None = None) -> pa.Array:
    """Return the pieces of a buffer between the offsets, as text unless `kind` is `large_binary`."""
    buffers = [None, pa.py_buffer(np.ascontiguousarray(offsets, np.int64)), pa.py_buffer(data)]
    return pa.Array.from_buffers(kind or pa.large_string(), len(offsets) - 1, buffers)


def bounds(texts: pa.Array) -> Numbers:
    """Return where each text begins in the array's last buffer, and where the last one ends."""
    return np.frombuffer(texts.buffers()[1], np.int64)[texts.offset : texts.offset + len(texts) + 1]


def take(values: pa.Array, positions: Numbers | Flags) -> pa.Array:
    """Return the values at these positions."""
    return values.take(number_array(positions))


def split_by(items: Numbers, group_of_item: Numbers) -> list[Numbers]:
    """Return the items of each group, in the order of the groups' numbers."""
    order = np.argsort(group_of_item, kind="stable")
    return np.split(items[order], np.flatnonzero(np.diff(group_of_item[order])) + 1) if len(items) else []


def ranked(values: pa.Array) -> tuple[pa.Array, Numbers]:
    """Return the distinct values in order, and each row's position among them."""
    encoded = values.dictionary_encode()
    order = pc.array_sort_indices(encoded.dictionary)
    return encoded.dictionary.take(order), inverse(numbers(order))[numbers(encoded.indices)]


def inverse(order: Numbers) -> Numbers:
    """Return the inverse of a permutation: the position in `order` of each number."""
    positions = np.empty(len(order), np.int64)
    positions[order] = np.arange(len(order))
    return positions


def offsets_of(lengths: Numbers) -> Numbers:
    """Return where each piece begins, and where the last ends, if pieces of these lengths stand in a row.

    >>> offsets_of(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])


def spans(starts: Numbers, lengths: Numbers) -> Numbers:
    """Return all the numbers of some ranges, each given by its start and length.

    >>> spans(np.array([7, 2]), np.array([2, 3])).tolist()
    [7, 8, 2, 3, 4]
    """
    offsets = offsets_of(lengths)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)
