"""Finds the nodes that only the outdated records of a file describe."""

from collections.abc import Iterable, Sequence

from duckdb import DuckDBPyConnection

from reconcile.catalogue.records import Load
from reconcile.rdf.terms import term
from reconcile.store.sql import create_table, sql_terms


def find_outdated_nodes(db: DuckDBPyConnection, load: Load, siblings: Sequence[str]) -> None:
    """Make the table `outdated(node)` for the view `loaded`. `siblings` are the tables of the member's other files."""
    if not load.outdated:
        list_nodes(db, "outdated", ())
        return
    standing, gone = load.standing, load.outdated
    list_nodes(db, "standing", standing)
    list_nodes(db, "gone", gone)
    list_nodes(db, "gone_stems", {stem_of(node) for node in gone} - {stem_of(node) for node in standing})
    list_nodes(db, "cited", ())
    for table in siblings:
        db.read_parquet(table, hive_partitioning=False).create_view("sibling")
        db.execute("INSERT INTO cited SELECT o FROM sibling WHERE o[1] = '<' EXCEPT SELECT s FROM sibling")
    db.execute(_OUTDATED)


def stem_of(node: str) -> str:
    """A term up to its fragment. The converter gives every node of a record the same one."""
    return node.partition("#")[0]


def list_nodes(db: DuckDBPyConnection, name: str, nodes: Iterable[str]) -> None:
    create_table(db, name, {"node": str}, zip(nodes))


# A node goes with its record unless something that stays leads to it. No path runs through another record.
_OUTDATED = f"""
CREATE OR REPLACE TEMP TABLE outdated AS
WITH RECURSIVE edges AS MATERIALIZED (
    SELECT DISTINCT s, o FROM (
        SELECT s, o FROM loaded WHERE o[1] != '"' AND p != '{term("rdf:type")}'
        UNION ALL SELECT o, s FROM loaded WHERE p IN {sql_terms("bf:instanceOf bf:itemOf")}
    ) WHERE o NOT IN (FROM standing UNION ALL FROM gone)
), reached(node) AS (
    (FROM gone UNION SELECT s FROM loaded WHERE split_part(s, '#', 1) IN (FROM gone_stems))
    UNION SELECT o FROM edges JOIN reached ON s = node
), needed(node) AS (
    SELECT node FROM reached WHERE node NOT IN (FROM gone)
    AND node IN (FROM cited UNION ALL SELECT o FROM edges WHERE s NOT IN (FROM reached))
    UNION SELECT o FROM edges JOIN needed ON s = node
)
SELECT node FROM reached EXCEPT SELECT node FROM needed
"""
