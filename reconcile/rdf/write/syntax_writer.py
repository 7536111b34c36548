"""Defines what the writer of each RDF syntax must do, so that parts can be written apart and then joined."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable

from reconcile.rdf.terms import PREFIXES
from reconcile.rdf.write.trees import Trees

_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}
NAME = re.compile(rf"<({'|'.join(map(re.escape, _PREFIX_OF))})([A-Za-z_][A-Za-z0-9_-]*)>")


class SyntaxWriter(ABC):
    """Writes one syntax. A file is an opening, each part's texts with `between` them, and a closing."""

    between = ""
    closing = ""

    def __init__(self) -> None:
        self.prefixes: set[str] = set()

    def opening(self, prefixes: set[str]) -> str:
        """Return the start of the file, given the prefixes that its parts use."""
        return ""

    @abstractmethod
    def texts(self, trees: Trees) -> Iterable[bytes]:
        """Yield one part's text, piece by piece. Every prefix used is added to `prefixes`."""


def split_name(term: str) -> tuple[str, str] | None:
    """Return an IRI's prefix and local name, if both Turtle and XML can write it so."""
    match = NAME.fullmatch(term)
    return (_PREFIX_OF[match[1]], match[2]) if match else None


def split_literal(term: str) -> tuple[str, str]:
    """Return a literal's language and datatype IRI, either or both empty."""
    ending = term[term.rindex('"') + 1 :]
    return (ending[1:], "") if ending.startswith("@") else ("", ending[3:-1])
