"""Reverts those inputs of a run that are earlier outputs, so that the stages see what the records said."""

import json
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from clustering.errors import InputError, OutputError
from reconcile import __version__
from reconcile.rdf import changes
from reconcile.rdf.minted_uris import MINTED
from reconcile.rdf.nesting import find_nesting
from reconcile.rdf.statements import UNMAPPED_NAMES
from reconcile.rdf.terms import sql_terms, term, value
from reconcile.read.columns import SCHEMA
from reconcile.read.rdf_file import read_file
from reconcile.read.reverting.runs import RunsInFile, find_runs, has_changes
from reconcile.read.reverting.undoing import undo
from reconcile.store.sql import parquet, sql_path
from reconcile.store.workspace import Input, Workspace
from sources.files.atomic import replacing
from sources.files.checksums import is_intact, write_checksum
from sources.progress import Progress

# A reverted table has three files beside it, under its own name with these endings.
_ADDITIONS, _MEMBERS, _FACTS = ".additions.parquet", ".members.parquet", ".json"
_REVERTED = "reverted-"


def revert_inputs(
    inputs: Sequence[Input], workspace: Workspace, executor: Executor, progress: Progress, set_aside: bool
) -> list[Input]:
    """Return the inputs, each enriched graph with the table of its originals, and each provenance with an empty one."""
    tables = [workspace.root / file.quads for file in inputs]
    found = find_runs(workspace.db, tables, [file.name for file in inputs])
    made = {run for runs in found for run in runs.made_by}
    reverted = []
    for file, table, runs in zip(inputs, tables, found, strict=True):
        if runs.made_by:
            apart = [other for other, its in zip(tables, found, strict=True) if its.provenance_of & runs.made_by.keys()]
            file = _revert(file, [table, *apart], runs, workspace, executor, progress, set_aside)
        elif runs.provenance_of and runs.provenance_of.isdisjoint(made):
            raise InputError(
                f"{file.name}: this is the provenance of an enriched graph that is not among the inputs. "
                "Give that graph too, or leave this file out."
            )
        elif runs.provenance_of:
            file = replace(file, quads=workspace.name_of(_empty_table(workspace)))
        reverted.append(file)
    return reverted


def refuse_lost_provenance(target: Path | None, inputs: Sequence[Input], workspace: Workspace) -> None:
    """Raise `OutputError` if a new provenance would take the place of the only one that can revert an input."""
    if not target or not target.is_file():
        return
    tables, names = [workspace.root / file.quads for file in inputs], [file.name for file in inputs]
    unreverted = {run for runs in find_runs(workspace.db, tables, names) for run in runs.made_by}
    with suppress(InputError):
        old = [read_file(target, str(target), workspace.scratch).path] if unreverted else []
        if old and find_runs(workspace.db, old, [str(target)])[0].provenance_of & unreverted:
            raise OutputError(
                f"{target}: this is the provenance of an input, and --provenance would write over it. "
                "Give it as another input, and give --provenance a new name."
            )


def missing_remark(name: str, missing: int) -> str:
    """Return the warning about statements of a run that its graph no longer has."""
    return (
        f"{name}: {missing:,} of the statements that enrich wrote have been changed or deleted since. "
        "Their new forms are kept, and each merged entity's records are restored as they were."
    )


def _revert(
    file: Input, tables: list[Path], runs: RunsInFile, workspace: Workspace, executor: Executor, progress: Progress,
    set_aside: bool,
) -> Input:  # fmt: skip
    db = workspace.db
    digest = sha256(repr([__version__, set_aside, *(table.name for table in tables)]).encode()).hexdigest()[:32]
    target = workspace.folder("quads") / f"{_REVERTED}{digest}.parquet"
    made = [target, *map(target.with_suffix, (_ADDITIONS, _MEMBERS, _FACTS))]
    if not all(map(is_intact, made)):
        if not has_changes(db, tables, runs, file.name):
            remark = (
                f"{file.name}: its provenance is missing, so it was read as it stands, and no merge in it can be "
                "undone. Give the provenance file as another input."
            )
            return replace(file, remarks=(*file.remarks, remark))
        with progress.step(f"Taking {file.name} back to its records"):
            missing = undo(db, tables, runs.made_by, file.name, executor)
            _store(db, made, missing, set_aside)
    missing = json.loads(made[-1].read_bytes())["missing"]
    remarks = (*file.remarks, missing_remark(file.name, missing)) if missing else file.remarks
    return replace(file, quads=workspace.name_of(target), remarks=remarks)


