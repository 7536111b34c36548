"""Hands terms, paths and rows to DuckDB. Bound parameters and `pyarrow.array` would import pandas, which is slow."""

import glob
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from reconcile.model.arrays import number_array, text_array
from reconcile.rdf.terms import term

_ROWS_AT_ONCE = 50_000
_SQL_TYPES = {str: "TEXT", int: "INTEGER", bool: "BOOLEAN"}


def sql_terms(names: str) -> str:
    """Prefixed names, separated by spaces, as an SQL list of terms."""
    return "(" + ", ".join(f"'{term(name)}'" for name in names.split()) + ")"


def exactly(path: Path) -> str:
    """DuckDB takes the name of a file to read as a pattern. This one matches that file alone."""
    return glob.escape(str(path))


def sql_path(path: Path | str) -> str:
    return "'" + str(path).replace("'", "''") + "'"


def create_table(db: DuckDBPyConnection, name: str, columns: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> None:
    """A temporary table, filled a batch at a time."""
    declared = ", ".join(f"{column} {_SQL_TYPES[kind]}" for column, kind in columns.items())
    db.execute(f"CREATE OR REPLACE TEMP TABLE {name}({declared})")
    rows = iter(rows)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        insert(db, name, arrow_table(columns, batch))


def arrow_table(columns: Mapping[str, type], rows: Sequence[Sequence[Any]]) -> pa.Table:
    """Of at least one row."""
    arrays = [
        text_array(values) if kind is str else number_array(values)
        for kind, values in zip(columns.values(), zip(*rows, strict=True), strict=True)
    ]
    return pa.Table.from_arrays(arrays, names=list(columns))


def insert(db: DuckDBPyConnection, name: str, rows: pa.Table) -> None:
    db.register("batch", rows.__arrow_c_stream__())
    db.execute(f"INSERT INTO {name} SELECT * FROM batch")
    db.unregister("batch")


def fetch(db: DuckDBPyConnection, query: str) -> pa.Table:
    """Through `execute`, DuckDB's Arrow output would lose the order that the query asks for."""
    return db.sql(query).to_arrow_table()


def number_of(db: DuckDBPyConnection, query: str) -> int:
    return int(db.execute(query).fetchall()[0][0])
