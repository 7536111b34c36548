"""Divides work into lots that have nothing to do with each other, so that each can be done apart and forgotten.

The lots follow from the input alone, never from the number of workers or the memory, which so cannot change a result.
"""

from collections.abc import Iterable
from typing import NamedTuple
from zlib import adler32, crc32

import numpy as np

from reconcile.model.arrays import Numbers


class BlockKeys(NamedTuple):
    """Things by number, once for each of their keys. Two keys with one checksum only make a lot larger."""

    things: Numbers
    marks: Numbers

    @classmethod
    def of(cls, keys: Iterable[tuple[int, Iterable[str]]]) -> "BlockKeys":
        things, marks = [], []
        for thing, own in keys:
            for key in own:
                text = key.encode()
                things.append(thing)
                marks.append(crc32(text) << 31 ^ adler32(text))
        return cls(np.array(things, np.int64), np.array(marks, np.int64))

    @classmethod
    def joined(cls, parts: Iterable["BlockKeys"]) -> "BlockKeys":
        return cls(*map(np.concatenate, zip(cls.of(()), *parts, strict=True)))

    def shifted(self, first: int) -> "BlockKeys":
        return BlockKeys(self.things + first, self.marks)

    def pairs(self) -> tuple[Numbers, Numbers]:
        """Enough of them to connect all that share a key."""
        order = np.argsort(self.marks)
        same = np.flatnonzero(np.diff(self.marks[order]) == 0)
        return self.things[order[same]], self.things[order[same + 1]]


def connected_groups(count: int, left: Numbers, right: Numbers) -> Numbers:
    """For each thing, the smallest that some chain of the pairs connects it with.

    >>> connected_groups(5, np.array([4, 3]), np.array([3, 1])).tolist()
    [0, 1, 2, 1, 1]
    """
    smallest = np.arange(count)
    while len(left):
        np.minimum.at(smallest, np.maximum(left, right), np.minimum(left, right))
        while not np.array_equal(further := smallest[smallest], smallest):
            smallest = further
        apart = smallest[left] != smallest[right]
        left, right = smallest[left[apart]], smallest[right[apart]]
    return smallest


def batch_by_shared_keys(things: Numbers, keyed: BlockKeys, size: int, alone: bool = False) -> list[Numbers]:
    """Of those among the sorted `things` that share a key with another; with `alone`, of all.

    >>> keyed = BlockKeys.of({2: "a", 4: "bc", 5: "d", 6: "c", 7: "d"}.items())
    >>> [lot.tolist() for lot in batch_by_shared_keys(np.array([2, 4, 5, 6]), keyed, 9)]
    [[4, 6]]
    """
    among = np.isin(keyed.things, things)
    group = connected_groups(
        len(things), *BlockKeys(np.searchsorted(things, keyed.things[among]), keyed.marks[among]).pairs()
    )
    company = np.bincount(group)[group] > (not alone)
    return batch_groups(things[company], group[company], size)


def batch_groups(things: Numbers, group: Numbers, size: int) -> list[Numbers]:
    """Whole groups, about `size` things together, each lot sorted. A lot of one larger group comes first.

    >>> [lot.tolist() for lot in batch_groups(np.arange(7), np.array([0, 1, 2, 1, 1, 5, 6]), 2)]
    [[1, 3, 4], [0, 2], [5, 6]]
    """
    _, number, sizes = np.unique(group, return_inverse=True, return_counts=True)
    large = sizes > size
    small = np.where(large, 0, sizes)
    lot = np.where(
        large, np.argsort(np.argsort(-sizes, kind="stable")) - len(sizes), (np.cumsum(small) - small) // size
    )
    order = np.argsort(lot[number], kind="stable")
    return np.split(things[order], np.flatnonzero(np.diff(lot[number][order])) + 1) if len(things) else []
