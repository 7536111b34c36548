"""Finds out which runs made a graph, and which files hold their provenance."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from clustering.errors import InputError
from reconcile.rdf import changes
from reconcile.rdf.terms import value
from reconcile.store.sql import parquet, sql_path

IS_CHANGE = f"p IN ({', '.join(map(sql_path, changes.KINDS))})"
RUN_OF_CHANGE = "regexp_replace(s, '/[^/]*$', '>')"


@dataclass
class RunsInFile:
    """What one file says of runs."""

    made_by: dict[str, str] = field(default_factory=dict)
    """The runs whose output it is, each with the number of its changes."""
    provenance_of: set[str] = field(default_factory=set)
    """The runs whose provenance it is, without their graph."""


def find_runs(db: DuckDBPyConnection, tables: Sequence[Path], names: Sequence[str]) -> list[RunsInFile]:
    """Return what each table of quads says of runs. Messages call the tables by `names`."""
    marks = db.execute(f"""
        SELECT DISTINCT file_index, s, p, o FROM {parquet(tables)}
        WHERE p IN ('{changes.FORMAT}', '{changes.COUNT}', '{changes.FOLLOWS}')""").fetchall()
    found = [RunsInFile() for _ in tables]
    followed = defaultdict(set)
    for file, run, predicate, text in marks:
        if predicate == changes.COUNT:
            found[file].made_by[run] = value(text)
        elif predicate == changes.FOLLOWS:
            followed[file].add(text)
        elif value(text) == changes.VERSION:
            found[file].provenance_of.add(run)
        else:
            raise InputError(f"{names[file]}: a later release of bf-reconcile wrote this. Upgrade to read it.")
    for file, runs in enumerate(found):
        runs.provenance_of -= runs.made_by.keys()
        runs.made_by = {run: count for run, count in runs.made_by.items() if run not in followed[file]}
    return found


def has_changes(db: DuckDBPyConnection, tables: Sequence[Path], runs: RunsInFile, name: str) -> bool:
    """Return whether the tables hold the changes of a graph's runs. Raise `InputError` if they hold only some."""
    query = f"SELECT {RUN_OF_CHANGE}, count(DISTINCT (s, p)) FROM {parquet(tables)} WHERE {IS_CHANGE} GROUP BY ALL"
    held = dict(db.execute(query).fetchall())
    for run, count in runs.made_by.items():
        if run in held and str(held[run]) != count:
            raise InputError(
                f"{name}: its provenance has {held[run]:,} changes of the run {value(run)}, which made {count}. "
                "Was the file cut short or edited? Use a whole copy of it."
            )
    return all(run in held or count == "0" for run, count in runs.made_by.items())
