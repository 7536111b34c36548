"""Chooses the pairs that are worth comparing: those that share a block key, and only so many for each key."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Generic

from clustering.levels import Rules
from clustering.records import R

LARGEST_BLOCK = 48
"""A block up to this size is compared in full."""
WINDOW = 5
"""In a larger one, each record is compared with this many sorted neighbours on either side."""


class Blocks(Generic[R]):
    """The current clusters, each named by its root, filed under their block keys."""

    def __init__(self, rules: Rules[R]) -> None:
        self._rules: Rules[R] = rules
        self._members: defaultdict[str, list[int]] = defaultdict(list)
        self.crowded: set[int] = set()
        """The clusters that, in the last call of `pairs`, were paired with only some of their block."""

    def pairs(self, records: Mapping[int, R], changed: Collection[int]) -> Iterator[tuple[int, int]]:
        """Yield once each pair to compare that has a changed cluster in it, the lower root first.

        `records` holds every current cluster. One that is new counts as changed.
        """
        self.crowded = set()
        neighbours: defaultdict[int, list[Sequence[int]]] = defaultdict(list)
        for block in self._refile(records, changed):
            for root, group in self._neighbours_in(block, records):
                if root in changed:
                    neighbours[root].append(group)
        for root, groups in neighbours.items():
            for other in set().union(*groups):
                if other > root:
                    yield root, other
                elif other not in changed:
                    yield other, root

    def _refile(self, records: Mapping[int, R], changed: Collection[int]) -> Iterator[list[int]]:
        """File the changed clusters under their keys, and yield those of their blocks that hold two or more."""
        blocks: defaultdict[str, list[int]] = defaultdict(list)
        for root in changed:
            for key in set(self._rules.blocks(records[root])):
                blocks[key].append(root)
        for key, block in blocks.items():
            block.extend(root for root in self._members.get(key, ()) if root in records and root not in changed)
            self._members[key] = block
            if len(block) > 1:
                yield block

    def _neighbours_in(self, block: list[int], records: Mapping[int, R]) -> Iterator[tuple[int, Sequence[int]]]:
        """Yield each root of a block with roots to compare it with. The relation is symmetric."""
        if len(block) <= LARGEST_BLOCK:
            yield from _windows(block)
            return
        self.crowded.update(block)
        block = sorted(block, key=lambda root: (self._rules.sort_key(records[root]), root))
        # A record that has none of the narrower keys is still compared with its neighbours.
        yield from _windows(block)
        narrower: defaultdict[str, list[int]] = defaultdict(list)
        for root in block:
            for key in set(self._rules.narrower_blocks(records[root])):
                narrower[key].append(root)
        for part in narrower.values():
            if 1 < len(part) < len(block):
                yield from _windows(part)


def _windows(block: list[int]) -> Iterator[tuple[int, Sequence[int]]]:
    """Yield each root with the whole block or, if that is large, with the roots on either side of it."""
    if len(block) <= LARGEST_BLOCK:
        return ((root, block) for root in block)
    return ((root, block[max(0, index - WINDOW) : index + WINDOW + 1]) for index, root in enumerate(block))
