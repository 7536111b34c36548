"""The clusters as they stand, and what keeps them apart. A cluster is named by its root, one of its records."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from math import inf
from typing import Generic, TypeVar

from clustering.engine.clusters import Constraints, Join
from clustering.pooling import pool
from clustering.records import R

_Value = TypeVar("_Value")


class Links(Generic[_Value]):
    """A value for some pairs of clusters, found from either end."""

    def __init__(self) -> None:
        self._links: defaultdict[int, dict[int, _Value]] = defaultdict(dict)

    def __iter__(self) -> Iterator[int]:
        return (root for root, links in self._links.items() if links)

    def of(self, root: int) -> Mapping[int, _Value]:
        return self._links.get(root) or {}

    def add(self, left: int, right: int, value: _Value) -> None:
        self._links[left][right] = self._links[right][left] = value

    def remove(self, root: int) -> Mapping[int, _Value]:
        removed = self._links.pop(root, {})
        for other in removed:
            del self._links[other][root]
        return removed


class Barriers(Links[float]):
    """The score that two clusters need in order to merge. A merged cluster inherits its parts' barriers."""

    def lift_to(self, left: int, right: int, score: float) -> None:
        self.add(left, right, max(score, self.of(left).get(right, score)))

    def inherit(self, host: int, guest: int) -> None:
        for other, score in self.remove(guest).items():
            if other != host:
                self.lift_to(host, other, score)


class Partition(Generic[R]):
    def __init__(self, records: Sequence[R], constraints: Constraints) -> None:
        self.records: dict[int, R] = dict(enumerate(records))
        """The pooled record of each current cluster."""
        self.sizes = [1] * len(records)
        self.joins: list[Join] = []
        self.vetoes = Barriers()
        self.holds = Barriers()
        """Against the rivals between which a cluster could not choose."""
        self.held: set[int] = set()
        """The clusters that could not choose."""
        self.pauses = Barriers()
        """Like holds, but only until the cluster is next compared."""
        self._parents = list(range(len(records)))
        # The two sides of the nth `apart` are the numbers n and ~n.
        self._sides: dict[int, set[int]] = {}
        for number, (one, other) in enumerate(constraints.apart):
            for side, positions in (number, one), (~number, other):
                for position in positions:
                    self._sides.setdefault(position, set()).add(side)

    def root(self, position: int) -> int:
        parents = self._parents
        while (parent := parents[position]) != position:
            parents[position] = position = parents[parent]
        return position

    def sides(self, root: int) -> Set[int]:
        """The sides that the cluster takes in people's decisions to keep records apart."""
        return self._sides.get(root, frozenset())

    def decided_apart(self, roots: Iterable[int]) -> bool:
        """Whether people have said that some two of these clusters are not one."""
        if not self._sides:
            return False
        taken: set[int] = set()
        for root in roots:
            sides = self.sides(root)
            if any(~side in taken for side in sides):
                return True
            taken |= sides
        return False

    def barrier(self, left: int, right: int) -> float:
        """The score that the two need, beyond being acceptable."""
        if self.decided_apart((left, right)):
            return inf
        return max(barriers.of(left).get(right, 0) for barriers in (self.vetoes, self.holds, self.pauses))

    def obstructed(self, roots: Set[int]) -> bool:
        """Whether anything stands between any two of these clusters."""
        return self.decided_apart(roots) or any(
            not barriers.of(root).keys().isdisjoint(roots)
            for barriers in (self.vetoes, self.holds, self.pauses)
            for root in roots
        )

    def unite(self, host: int, guests: Collection[int], joins: Iterable[Join]) -> None:
        self.records[host] = pool([self.records.pop(root) for root in (host, *guests)])
        self.joins.extend(joins)
        # The evidence of its new company must not carry a held cluster to one of the rivals.
        for root in self.held.intersection((host, *guests)):
            self.held.remove(root)
            for rival in list(self.holds.of(root)):
                self.holds.add(root, rival, inf)
        for guest in guests:
            self._parents[guest] = host
            self.sizes[host] += self.sizes[guest]
            if guest in self._sides:
                self._sides.setdefault(host, set()).update(self._sides.pop(guest))
        for barriers in self.vetoes, self.holds, self.pauses:
            for guest in filter(barriers.of, guests):
                barriers.inherit(host, guest)
