"""Loads the descriptions of one batch of nodes, in a worker, and makes a mention of a node."""

from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from clustering.records import Record, distinct
from reconcile.extract.descriptions import DescriptionReader, NodeDescription
from reconcile.extract.dialects import SHAPES
from reconcile.extract.numbers import LocalUris
from reconcile.extract.origins import SourceRecord
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention, MentionKey, heading_of
from reconcile.store.table import Table


class ExtractContext(NamedTuple):
    """What every batch needs to know."""

    descriptions: Table[bytes]
    members: Sequence[str]
    """The library of each input file."""
    local: LocalUris
    renamed: Mapping[str, str]
    """The input's term for each node that was renamed apart."""


class DescribedBatch:
    """The descriptions of one batch's nodes, by shape and term."""

    def __init__(self, context: ExtractContext, numbers: Numbers, shapes: Numbers) -> None:
        self.local, self._members = context.local, context.members
        self.described: dict[str, dict[str, NodeDescription]] = {shape: {} for shape in SHAPES}
        self.nodes: dict[int, str] = {}
        self._files: dict[str, Sequence[str]] = {}
        reader, by_shape = DescriptionReader(), list(self.described.values())
        for number, shape, row in zip(
            numbers.tolist(), shapes.tolist(), context.descriptions.raw(numbers), strict=True
        ):
            node, description = reader.read(row)
            by_shape[shape][node] = description
            self.nodes[number], self._files[node] = node, description["file"]

    def member(self, node: str) -> str:
        """Return the library that describes a node."""
        return min(self._members[int(file)] for file in self._files[node])

    def mention(
        self, node: str, record: Record, origins: Set[SourceRecord], names: list[tuple[str, str]], instance: str = ""
    ) -> Mention:
        """Return a node's mention, with a key for each record that it comes from and each of its folded names."""
        origins, kind = origins or {SourceRecord(self.member(node), "", "")}, record.kind
        keys = distinct(
            [MentionKey(member, id, kind, name, title) for member, id, _ in origins for name, title in names]
        )
        return Mention(node, keys, heading_of(record), record, tuple(sorted(map(int, self._files[node]))), instance)
