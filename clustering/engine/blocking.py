"""Chooses the pairs that are worth comparing: a bounded number for each key of a record, never all pairs."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Generic

from clustering.levels import Rules
from clustering.records import R

LARGEST_BLOCK = 48
"""A block up to this size is compared in full."""
WINDOW = 5
"""In a larger one, each record meets this many sorted neighbours on either side."""


class Blocks(Generic[R]):
    """The blocks of the current clusters, each cluster named by its root."""

    def __init__(self, rules: Rules[R]) -> None:
        self._rules: Rules[R] = rules
        self._members: defaultdict[str, list[int]] = defaultdict(list)
        self.crowded: set[int] = set()
        """The clusters that, in the last choice of pairs, met only some of their block."""

    def pairs(self, records: Mapping[int, R], changed: Collection[int]) -> Iterator[tuple[int, int]]:
        """Each pair with a changed cluster in it, once, the lower root first, and a block's pairs close together.

        `records` holds every current cluster. One that is new counts as changed.
        """
        self.crowded = set()
        groups: defaultdict[int, list[Sequence[int]]] = defaultdict(list)
        for block in self._update(records, changed):
            for root, group in self._groups(block, records):
                if root in changed:
                    groups[root].append(group)
        for root, found in groups.items():
            for other in set().union(*found):
                if other > root:
                    yield root, other
                elif other not in changed:
                    yield other, root

    def _update(self, records: Mapping[int, R], changed: Collection[int]) -> Iterator[list[int]]:
        """File the changed clusters under their keys, and give the blocks in which they have company."""
        arrivals: defaultdict[str, list[int]] = defaultdict(list)
        for root in changed:
            for key in set(self._rules.blocks(records[root])):
                arrivals[key].append(root)
        for key, block in arrivals.items():
            block.extend(root for root in self._members.get(key, ()) if root in records and root not in changed)
            self._members[key] = block
            if len(block) > 1:
                yield block

    def _groups(self, block: list[int], records: Mapping[int, R]) -> Iterator[tuple[int, Sequence[int]]]:
        """Each root of a block with roots that it should meet. Whom it meets, meets it."""
        if len(block) <= LARGEST_BLOCK:
            yield from _neighbours(block)
            return
        self.crowded.update(block)
        block = sorted(block, key=lambda root: (self._rules.sort_key(records[root]), root))
        # A record that has none of the narrower keys still meets its neighbours.
        yield from _neighbours(block)
        narrower: defaultdict[str, list[int]] = defaultdict(list)
        for root in block:
            for key in set(self._rules.narrower_blocks(records[root])):
                narrower[key].append(root)
        for part in narrower.values():
            if 1 < len(part) < len(block):
                yield from _neighbours(part)


def _neighbours(block: list[int]) -> Iterator[tuple[int, Sequence[int]]]:
    if len(block) <= LARGEST_BLOCK:
        return ((root, block) for root in block)
    return ((root, block[max(0, at - WINDOW) : at + WINDOW + 1]) for at, root in enumerate(block))
