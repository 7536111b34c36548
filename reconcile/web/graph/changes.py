"""Sets what a record said of each node beside what the output says, and explains each difference."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from clustering.records import Kind, Work
from clustering.text.scripts import is_in_other_script
from reconcile.model.mentions import Mention, title_of
from reconcile.rdf.terms import term, value
from reconcile.rdf.write.syntax_writer import split_name
from reconcile.rewrite.statements import AUTHORITY, EXPRESSION_OF, LABEL, TYPE, note
from reconcile.web.graph.own_statements import OwnStatements, own_statements
from reconcile.web.graph.prepared import ServedGraph
from reconcile.web.graph.statements import DEEPEST, Descriptions
from reconcile.web.run_index import RecordId, RunIndex

_MOST_LEAVES = 200
_SKOS_XL = "http://www.w3.org/2008/05/skos-xl#"
_ALT_LABEL = term("skos:altLabel")
_TITLE = term("bf:title")
_NAMING = LABEL, term("madsrdf:authoritativeLabel"), term("bf:mainTitle")
_MOVED = "Moved here from its Work, which was merged"
_ADDED = {
    EXPRESSION_OF: "The Opus that gathers it",
    AUTHORITY: "The authority record that it was linked to",
    **dict.fromkeys(map(term, ("owl:sameAs", "skos:exactMatch")), "The same in another authority file"),
    term("skos:closeMatch"): "An authority that it shares with another identity",
    **dict.fromkeys((LABEL, term("skos:prefLabel")), "The entity's one label"),
    term("bflc:marcKey"): "The entity's one MARC key",
}
_PREDICATE_ORDER = {LABEL: 0, term("bf:title"): 0, term("bf:contribution"): 1, TYPE: 3, term("bf:adminMetadata"): 4}
_KIND_ORDER = {Kind.WORK: 2, Kind.HUB: 2, Kind.INSTANCE: 0, Kind.SUBJECT: 3, Kind.GENRE: 3, Kind.PLACE: 3}


class Line(NamedTuple):
    """One statement, with whatever hangs on its blank node."""

    predicate: str
    object: str
    leaves: frozenset[tuple[str, ...]]
    """Each a path of predicates, and the term that it ends in."""


class Value(NamedTuple):
    """A statement as the page shows it."""

    property: str
    parts: list[tuple[str, str, str]]
    """For each leaf its innermost property, its text, and the URI behind that text, if any."""


class ChangeRow(NamedTuple):
    """One statement before and after the run."""

    before: Value | None
    after: Value | None
    why: str = ""
    """Empty if nothing changed."""


class Section(NamedTuple):
    """The changes to one node of a record."""

    mention: int
    entity: int
    why: str
    rows: list[ChangeRow]
    left_out: int
    """The entity's statements that are not this record's, and are not shown."""
    unattributed: int
    """The input's statements on a node that records share, where nothing shows which record made them."""


def compare(index: RunIndex, graph: ServedGraph, id: RecordId, marc: str) -> list[Section]:
    """Return the changes to each node of one record. Its MARC, if there is any, shows which statements are its own."""
    own = index.own_work.get(id)
    mentions = sorted(index.records[id], key=lambda at: (at != own, _KIND_ORDER.get(index.mentions[at].record.kind, 1)))
    files = () if own is None else index.mentions[own].files
    before = own_statements(
        index, id, marc, graph.describe("before", (index.mentions[at].node for at in mentions), files)
    )
    mentions = [at for at in mentions if index.mentions[at].node not in before.foreign]
    nodes = [index.mentions[at].node for at in mentions]
    comparer = _Comparer(index, before, "" if own is None else index.mentions[own].node)
    comparer.after = graph.describe("after", {*nodes, *map(comparer.current, nodes)})
    return [comparer.section(at) for at in mentions]


