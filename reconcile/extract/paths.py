"""The notation of the dialect table: property paths, and what to take from their ends."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Field:
    """Paths such as `bf:title/bf:mainTitle`, separated by spaces. A `^` before a property follows it backwards."""

    paths: str


class Text(Field):
    """Takes literals."""


class Code(Field):
    """Takes literals, and the last segment of a URI: `eng` for LC's language URI, `Person` for a class."""


class Link(Field):
    """Takes literals, and whole URIs."""


class Node(Field):
    """Takes URIs and blank nodes, as terms by which to find their own descriptions."""


@dataclass(frozen=True, slots=True)
class Part(Field):
    """Takes a small description of each node, so that a subtitle stays with its title."""

    fields: Mapping[str, Field]


Shape = Mapping[str, Field]
