"""What each output syntax must be able to do, so that parts can be written apart and joined."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable

from reconcile.rdf.terms import PREFIXES
from reconcile.rdf.write.forest import Forest

_PREFIX_OF = {namespace: prefix for prefix, namespace in PREFIXES.items()}
NAME = re.compile(rf"<({'|'.join(map(re.escape, _PREFIX_OF))})([A-Za-z_][A-Za-z0-9_-]*)>")


class Notation(ABC):
    """A file is an opening, each part's texts with `between` them, and a closing."""

    between = ""
    closing = ""

    def __init__(self) -> None:
        self.prefixes: set[str] = set()

    def opening(self, prefixes: set[str]) -> str:
        return ""

    @abstractmethod
    def texts(self, forest: Forest) -> Iterable[bytes]:
        """One part's text, piece by piece. Every prefix used is added to `prefixes`."""


def split_name(term: str) -> tuple[str, str] | None:
    """An IRI's prefix and local name, if both Turtle and XML can write it so."""
    found = NAME.fullmatch(term)
    return (_PREFIX_OF[found[1]], found[2]) if found else None


def split_literal(term: str) -> tuple[str, str]:
    """A literal's language and datatype IRI, either or both empty."""
    ending = term[term.rindex('"') + 1 :]
    return (ending[1:], "") if ending.startswith("@") else ("", ending[3:-1])
