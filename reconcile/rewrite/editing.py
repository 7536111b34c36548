"""Rewrites one batch of descriptions, and records each change."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import pyarrow as pa

from reconcile.rdf import changes
from reconcile.rdf.nesting import rows_of
from reconcile.rdf.statements import Blank, Quad, QuadList, Statement, leaves, nested, renamed
from reconcile.rdf.terms import term
from reconcile.rewrite.components import COMPONENT_LIST, with_linked_components
from reconcile.rewrite.headings import MENTIONS_OWN, OF_THE_HEADING, heading
from reconcile.rewrite.merging import Description, Member, agreed_classes, most_common, pooled, said
from reconcile.rewrite.plan import Move
from reconcile.rewrite.statements import TYPE
from reconcile.rewrite.titles import TITLE, titles
from reconcile.rewrite.works import Placed, describe_work

EDITED_COLUMNS: dict[str, type] = dict.fromkeys(("part", "digest", *"spog"), str)
NEW_BLANK = "_:written"

_ISSUANCE = term("bf:issuance")


class Part(StrEnum):
    """The kinds of row that editing gives. A change has its kind as `p`, and its text as `o`."""

    INDEX = "index"
    """One empty row for each description."""
    WRITTEN = "written"
    LEFT_BEHIND = "left behind"
    """What stays on replaced URIs."""
    MERGE = "merge"
    """A change that holds what a member of a merged or relabelled entity said."""
    OTHER_CHANGE = "other change"


@dataclass(slots=True)
class _Rows:
    """The quads of one description."""

    read: list[Quad] = field(default_factory=list)
    """From the input."""
    made: list[Quad] = field(default_factory=list)
    """By the run."""
    names: dict[str, str] = field(default_factory=dict)
    """The new name of each object that is replaced."""


def edit_batch(rows: pa.Table, moves: pa.Table, descriptions: pa.Table) -> Iterator[list[tuple[str, ...]]]:
    """Yield the rows of each part that has any, in the `EDITED_COLUMNS`. Each table begins with a column of digests.

    `rows` has the quads, with `o_new` for an object that is replaced, and `is_new` for a statement that the run makes.
    """
    rows_by, moves_by, descriptions_by = _rows_by_digest(rows), _by_digest(moves), _by_digest(descriptions)
    parts: dict[Part, list[tuple[str, ...]]] = defaultdict(list)
    for digest in rows_by | moves_by:
        editor = _edit(digest, rows_by[digest], moves_by[digest], descriptions_by[digest])
        for part, quads in editor.finish().items():
            parts[part] += [(part, digest, *quad) for quad in quads]
    return filter(None, parts.values())


def _rows_by_digest(table: pa.Table) -> defaultdict[str, _Rows]:
    groups: defaultdict[str, _Rows] = defaultdict(_Rows)
    for digest, s, p, o, g, is_new, o_new in rows_of(table):
        rows = groups[digest]
        (rows.made if is_new else rows.read).append((s, p, o, g))
        if o_new:
            rows.names[o] = o_new
    return groups


def _by_digest(table: pa.Table) -> defaultdict[str, list[Any]]:
    groups = defaultdict(list)
    for row in rows_of(table):
        groups[row[0]].append(row[1:])
    return groups


def _edit(digest: str, rows: _Rows, moves: Sequence[Any], descriptions: Sequence[Any]) -> "_Editor":
    """Edit the description of one entity, or of one subject that points to entities."""
    editor = _Editor(digest, rows.names)
    described = nested(rows.read)
    if moves:
        members = sorted(Move(*row) for row in moves)
        editor.merge(Description(*descriptions[0]), {move: described.pop(move.old, []) for move in members})
    for subject, statements in described.items():
        editor.repoint(subject, statements)
    for subject, statements in nested(rows.made).items():
        editor.add(subject, statements)
    return editor


class _Editor:
    """Collects what is written in place of one description."""

    def __init__(self, digest: str, names: Mapping[str, str]) -> None:
        self._names = names
        self._written = QuadList(f"{NEW_BLANK}{digest}x")
        self._left_behind = QuadList("")
        self._merges: list[Quad] = []
        self._changes: list[Quad] = []
        self._added: dict[str, list[Statement]] = defaultdict(list)
        """By their subject."""

    def merge(self, entity: Description, originals: Mapping[Move, list[Statement]]) -> None:
        """Write an entity's description in place of its members'."""
        homes = {move.old: move.home or entity.node for move in originals}
        members, placed = [], []
        for move, statements in originals.items():
            self._keep(entity, move, statements)
            member = Member(move.old, [], move.home, move.stub, move.gives_label, move.profiled)
            for statement in statements:
                mapped = renamed(statement, self._names)
                if mapped is statement or entity.level not in ("work", "hub") or not _is_loop(statement, move, homes):
                    member.statements.append(mapped)
                elif move.home:
                    # A relation between two editions, such as "online version", joins their Instances.
                    placed.append((move.home, renamed(mapped, {entity.node: _other_home(statement, move, homes)})))
            members.append(member)
        members.sort(key=lambda member: (member.stub, not member.gives_label))
        for subject, statement in (*_describe(entity, members), *placed):
            self._added[subject or entity.node].append(statement)

    def repoint(self, subject: str, statements: Sequence[Statement]) -> None:
        """Write statements that point to replaced nodes, of a subject that stays as it is."""
        self._written.add(subject, (renamed(statement, self._names) for statement in statements))
        self._changes.append(("", changes.REPOINTED, changes.change([subject], changes.trig(subject, statements)), ""))

    def add(self, subject: str, statements: Sequence[Statement]) -> None:
        """Write statements that the run makes."""
        self._added[subject] += (renamed(statement, self._names) for statement in statements)

    def finish(self) -> dict[Part, list[Quad]]:
        """Return all that has been written, by part."""
        for subject, statements in self._added.items():
            self._written.add(subject, distinct := pooled(statements))
            digests = " ".join(sorted(map(changes.digest, distinct)))
            self._changes.append(("", changes.ADDED, changes.change([subject], digests), ""))
        return {
            Part.INDEX: [("", "", "", "")],
            Part.WRITTEN: self._written,
            Part.LEFT_BEHIND: self._left_behind,
            Part.MERGE: self._merges,
            Part.OTHER_CHANGE: self._changes,
        }

    def _keep(self, entity: Description, move: Move, statements: Sequence[Statement]) -> None:
        """Record all that the input said of a member. Its own keys also stay readable, on its replaced URI."""
        terms = [move.old, move.new, *[move.holder] * (move.holder != move.old)]
        text = changes.change(terms, changes.trig(move.old, statements))
        (self._merges if entity.pooled or entity.relabelled else self._changes).append(("", changes.SAID, text, ""))
        if entity.pooled or move.old != move.new:
            own = (one for one in statements if one.p in MENTIONS_OWN and not isinstance(one.o, Blank))
            self._left_behind.add(move.holder, (one for one in own if "_" not in (one.o[0], one.g[:1])))


def _is_loop(statement: Statement, move: Move, homes: Mapping[str, str]) -> bool:
    """Return whether a statement points to another member of its own entity."""
    return any(leaf in homes and leaf != move.old for leaf in leaves(statement.o))


def _other_home(statement: Statement, move: Move, homes: Mapping[str, str]) -> str:
    return next(homes[leaf] for leaf in leaves(statement.o) if leaf in homes and leaf != move.old)


def _describe(entity: Description, members: Sequence[Member]) -> Iterator[Placed]:
    """Yield the statements that take the place of the members'."""
    if entity.relabelled:
        yield from (("", statement) for statement in heading(entity, members))
        members = [
            member._replace(statements=[one for one in member.statements if one.p not in OF_THE_HEADING])
            for member in members
        ]
    if entity.pooled and entity.level in ("work", "hub"):
        yield from describe_work(entity, members)
        return
    statements = [statement for member in members for statement in member.statements]
    if entity.pooled:
        chosen = _chosen(entity.level, members)
        statements = [one for one in statements if one.p not in chosen] + [s for ones in chosen.values() for s in ones]
    if entity.components:
        statements = with_linked_components(statements, entity.components)
    yield from (("", statement) for statement in statements)


def _chosen(level: str, members: Sequence[Member]) -> dict[str, list[Statement]]:
    """Return the statements under each property for which an agent, a subject or an Instance cannot have them all."""
    if level == "instance":
        issuances = said(members, _ISSUANCE)
        return {TITLE: list(titles(members)), _ISSUANCE: [most_common(issuances)] if issuances else []}
    # The first member is one whose heading is the label. Two lists would read as one heading of twice the length.
    chosen = {COMPONENT_LIST: said(members, COMPONENT_LIST)[:1]}
    return chosen | {TYPE: agreed_classes(members)} if level == "subject" else chosen
