"""Finds the nodes that only a file's replaced or deleted records describe, so that their statements can be dropped."""

from collections.abc import Iterable, Sequence

from duckdb import DuckDBPyConnection

from reconcile.catalogue.records import MemberFile
from reconcile.rdf.terms import sql_terms, term
from reconcile.store.sql import create_table


def find_outdated_nodes(db: DuckDBPyConnection, file: MemberFile, siblings: Sequence[str]) -> None:
    """Make the table `outdated(node)` for the view `loaded`. `siblings` are the tables of the member's other files."""
    if not file.outdated_nodes:
        create_node_table(db, "outdated", ())
        return
    current_nodes, gone = file.current_nodes, file.outdated_nodes
    create_node_table(db, "current_nodes", current_nodes)
    create_node_table(db, "gone", gone)
    create_node_table(
        db,
        "gone_records",
        {without_fragment(node) for node in gone} - {without_fragment(node) for node in current_nodes},
    )
    create_node_table(db, "cited", ())
    for table in siblings:
        db.read_parquet(table, hive_partitioning=False).create_view("sibling")
        db.execute("INSERT INTO cited SELECT o FROM sibling WHERE o[1] = '<' EXCEPT SELECT s FROM sibling")
    db.execute(_OUTDATED)


def without_fragment(node: str) -> str:
    """Return a term up to its fragment. The converter's nodes for one record differ only after that."""
    return node.partition("#")[0]


def create_node_table(db: DuckDBPyConnection, name: str, nodes: Iterable[str]) -> None:
    """Make a table with the one column `node`."""
    create_table(db, name, {"node": str}, zip(nodes))


# A node goes with its record unless something that stays leads to it. No path runs through another record.
_OUTDATED = f"""
CREATE OR REPLACE TEMP TABLE outdated AS
WITH RECURSIVE edges AS MATERIALIZED (
    SELECT DISTINCT s, o FROM (
        SELECT s, o FROM loaded WHERE o[1] != '"' AND p != '{term("rdf:type")}'
        UNION ALL SELECT o, s FROM loaded WHERE p IN {sql_terms("bf:instanceOf bf:itemOf")}
    ) WHERE o NOT IN (FROM current_nodes UNION ALL FROM gone)
), reached(node) AS (
    (FROM gone UNION SELECT s FROM loaded WHERE split_part(s, '#', 1) IN (FROM gone_records))
    UNION SELECT o FROM edges JOIN reached ON s = node
), needed(node) AS (
    SELECT node FROM reached WHERE node NOT IN (FROM gone)
    AND node IN (FROM cited UNION ALL SELECT o FROM edges WHERE s NOT IN (FROM reached))
    UNION SELECT o FROM edges JOIN needed ON s = node
)
SELECT node FROM reached EXCEPT SELECT node FROM needed
"""
