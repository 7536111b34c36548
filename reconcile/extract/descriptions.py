"""What the graph says of one node, field by field, as the dialect table names them."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from unicodedata import normalize

from reconcile.rdf.terms import value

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
        return values[0] if (values := self.get(field)) else ""

    def each(self, part: str) -> Sequence["NodeDescription"]:
        return self.parts.get(part, ())


def unpacker() -> Callable[[str], NodeDescription]:
    """Reads packed descriptions: a paragraph for the node, then one for each part, with a line for each value.

    A line is `field kind term`, and the field of a part is `part.field`. Most lines and paragraphs recur, so each is
    read once, and its strings shared.
    """
    read_line = cache(_read_line)

    def read(lines: Iterable[str]) -> NodeDescription:
        description, last, values = NodeDescription(), "", list[str]()
        for field, text in sorted(set(map(read_line, lines))):
            if not text:
                continue
            if field == last:
                values.append(text)
            else:
                description[last := field] = values = [text]
        return description

    @cache
    def read_part(paragraph: str) -> tuple[str, NodeDescription]:
        return paragraph[: paragraph.index(".")], read(paragraph.split("\n"))

    @cache
    def read_whole(lines: frozenset[str], rest: str) -> NodeDescription:
        whole = read(lines)
        parts = whole.parts = {}
        for name, part in map(read_part, rest.split("\n\n")) if rest else ():
            parts.setdefault(name, []).append(part)
        # The parts come in no fixed order, and no reading may depend on one.
        for alike in parts.values():
            if len(alike) > 1:
                alike.sort(key=lambda part: list(part.items()))
        return whole

    def unpack(packed: str) -> NodeDescription:
        own, _, rest = packed.partition("\n\n")
        return read_whole(frozenset(own.split("\n")), rest)

    return unpack


def _read_line(line: str) -> tuple[str, str]:
    field, kind, term = line.split(" ", 2)
    if term[0] == '"':
        text = value(term)
        text = normalize("NFC", text if text.isprintable() else _CONTROLS.sub(" ", text)).strip()
    elif kind == "Code":
        text = term.rstrip("/>").replace("#", "/").rpartition("/")[2]
    else:
        text = term[1:-1] if kind == "Link" else term
    return field.rpartition(".")[2], text
