"""Writes a part's trees as Turtle or TriG that a person can read, a whole depth at a time and the deepest first.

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
from reconcile.rdf.write.syntax_writer import NAME, SyntaxWriter, split_name
from reconcile.rdf.write.trees import FIRST, NIL, REST, TYPE, TreeDepth, Trees

_INDENT = "    "
_MARGIN = f"\n{_INDENT}"
# What may stand before an object. `{}` is its predicate.
_SEPARATORS = ("{} ", " ;" + _MARGIN + "{} ", " ; {} ", ", ", f",{_MARGIN}{_INDENT}")
_OPENS, _NEXT_LINE, _SAME_LINE, _NEXT_TYPE, _NEXT_OBJECT = range(len(_SEPARATORS))


class _Nodes(NamedTuple):
    """The texts of one depth's nodes, as the depth above needs them. The last stands for the -1 that means none."""

    texts: pa.Array
    members: pa.Array
    """For a list, the text between its brackets."""
    is_list: Flags
    is_empty: Flags


class Turtle(SyntaxWriter):
    """Writes Turtle or TriG."""

    def opening(self, prefixes: set[str]) -> str:
        return "".join(f"@prefix {prefix}: <{PREFIXES[prefix]}> .\n" for prefix in sorted(prefixes))

    def texts(self, trees: Trees) -> Iterator[bytes]:
        formatter, top = _Formatter(trees), trees.levels[0]
        nodes = _Nodes(text_array([""]), text_array([""]), np.zeros(1, bool), np.ones(1, bool))
        for level in reversed(trees.levels[1:]):
            nodes = formatter.nested(level, nodes)
        subjects, graphs = (trees.subjects[name].combine_chunks() for name in ("subject", "graph"))
        names, prefixes = _shortened(subjects.cast(pa.large_string()))
        never = np.zeros(len(names), bool)
        statement_numbers = formatter.statements(top, formatter.objects(top, nodes), never, never)
        typed = formatter.is_type[top.p[top.statement_numbers[top.offsets[:-1]]]]
        texts = _joined("\n", names, take(text_array([_MARGIN, " "]), typed), statement_numbers, " .")
        self.prefixes.update(prefixes.values(), formatter.prefixes())
        for start, end in pairwise([*np.flatnonzero(np.diff(ranked(graphs)[1], prepend=-1)).tolist(), len(texts)]):
            graph, own = graphs[start].as_py(), texts[start:end]
            whole = _joined(_indented(own) if graph else own, "\n")
            yield f"\n{graph} {{".encode() if graph and trees.subjects["opens"][start].as_py() else b""
            yield whole.buffers()[2][: bounds(whole)[-1]]
            yield b"}\n" if graph and trees.subjects["closes"][end - 1].as_py() else b""


