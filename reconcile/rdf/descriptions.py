"""Gathers one part's statements into sorted descriptions, each with its blank nodes inside it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path
from typing import Any, TypeAlias, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from reconcile.rdf.terms import term

# Rank, predicate, object and, if the object is NESTED, what is said of it. Plain tuples, since they sort and hash.
Statement: TypeAlias = tuple[int, str, str, "Statements"]
Statements: TypeAlias = tuple[Statement, ...]
Numbers: TypeAlias = NDArray[np.integer[Any]]

NESTED = "[]"
ANONYMOUS = "[]"
LABELLED = "_:b"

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
RANKS = {term(name): rank for rank, name in enumerate(_OPENING, -len(_OPENING))} | {term("bf:adminMetadata"): 1}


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
    rows = _Rows(_read(part.statements, ["p"]))
    subjects = (column.to_pylist() for column in _read(part.subjects).columns)
    for node, graph, subject, tidy in sorted(zip(*subjects, strict=True)):
        before = rows.gathered
        said = _tidied(rows.gather(node)) if tidy else rows.gather(node)
        yield Description(graph, subject, said, _size(said) if tidy else rows.gathered - before)


class _Rows:
    def __init__(self, table: pa.Table) -> None:
        nodes, self._statements, nested = _sorted_statements(table)
        starts = np.flatnonzero(np.diff(nodes, prepend=nodes[0] - 1))
        ends = [*starts[1:].tolist(), len(nodes)]
        spans = zip(starts.tolist(), ends, np.logical_or.reduceat(nested, starts).tolist(), strict=True)
        self._spans = dict(zip(nodes[starts].tolist(), spans, strict=True))
        self._nested = nested.tolist()
        self.gathered = 0

    def gather(self, node: int) -> Statements:
        start, end, nests = self._spans.get(node, (0, 0, False))
        self.gathered += end - start
        statements = self._statements[start:end]
        if nests:
            for at, below in enumerate(self._nested[start:end]):
                if below:
                    statements[at] = statements[at][0], statements[at][1], NESTED, self.gather(below)
            statements.sort()
        return tuple(statements)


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
    kept.update((RANKS[_CONTRIBUTION], _CONTRIBUTION, NESTED, tuple(sorted(all))) for all in contributions.values())
    return tuple(sorted(kept))


def _size(statements: Statements) -> int:
    return len(statements) + sum(_size(statement[3]) for statement in statements if statement[3])


def _sorted_statements(table: pa.Table) -> tuple[Numbers, list[Statement], Numbers]:
    """The distinct rows in order: each one's node, what it says, and the node that is nested in it, if any."""
    nodes, nested = (_numbers(table[name].combine_chunks()) for name in ("node", "below"))
    (predicates, p), (values, o) = (_ranked(table[name].combine_chunks()) for name in "po")
    ranks = np.array([RANKS.get(predicate, 0) for predicate in predicates])[p]
    keys = nested, (ranks * len(predicates) + p) * len(values) + o, nodes
    order = np.lexsort(keys)
    order = order[np.logical_or.reduce([np.diff(key[order], prepend=key[order[0]] - 1) for key in keys])]
    said = zip(ranks[order].tolist(), predicates[p[order]].tolist(), values[o[order]].tolist(), repeat(()))
    return nodes[order], list(said), nested[order]


def _ranked(terms: pa.Array) -> tuple[NDArray[np.object_], Numbers]:
    """The distinct terms in order, and each row's place among them. Equal terms become one string."""
    encoded = terms.dictionary_encode()
    order = pc.array_sort_indices(encoded.dictionary)
    distinct = np.array(encoded.dictionary.take(order).to_pylist(), object)
    return distinct, np.argsort(_numbers(order))[_numbers(encoded.indices)]


def _numbers(column: pa.Array) -> Numbers:
    # `to_numpy` would import pandas.
    return cast(Numbers, np.from_dlpack(column))


def _read(folder: Path, repeating: list[str] | None = None) -> pa.Table:
    tables = []
    for path in folder.iterdir():
        with pq.ParquetFile(path, read_dictionary=repeating) as file:
            tables.append(file.read(use_threads=False))
    return pa.concat_tables(tables)
