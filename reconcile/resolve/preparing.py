"""Makes records ready for comparing, in one way for a run and for `explain`."""

from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from clustering.frozen import changed
from clustering.records import Contributor, Identifier, Instance, Record, Work, distinct
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention
from reconcile.store.run_tables import positions_of_nodes
from reconcile.store.table import Table, TableWriter
from sources.outcomes import Match

Standing = tuple[str, tuple[Identifier, ...]]
"""A name that all of a cluster share and that no URI or blank label affects, and the cluster's links."""
_UNKNOWN: Standing = "", ()


class Resolved(Protocol):
    """A cluster with its links: a draft during the run, an entity after it."""

    @property
    def members(self) -> tuple[int, ...]: ...
    @property
    def links(self) -> tuple[Match, ...]: ...


def standing_of(cluster: Resolved) -> Standing:
    return f"#{cluster.members[0]}", tuple([link.identifier for link in cluster.links])


class Preparation(NamedTuple):
    """Puts the clusters of the earlier levels in place of the nodes that a Work or an Instance names."""

    standings: Mapping[str, Standing | None]
    authors: Set[Identifier]
    """The identifiers on works that are really their authors'."""

    def prepared(self, record: Record) -> Record:
        if isinstance(record, Instance):
            works = distinct((self.standings.get(work) or _UNKNOWN)[0] for work in record.works)
            return changed(record, works=works, contributors=self._credited(record.contributors))
        if not isinstance(record, Work) or not record.contributors:
            return record
        identifiers = tuple([number for number in record.identifiers if number not in self.authors])
        return changed(record, contributors=self._credited(record.contributors), identifiers=identifiers)

    def _credited(self, contributors: Iterable[Contributor]) -> tuple[Contributor, ...]:
        credited = []
        for node, name, roles, primary, identifiers, corporate in contributors:
            cluster, links = self.standings.get(node) or _UNKNOWN
            # An authority may know a creator only by another form of the name, or only by URI.
            if links:
                identifiers = distinct([*identifiers, *links])
            credited.append(Contributor(cluster, name, roles, primary, identifiers, corporate))
        return distinct(credited)


class Reader(NamedTuple):
    """Takes mentions from their shelf, with their records prepared."""

    mentions: Table[Mention]
    standings: Table[Standing | None] | None = None
    """One for each mention."""
    authors: frozenset[Identifier] = frozenset()

    def after(self, resolved: Sequence[Resolved], path: Path) -> "Reader":
        rows = np.full(len(self.mentions), -1)
        members = [member for cluster in resolved for member in cluster.members]
        rows[members] = np.repeat(np.arange(len(resolved)), [len(cluster.members) for cluster in resolved])
        shelf = TableWriter(path)
        shelf.extend(map(standing_of, resolved))
        shelf.finish(rows)
        return self._replace(standings=Table(path, Standing | None))

    def take(self, positions: Numbers) -> tuple[list[Mention], list[Any]]:
        mentions = self.mentions.take(positions)
        records: list[Any] = [mention.record for mention in mentions]
        if self.standings is None:
            return mentions, records
        named = {contributor.agent for record in records for contributor in record.contributors}
        nodes = list(named.union(*(record.works for record in records if isinstance(record, Instance))))
        found = positions_of_nodes(self.mentions, nodes)
        known = (node for node, position in zip(nodes, found.tolist(), strict=True) if position >= 0)
        preparation = Preparation(dict(zip(known, self.standings.take(found[found >= 0]), strict=True)), self.authors)
        return mentions, list(map(preparation.prepared, records))


def with_links(work: Work, links: Sequence[Identifier]) -> Work:
    """A Work or a Hub as it is gathered into an Opus: known by the authorities that it is linked to."""
    return changed(work, identifiers=distinct([*work.identifiers, *links])) if links else work
