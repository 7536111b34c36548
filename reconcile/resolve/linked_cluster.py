"""A cluster with its links and doubts, as the main process holds it until it becomes an entity.

There is one for nearly every mention, so the bulky part, its provisional `Entity`, stays on disk.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec
import pyarrow as pa

from clustering.findings import Comparison
from clustering.records import Identifier, Kind
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity
from reconcile.resolve.provisional_entity import count_uses
from reconcile.store.table import TableWriter, decoder, encode_rows
from sources.outcomes import Match


class EntityHeader(msgspec.Struct, array_like=True, gc=False):
    """The fields of an `Entity` up to its record, which stays encoded."""

    uri: str
    kind: Kind
    label: str
    record: msgspec.Raw


@dataclass(slots=True, eq=False)
class LinkedCluster:
    """One future entity."""

    table: TableWriter
    row: int
    """Where its provisional entity is stored."""
    members: tuple[int, ...]
    """Positions among the mentions, smallest first. An Opus that the run makes has none."""
    kind: Kind
    own_uses: int
    has_identifier: bool
    """Whether the catalogue gives it an identifier."""
    links: tuple[Match, ...] = ()
    doubtful: tuple[Match, ...] = ()
    """Authorities for a person to judge."""
    failures: tuple[str, ...] = ()
    """Why some lookup could not be made."""
    lookalikes: Sequence[tuple["LinkedCluster", Comparison]] = ()
    """Clusters that may be the same. Only one of the two holds each doubt."""
    components: tuple[tuple[str, Match], ...] = ()
    """For a subdivided heading, the links of its parts."""
    opus: "LinkedCluster | None" = None
    gathers: tuple["LinkedCluster", ...] = ()
    """For an Opus that the run makes, its Works and Hubs."""
    opus_doubts: tuple[tuple["LinkedCluster", Comparison], ...] = ()
    """Works and Hubs with which it may share an Opus."""

    @property
    def entity(self) -> Entity:
        """Its provisional entity, read from disk each time."""
        entity: Entity = decoder(Entity)(self.table.raw(self.row))
        return entity

    @property
    def header(self) -> EntityHeader:
        """The first fields of its provisional entity, which are much quicker to read than the whole."""
        header: EntityHeader = decoder(EntityHeader)(self.table.raw(self.row))
        return header

    @property
    def record(self) -> Any:
        """Its pooled record, read from disk each time."""
        return self.entity.record

    @property
    def all_members(self) -> tuple[int, ...]:
        """Its members or, for an Opus that the run makes, those of the Works that it gathers."""
        return self.members or tuple(sorted(member for work in self.gathers for member in work.members))

    @property
    def linked_identifiers(self) -> list[Identifier]:
        return [link.identifier for link in self.links]

    def uses(self, mentions: Sequence[Mention]) -> int:
        """Return how many bibliographic records mention it."""
        if self.members:
            return self.own_uses
        return count_uses([mentions[member] for member in self.all_members])


class EncodedEntities(NamedTuple):
    """Provisional entities as a worker returns them, so that the main process can store them without decoding."""

    rows: pa.Array
    cluster_fields: list[tuple[tuple[int, ...], Kind, int, bool]]

    @classmethod
    def of(cls, entities: Sequence[Entity]) -> "EncodedEntities":
        fields = [(entity.members, entity.kind, entity.uses, bool(entity.record.identifiers)) for entity in entities]
        return cls(encode_rows(entities), fields)

    def store(self, table: TableWriter) -> list[LinkedCluster]:
        """Add them to the table, and return a cluster for each."""
        first = table.add(self.rows)
        return [LinkedCluster(table, row, *fields) for row, fields in enumerate(self.cluster_fields, first)]
