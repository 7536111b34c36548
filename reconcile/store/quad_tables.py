"""Presents the tables of quads of many files to the database as one, with the number of each row's file."""

from collections.abc import Mapping
from pathlib import Path

from duckdb import DuckDBPyConnection

from reconcile.store.sql import exactly, sql_path

# Below about a hundred records, opening a table takes a good part of the time that a query spends on it.
_SMALL_TABLE = 300_000
_FEW_TABLES = 8


def quads_of(tables: Mapping[int, Path]) -> str:
    """Return a query for the columns s, p, o, g and file of some tables, each given under its file's number."""
    paths = ", ".join(sql_path(exactly(table)) for table in tables.values())
    return (
        f"SELECT s, p, o, g, {list(tables)}[file_index::INTEGER + 1] AS file "
        f"FROM read_parquet([{paths}], hive_partitioning = false)"
    )


def create_quads_view(db: DuckDBPyConnection, name: str, tables: Mapping[int, Path], scratch: Path) -> None:
    """Create a view of `quads_of` the tables. It is for many queries, so small tables are copied into one."""
    small = {number: table for number, table in tables.items() if table.stat().st_size < _SMALL_TABLE}
    if len(small) <= _FEW_TABLES:
        query = quads_of(tables)
    else:
        joined = scratch / f"{name}.parquet"
        db.execute(f"COPY ({quads_of(small)}) TO {sql_path(joined)} (FORMAT parquet)")
        query = f"FROM read_parquet({sql_path(exactly(joined))}, hive_partitioning = false)"
        if large := {number: table for number, table in tables.items() if number not in small}:
            query += f" UNION ALL {quads_of(large)}"
    db.execute(f"CREATE OR REPLACE TEMP VIEW {name} AS {query}")
