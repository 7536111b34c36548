"""Hands terms, paths and rows to DuckDB. Bound parameters and `pyarrow.array` would import pandas, which is slow."""

import glob
from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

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
        arrays = [
            text_array([text.encode() for text in values]) if kind is str else _number_array(values)
            for kind, values in zip(columns.values(), zip(*batch, strict=True), strict=True)
        ]
        db.register("batch", pa.Table.from_arrays(arrays, names=list(columns)).__arrow_c_stream__())
        db.execute(f"INSERT INTO {name} SELECT * FROM batch")
        db.unregister("batch")


def text_array(texts: Sequence[bytes]) -> pa.Array:
    offsets = array("q", accumulate(map(len, texts), initial=0))
    return pa.Array.from_buffers(pa.large_string(), len(texts), [None, *map(pa.py_buffer, (offsets, b"".join(texts)))])


def _number_array(numbers: Sequence[int]) -> pa.Array:
    return pa.Array.from_buffers(pa.int64(), len(numbers), [None, pa.py_buffer(array("q", numbers))])
