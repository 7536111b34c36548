"""Finds, in SQL, the statement that each blank node hangs under, and hands whole descriptions out in batches.

A root is a subject that is not nested: an IRI, or a blank node that is shared, lies on a cycle or is asked for.
"""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from reconcile.model.arrays import numbers
from reconcile.rdf.statements import LABELLED
from reconcile.rdf.terms import term
from reconcile.store.query_batches import query_batches
from reconcile.store.sql import number_of

ROWS_PER_BATCH = 60_000
DEEPEST = 40


def find_nesting(db: DuckDBPyConnection, table: str, roots: str, deepest: int = DEEPEST) -> None:
    """Create `nested(node, root, top)`, where `top` is the object of the root's own statement.

    `table` has the columns s, p, o and g. `roots` is a query for blank nodes that must not be nested.
    """
    db.execute(_PARENTS.format(table=table, roots=roots))
    for depth in range(1, deepest):
        if not number_of(db, _DEEPER.format(depth=depth)):
            break
    db.execute("DROP TABLE parents")


def label_roots(column: str) -> str:
    """Return SQL that gives a term the `LABELLED` prefix if it is a blank root."""
    is_root = f"prefix({column}, '_') AND {column} NOT IN (SELECT node FROM nested)"
    return f"if({is_root}, '{LABELLED}' || {column}[3:], {column})"


def batch_count(db: DuckDBPyConnection, table: str) -> int:
    """Return how many batches a table's rows should be worked through in."""
    return batch_count_for(number_of(db, f"SELECT count(*) FROM {table}"))


def batch_count_for(rows: int) -> int:
    """Return how many batches so many rows should be worked through in."""
    return 1 + rows // ROWS_PER_BATCH


def batches(db: DuckDBPyConnection, count: int, **keys: str) -> Iterator[list[pa.Table]]:
    """Do as `query_batches` does with the named tables, and then drop them."""
    yield from query_batches(db, count, {f"FROM {table}": key for table, key in keys.items()})
    for table in keys:
        db.execute(f"DROP TABLE {table}")


def rows_of(table: pa.Table, *columns: str) -> Iterator[Any]:
    """Return a tuple for each row of an Arrow table, of the named columns or of all."""
    return zip(*(_values(table[name]) for name in columns or table.column_names), strict=True)


def _values(column: pa.ChunkedArray) -> Iterator[Any]:
    """Return a column's values, with one object for all that are equal. Terms repeat, so that saves much memory."""
    if pa.types.is_nested(column.type):
        lists: list[Any] = column.to_pylist()
        return iter(lists)
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    return map(encoded.dictionary.to_pylist().__getitem__, numbers(encoded.indices).data)


# A blank Instance and its Work usually point to each other, so the Instance is a root.
_PARENTS = f"""
CREATE OR REPLACE TEMP TABLE parents AS
WITH once AS MATERIALIZED (
    SELECT o AS node, any_value(s) AS parent, any_value(g) AS graph FROM {{table}} WHERE prefix(o, '_')
    GROUP BY o HAVING min(hash(s, p, g)) = max(hash(s, p, g))
)
SELECT node, parent FROM once WHERE node NOT IN (
    ({{roots}})
    UNION ALL SELECT s FROM {{table}} JOIN once ON s = node WHERE g != graph OR p = '{term("bf:instanceOf")}'
    UNION ALL SELECT g FROM {{table}} WHERE prefix(g, '_')
);

CREATE OR REPLACE TEMP TABLE nested AS
SELECT node, parent AS root, node AS top, 1 AS depth FROM parents WHERE parent NOT IN (SELECT node FROM parents)
"""

# A recursive query would hold its join in memory, whatever the limit.
_DEEPER = """
INSERT INTO nested SELECT parents.node, root, top, depth + 1 FROM parents JOIN nested ON parent = nested.node
WHERE depth = {depth}
"""
