"""Holds what the graph says of one node, field by field, as the table of `dialects.py` names the fields."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple
from unicodedata import normalize

import msgspec

from reconcile.extract.dialects import SHAPES
from reconcile.extract.paths import Field, Node, Part, Shape
from reconcile.rdf.terms import value
from sources.files.decoding import repair_text

_CONTROLS = re.compile(r"[\x00-\x1f\x7f]+")


class NodeDescription(dict[str, list[str]]):
    """The sorted values of each field of a shape; none for a field that the node lacks.

    Nodes that are described alike share one, so it is never changed, and is hashed by identity.
    """

    __slots__ = ("parts",)
    parts: dict[str, list["NodeDescription"]]
    __hash__ = object.__hash__  # type: ignore[assignment]

    def __missing__(self, field: str) -> Sequence[str]:
        return ()

    def first(self, field: str) -> str:
        """Return a field's first value, or nothing."""
        return values[0] if (values := self.get(field)) else ""

    def each(self, part: str) -> Sequence["NodeDescription"]:
        """Return the descriptions of the node's titles, contributions or other parts of this name."""
        return self.parts.get(part, ())


class NamedField(NamedTuple):
    """A field of the dialect table that takes values."""

    part: str
    """Empty for a field of the node itself."""
    name: str
    field: Field


def _named_fields(shape: Shape, part: str = "") -> Iterator[NamedField]:
    for name, field in shape.items():
        yield from _named_fields(field.fields, name) if isinstance(field, Part) else [NamedField(part, name, field)]


FIELDS = [NamedField("", "file", Node("")), *(field for shape in SHAPES.values() for field in _named_fields(shape))]
"""The database names a field by its position here. The first lists the inputs that describe the node."""

# A row is a node and its groups; a group is the terms of the node or of one part, each with the number of its field.
_decode_row = msgspec.json.Decoder(tuple[str, msgspec.Raw]).decode
_decode_groups = msgspec.json.Decoder(list[msgspec.Raw]).decode
_decode_group = msgspec.json.Decoder(list[tuple[int, str]]).decode


class DescriptionReader:
    """Reads the rows that `describing.describe` stores. Most values and parts recur, so each is read only once."""

    def __init__(self) -> None:
        # Cached methods would tie the reader into a cycle, which outlasts its batch while the collector is paused.
        read_group = cache(partial(_read_group, cache(_read_value)))
        self._read_whole = cache(partial(_read_whole, read_group))

    def read(self, row: bytes) -> tuple[str, NodeDescription]:
        """Return a row's node and its description."""
        node, groups = _decode_row(row)
        return node, self._read_whole(bytes(groups))


def _read_whole(read_group: Callable[[bytes], tuple[str, NodeDescription]], groups: bytes) -> NodeDescription:
    parts: dict[str, list[NodeDescription]] = {}
    for name, values in map(read_group, map(bytes, _decode_groups(groups))):
        if name:
            parts.setdefault(name, []).append(values)
        else:
            description = NodeDescription(values)
    # The parts come in no fixed order, and no result may depend on one.
    for alike in parts.values():
        if len(alike) > 1:
            alike.sort(key=lambda part: list(part.items()))
    description.parts = parts
    return description


def _read_group(read_value: Callable[[tuple[int, str]], tuple[str, str]], group: bytes) -> tuple[str, NodeDescription]:
    """Return the name of a part, which is empty for the node itself, and its values."""
    terms, values = _decode_group(group), NodeDescription()
    for name, text in sorted(set(map(read_value, terms))):
        if text:
            values.setdefault(name, []).append(text)
    return FIELDS[terms[0][0]].part, values


def _read_value(numbered_term: tuple[int, str]) -> tuple[str, str]:
    """Return the name of a term's field, and its text."""
    number, term = numbered_term
    _, name, field = FIELDS[number]
    if term[0] != '"':
        return name, field.text_of_node(term)
    text = repair_text(value(term))
    return name, normalize("NFC", text if text.isprintable() else _CONTROLS.sub(" ", text)).strip()
