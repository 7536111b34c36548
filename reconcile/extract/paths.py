"""The classes in which the table of `dialects.py` is written: property paths, and what to take from their ends."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True, slots=True)
class Field:
    """Paths such as `bf:title/bf:mainTitle`, separated by spaces. A `^` before a property follows it backwards."""

    paths: str
    takes: ClassVar[str] = "literals and URIs"

    def text_of_node(self, term: str) -> str:
        """Return the value that a URI or a blank node at the end of a path gives."""
        return term


class Text(Field):
    """Takes literals."""

    takes = "literals"


class Code(Field):
    """Takes literals, and the last segment of a URI: `eng` for LC's language URI, `Person` for a class."""

    def text_of_node(self, term: str) -> str:
        return term.rstrip("/>").replace("#", "/").rpartition("/")[2]


class Uri(Field):
    """Takes literals, and whole URIs."""

    def text_of_node(self, term: str) -> str:
        return term[1:-1]


class Node(Field):
    """Takes URIs and blank nodes, as terms by which to find their own descriptions."""

    takes = "nodes"


@dataclass(frozen=True, slots=True)
class Part(Field):
    """Takes a small description of each node, so that a subtitle stays with its title."""

    fields: Mapping[str, Field]


Shape = Mapping[str, Field]
