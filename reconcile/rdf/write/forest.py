"""Sorts one part's statements into trees, a depth at a time, with each distinct statement and subtree held once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reconcile.model.arrays import Flags, Numbers, bounds, cut, flags, inverse, offsets_of, ranked, take
from reconcile.rdf.terms import term
from reconcile.rdf.write.chunks import Rows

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
    said: Numbers
    """Node by node, its statements in the order in which they are written."""
    offsets: Numbers
    """Where each node begins in `said`."""


@dataclass(frozen=True)
class Forest:
    subjects: pa.Table
    """The nodes of the first level: `place`, `graph`, `subject`, and whether each `opens` or `closes` its graph."""
    predicates: list[str]
    values: pa.Array
    levels: list[TreeDepth]

    def is_predicate(self, name: str) -> Flags:
        return _among(self.predicates, name)


def forest_of(subjects: pa.Table, rows: Rows) -> Forest:
    """Under a subject to be tidied, identical subtrees collapse, as do contributions of one agent in the same roles."""
    predicates, p = _predicates(rows.terms, rows.p)
    nested = rows.nested
    values, o = _used(rows.terms, rows.o[~nested])
    value = np.full(len(p), -1)
    value[~nested] = o
    # Nested objects stand after literals and IRIs, and before labelled nodes.
    named = len(values) - int(flags(pc.starts_with(values, "_")).sum())

    depths = _by_depth(rows.above, nested, flags(subjects["tidy"]))
    levels: list[TreeDepth] = []
    below, count = np.full(len(p), -1), 0
    for depth in reversed(depths):
        own, width = depth.rows, len(values) + count
        objects = np.where(nested[own], named + below[own], value[own] + count * (value[own] >= named))
        keys, said = np.unique(p[own] * width + objects, return_inverse=True)
        verbs, objects = np.divmod(keys, max(1, width))
        inside = (named <= objects) & (objects < named + count)
        statements = (
            verbs,
            np.where(inside, -1, objects - count * (objects >= named)),
            np.where(inside, objects - named, -1),
        )
        heirs: Numbers = np.arange(len(depth.tidy))
        if depth.referrers is not None:
            contributes = depth.tidy & _among(predicates, _CONTRIBUTION)[p[depth.referrers]]
            heirs = _united(contributes, rows.above[depth.referrers], depth.nodes, said, verbs, predicates)
        written, offsets = _sequences(heirs[depth.nodes], said, depth.tidy, inside)
        if depth.referrers is not None:
            distinct, ranks = _ranked(written, offsets)
            below[depth.referrers], count = ranks[heirs], len(distinct)
            offsets = bounds(distinct) // 4
            written = np.frombuffer(distinct.buffers()[2] or b"", ">u4", offsets[-1]).astype(np.int64)
        levels.insert(0, TreeDepth(*statements, written, offsets))
    return Forest(subjects, predicates, values, levels)


class _Depth(NamedTuple):
    rows: Numbers
    nodes: Numbers
    """The subject of each row."""
    tidy: Flags
    """For each node."""
    referrers: Numbers | None
    """For each node that is nested, the row that it is the object of."""


def _by_depth(above: Numbers, nested: Flags, tidy: Flags) -> list[_Depth]:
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


def _sequences(nodes: Numbers, said: Numbers, tidy: Flags, nested: Flags) -> tuple[Numbers, Numbers]:
    """Each node's statements in order. Only twin subtrees may stand twice, and only where nothing is tidied."""
    keys = np.sort(nodes * len(nested) + said)
    nodes, said = np.divmod(keys, max(1, len(nested)))
    kept = (np.diff(keys, prepend=-1) != 0) | (nested[said] & ~tidy[nodes])
    return said[kept], offsets_of(np.bincount(nodes[kept], minlength=len(tidy)))


def _ranked(said: Numbers, offsets: Numbers) -> tuple[pa.Array, Numbers]:
    """As big-endian bytes, sequences of numbers sort as they should."""
    return ranked(cut(said.astype(">u4").tobytes(), 4 * offsets, pa.large_binary()))


def _united(
    contributes: Flags, parents: Numbers, nodes: Numbers, said: Numbers, verbs: Numbers, predicates: list[str]
) -> Numbers:
    """For each node, the one that takes its statements: the first contribution with the same agent and roles."""
    heirs = np.arange(len(contributes))
    names_agent, names_role = (_among(predicates, name)[verbs][said] & contributes[nodes] for name in (_AGENT, _ROLE))
    if len(credited := np.unique(nodes[names_agent])):
        telling, always = names_agent | names_role, np.ones(len(heirs), bool)
        _, credits = _ranked(*_sequences(nodes[telling], said[telling], always, np.zeros(len(verbs), bool)))
        alike = parents[credited] * len(heirs) + credits[credited]
        _, first, groups = np.unique(alike, return_index=True, return_inverse=True)
        heirs[credited] = credited[first][groups]
    return heirs


def _predicates(terms: pa.Array, p: Numbers) -> tuple[list[str], Numbers]:
    """In the order in which they are written, and each row's place among them."""
    distinct, places = _used(terms, p)
    names = distinct.to_pylist()
    order = np.argsort([_RANKS.get(name, 0) for name in names], kind="stable")
    return [names[at] for at in order], inverse(order)[places]


def _used(terms: pa.Array, column: Numbers) -> tuple[pa.Array, Numbers]:
    used = np.flatnonzero(np.bincount(column, minlength=len(terms)))
    distinct, ranks = ranked(take(terms, used))
    places = np.zeros(len(terms), np.int64)
    places[used] = ranks
    return distinct, places[column]


def _among(predicates: list[str], name: str) -> Flags:
    return np.array([predicate == name for predicate in predicates], bool)
