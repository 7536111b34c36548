"""Writes descriptions as Turtle or TriG that a person can read."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter

from reconcile.rdf.descriptions import FIRST, NESTED, TYPE, Description, Statements, list_members
from reconcile.rdf.notation import Notation, split_name
from reconcile.rdf.terms import PREFIXES

_INDENT = "    "


class Turtle(Notation):
    def __init__(self, part: int = 0) -> None:
        super().__init__(part)
        self._short: dict[str, str] = {}

    def opening(self, prefixes: set[str]) -> str:
        return "".join(f"@prefix {prefix}: <{PREFIXES[prefix]}> .\n" for prefix in sorted(prefixes))

    def texts(self, descriptions: Iterable[Description]) -> Iterator[str]:
        for graph, members in groupby(descriptions, attrgetter("graph")):
            margin = f"\n{_INDENT}" if graph else "\n"
            if graph:
                yield f"\n{graph} {{"
            for description in members:
                said = self._statements(description.statements, margin + _INDENT)
                gap = " " if description.statements[0][1] == TYPE else margin + _INDENT
                yield f"{margin}{self._shorten(description.subject)}{gap}{said} .\n"
            if graph:
                yield "}\n"

    def _statements(self, statements: Statements, margin: str, gap: str = "") -> str:
        short, pieces, last = self._short, [], ""
        gap = gap or f" ;{margin}"
        for _, predicate, value, below in statements:
            if value is NESTED:
                text, last = self._nested(below, margin + _INDENT), ""
            else:
                text = value if value[-1] == '"' else short.get(value) or self._shorten(value)
            if predicate == last:
                pieces.append(f", {text}" if predicate == TYPE else f",{margin}{_INDENT}{text}")
            else:
                verb = "a" if predicate == TYPE else short.get(predicate) or self._shorten(predicate)
                pieces.append(f"{gap}{verb} {text}" if pieces else f"{verb} {text}")
                last = predicate
        return "".join(pieces)

    def _nested(self, statements: Statements, margin: str) -> str:
        if not statements:
            return "[]"
        if statements[0][1] == FIRST and (members := list_members(statements)):
            inner = margin + _INDENT
            texts = (self._nested(below, inner) if below else self._shorten(value) for _, _, value, below in members)
            return f"({margin}{margin.join(texts)} )"
        if statements[0][1] != TYPE and len(statements) > 1:
            return f"[{margin}{self._statements(statements, margin)} ]"
        on_one_line = len(statements) == 2 and not statements[1][3]
        return f"[ {self._statements(statements, margin, ' ; ' if on_one_line else '')} ]"

    def _shorten(self, term: str) -> str:
        text = term
        if term[0] == "<" and (name := split_name(term)):
            self.prefixes.add(name[0])
            text = ":".join(name)
        elif term[0] == '"' and term[-1] == ">":
            quoted, _, datatype = term.rpartition("^^")
            return f"{quoted}^^{self._short.get(datatype) or self._shorten(datatype)}"
        self._short[term] = text
        return text
