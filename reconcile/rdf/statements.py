"""Holds a statement together with the blank nodes below it, so that two can be compared whatever their labels."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from reconcile.rdf.terms import term

Quad = tuple[str, str, str, str]

LABELLED = "_:__"
"""What the label of a blank node begins with if the node cannot be nested in one statement."""

# Provenance is written with these, so a prefix may be added but never changed.
TEXT_PREFIXES = {
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "bflc": "http://id.loc.gov/ontologies/bflc/",
    "madsrdf": "http://www.loc.gov/mads/rdf/v1#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
}
_PREFIX_OF = {namespace: prefix for prefix, namespace in TEXT_PREFIXES.items()}
_PREFIXED = re.compile(rf"<({'|'.join(map(re.escape, _PREFIX_OF))})([A-Za-z][A-Za-z0-9]*)>")
_TYPE = term("rdf:type")

# These name an authority's record or another library's node as such, and not the entity.
UNMAPPED_NAMES = "madsrdf:isIdentifiedByAuthority owl:sameAs skos:exactMatch skos:closeMatch rdf:value rdf:type"
_UNMAPPED = frozenset(map(term, UNMAPPED_NAMES.split()))


class Statement(NamedTuple):
    """What is said of some subject. The object is a term or a `Blank`."""

    p: str
    o: str
    g: str = ""


class Blank(str):
    """A nested blank node. As a string it is its Turtle, in sorted order, so equal descriptions are equal."""

    pairs: tuple[tuple[str, str], ...]


def blank(pairs: Iterable[tuple[str, str]]) -> Blank:
    """Return the blank node that has these predicates and objects.

    >>> blank([(term("bf:date"), '"1851"'), (term("rdf:type"), term("bf:Publication"))])
    '[ bf:date "1851" ; a bf:Publication ]'
    """
    ordered = tuple(sorted(pairs))
    node = Blank(f"[ {turtle(ordered)} ]")
    node.pairs = ordered
    return node


def turtle(pairs: Iterable[tuple[str, str]]) -> str:
    """Return predicates and objects as they follow a subject in Turtle, with `TEXT_PREFIXES`."""
    return " ; ".join([f"{_short(p)} {_short(o) if o[0] == '<' else o}" for p, o in pairs])


@lru_cache(maxsize=1 << 12)
def _short(iri: str) -> str:
    match = _PREFIXED.fullmatch(iri)
    return iri if not match else "a" if iri == _TYPE else f"{_PREFIX_OF[match[1]]}:{match[2]}"


def pairs_of(node: str) -> tuple[tuple[str, str], ...]:
    """Return what is said of a nested blank node. Nothing is known of any other term."""
    return node.pairs if isinstance(node, Blank) else ()


def objects(node: str, predicate: str) -> list[str]:
    """Return the objects that a nested blank node has under one predicate."""
    return [o for p, o in pairs_of(node) if p == predicate]


def leaves(node: str) -> Iterator[str]:
    """Yield the terms that an object ends in."""
    if isinstance(node, Blank):
        for _, below in node.pairs:
            yield from leaves(below)
    else:
        yield node


def renamed(statement: Statement, names: Mapping[str, str]) -> Statement:
    """Return a statement that points, at any depth, to the new name of each node in `names`."""
    o = _renamed(statement.p, statement.o, names)
    return statement if o is statement.o else Statement(statement.p, o, statement.g)


def is_mapped(p: str, o: str) -> bool:
    """Return whether an object follows its node when that is replaced."""
    return p not in _UNMAPPED or o[0] == "_"


def _renamed(p: str, o: str, names: Mapping[str, str]) -> str:
    if not isinstance(o, Blank):
        return names[o] if o in names and is_mapped(p, o) else o
    pairs = tuple([(below_p, _renamed(below_p, below, names)) for below_p, below in o.pairs])
    return o if pairs == o.pairs else blank(pairs)


def nested(quads: Iterable[Quad]) -> dict[str, list[Statement]]:
    """Return the sorted statements of each subject, with every blank node nested that is not `LABELLED`."""
    below: dict[str, list[Quad]] = defaultdict(list)
    tops = []
    for quad in dict.fromkeys(quads):
        if quad[0][0] == "_" and not quad[0].startswith(LABELLED):
            below[quad[0]].append(quad)
        else:
            tops.append(quad)
    described: dict[str, list[Statement]] = defaultdict(list)
    for s, p, o, g in tops:
        described[s].append(_shared_statement(p, _built(o, below), g))
    for statements in described.values():
        statements.sort()
    return described


def _built(o: str, below: Mapping[str, list[Quad]]) -> str:
    """Return an object with all that is nested in it, given the quads of each blank node."""
    if o[0] != "_" or o.startswith(LABELLED):
        return o
    return _shared_blank(tuple([(p, _built(inner, below)) for _, p, inner, _ in below.get(o, ())]))


# The members of a large entity mostly say the same, and one copy of that takes far less memory.
_shared_blank, _shared_statement = lru_cache(maxsize=1 << 12)(blank), lru_cache(maxsize=1 << 12)(Statement)


class QuadList(list[Quad]):
    """Collects statements as quads. Each nested blank node gets a new label, which begins with `prefix`."""

    def __init__(self, prefix: str) -> None:
        super().__init__()
        self._label: Callable[[], str] = map(f"{prefix}{{}}".format, count()).__next__

    def add(self, subject: str, statements: Iterable[Statement]) -> None:
        for p, o, g in statements:
            self._add(subject, p, o, g)

    def _add(self, s: str, p: str, o: str, g: str) -> None:
        if isinstance(o, Blank):
            self.append((s, p, node := self._label(), g))
            for below_p, below in o.pairs:
                self._add(node, below_p, below, g)
        else:
            self.append((s, p, o, g))
