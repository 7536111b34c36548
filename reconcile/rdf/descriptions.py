"""Gathers one part's statements into sorted descriptions, each with its blank nodes inside it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path
from typing import Any, TypeAlias

import pyarrow.parquet as pq

from reconcile.rdf.terms import term

# Rank, predicate, object and, if the object is NESTED, what is said of it. Plain tuples, since they sort and hash.
Statement: TypeAlias = tuple[int, str, str, "Statements"]
Statements: TypeAlias = tuple[Statement, ...]

NESTED = "[]"
ANONYMOUS = "[]"
# No label of the table's own can begin so.
LABELLED = "_:-"

TYPE, FIRST, REST, NIL = (term(f"rdf:{name}") for name in ("type", "first", "rest", "nil"))
_CONTRIBUTION, _AGENT, _ROLE = term("bf:contribution"), term("bf:agent"), term("bf:role")
_OPENING = (
    "rdf:type",
    "rdfs:label",
    "skos:altLabel",
    "dcterms:isReplacedBy",
    "bf:title",
    "bf:mainTitle",
    "bf:contribution",
)
_RANKS = {term(name): rank for rank, name in enumerate(_OPENING, -len(_OPENING))} | {term("bf:adminMetadata"): 1}


@dataclass(frozen=True)
class Part:
    """Two folders of Parquet: some consecutive subjects, and all the statements that are written under them."""

    number: int
    statements: Path
    subjects: Path


@dataclass(frozen=True)
class Description:
    graph: str
    subject: str
    statements: Statements
    size: int


def descriptions_in(part: Part) -> Iterator[Description]:
    said: defaultdict[str, set[Statement]] = defaultdict(set)
    for nodes, predicates, values in _columns(part.statements, ("node", "p", "o")):
        ranks = map(_RANKS.get, predicates, repeat(0))
        for node, statement in zip(nodes, zip(ranks, predicates, values, repeat(())), strict=True):
            said[node].add(statement)
    size = 0

    def gather(graph: str, node: str) -> Statements:
        nonlocal size
        statements = list(said.pop(graph + node, ()))
        size += len(statements)
        for at, (rank, predicate, value, _) in enumerate(statements):
            if value[0] == "_":
                if value.startswith(LABELLED):
                    statements[at] = (rank, predicate, _public(value), ())
                else:
                    statements[at] = (rank, predicate, NESTED, gather(graph, value))
        statements.sort()
        return tuple(statements)

    subjects = [row for *columns, place in _columns(part.subjects) for row in zip(place, *columns, strict=True)]
    for _, graph, node, graph_name, subject, tidy in sorted(subjects):
        size = 0
        statements = gather(graph, node)
        if tidy:
            statements = _tidied(statements)
            size = _size(statements)
        yield Description(_public(graph_name), _public(subject), statements, size)


def list_members(statements: Statements) -> list[Statement] | None:
    """The rdf:first statements of a well-formed list, or None if the node is anything else."""
    members = []
    while len(statements) == 2 and statements[0][1] == FIRST and statements[1][1] == REST:
        members.append(statements[0])
        if statements[1][2] == NIL:
            return members
        statements = statements[1][3]
    return None


def _tidied(statements: Statements) -> Statements:
    """Identical blank subtrees once, and one contribution for each agent in the same roles."""
    kept: set[Statement] = set()
    contributions: defaultdict[Statements, set[Statement]] = defaultdict(set)
    for rank, predicate, value, below in set(statements):
        below = _tidied(below) if below else below
        if predicate == _CONTRIBUTION and any(statement[1] == _AGENT for statement in below):
            contributions[tuple(statement for statement in below if statement[1] in (_AGENT, _ROLE))].update(below)
        else:
            kept.add((rank, predicate, value, below))
    kept.update((_RANKS[_CONTRIBUTION], _CONTRIBUTION, NESTED, tuple(sorted(all))) for all in contributions.values())
    return tuple(sorted(kept))


def _size(statements: Statements) -> int:
    return len(statements) + sum(_size(statement[3]) for statement in statements if statement[3])


def _public(node: str) -> str:
    return f"_:b{node[len(LABELLED) :]}" if node.startswith(LABELLED) else node


def _columns(folder: Path, shared: Sequence[str] = ()) -> Iterator[list[list[Any]]]:
    """The columns of each batch of rows. In a `shared` column equal terms are one string, made and hashed once."""
    for path in folder.iterdir():
        with pq.ParquetFile(path, read_dictionary=shared) as file:
            for batch in file.read(use_threads=False).to_batches():
                yield [
                    list(map(column.dictionary.to_pylist().__getitem__, column.indices.to_pylist()))
                    if name in shared
                    else column.to_pylist()
                    for name, column in zip(batch.column_names, batch.columns, strict=True)
                ]