class _Formatter:
    """Formats the nodes of one part, and notes which prefixes it uses."""

    def __init__(self, trees: Trees) -> None:
        self.is_type, self._is_first, self._is_rest = map(trees.is_predicate, (TYPE, FIRST, REST))
        self._is_nil = np.append(flags(pc.starts_with(trees.values, NIL)), False)
        self._values, self._value_prefixes = _shortened(trees.values)
        names, self._verb_prefixes = _shortened(text_array("a" if p == TYPE else p for p in trees.predicates))
        self._separators = text_array(separator.format(verb) for verb in names.to_pylist() for separator in _SEPARATORS)
        self._verbs_used, self._values_used = np.zeros(len(names), bool), np.zeros(len(self._values) + 1, bool)

    def prefixes(self) -> Iterator[str]:
        yield from (prefix for index, prefix in self._verb_prefixes.items() if self._verbs_used[index])
        yield from (prefix for index, prefix in self._value_prefixes.items() if self._values_used[index])

    def objects(self, level: TreeDepth, below: _Nodes) -> pa.Array:
        """Return the text of each statement's object."""
        nested = level.below >= 0
        plain = take(self._values, level.value[~nested])
        positions = np.where(nested, len(plain) + level.below, np.cumsum(~nested) - 1)
        return take(pa.concat_arrays([plain, _indented(below.texts)]), positions)

    def statements(self, level: TreeDepth, objects: pa.Array, one_line: Flags, is_list: Flags) -> pa.Array:
        """Return, for each node, the text of all its statements."""
        sizes, p = np.diff(level.offsets), level.p[level.statement_numbers]
        separators = np.where(np.repeat(one_line, sizes), _SAME_LINE, _NEXT_LINE)
        again = (np.diff(p, prepend=-1) == 0) & (level.below[level.statement_numbers] < 0)
        separators[again] = np.where(self.is_type[p[again]], _NEXT_TYPE, _NEXT_OBJECT)
        separators[level.offsets[:-1][sizes > 0]] = _OPENS
        listed = np.repeat(is_list, sizes)
        self._verbs_used[p[~listed]] = True
        self._values_used[level.value[level.statement_numbers[~(listed & self._is_rest[p])]]] = True
        pieces = _joined(
            take(self._separators, p * len(_SEPARATORS) + separators), take(objects, level.statement_numbers)
        )
        return cut(pieces.buffers()[2], bounds(pieces)[level.offsets])

    def nested(self, level: TreeDepth, below: _Nodes) -> _Nodes:
        """Return the texts of one depth's blank nodes, in square brackets or, for a list, round ones."""
        sizes = np.append(np.diff(level.offsets), 0)
        if not len(level.statement_numbers):
            return _Nodes(text_array(["[]"] * len(sizes)), text_array([""] * len(sizes)), sizes > 0, sizes == 0)
        level = level._replace(offsets=np.append(level.offsets, len(level.statement_numbers)))
        first, second = (level.statement_numbers.take(level.offsets[:-1] + step, mode="clip") for step in (0, 1))
        is_list = (sizes == 2) & self._is_first[level.p[first]] & self._is_rest[level.p[second]]
        is_list &= self._is_nil[level.value[second]] | below.is_list[level.below[second]]
        compact = self.is_type[level.p[first]] | (sizes == 1)
        objects = self.objects(level, below)
        statement_numbers = self.statements(
            level, objects, compact & (sizes == 2) & below.is_empty[level.below[second]], is_list
        )
        texts = _joined(take(text_array([f"[{_MARGIN}", "[ "]), compact), statement_numbers, " ]")
        rests = level.below[second[is_list]]
        lists = _joined(_MARGIN, take(objects, first[is_list]), take(below.members, rests % len(below.members)))
        members = _replaced(cut(b"", np.zeros(len(sizes) + 1, np.int64)), is_list, lists)
        texts = _replaced(texts, is_list, _joined("(", lists, " )"))
        texts = _replaced(texts, sizes == 0, text_array(["[]"] * int((sizes == 0).sum())))
        return _Nodes(texts, members, is_list, sizes == 0)


def _shortened(terms: pa.Array) -> tuple[pa.Array, dict[int, str]]:
    """Return the terms with prefixed names where they can be had, and the prefix that each of those uses."""
    named = flags(pc.match_substring_regex(terms, rf"(?:^|\^\^){NAME.pattern}$"))
    texts, prefixes = [], {}
    positions = np.flatnonzero(named)
    for index, term in zip(positions.tolist(), take(terms, positions).to_pylist(), strict=True):
        quoted, mark, iri = term.rpartition("^^")
        prefixes[index], name = split_name(iri) or ("", "")
        texts.append(f"{quoted}{mark}{prefixes[index]}:{name}")
    return _replaced(terms, named, text_array(texts)), prefixes


def _joined(*pieces: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(
        *(text_array([piece])[0] if isinstance(piece, str) else piece for piece in (*pieces, ""))
    )


def _indented(texts: pa.Array) -> pa.Array:
    return pc.replace_substring(texts, "\n", _MARGIN)


def _replaced(texts: pa.Array, which: Flags, new: pa.Array) -> pa.Array:
    """Return the texts, with the `new` ones in place of those that `which` marks."""
    positions: Numbers = np.where(which, len(texts) + np.cumsum(which) - 1, np.arange(len(texts)))
    return take(pa.concat_arrays([texts, new]), positions) if len(new) else texts
