"""An entity while it is being worked out, before it has a URI. Its record waits on disk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec
import pyarrow as pa

from clustering.findings import Comparison
from clustering.frozen import Frozen
from clustering.records import Kind, Record
from reconcile.model.mentions import Mention
from reconcile.resolve.members import count_uses, own_uri, usual_label
from reconcile.store.table import TableWriter, decoder, encode, encode_rows
from sources.outcomes import Match


class Gist(Frozen, frozen=True, array_like=True):
    """What the members alone make of an entity."""

    record: msgspec.Raw
    label: str
    uri: str
    """Empty if none of theirs can serve."""
    digest: str
    """Then that of the smallest mention key."""


class Sketches(NamedTuple):
    """Drafts as they pass between processes."""

    gists: pa.Array
    outlines: list[tuple[tuple[int, ...], Kind, int, bool]]

    @classmethod
    def of(cls, clusters: Iterable[tuple[tuple[int, ...], Sequence[Mention], Record]]) -> "Sketches":
        """Each cluster is its positions, the mentions there, and its record."""
        gists, outlines = [], []
        for positions, members, record in clusters:
            uri = own_uri(members)
            digest = members[0].key.digest if members and not uri else ""
            gists.append((record, usual_label(record, members), uri, digest))
            outlines.append((positions, record.kind, count_uses(members), bool(record.identifiers)))
        return cls(encode_rows(gists), outlines)

    def drafts(self, store: TableWriter) -> list["LinkedCluster"]:
        return [LinkedCluster(store, row, *outline) for row, outline in enumerate(self.outlines, store.add(self.gists))]


@dataclass(slots=True, eq=False)
class LinkedCluster:
    store: TableWriter
    row: int
    members: tuple[int, ...]
    """Positions among the mentions, smallest first."""
    kind: Kind
    members_uses: int
    identified: bool
    """Whether the catalogue gives it an identifier."""
    links: tuple[Match, ...] = ()
    doubtful: tuple[Match, ...] = ()
    failures: tuple[str, ...] = ()
    lookalikes: Sequence[tuple["LinkedCluster", Comparison]] = ()
    """Entities that may be the same. Only one of the two holds each doubt."""
    components: tuple[tuple[str, Match], ...] = ()
    opus: "LinkedCluster | None" = None
    gathers: tuple["LinkedCluster", ...] = ()
    """For an Opus that the run makes, its Works and Hubs."""

    @property
    def gist(self) -> Gist:
        gist: Gist = decoder(Gist)(self.store.raw(self.row))
        return gist

    @property
    def record(self) -> Any:
        """Decoded anew each time."""
        return decoder(Record)(self.gist.record)

    @record.setter
    def record(self, record: Record) -> None:
        self.row = self.store.add(encode_rows([msgspec.structs.replace(self.gist, record=msgspec.Raw(encode(record)))]))

    def uses(self, mentions: Sequence[Mention]) -> int:
        if self.members:
            return self.members_uses
        return count_uses([mentions[member] for member in self.all_members])

    @property
    def all_members(self) -> tuple[int, ...]:
        return self.members or tuple(sorted(member for draft in self.gathers for member in draft.members))
