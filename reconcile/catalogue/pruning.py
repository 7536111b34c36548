"""Finds the nodes that only a file's replaced or deleted records describe, so that their statements can be dropped."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from duckdb import DuckDBPyConnection

from reconcile.catalogue.records import MemberFile
from reconcile.rdf.terms import sql_terms, term
from reconcile.store.quad_tables import quads_of
from reconcile.store.sql import create_table


def find_cited_nodes(db: DuckDBPyConnection, tables: Mapping[int, Path]) -> None:
    """Make the table `cited`: the URIs that any of a member's files uses and does not describe."""
    db.execute(_CITED.format(quads=quads_of(tables)))


def find_outdated_nodes(db: DuckDBPyConnection, files: Mapping[int, MemberFile]) -> None:
    """Make the table `outdated(file, node)` for the view `loaded`. If any file has such nodes, it needs `cited`."""
    changed = {number: file for number, file in files.items() if file.outdated_nodes}
    if not changed:
        _create_table_by_file(db, "outdated", {})
        return
    _create_table_by_file(db, "current_nodes", {number: file.current_nodes for number, file in changed.items()})
    _create_table_by_file(db, "gone", {number: file.outdated_nodes for number, file in changed.items()})
    _create_table_by_file(db, "gone_records", {number: _gone_records(file) for number, file in changed.items()})
    db.execute(_OUTDATED)


def _gone_records(file: MemberFile) -> set[str]:
    return set(map(without_fragment, file.outdated_nodes)) - set(map(without_fragment, file.current_nodes))


def _create_table_by_file(db: DuckDBPyConnection, name: str, nodes: Mapping[int, Iterable[str]]) -> None:
    create_table(db, name, {"file": int, "node": str}, ((file, node) for file in nodes for node in nodes[file]))


def without_fragment(node: str) -> str:
    """Return a term up to its fragment. The converter's nodes for one record differ only after that."""
    return node.partition("#")[0]


def create_node_table(db: DuckDBPyConnection, name: str, nodes: Iterable[str]) -> None:
    """Make a table with the one column `node`."""
    create_table(db, name, {"node": str}, zip(nodes))


# The first and the last file that cite a node are enough to tell whether any but a given one does.
_CITED = """
CREATE OR REPLACE TEMP TABLE cited AS
SELECT o AS node, min(file) AS first_file, max(file) AS last_file
FROM (SELECT file, o FROM ({quads}) WHERE o[1] = '<' EXCEPT SELECT file, s FROM ({quads})) GROUP BY o
"""

# A node goes with its record unless something that stays leads to it. No path runs through another record.
_OUTDATED = f"""
CREATE OR REPLACE TEMP TABLE outdated AS
WITH RECURSIVE edges AS MATERIALIZED (
    SELECT DISTINCT file, s AS node, o FROM (
        SELECT file, s, o FROM loaded WHERE o[1] != '"' AND p != '{term("rdf:type")}'
        UNION ALL SELECT file, o, s FROM loaded WHERE p IN {sql_terms("bf:instanceOf bf:itemOf")}
    ) ANTI JOIN (SELECT file, node AS o FROM (FROM current_nodes UNION ALL FROM gone)) USING (file, o)
), reached(file, node) AS (
    (
        FROM gone UNION SELECT file, s FROM (SELECT file, s, split_part(s, '#', 1) AS node FROM loaded)
        SEMI JOIN gone_records USING (file, node)
    )
    UNION SELECT file, o FROM edges JOIN reached USING (file, node)
), used_by_others AS (
    SELECT file, node FROM reached JOIN cited USING (node) WHERE file != first_file OR file != last_file
    UNION ALL SELECT file, o FROM edges ANTI JOIN reached USING (file, node)
), needed(file, node) AS (
    FROM reached ANTI JOIN gone USING (file, node) SEMI JOIN used_by_others USING (file, node)
    UNION SELECT file, o FROM edges JOIN needed USING (file, node)
)
FROM reached EXCEPT FROM needed
"""
