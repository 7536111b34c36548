"""Writes a forest as Turtle or TriG that a person can read, a whole level at a time and the deepest first.

Each node's text is made as if it stood at the top, and is indented when it is placed in another.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reconcile.model.arrays import Flags, Numbers, bounds, cut, flags, ranked, take, text_array
from reconcile.rdf.terms import PREFIXES
from reconcile.rdf.write.forest import FIRST, NIL, REST, TYPE, Forest, TreeDepth
from reconcile.rdf.write.notation import NAME, Notation, split_name

_INDENT = "    "
_MARGIN = f"\n{_INDENT}"
# What may stand before an object. `{}` is its predicate.
_LEADS = ("{} ", " ;" + _MARGIN + "{} ", " ; {} ", ", ", f",{_MARGIN}{_INDENT}")
_OPENS, _NEXT_LINE, _SAME_LINE, _NEXT_TYPE, _NEXT_OBJECT = range(len(_LEADS))


class _Nodes(NamedTuple):
    """Those of one level, as the level above needs them. The last stands for the -1 that means none."""

    texts: pa.Array
    members: pa.Array
    """For a list, the text between its brackets."""
    is_list: Flags
    is_empty: Flags


class Turtle(Notation):
    def opening(self, prefixes: set[str]) -> str:
        return "".join(f"@prefix {prefix}: <{PREFIXES[prefix]}> .\n" for prefix in sorted(prefixes))

    def texts(self, forest: Forest) -> Iterator[bytes]:
        page, top = _Page(forest), forest.levels[0]
        nodes = _Nodes(text_array([""]), text_array([""]), np.zeros(1, bool), np.ones(1, bool))
        for level in reversed(forest.levels[1:]):
            nodes = page.nested(level, nodes)
        subjects, graphs = (forest.subjects[name].combine_chunks() for name in ("subject", "graph"))
        names, prefixes = _shortened(subjects.cast(pa.large_string()))
        never = np.zeros(len(names), bool)
        said = page.statements(top, page.objects(top, nodes), never, never)
        typed = page.is_type[top.p[top.said[top.offsets[:-1]]]]
        texts = _joined("\n", names, take(text_array([_MARGIN, " "]), typed), said, " .")
        self.prefixes.update(prefixes.values(), page.prefixes())
        for start, end in pairwise([*np.flatnonzero(np.diff(ranked(graphs)[1], prepend=-1)).tolist(), len(texts)]):
            graph, own = graphs[start].as_py(), texts[start:end]
            whole = _joined(_indented(own) if graph else own, "\n")
            yield f"\n{graph} {{".encode() if graph and forest.subjects["opens"][start].as_py() else b""
            yield whole.buffers()[2][: bounds(whole)[-1]]
            yield b"}\n" if graph and forest.subjects["closes"][end - 1].as_py() else b""


class _Page:
    def __init__(self, forest: Forest) -> None:
        self.is_type, self._is_first, self._is_rest = map(forest.is_predicate, (TYPE, FIRST, REST))
        self._is_nil = np.append(flags(pc.starts_with(forest.values, NIL)), False)
        self._values, self._value_prefixes = _shortened(forest.values)
        names, self._verb_prefixes = _shortened(text_array("a" if p == TYPE else p for p in forest.predicates))
        self._leads = text_array(lead.format(verb) for verb in names.to_pylist() for lead in _LEADS)
        self._verbs_used, self._values_used = np.zeros(len(names), bool), np.zeros(len(self._values) + 1, bool)

    def prefixes(self) -> Iterator[str]:
        yield from (prefix for at, prefix in self._verb_prefixes.items() if self._verbs_used[at])
        yield from (prefix for at, prefix in self._value_prefixes.items() if self._values_used[at])

    def objects(self, level: TreeDepth, below: _Nodes) -> pa.Array:
        """The text of each statement's object."""
        nested = level.below >= 0
        plain = take(self._values, level.value[~nested])
        places = np.where(nested, len(plain) + level.below, np.cumsum(~nested) - 1)
        return take(pa.concat_arrays([plain, _indented(below.texts)]), places)

    def statements(self, level: TreeDepth, objects: pa.Array, one_line: Flags, is_list: Flags) -> pa.Array:
        """For each node, all that is said of it."""
        sizes, p = np.diff(level.offsets), level.p[level.said]
        leads = np.where(np.repeat(one_line, sizes), _SAME_LINE, _NEXT_LINE)
        again = (np.diff(p, prepend=-1) == 0) & (level.below[level.said] < 0)
        leads[again] = np.where(self.is_type[p[again]], _NEXT_TYPE, _NEXT_OBJECT)
        leads[level.offsets[:-1][sizes > 0]] = _OPENS
        listed = np.repeat(is_list, sizes)
        self._verbs_used[p[~listed]] = True
        self._values_used[level.value[level.said[~(listed & self._is_rest[p])]]] = True
        pieces = _joined(take(self._leads, p * len(_LEADS) + leads), take(objects, level.said))
        return cut(pieces.buffers()[2], bounds(pieces)[level.offsets])

    def nested(self, level: TreeDepth, below: _Nodes) -> _Nodes:
        sizes = np.append(np.diff(level.offsets), 0)
        if not len(level.said):
            return _Nodes(text_array(["[]"] * len(sizes)), text_array([""] * len(sizes)), sizes > 0, sizes == 0)
        level = level._replace(offsets=np.append(level.offsets, len(level.said)))
        first, second = (level.said.take(level.offsets[:-1] + step, mode="clip") for step in (0, 1))
        is_list = (sizes == 2) & self._is_first[level.p[first]] & self._is_rest[level.p[second]]
        is_list &= self._is_nil[level.value[second]] | below.is_list[level.below[second]]
        compact = self.is_type[level.p[first]] | (sizes == 1)
        objects = self.objects(level, below)
        said = self.statements(level, objects, compact & (sizes == 2) & below.is_empty[level.below[second]], is_list)
        texts = _joined(take(text_array([f"[{_MARGIN}", "[ "]), compact), said, " ]")
        rests = level.below[second[is_list]]
        lists = _joined(_MARGIN, take(objects, first[is_list]), take(below.members, rests % len(below.members)))
        members = _replaced(cut(b"", np.zeros(len(sizes) + 1, np.int64)), is_list, lists)
        texts = _replaced(texts, is_list, _joined("(", lists, " )"))
        texts = _replaced(texts, sizes == 0, text_array(["[]"] * int((sizes == 0).sum())))
        return _Nodes(texts, members, is_list, sizes == 0)


def _shortened(terms: pa.Array) -> tuple[pa.Array, dict[int, str]]:
    """With prefixed names where they can be had, and the prefix that each of those terms uses."""
    named = flags(pc.match_substring_regex(terms, rf"(?:^|\^\^){NAME.pattern}$"))
    texts, prefixes = [], {}
    places = np.flatnonzero(named)
    for at, term in zip(places.tolist(), take(terms, places).to_pylist(), strict=True):
        quoted, mark, iri = term.rpartition("^^")
        prefixes[at], name = split_name(iri) or ("", "")
        texts.append(f"{quoted}{mark}{prefixes[at]}:{name}")
    return _replaced(terms, named, text_array(texts)), prefixes


def _joined(*pieces: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(
        *(text_array([piece])[0] if isinstance(piece, str) else piece for piece in (*pieces, ""))
    )


def _indented(texts: pa.Array) -> pa.Array:
    return pc.replace_substring(texts, "\n", _MARGIN)


def _replaced(texts: pa.Array, which: Flags, new: pa.Array) -> pa.Array:
    places: Numbers = np.where(which, len(texts) + np.cumsum(which) - 1, np.arange(len(texts)))
    return take(pa.concat_arrays([texts, new]), places) if len(new) else texts
