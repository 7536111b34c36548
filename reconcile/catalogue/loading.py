"""Makes each file a table of its member's current statements, in that member's graph and under its own nodes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256

from reconcile import __version__
from reconcile.catalogue.pruning import find_outdated_nodes, list_nodes, stem_of
from reconcile.catalogue.records import Load, apply_in_order
from reconcile.marc.record_ids import DEFAULT_BASE
from reconcile.rdf.terms import term
from reconcile.store.sql import exactly, sql_path
from reconcile.store.workspace import Input, Workspace
from sources.files.atomic import replacing
from sources.files.checksums import is_intact, write_checksum
from sources.identifiers import recognise
from sources.progress import Progress

_PLACEHOLDER = f"<{DEFAULT_BASE}"


@dataclass(frozen=True, slots=True)
class _Scope:
    """A member keeps its URIs, except those under the converter's placeholder and those that another member has too."""

    member: str
    base: str
    contested: frozenset[str]

    def node(self, node: str) -> str:
        if node.startswith("_:"):
            return f"_:{self.member}.{node[2:]}"
        if node.startswith(_PLACEHOLDER):
            return self._prefix + node[len(_PLACEHOLDER) :]
        return self._prefix + node[1:] if node in self.contested else node

    def column(self, name: str) -> str:
        """`node` in SQL."""
        prefix = sql_path(self._prefix)
        return f"""CASE WHEN {name}[1] = '_' THEN '_:{self.member}.' || {name}[3:]
            WHEN starts_with({name}, '{_PLACEHOLDER}') THEN {prefix} || {name}[{len(_PLACEHOLDER) + 1}:]
            WHEN {name} IN (FROM contested) THEN {prefix} || {name}[2:] ELSE {name} END"""

    @property
    def _prefix(self) -> str:
        return f"<{self.base}record/{self.member}/"


def graph_of(base: str, member: str) -> str:
    return f"<{base}graph/{member}>"


def load_members(workspace: Workspace, inputs: Sequence[Input], base: str, progress: Progress) -> list[Load]:
    """One load for each input, in order of members. Its table and current records have the nodes of the catalogue."""
    by_member: dict[str, list[Input]] = defaultdict(list)
    for file in inputs:
        by_member[file.member].append(file)
    with progress.step("Applying each member's files in order", len(inputs)) as advance:
        members = {member: apply_in_order(workspace, files) for member, files in by_member.items()}
        contested, scoped = _contested(workspace, members), []
        for member, loads in members.items():
            scope = _Scope(member, base, frozenset(contested[member]))
            for load in loads:
                table = _write_table(workspace, load, [other for other in loads if other is not load], scope)
                current = [
                    record._replace(work=scope.node(record.work), instance=scope.node(record.instance))
                    for record in load.current
                ]
                scoped.append(replace(load, input=replace(load.input, quads=table), current=current))
                advance(1)
    return scoped


def _contested(workspace: Workspace, members: dict[str, list[Load]]) -> dict[str, set[str]]:
    """The URIs that two members describe, and that are a library's own and not an authority's."""
    describers: dict[str, list[str]] = defaultdict(list)
    for member, loads in members.items() if len(members) > 1 else ():
        tables = [exactly(workspace.root / load.input.quads) for load in loads]
        subjects = workspace.db.read_parquet(tables, hive_partitioning=False).select("s")
        for (node,) in subjects.filter(f"s[1] = '<' AND NOT starts_with(s, '{_PLACEHOLDER}')").distinct().fetchall():
            describers[node].append(member)
    stems = {stem_of(node) for loads in members.values() for load in loads for node in load.standing}
    hosts = {_host(stem) for stem in stems} - {"id.loc.gov"}
    contested: dict[str, set[str]] = defaultdict(set)
    for node, sharing in describers.items():
        if len(sharing) > 1 and (stem_of(node) in stems or (_host(node) in hosts and not recognise(node[1:-1]))):
            for member in sharing:
                contested[member].add(node)
    return contested


def _write_table(workspace: Workspace, load: Load, siblings: Sequence[Load], scope: _Scope) -> str:
    others = [exactly(workspace.root / other.input.quads) for other in siblings] if load.outdated else []
    nodes = sorted(scope.contested), sorted(load.outdated)
    terms = __version__, load.input.quads, scope.member, scope.base, nodes, others
    table = workspace.folder("members") / f"{sha256(repr(terms).encode()).hexdigest()[:32]}.parquet"
    if not is_intact(table):
        db = workspace.db
        db.read_parquet(exactly(workspace.root / load.input.quads), hive_partitioning=False).create_view("loaded")
        find_outdated_nodes(db, load, others)
        list_nodes(db, "contested", scope.contested)
        with replacing(table) as draft:
            db.execute(f"""COPY (
                SELECT {scope.column("s")} AS s, p,
                    if(p = '{term("rdf:type")}' AND o[1] = '<', o, {scope.column("o")}) AS o,
                    {sql_path(graph_of(scope.base, scope.member))} AS g
                FROM loaded ANTI JOIN outdated ON s = node
            ) TO {sql_path(draft)} (FORMAT parquet)""")
        write_checksum(table)
    return table.relative_to(workspace.root).as_posix()


def _host(node: str) -> str:
    """For a URI without one, such as a URN, its scheme."""
    return node.split("/")[2].rstrip(">") if "://" in node else node.partition(":")[0]