def _store(db: DuckDBPyConnection, made: Sequence[Path], missing: int, set_aside: bool) -> None:
    """Write the originals; apart from them, what has been said of minted URIs since; and those URIs' members."""
    db.execute(_MINTED.replace("{wanted}", str(set_aside)))
    if db.execute("FROM about_minted LIMIT 1").fetchall():
        find_nesting(db, "reverted", "SELECT ''")
    else:
        db.execute("CREATE OR REPLACE TEMP TABLE nested(node TEXT, root TEXT, top TEXT)")
    db.execute(_SET_ASIDE)
    queries = "FROM reverted ANTI JOIN set_aside USING (s, p, o, g)", "FROM set_aside", _MEMBERS_IN_USE
    for path, query in zip(made[:-1], queries, strict=True):
        with replacing(path) as unfinished:
            db.execute(f"COPY ({query}) TO {sql_path(unfinished)} (FORMAT parquet)")
    started = db.execute(f"SELECT s, o FROM source WHERE p = '{term('prov:startedAtTime')}' AND s IN (FROM runs)")
    facts = {"missing": missing, "started": {run: value(time) for run, time in started.fetchall()}}
    with replacing(made[-1]) as unfinished:
        unfinished.write_text(json.dumps(facts))
    for path in made:
        write_checksum(path)
    db.execute("DROP TABLE restored; DROP TABLE removed; DROP TABLE changed_nodes; DROP TABLE of_the_runs")


def _empty_table(workspace: Workspace) -> Path:
    with replacing(table := workspace.folder("quads") / "empty.parquet") as unfinished:
        pq.write_table(SCHEMA.empty_table(), unfinished)
    return table


def unreverted_runs(db: DuckDBPyConnection) -> list[str]:
    """Return the runs whose outputs are in `quads` as they stood, for lack of their provenance."""
    return sorted(run for (run,) in db.execute(f"SELECT DISTINCT s FROM quads WHERE p = '{changes.COUNT}'").fetchall())


class EarlierRuns:
    """What rewriting must know of the runs whose outputs are among its inputs."""

    def __init__(self, db: DuckDBPyConnection, tables: Sequence[Path]) -> None:
        self._db = db
        self._reverted = [table for table in tables if table.name.startswith(_REVERTED)]
        self.started: dict[str, str] = {}
        """When each run that was reverted took place."""
        for table in self._reverted:
            self.started |= json.loads(table.with_suffix(_FACTS).read_bytes())["started"]
        self.unreverted = unreverted_runs(db)

    def create_additions(self, moves: str) -> None:
        """Create `additions(s, p, o, g)`: what people said of earlier entities, said of those that succeed them.

        `moves` is a query for each node that is now replaced, and its entity.
        """
        if not self._reverted:
            self._db.execute("CREATE OR REPLACE TEMP TABLE additions(s TEXT, p TEXT, o TEXT, g TEXT)")
            return
        additions, members = (
            parquet([table.with_suffix(ending) for table in self._reverted]) for ending in (_ADDITIONS, _MEMBERS)
        )
        self._db.execute(_SUCCESSORS.format(moves=moves, additions=additions, members=members))


# Whatever names a minted URI was added after the run. The stages must not take it for a record's heading.
_MINTED = f"""
CREATE OR REPLACE TEMP TABLE minted AS
SELECT DISTINCT node FROM (SELECT new AS node FROM replacements UNION ALL SELECT s FROM removed)
WHERE {{wanted}} AND regexp_matches(node[:-2], '{MINTED}') AND node NOT IN (SELECT old FROM replacements)
AND (node IN (SELECT new FROM replacements) OR node IN (SELECT s FROM removed WHERE p = '{term("rdf:type")}'));

CREATE OR REPLACE TEMP TABLE about_minted AS FROM reverted WHERE s IN (FROM minted) OR o IN (FROM minted)
"""

_SET_ASIDE = """
CREATE OR REPLACE TEMP TABLE set_aside AS
WITH below AS MATERIALIZED (
    SELECT node FROM nested
    WHERE root IN (FROM minted) OR top IN (SELECT top FROM nested WHERE node IN (SELECT s FROM about_minted))
)
FROM about_minted UNION FROM reverted WHERE s IN (FROM below) OR o IN (FROM below)
"""

_MEMBERS_IN_USE = """
SELECT new AS entity, old FROM replacements
WHERE new IN (FROM minted) AND new IN (SELECT unnest([s, o]) FROM about_minted)
"""

# An entity is succeeded by the one that has most of its members.
_SUCCESSORS = f"""
CREATE OR REPLACE TEMP TABLE additions AS
WITH moved(old, new) AS MATERIALIZED ({{moves}}), successors AS MATERIALIZED (
    SELECT entity AS old, first(successor ORDER BY members DESC, successor) AS new FROM (
        SELECT entity, coalesce(new, old) AS successor, count(*) AS members
        FROM {{members}} LEFT JOIN moved USING (old) GROUP BY ALL
    ) WHERE prefix(successor, '<') GROUP BY entity
), names AS MATERIALIZED (FROM successors UNION ALL FROM moved ANTI JOIN successors USING (old))
SELECT coalesce(a.new, s) AS s, p, if(p IN {sql_terms(UNMAPPED_NAMES)}, o, coalesce(b.new, o)) AS o, g
FROM {{additions}} LEFT JOIN names AS a ON a.old = s LEFT JOIN names AS b ON b.old = o
"""
