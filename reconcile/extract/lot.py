"""The descriptions of some nodes, as a worker takes them from the shelf."""

from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from clustering.records import Record, distinct
from reconcile.extract.descriptions import NodeDescription, unpacker
from reconcile.extract.numbers import LocalUris
from reconcile.extract.origins import SourceRecord
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention, MentionKey, heading_of
from reconcile.store.table import Table


class Stock(NamedTuple):
    """What all the lots draw on."""

    shelf: Table[bytes]
    shapes: Sequence[str]
    members: Sequence[str]
    """One for each file."""
    local: LocalUris
    renamed: Mapping[str, str]
    """The input's term for each node that was renamed apart."""


class Lot:
    def __init__(self, stock: Stock, numbers: Numbers, shapes: Numbers) -> None:
        self.local, self._members = stock.local, stock.members
        self.described: dict[str, dict[str, NodeDescription]] = {shape: {} for shape in stock.shapes}
        self.nodes: dict[int, str] = {}
        self._files: dict[str, Sequence[str]] = {}
        unpack, by_shape = unpacker(), list(self.described.values())
        for number, shape, text in zip(numbers.tolist(), shapes.tolist(), stock.shelf.raw(numbers), strict=True):
            node, _, packed = text.decode().partition("\n")
            by_shape[shape][node] = description = unpack(packed)
            self.nodes[number], self._files[node] = node, description["file"]

    def member(self, node: str) -> str:
        return min(self._members[int(file)] for file in self._files[node])

    def mention(
        self, node: str, record: Record, origins: Set[SourceRecord], names: list[tuple[str, str]], instance: str = ""
    ) -> Mention:
        origins, kind = origins or {SourceRecord(self.member(node), "", "")}, record.kind
        keys = distinct(
            [MentionKey(member, id, kind, name, title) for member, id, _ in origins for name, title in names]
        )
        return Mention(node, keys, heading_of(record), record, tuple(sorted(map(int, self._files[node]))), instance)
