"""Nests or labels, in SQL, the blank nodes of `layout.rest`: those that are shared, or whose statements lie apart.

It leaves `layout.subjects`, `layout.nested` and `layout.labels`.
"""

from duckdb import DuckDBPyConnection

from reconcile.rdf.write.chunks import DEEPEST_NESTING, OF_PROVENANCE
from reconcile.store.sql import number_of

ANONYMOUS = "[]"
LABELLED = "_:b"

_MOST_ROUNDS = 12


def nest_or_label(db: DuckDBPyConnection) -> None:
    """Nest the blank nodes of `layout.rest` that can be nested, and label the others."""
    _nest(db)
    _label(db)
    db.execute("DROP TABLE layout.links; DROP TABLE layout.loose")


def _nest(db: DuckDBPyConnection) -> None:
    """Give each blank node that one statement refers to, and that lives in one graph, the subject above it."""
    db.execute(f"""
        CREATE TABLE layout.subjects AS
        SELECT g, s, bool_or(p IN {OF_PROVENANCE}) AS replaced, count(*) AS size
        FROM layout.rest GROUP BY ALL;

        CREATE TABLE layout.links AS
        SELECT o, g, any_value(s) AS parent, any_value(p) AS p, count(*) = 1 AS once
        FROM (SELECT DISTINCT * FROM layout.rest WHERE starts_with(o, '_:')) GROUP BY o, g;

        CREATE TABLE layout.loose AS
        SELECT g AS node FROM layout.subjects WHERE starts_with(g, '_:')
        UNION SELECT s FROM (SELECT s, g FROM layout.subjects UNION SELECT o, g FROM layout.links)
              WHERE starts_with(s, '_:') GROUP BY s HAVING count(*) > 1;

        CREATE TABLE layout.once AS
        SELECT o AS node, g, parent, p FROM layout.links WHERE once AND o NOT IN (FROM layout.loose);

        CREATE TABLE layout.nested AS
        SELECT a.node, a.g, a.parent AS root, a.node AS branch, 1 AS depth, NULL::BIGINT AS above, a.p
        FROM layout.once a ANTI JOIN layout.once b ON a.parent = b.node""")
    # A recursive query would hold its join in memory, whatever the limit.
    for depth in range(1, DEEPEST_NESTING):
        deeper = f"""
            INSERT INTO layout.nested SELECT o.node, o.g, root, branch, depth + 1, ~n.rowid, o.p FROM layout.once o
            JOIN layout.nested n ON o.parent = n.node WHERE depth = {depth}"""
        if not number_of(db, deeper):
            break
    db.execute("DROP TABLE layout.once")


def _label(db: DuckDBPyConnection) -> None:
    """Number the blank nodes that are not nested, in an order that follows from what is said of them."""
    db.execute("""
        CREATE TABLE layout.labels AS
        SELECT node, bool_or(needed) AS needed, 0::UBIGINT AS colour, '' AS label FROM (
            SELECT s AS node, false AS needed FROM layout.subjects WHERE starts_with(s, '_:')
            UNION ALL SELECT o, true FROM layout.links
            UNION ALL SELECT node, true FROM layout.loose
        ) ANTI JOIN layout.nested USING (node) GROUP BY node""")
    if number_of(db, "SELECT count(*) FROM layout.labels"):
        _colour(db)
        db.execute(f"""
            CREATE OR REPLACE TABLE layout.labels AS
            SELECT node, c.colour, CASE WHEN needed
                THEN '{LABELLED}' || row_number() OVER (PARTITION BY needed ORDER BY c.colour, node)
                ELSE '{ANONYMOUS}' END AS label
            FROM layout.labels JOIN layout.colours c USING (node);

            DROP TABLE layout.colours; DROP TABLE layout.edges""")


def _colour(db: DuckDBPyConnection) -> None:
    """Hash each blank node with its neighbours' hashes, round by round, until no more are told apart.

    Only branches that touch a labelled node take part, since the chunks decide which others are here.
    """
    db.execute("""
        CREATE TABLE layout.colours AS
        WITH touching AS (
            SELECT branch FROM layout.rest JOIN layout.nested ON node = s WHERE o IN (SELECT node FROM layout.labels))
        SELECT node, 0::UBIGINT AS colour FROM (
            SELECT node FROM layout.labels UNION SELECT node FROM layout.nested
            WHERE root IN (SELECT node FROM layout.labels) OR g IN (SELECT node FROM layout.labels)
            OR branch IN (FROM touching));

        CREATE TABLE layout.edges AS
        SELECT DISTINCT node, hash(role, p, if(starts_with(g, '_:'), '', g)) AS edge, other FROM (
            SELECT s AS node, 's' AS role, p, g, o AS other FROM layout.rest
            UNION ALL SELECT o, 'o', p, g, s FROM layout.rest
            UNION ALL SELECT g, 'g', p, g, unnest([s, o]) FROM layout.rest WHERE starts_with(g, '_:')
        ) SEMI JOIN layout.colours USING (node)""")
    told_apart = 0
    for _ in range(_MOST_ROUNDS):
        db.execute("""
            CREATE OR REPLACE TABLE layout.colours AS
            SELECT e.node, hash(sum(hash(edge::VARCHAR || ' ' ||
                       if(starts_with(other, '_:'), coalesce(colour, 0)::VARCHAR, other)))::VARCHAR) AS colour
            FROM layout.edges e LEFT JOIN layout.colours c ON c.node = other GROUP BY e.node""")
        before, told_apart = told_apart, number_of(db, "SELECT count(DISTINCT colour) FROM layout.colours")
        if told_apart == before:
            break
