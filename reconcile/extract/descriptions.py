"""What the graph says of one node, field by field, as the dialect table names them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from unicodedata import normalize

from reconcile.rdf.terms import value

_CONTROLS = re.compile(r"[\x00-\x1f\x7f]+")


class Description(dict[str, list[str]]):
    """The sorted values of each field of a shape; none for a field that the node lacks.

    Nodes that are described alike share one, so it is never changed, and is hashed by identity.
    """

    __slots__ = ("parts",)
    parts: dict[str, list["Description"]]

    __hash__ = object.__hash__  # type: ignore[assignment]

    def __missing__(self, field: str) -> Sequence[str]:
        return ()

    def first(self, field: str) -> str:
        return values[0] if (values := self.get(field)) else ""

    def each(self, part: str) -> Sequence["Description"]:
        return self.parts.get(part, ())


class Unpacker:
    """Reads packed descriptions: a paragraph for the node and for each part, and in it a line for each value.

    A line is `field kind term`, and the field of a part is `part.field`. Most lines and paragraphs recur, so those
    met lately are read once, and their strings shared.
    """

    def __init__(self) -> None:
        self._line = lru_cache(1 << 16)(_read_line)
        self._part = lru_cache(1 << 13)(self._read_paragraph)
        self.unpack = lru_cache(1 << 14)(self._unpack)

    def _unpack(self, packed: str) -> Description:
        whole, parts = Description(), dict[str, list[Description]]()
        for paragraph in packed.split("\n\n"):
            if "." in paragraph[: paragraph.index(" ")]:
                parts.setdefault(paragraph[: paragraph.index(".")], []).append(self._part(paragraph))
            else:
                whole = self._read_paragraph(paragraph)
        # The paragraphs come in no fixed order, and no reading may depend on one.
        for alike in parts.values():
            if len(alike) > 1:
                alike.sort(key=lambda part: list(part.items()))
        whole.parts = parts
        return whole

    def _read_paragraph(self, paragraph: str) -> Description:
        description = Description()
        for field, text in sorted(set(map(self._line, paragraph.split("\n")))):
            if text:
                description.setdefault(field, []).append(text)
        return description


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
