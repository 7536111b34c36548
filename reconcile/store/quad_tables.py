"""Lets one query read or write the tables of quads of many files, with the number of each row's file."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from reconcile.model.arrays import numbers
from reconcile.store.sql import fetch, parquet, sql_path
from sources.files.checksums import checksummed

# Below about a hundred records, opening a table takes a good part of the time that a query spends on it.
_SMALL_TABLE = 300_000
_FEW_TABLES = 8


def quads_of(tables: Mapping[int, Path]) -> str:
    """Return a query for the columns s, p, o, g and file of some tables, each given under its file's number."""
    return f"SELECT s, p, o, g, {list(tables)}[file_index::INTEGER + 1] AS file FROM {parquet(tables.values())}"


def create_quads_view(db: DuckDBPyConnection, name: str, tables: Mapping[int, Path], scratch: Path) -> None:
    """Create a view of `quads_of` the tables. It is for many queries, so small tables are copied into one."""
    small = {number: table for number, table in tables.items() if table.stat().st_size < _SMALL_TABLE}
    if len(small) <= _FEW_TABLES:
        query = quads_of(tables)
    else:
        joined = scratch / f"{name}.parquet"
        db.execute(f"COPY ({quads_of(small)}) TO {sql_path(joined)} (FORMAT parquet)")
        query = f"FROM {parquet([joined])}"
        if large := {number: table for number, table in tables.items() if number not in small}:
            query += f" UNION ALL {quads_of(large)}"
    db.execute(f"CREATE OR REPLACE TEMP VIEW {name} AS {query}")


def write_by_file(db: DuckDBPyConnection, query: str, tables: Mapping[int, Path]) -> None:
    """Write each row of a query to the table of its file. With more than one table, the rows must fit in memory."""
    if len(tables) == 1:
        with checksummed(*tables.values()) as unfinished:
            db.execute(f"COPY (SELECT s, p, o, g FROM ({query})) TO {sql_path(unfinished)} (FORMAT parquet)")
        return
    rows = fetch(db, f"FROM ({query}) ORDER BY file")
    files, quads = numbers(rows["file"]), rows.drop_columns("file")
    for number, table in tables.items():
        start, end = np.searchsorted(files, [number, number + 1])
        with checksummed(table) as unfinished:
            pq.write_table(quads[start:end], unfinished, write_statistics=False, store_schema=False)
