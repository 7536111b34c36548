"""Hands paths and rows to DuckDB. Bound parameters and `pyarrow.array` would import pandas, which is slow."""

import glob
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection, OutOfMemoryException

from reconcile.model.arrays import number_array, text_array
from sources.batching import batched

_ROWS_AT_ONCE = 50_000
_SQL_TYPES = {str: "TEXT", int: "INTEGER", bool: "BOOLEAN"}


def exactly(path: Path) -> str:
    """Return a pattern that matches this file alone. DuckDB takes the name of a file to read as a pattern."""
    return glob.escape(str(path))


def sql_path(path: Path | str) -> str:
    """Return a path as an SQL string."""
    return "'" + str(path).replace("'", "''") + "'"


def parquet(tables: Iterable[Path], filename: bool = False) -> str:
    """Return SQL for the rows of some Parquet files. With `filename`, a column of that name has each row's file."""
    names = ", ".join(sql_path(exactly(table)) for table in tables)
    return f"read_parquet([{names}], filename = {filename}, hive_partitioning = false)"


def create_table(db: DuckDBPyConnection, name: str, columns: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> None:
    """Create a temporary table, and fill it a batch at a time."""
    declared = ", ".join(f"{column} {_SQL_TYPES[kind]}" for column, kind in columns.items())
    db.execute(f"CREATE OR REPLACE TEMP TABLE {name}({declared})")
    for batch in batched(rows, _ROWS_AT_ONCE):
        insert(db, name, arrow_table(columns, batch))


def arrow_table(columns: Mapping[str, type], rows: Sequence[Sequence[Any]]) -> pa.Table:
    """Return some rows, at least one, as an Arrow table."""
    arrays = [
        text_array(values) if kind is str else number_array(values)
        for kind, values in zip(columns.values(), zip(*rows, strict=True), strict=True)
    ]
    return pa.Table.from_arrays(arrays, names=list(columns))


def insert(db: DuckDBPyConnection, name: str, rows: pa.Table) -> None:
    """Append Arrow rows to a table of the database."""
    db.register("batch", rows.__arrow_c_stream__())
    db.execute(f"INSERT INTO {name} SELECT * FROM batch")
    db.unregister("batch")


def fetch(db: DuckDBPyConnection, query: str) -> pa.Table:
    """Return a query's result as Arrow. Through `execute`, it would lose the order that the query asks for."""
    return db.sql(query).to_arrow_table()


def stream(db: DuckDBPyConnection, query: str, rows: int) -> Iterator[pa.RecordBatch]:
    """Yield a query's result as Arrow, so many rows at a time."""
    try:
        yield from db.sql(query).to_arrow_reader(rows)
    except OSError as error:
        # Arrow passes on any error of the database as if the disk were at fault.
        if "Out of Memory" in str(error):
            raise OutOfMemoryException(str(error)) from None
        raise


def number_of(db: DuckDBPyConnection, query: str) -> int:
    """Return the one number that a query gives."""
    return int(db.execute(query).fetchall()[0][0])