class _Comparer:
    """Compares the descriptions of one record's nodes before and after the run."""

    def __init__(self, index: RunIndex, before: OwnStatements, work: str) -> None:
        self.index, self.before, self._unattributed = index, before.descriptions, before.unattributed
        self.after: Descriptions = {}
        self._lines_after: dict[str, list[Line]] = {}
        self._of_work = {(line.predicate, line.leaves) for line in self._mapped(work)}

    def current(self, node: str) -> str:
        """Return the node that has taken the place of a node of the input."""
        if (at := self.index.by_node.get(node)) is None:
            return node
        uri = self.index.entities[self.index.entity_of[at]].uri
        return node if uri.startswith("_:") else f"<{uri}>"

    def section(self, at: int) -> Section:
        index = self.index
        mention, entity = index.mentions[at], index.entities[index.entity_of[at]]
        node = self.current(mention.node)
        original = _lines(self.before, mention.node, lambda one: one if self.current(one) != one else "")
        mapped = self._mapped(mention.node)
        # A blank node has no name to be found by in the output, and nothing happened to one that stays blank.
        now = mapped if node[0] == "_" else self._after_lines(node)
        unmatched = {(line.predicate, line.leaves): line for line in now}
        rows = []
        for old, wanted in zip(original, mapped, strict=True):
            new, why = self._find_after(old, wanted, now, mention.instance)
            unmatched.pop((new.predicate, new.leaves) if new else (old.predicate, old.leaves), None)
            # What a combined statement has from other records is theirs to show.
            new = new and (wanted if new.leaves > wanted.leaves else new)
            rows.append(ChangeRow(self._value(old, False), new and self._value(new, True), why))
        added = [(line, why) for line in unmatched.values() if (why := self._why_added(line, entity.kind))]
        rows += [ChangeRow(None, self._value(line, True), why) for line, why in added]
        reason = index.resolution.reasons[at]
        why = note(entity, reason, index.resolution.mentions) if reason or entity.links else ""
        left_out = len(unmatched) - len(added)
        return Section(at, index.entity_of[at], why, rows, left_out, self._unattributed[mention.node])

    def _after_lines(self, node: str) -> list[Line]:
        if node not in self._lines_after:
            self._lines_after[node] = _lines(self.after, node)
        return self._lines_after[node]

    def _mapped(self, node: str) -> list[Line]:
        """Return what the record said of a node, with each entity's URI in the place of its mention."""
        return _lines(self.before, node, lambda one: self.current(one) if self.current(one) != one else "")

    def _why_added(self, line: Line, kind: Kind) -> str:
        """Return why an entity has a new statement, or nothing if that concerns other records."""
        if kind is Kind.INSTANCE and (line.predicate, line.leaves) in self._of_work:
            return _MOVED
        return _ADDED.get(line.predicate, "")

    def _find_after(self, old: Line, wanted: Line, now: Sequence[Line], instance: str) -> tuple[Line | None, str]:
        """Return the statement that an old one became, if any, and the words that explain the change."""
        alike = [line for line in now if line.predicate == old.predicate]
        if same := next((line for line in alike if line.leaves == old.leaves), None):
            return same, ""
        if same := next((line for line in alike if line.leaves == wanted.leaves), None):
            return same, "Now points to the shared entity"
        if wider := next((line for line in alike if line.leaves >= wanted.leaves), None):
            return wider, "Combined with the same statement from other records"
        if variant := next((line for line in now if line[:2] == (_ALT_LABEL, old.object)), None):
            return variant, "Kept as an alternative label"
        return None, self._why_gone(old, wanted, bool(alike), instance)

    def _why_gone(self, old: Line, wanted: Line, alike: bool, instance: str) -> str:
        """Return why an entity lacks a record's statement. `alike` is whether it has another of that property."""
        on_instance = self._after_lines(self.current(instance)) if instance else []
        if any(line.predicate == old.predicate and _ends(line) >= _ends(wanted) for line in on_instance):
            return "Moved to this record's Instance"
        if old.predicate == _TITLE and alike:
            return "The shared entity has one title, and keeps any that differs as a variant"
        if old.object[0] == "_" and alike:
            return "Combined with the same statement from other records"
        return "Kept in the provenance, since it is this record's own"

    def _value(self, line: Line, after: bool) -> Value:
        parts = []
        for *path, leaf in sorted(line.leaves, key=lambda leaf: (leaf[-2:-1] != (TYPE,), len(leaf), leaf)):
            if len(path) < 2 or path[-1] != TYPE:
                name = re.split("[:/#]", short_name(path[-1]))[-1] if path and path[-1] != TYPE else ""
                parts.append((name, self._text(leaf, after), value(leaf) if leaf[0] == "<" else ""))
        return Value(short_name(line.predicate), parts)

    def _text(self, leaf: str, after: bool) -> str:
        index = self.index
        if after and leaf[0] == "<" and value(leaf) in index.by_uri:
            return index.entities[index.by_uri[value(leaf)]].label
        if leaf in index.by_node:
            return self._heading(index.mentions[index.by_node[leaf]]) or value(leaf)
        return short_name(leaf)

    def _heading(self, mention: Mention) -> str:
        """Return a node's heading as this record has it. The label of a shared node's mention may be another's."""
        if mention.node not in self._unattributed:
            # A work's label begins with its creator, whose node may be shared.
            return title_of(mention.record) if isinstance(mention.record, Work) else mention.label
        own = self.before.get(mention.node, ())
        titles = [statement for predicate, one in own if predicate == _TITLE for statement in self.before.get(one, ())]
        texts = (value(one) for predicate, one in (*own, *titles) if predicate in _NAMING)
        return min(texts, key=is_in_other_script, default="")


def _ends(line: Line) -> set[str]:
    """Return the terms that a statement ends in. They stay the same if it is nested in another when it moves."""
    return {leaf[-1] for leaf in line.leaves}


def _lines(descriptions: Descriptions, node: str, stop_at: Callable[[str], str] = lambda node: "") -> list[Line]:
    """Return the statements about a node.

    `stop_at` gives the term for a node whose description is not to be followed.
    """

    def leaves(one: str, path: tuple[str, ...], seen: set[str]) -> Iterator[tuple[str, ...]]:
        if stop_at(one) or one[0] != "_":
            yield (*path, stop_at(one) or one)
        elif one not in seen and len(path) < DEEPEST and len(seen) < _MOST_LEAVES:
            seen.add(one)
            for predicate, below in descriptions.get(one, ()):
                yield from leaves(below, (*path, predicate), seen)

    statements = sorted(descriptions.get(node, ()), key=lambda statement: _PREDICATE_ORDER.get(statement[0], 2))
    return [Line(predicate, one, frozenset(leaves(one, (), {node}))) for predicate, one in statements]


def short_name(one: str) -> str:
    """Return a term as a page shows it: a prefixed name where there is one."""
    if name := split_name(one):
        return ":".join(name)
    if one[0] != "<":
        return value(one)
    return value(one).removeprefix("http://id.loc.gov/vocabulary/").replace(_SKOS_XL, "skosxl:")
