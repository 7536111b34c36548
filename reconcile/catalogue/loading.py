"""Turns each member's files into tables of its current statements, with nodes that no other member's can clash with."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import chain
from pathlib import Path

from reconcile import __version__
from reconcile.catalogue.pruning import create_node_table, find_cited_nodes, find_outdated_nodes, without_fragment
from reconcile.catalogue.records import MemberFile, apply_in_order
from reconcile.marc.record_ids import DEFAULT_BASE
from reconcile.parallel.packing import packed
from reconcile.rdf.terms import term
from reconcile.store.quad_tables import quads_of, write_by_file
from reconcile.store.sql import exactly, sql_path
from reconcile.store.workspace import Input, Workspace
from sources.files.checksums import is_intact
from sources.identifiers import recognise
from sources.progress import Advance, Progress

_PLACEHOLDER = f"<{DEFAULT_BASE}"
# The rows of small tables are held in memory together, where they take some ten times as much.
_BYTES_FOR_EACH_QUERY = 2_000_000


@dataclass(frozen=True, slots=True)
class _NodeRenamer:
    """Makes one member's nodes unique in the catalogue.

    A member keeps its URIs, except those under the converter's placeholder and those that clash with another's.
    """

    member: str
    base: str
    clashing: frozenset[str]

    def node(self, node: str) -> str:
        """Return a node as the catalogue names it."""
        if node.startswith("_:"):
            return f"_:{self.member}.{node[2:]}"
        if node.startswith(_PLACEHOLDER):
            return self._prefix + node[len(_PLACEHOLDER) :]
        return self._prefix + node[1:] if node in self.clashing else node

    def node_in_sql(self, name: str) -> str:
        """Return the SQL that does to a column what `node` does to one node."""
        prefix = sql_path(self._prefix)
        return f"""CASE WHEN {name}[1] = '_' THEN '_:{self.member}.' || {name}[3:]
            WHEN starts_with({name}, '{_PLACEHOLDER}') THEN {prefix} || {name}[{len(_PLACEHOLDER) + 1}:]
            WHEN {name} IN (FROM clashing) THEN {prefix} || {name}[2:] ELSE {name} END"""

    @property
    def _prefix(self) -> str:
        return f"<{self.base}record/{self.member}/"


def graph_of(base: str, member: str) -> str:
    """Return the name of a member's graph, as a term."""
    return f"<{base}graph/{member}>"


def load_members(workspace: Workspace, inputs: Sequence[Input], base: str, progress: Progress) -> list[MemberFile]:
    """Return each input, in order of members, with its table and its current records under the catalogue's nodes."""
    by_member: dict[str, list[Input]] = defaultdict(list)
    for input in inputs:
        by_member[input.member].append(input)
    loaded = []
    with progress.step("Applying each member's files in order", len(inputs)) as advance:
        members = {member: apply_in_order(workspace, own_inputs) for member, own_inputs in by_member.items()}
        clashing = _clashing_nodes(workspace, members)
        for member, files in members.items():
            renamer = _NodeRenamer(member, base, frozenset(clashing[member]))
            tables = _write_tables(workspace, files, renamer, advance)
            loaded += [
                _as_loaded(file, workspace.name_of(tables[number]), renamer) for number, file in enumerate(files)
            ]
    return loaded


def _as_loaded(file: MemberFile, table: str, renamer: _NodeRenamer) -> MemberFile:
    current = [
        record._replace(work=renamer.node(record.work), instance=renamer.node(record.instance))
        for record in file.current
    ]
    return replace(file, input=replace(file.input, quads=table), current=current)


def _clashing_nodes(workspace: Workspace, members: dict[str, list[MemberFile]]) -> dict[str, set[str]]:
    """Return for each member the URIs that another describes too, and that are a library's and not an authority's."""
    record_uris = {without_fragment(node) for file in chain(*members.values()) for node in file.current_nodes}
    library_hosts = set(map(_host, record_uris)) - {"id.loc.gov"}

    def is_local(node: str) -> bool:
        return without_fragment(node) in record_uris or (_host(node) in library_hosts and not recognise(node[1:-1]))

    clashing: dict[str, set[str]] = defaultdict(set)
    for node, describers in _members_by_subject(workspace, members).items():
        if len(describers) > 1 and is_local(node):
            for member in describers:
                clashing[member].add(node)
    return clashing


def _members_by_subject(workspace: Workspace, members: dict[str, list[MemberFile]]) -> dict[str, list[str]]:
    """Return the members that describe each URI outside the placeholder. With one member there is no need."""
    describers: dict[str, list[str]] = defaultdict(list)
    for member, files in members.items() if len(members) > 1 else ():
        tables = [exactly(workspace.root / file.input.quads) for file in files]
        subjects = workspace.db.read_parquet(tables, hive_partitioning=False).select("s")
        for (node,) in subjects.filter(f"s[1] = '<' AND NOT starts_with(s, '{_PLACEHOLDER}')").distinct().fetchall():
            describers[node].append(member)
    return describers


def _write_tables(
    workspace: Workspace, files: Sequence[MemberFile], renamer: _NodeRenamer, advance: Advance
) -> list[Path]:
    """Write the current statements of each of a member's files, unless an earlier build has. Return their tables."""
    db, tables = workspace.db, _table_names(workspace.folder("members"), files, renamer)
    as_read = {number: workspace.root / file.input.quads for number, file in enumerate(files)}
    missing = [number for number, table in enumerate(tables) if not is_intact(table)]
    advance(len(files) - len(missing))
    create_node_table(db, "clashing", renamer.clashing if missing else ())
    if any(files[number].outdated_nodes for number in missing):
        find_cited_nodes(db, as_read)
    for pack in packed(missing, lambda number: as_read[number].stat().st_size, _BYTES_FOR_EACH_QUERY):
        db.execute(f"CREATE OR REPLACE TEMP VIEW loaded AS {quads_of({number: as_read[number] for number in pack})}")
        find_outdated_nodes(db, {number: files[number] for number in pack})
        write_by_file(db, _current_statements(renamer), {number: tables[number] for number in pack})
        advance(len(pack))
    return tables


def _table_names(folder: Path, files: Sequence[MemberFile], renamer: _NodeRenamer) -> list[Path]:
    """Return a name for each file's table. What goes with an outdated record depends on what the other files cite."""
    renaming = _digest(__version__, renamer.member, renamer.base, sorted(renamer.clashing))
    all_files = _digest([file.input.quads for file in files])
    pruning = [(sorted(file.outdated_nodes), all_files) if file.outdated_nodes else None for file in files]
    return [
        folder / f"{_digest(renaming, file.input.quads, pruned)}.parquet"
        for file, pruned in zip(files, pruning, strict=True)
    ]


def _digest(*terms: object) -> str:
    return sha256(repr(terms).encode()).hexdigest()[:32]


def _current_statements(renamer: _NodeRenamer) -> str:
    """Return a query for the statements of the view `loaded` that are not outdated, as the catalogue names them."""
    return f"""
        SELECT {renamer.node_in_sql("s")} AS s, p,
            if(p = '{term("rdf:type")}' AND o[1] = '<', o, {renamer.node_in_sql("o")}) AS o,
            {sql_path(graph_of(renamer.base, renamer.member))} AS g, file
        FROM loaded ANTI JOIN outdated ON s = node AND loaded.file = outdated.file"""


def _host(node: str) -> str:
    """Return the host of a URI or, for one that has none, such as a URN, its scheme."""
    return node.split("/")[2].rstrip(">") if "://" in node else node.partition(":")[0]
