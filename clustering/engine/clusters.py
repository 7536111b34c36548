"""The input and the result of clustering. Records are named by their position in the list that was given."""

from typing import Generic, NamedTuple

from clustering.findings import Comparison
from clustering.frozen import Frozen
from clustering.records import R


class Constraints(Frozen, frozen=True):
    """What people decided, which overrides any score or veto."""

    together: tuple[tuple[int, ...], ...] = ()
    """The records of each group must share a cluster."""
    apart: tuple[tuple[frozenset[int], frozenset[int]], ...] = ()
    """No record of the one side may share a cluster with a record of the other."""


class Cluster(Frozen, Generic[R], frozen=True):
    """Records that describe one thing, and their pooled record."""

    members: tuple[int, ...]
    record: R


class Join(NamedTuple):
    """One merge, between the clusters that held these two records at the time."""

    left: int
    right: int
    comparison: Comparison
    decided: bool = False
    """A person made it."""


class Doubt(NamedTuple):
    """Two final clusters, by position among the clusters, that a person should look at."""

    left: int
    """The cluster that the question is about."""
    right: int
    comparison: Comparison


class Clustering(Frozen, Generic[R], frozen=True):
    """The result of clustering some records."""

    clusters: tuple[Cluster[R], ...]
    """In the order of their first members."""
    joins: tuple[Join, ...]
    """In the order in which they were made."""
    doubts: tuple[Doubt, ...]
