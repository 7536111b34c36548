"""Divides items into batches that have nothing to do with each other, so that each can be processed alone.

The batches follow from the input alone, so neither the number of workers nor the memory can change a result.
"""

from collections.abc import Iterable
from typing import NamedTuple
from zlib import adler32, crc32

import numpy as np

from reconcile.model.arrays import Numbers, split_by

_SCATTER = 2_654_435_761
_LARGE_PART = 20


class BlockKeys(NamedTuple):
    """Numbered items, each once for each of its keys. Two keys with one hash only make a batch larger."""

    items: Numbers
    hashes: Numbers

    @classmethod
    def of(cls, keys_by_item: Iterable[tuple[int, Iterable[str]]]) -> "BlockKeys":
        items, hashes = [], []
        for item, keys in keys_by_item:
            for key in keys:
                text = key.encode()
                items.append(item)
                hashes.append(crc32(text) << 31 ^ adler32(text))
        return cls(np.array(items, np.int64), np.array(hashes, np.int64))

    @classmethod
    def joined(cls, parts: Iterable["BlockKeys"]) -> "BlockKeys":
        """Return the keys of all the parts."""
        return cls(*map(np.concatenate, zip(cls.of(()), *parts, strict=True)))

    def pairs(self) -> tuple[Numbers, Numbers]:
        """Return enough pairs of items to connect all those that share a key."""
        order = np.argsort(self.hashes)
        same_as_next = np.flatnonzero(np.diff(self.hashes[order]) == 0)
        return self.items[order[same_as_next]], self.items[order[same_as_next + 1]]


def connected_groups(count: int, left: Numbers, right: Numbers) -> Numbers:
    """Return, for each of `count` items, the smallest item that some chain of the pairs connects it with.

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


def batch_by_shared_keys(
    items: Numbers, keys: BlockKeys, ranks: Numbers, size: int, singles: bool = False
) -> list[Numbers]:
    """Return batches of the sorted `items`, keeping together those that share a key. The largest come first.

    `ranks[item]` is alike for items that tend to change together, which then fall into few batches. An item that shares
    no key is left out, unless `singles` is set.

    >>> keys = BlockKeys.of({2: "a", 4: "bc", 5: "d", 6: "c", 7: "d"}.items())
    >>> [batch.tolist() for batch in batch_by_shared_keys(np.array([2, 4, 5, 6]), keys, np.zeros(8), 99)]
    [[4, 6]]
    """
    wanted = np.isin(keys.items, items)
    keys_by_index = BlockKeys(np.searchsorted(items, keys.items[wanted]), keys.hashes[wanted])
    groups = connected_groups(len(items), *keys_by_index.pairs())
    kept = np.bincount(groups)[groups] >= (1 if singles else 2)
    firsts, group_of_item, sizes = np.unique(items[groups[kept]], return_inverse=True, return_counts=True)
    batches = split_by(items[kept], _cut_into_batches(firsts, sizes, ranks[firsts], size)[group_of_item])
    return sorted(batches, key=len, reverse=True)


def _cut_into_batches(firsts: Numbers, sizes: Numbers, ranks: Numbers, size: int) -> Numbers:
    """Return each group's batch, given its first item, its size and its rank. Batches have `size` items on average.

    Groups stand in order of rank, and each decides by itself whether to begin a batch: by a hash of its first item,
    with a chance in proportion to its size. So a change to one group moves no distant one. A large group costs the
    most to do again, so it is a batch by itself.
    """
    order = np.lexsort((firsts, ranks))
    is_large = sizes > size // _LARGE_PART + 1
    begins = ~is_large & ((firsts * _SCATTER >> 16) % size < sizes)
    batch_of_group = np.empty_like(firsts)
    batch_of_group[order] = np.cumsum(begins[order])
    return np.where(is_large, ~firsts, batch_of_group)


def batch_groups(items: Numbers, groups: Numbers, size: int) -> list[Numbers]:
    """Pack whole groups of items into batches of about `size`. `groups` gives each item's group.

    A larger group is a batch by itself. Those come first, since they take longest.

    >>> [batch.tolist() for batch in batch_groups(np.arange(7), np.array([0, 1, 2, 1, 1, 5, 6]), 2)]
    [[1, 3, 4], [0, 2], [5, 6]]
    """
    _, group_of_item, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    is_large = sizes > size
    small_sizes = np.where(is_large, 0, sizes)
    # Large groups get negative batch numbers, the largest the lowest. Small ones fill batches by a running total.
    rank_by_size = np.argsort(np.argsort(-sizes, kind="stable"))
    batch_of_group = np.where(is_large, rank_by_size - len(sizes), (np.cumsum(small_sizes) - small_sizes) // size)
    return split_by(items, batch_of_group[group_of_item])
