"""Makes Works and Instances ready for comparing, by naming the clusters of their agents and Works instead of nodes.

A run and `explain` both prepare records here, so that they compare the same thing.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clustering.frozen import changed
from clustering.records import Contributor, Identifier, Instance, Record, Work, distinct
from clustering.text.names import is_placeholder
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity
from reconcile.resolve.controlled import with_control
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.batch_cache import NO_CACHE, BatchCache
from reconcile.store.run_tables import positions_of_nodes
from reconcile.store.table import Table, TableWriter
from sources.batching import batched

_CLUSTERS_AT_ONCE = 5000


class ClusterRef(NamedTuple):
    """How the records of a later level refer to a cluster."""

    id: str = ""
    """No URI or blank node label affects it."""
    links: tuple[Identifier, ...] = ()

    @classmethod
    def of(cls, cluster: LinkedCluster | Entity) -> "ClusterRef":
        return cls(f"#{cluster.members[0]}", tuple([link.identifier for link in cluster.links]))


_NO_CLUSTER = ClusterRef()


class Preparation(NamedTuple):
    """What is needed to prepare some records."""

    clusters: Mapping[str, ClusterRef | None]
    """The cluster of each node that the records name."""
    junk: Set[Identifier]
    """The identifiers that prove nothing, since many unrelated works bear them."""

    def prepare(self, record: Record) -> Record:
        """Return the record with clusters in place of nodes, and without placeholders for names or junk numbers."""
        if not isinstance(record, Work | Instance):
            return record
        if not self.junk.isdisjoint(record.identifiers):
            record = changed(record, identifiers=distinct(set(record.identifiers).difference(self.junk)))
        if isinstance(record, Instance):
            works = distinct((self.clusters.get(work) or _NO_CLUSTER).id for work in record.works)
            return changed(record, works=works, contributors=self._contributors(record.contributors))
        return changed(record, contributors=self._contributors(record.contributors)) if record.contributors else record

    def _contributors(self, contributors: Iterable[Contributor]) -> tuple[Contributor, ...]:
        prepared = []
        for node, name, roles, primary, identifiers, corporate in contributors:
            # "Anonymous" is no creator, and two books that bear it have nothing in common by that.
            if is_placeholder(name):
                continue
            cluster = self.clusters.get(node) or _NO_CLUSTER
            # An authority may know a creator only by another form of the name, or only by URI.
            if cluster.links:
                identifiers = distinct([*identifiers, *cluster.links])
            prepared.append(Contributor(cluster.id, name, roles, primary, identifiers, corporate))
        return distinct(prepared)


class MentionReader(NamedTuple):
    """Reads mentions from their table, with their records prepared. It is cheap to send to a worker."""

    mentions: Table[Mention]
    clusters: Table[ClusterRef | None] | None = None
    """The cluster of each mention of the earlier levels. Without it, records are left as they are."""
    junk: frozenset[Identifier] = frozenset()
    controlled: frozenset[str] = frozenset()
    """The member libraries that are under authority control."""

    def take(self, positions: Numbers) -> tuple[list[Mention], list[Any]]:
        """Return the mentions at these positions, and their prepared records."""
        batch = MentionBatch(self, positions)
        return batch.mentions, batch.records


@dataclass(eq=False)
class MentionBatch:
    """Some mentions of one level. They are decoded only if the cache lacks what is wanted of them."""

    reader: MentionReader
    positions: Numbers
    cache: BatchCache = NO_CACHE

    @cached_property
    def mentions(self) -> list[Mention]:
        return self.reader.mentions.take(self.positions)

    @cached_property
    def records(self) -> list[Any]:
        """The prepared record of each mention."""
        records: list[Any] = [with_control(mention, self.reader.controlled) for mention in self.mentions]
        if self.reader.clusters is None:
            return records
        return list(map(Preparation(self.clusters, self.reader.junk).prepare, records))

    @cached_property
    def clusters(self) -> dict[str, ClusterRef | None]:
        """The cluster of each node that the records name."""
        if self.reader.clusters is None:
            return {}
        nodes = self.cache.result(list[str], self._rows_digest, lambda: _nodes_named_by(self.mentions)).unpack()
        positions = positions_of_nodes(self.reader.mentions, nodes)
        known = compress(nodes, positions >= 0)
        return dict(zip(known, self.reader.clusters.take(positions[positions >= 0]), strict=True))

    @property
    def content(self) -> object:
        """All that the mentions and their prepared records follow from."""
        reader = self.reader
        return self._rows_digest, self.positions, self.clusters, reader.clusters is None, reader.junk, reader.controlled

    @cached_property
    def _rows_digest(self) -> str:
        return sha256(b"".join(self.reader.mentions.raw(self.positions))).hexdigest()


def store_cluster_refs(clusters: Iterable[LinkedCluster], mention_count: int, path: Path) -> Table[ClusterRef | None]:
    """Write a table with a row for each mention: its cluster if that is among these, or else None."""
    rows, writer = np.full(mention_count, -1), TableWriter(path)
    for batch in batched((cluster for cluster in clusters if cluster.members), _CLUSTERS_AT_ONCE):
        members = [member for cluster in batch for member in cluster.members]
        rows[members] = len(writer) + np.repeat(np.arange(len(batch)), [len(cluster.members) for cluster in batch])
        writer.extend(map(ClusterRef.of, batch))
    writer.finish(rows)
    return Table(path, ClusterRef | None)


def with_links(work: Work, links: Sequence[Identifier]) -> Work:
    """Return a Work or a Hub with the authorities that it is linked to among its identifiers."""
    return changed(work, identifiers=distinct([*work.identifiers, *links])) if links else work


def _nodes_named_by(mentions: Iterable[Mention]) -> list[str]:
    records: list[Any] = [mention.record for mention in mentions]
    agents = {contributor.agent for record in records for contributor in record.contributors}
    return list(agents.union(*(record.works for record in records if isinstance(record, Instance))))
