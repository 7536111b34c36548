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
    """Return the trees of some subjects.

    Under a subject whose column `tidy` is true, identical subtrees collapse, as do contributions of one agent in the
    same roles.
    """
    builder = _TreeBuilder(rows)
    depths = _by_depth(rows.above, rows.nested, flags(subjects["tidy"]))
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
        targets: Numbers = np.arange(len(depth.tidy))
        if depth.referrers is not None:
            contributes = depth.tidy & _among(self.predicates, _CONTRIBUTION)[self._p[depth.referrers]]
            targets = _merge_contributions(
                contributes, self._rows.above[depth.referrers], depth.nodes, statement_numbers, p, self.predicates
            )
        written, offsets = _sequences(targets[depth.nodes], statement_numbers, depth.tidy, below >= 0)
        if depth.referrers is not None:
            distinct, ranks = _ranked(written, offsets)
            self._below[depth.referrers], self._nodes_below = ranks[targets], len(distinct)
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
    tidy: Flags
    """For each node."""
    referrers: Numbers | None
    """For each node that is nested, the row that it is the object of."""


def _by_depth(above: Numbers, nested: Flags, tidy: Flags) -> list[_Depth]:
    """Return the rows and the nodes of each depth, from the subjects down."""
    rows, deeper = np.flatnonzero(above < 0), np.flatnonzero(above >= 0)
    depths = [_Depth(rows, ~above[rows], tidy, None)]
    while len(referrers := rows[nested[rows]]):
        tidy = tidy[depths[-1].nodes[nested[rows]]]
        node_of = np.full(len(above), -1)
        node_of[referrers] = np.arange(len(referrers))
        nodes = node_of[above[deeper]]
        rows, deeper = deeper[nodes >= 0], deeper[nodes < 0]
        depths.append(_Depth(rows, nodes[nodes >= 0], tidy, referrers))
    return depths


def _sequences(nodes: Numbers, statement_numbers: Numbers, tidy: Flags, nested: Flags) -> tuple[Numbers, Numbers]:
    """Return each node's statements in order. Only equal subtrees may stand twice, and only if nothing is tidied."""
    keys = np.sort(nodes * len(nested) + statement_numbers)
    nodes, statement_numbers = np.divmod(keys, max(1, len(nested)))
    kept = (np.diff(keys, prepend=-1) != 0) | (nested[statement_numbers] & ~tidy[nodes])
    return statement_numbers[kept], offsets_of(np.bincount(nodes[kept], minlength=len(tidy)))


def _ranked(statement_numbers: Numbers, offsets: Numbers) -> tuple[pa.Array, Numbers]:
    """Return the distinct sequences in order, and each node's rank. As big-endian bytes they sort as they should."""
    return ranked(cut(statement_numbers.astype(">u4").tobytes(), 4 * offsets, pa.large_binary()))


def _merge_contributions(
    contributes: Flags, parents: Numbers, nodes: Numbers, statement_numbers: Numbers, p: Numbers, predicates: list[str]
) -> Numbers:
    """Return, for each node, the one that takes its statements: the first contribution of its agent and roles."""
    targets = np.arange(len(contributes))
    names_agent, names_role = (
        _among(predicates, name)[p][statement_numbers] & contributes[nodes] for name in (_AGENT, _ROLE)
    )
    if len(credited := np.unique(nodes[names_agent])):
        identifying, always = names_agent | names_role, np.ones(len(targets), bool)
        _, credits = _ranked(
            *_sequences(nodes[identifying], statement_numbers[identifying], always, np.zeros(len(p), bool))
        )
        alike = parents[credited] * len(targets) + credits[credited]
        _, first, groups = np.unique(alike, return_index=True, return_inverse=True)
        targets[credited] = credited[first][groups]
    return targets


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
