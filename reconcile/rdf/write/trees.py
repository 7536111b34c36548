"""Nests one part's statements into sorted trees, a depth at a time.

Each distinct statement and subtree is held once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reconcile.model.arrays import Flags, Numbers, bounds, cut, flags, inverse, offsets_of, ranked, take
from reconcile.rdf.terms import term
from reconcile.rdf.write.chunks import NumberedRows

TYPE, FIRST, REST, NIL = (term(f"rdf:{name}") for name in ("type", "first", "rest", "nil"))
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


class TreeDepth(NamedTuple):
    """The nodes of one depth, and the distinct statements that are made of them."""

    p: Numbers
    """For each statement, its predicate."""
    value: Numbers
    """Its object among the values, or -1 if that is nested."""
    below: Numbers
    """Its object among the nodes of the next level, or -1 if that is not nested."""
    statement_numbers: Numbers
    """Node by node, its statements in the order in which they are written."""
    offsets: Numbers
    """Where each node begins in `said`."""


@dataclass(frozen=True)
class Trees:
    """The trees of one part of the output, depth by depth."""

    subjects: pa.Table
    """The nodes of the first level: `place`, `graph`, `subject`, and whether each `opens` or `closes` its graph."""
    predicates: list[str]
    values: pa.Array
    levels: list[TreeDepth]

    def is_predicate(self, name: str) -> Flags:
        """Return, for each of the predicates, whether it is this one."""
        return _among(self.predicates, name)


def build_trees(subjects: pa.Table, rows: NumberedRows) -> Trees:
    """Return the trees of some subjects."""
    builder = _TreeBuilder(rows)
    depths = _by_depth(rows.above, rows.nested, len(subjects))
    levels = [builder.build(depth) for depth in reversed(depths)]
    return Trees(subjects, builder.predicates, builder.values, levels[::-1])


class _TreeBuilder:
    """Builds the depths from the deepest up, since a node is sorted by the ranks of the nodes nested in it."""

    def __init__(self, rows: NumberedRows) -> None:
        self._rows = rows
        self.predicates, self._p = _predicates(rows.terms, rows.p)
        self.values, value_numbers = _used(rows.terms, rows.o[~rows.nested])
        self._value = np.full(len(rows.p), -1)
        self._value[~rows.nested] = value_numbers
        self._named = len(self.values) - int(flags(pc.starts_with(self.values, "_")).sum())
        """How many of the values are literals or IRIs. Labelled blank nodes follow them."""
        self._below = np.full(len(rows.p), -1)
        """For a row with a nested object, that object's rank among the distinct nodes of its depth."""
        self._nodes_below = 0

    def build(self, depth: "_Depth") -> TreeDepth:
        p, value, below, statement_numbers = self._distinct_statements(depth.rows)
        written, offsets = _sequences(depth.nodes, statement_numbers, depth.size, below >= 0)
        if depth.referrers is not None:
            distinct, ranks = _ranked(written, offsets)
            self._below[depth.referrers], self._nodes_below = ranks, len(distinct)
            offsets = bounds(distinct) // 4
            written = np.frombuffer(distinct.buffers()[2] or b"", ">u4", offsets[-1]).astype(np.int64)
        return TreeDepth(p, value, below, written, offsets)

    def _distinct_statements(self, rows: Numbers) -> tuple[Numbers, Numbers, Numbers, Numbers]:
        """Return the `p`, `value` and `below` of the distinct statements, in order, and each row's statement."""
        named, count, value = self._named, self._nodes_below, self._value[rows]
        # Objects are numbered so that nested ones stand after literals and IRIs, and before labelled nodes.
        width = len(self.values) + count
        objects = np.where(self._rows.nested[rows], named + self._below[rows], value + count * (value >= named))
        keys, statement_numbers = np.unique(self._p[rows] * width + objects, return_inverse=True)
        p, objects = np.divmod(keys, max(1, width))
        nested = (named <= objects) & (objects < named + count)
        values = np.where(nested, -1, objects - count * (objects >= named))
        return p, values, np.where(nested, objects - named, -1), statement_numbers


class _Depth(NamedTuple):
    rows: Numbers
    nodes: Numbers
    """The subject of each row."""
    size: int
    """How many nodes there are."""
    referrers: Numbers | None
    """For each node that is nested, the row that it is the object of."""


def _by_depth(above: Numbers, nested: Flags, subjects: int) -> list[_Depth]:
    """Return the rows and the nodes of each depth, from the subjects down."""
    rows, deeper = np.flatnonzero(above < 0), np.flatnonzero(above >= 0)
    depths = [_Depth(rows, ~above[rows], subjects, None)]
    while len(referrers := rows[nested[rows]]):
        node_of = np.full(len(above), -1)
        node_of[referrers] = np.arange(len(referrers))
        nodes = node_of[above[deeper]]
        rows, deeper = deeper[nodes >= 0], deeper[nodes < 0]
        depths.append(_Depth(rows, nodes[nodes >= 0], len(referrers), referrers))
    return depths


def _sequences(nodes: Numbers, statement_numbers: Numbers, size: int, nested: Flags) -> tuple[Numbers, Numbers]:
    """Return each node's statements in order. Only equal subtrees may stand twice."""
    keys = np.sort(nodes * len(nested) + statement_numbers)
    nodes, statement_numbers = np.divmod(keys, max(1, len(nested)))
    kept = (np.diff(keys, prepend=-1) != 0) | nested[statement_numbers]
    return statement_numbers[kept], offsets_of(np.bincount(nodes[kept], minlength=size))


def _ranked(statement_numbers: Numbers, offsets: Numbers) -> tuple[pa.Array, Numbers]:
    """Return the distinct sequences in order, and each node's rank. As big-endian bytes they sort as they should."""
    return ranked(cut(statement_numbers.astype(">u4").tobytes(), 4 * offsets, pa.large_binary()))


def _predicates(terms: pa.Array, p: Numbers) -> tuple[list[str], Numbers]:
    """Return the predicates in the order in which they are written, and each row's position among them."""
    distinct, positions = _used(terms, p)
    names = distinct.to_pylist()
    order = np.argsort([_RANKS.get(name, 0) for name in names], kind="stable")
    return [names[index] for index in order], inverse(order)[positions]


def _used(terms: pa.Array, column: Numbers) -> tuple[pa.Array, Numbers]:
    """Return the distinct terms of a column in order, and each row's position among them."""
    used = np.flatnonzero(np.bincount(column, minlength=len(terms)))
    distinct, ranks = ranked(take(terms, used))
    positions = np.zeros(len(terms), np.int64)
    positions[used] = ranks
    return distinct, positions[column]


def _among(predicates: list[str], name: str) -> Flags:
    return np.array([predicate == name for predicate in predicates], bool)
