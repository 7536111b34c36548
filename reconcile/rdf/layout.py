"""Decides, in SQL, which blank nodes are written inside which subject, and cuts the subjects into ordered parts."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from reconcile.rdf.descriptions import ANONYMOUS, LABELLED, NESTED, Part
from reconcile.rdf.sql import sql_path
from reconcile.rdf.terms import term

# Deeper nodes are written under a label, since parsers that recurse have limits too.
DEEPEST_NESTING = 40
SUBJECTS_IN_A_PART = 4000

_MOST_ROUNDS = 12
_TABLES = ("subjects", "links", "once", "nested", "placed", "loose", "edges", "colours", "labels", "roots")


def lay_out(db: DuckDBPyConnection, table: str, folder: Path, tidy: str | None, graphs: bool) -> list[Part]:
    """Write each part's statements under `folder`. No choice depends on the order of rows or on a blank label."""
    _nest(db, table, graphs)
    labelled = _label(db, table)
    db.execute(f"""
        CREATE TEMP TABLE layout_roots AS
        SELECT *, (row_number() OVER (ORDER BY replaced, graph, starts_with(s, '_:'), colour, s) - 1) AS place
        FROM (
            SELECT r.g, r.s, replaced, a.colour, coalesce(b.label, r.g) AS graph, coalesce(a.label, r.s) AS subject,
                   {f"r.s IN (SELECT s FROM {tidy})" if tidy else "false"} AS tidy
            FROM (FROM layout_subjects ANTI JOIN layout_nested ON s = node) r
            LEFT JOIN layout_labels a ON a.node = r.s LEFT JOIN layout_labels b ON b.node = r.g)""")
    # A subject is known by its place, and a nested node by a number below zero.
    value, join = ("coalesce(label, o)", "LEFT JOIN layout_labels l ON l.node = o") if labelled else ("o", "")
    db.execute(f"""
        CREATE TEMP TABLE layout_placed AS
        SELECT n.g, node, ~n.rowid AS id, coalesce(above, place) AS above, p,
            (place // {SUBJECTS_IN_A_PART})::INTEGER AS part
        FROM layout_nested n JOIN layout_roots r ON r.s = root AND r.g = n.g;

        COPY (
            WITH owners AS (
                SELECT g, s, place AS id, (place // {SUBJECTS_IN_A_PART})::INTEGER AS part FROM layout_roots
                UNION ALL SELECT g, node, id, part FROM layout_placed)
            SELECT id AS node, p, o, 0::BIGINT AS below, part FROM (
                SELECT g, s, p, {value} AS o FROM {table} {join}
                WHERE NOT starts_with({table}.o, '_:') {"OR label NOT NULL" if labelled else ""}
            ) JOIN owners USING (g, s)
            UNION ALL SELECT above, p, '{NESTED}', id, part FROM layout_placed
        ) TO {sql_path(folder)} (FORMAT parquet, PARTITION_BY part, WRITE_BLOOM_FILTER false);

        COPY (SELECT place, graph, subject, tidy, place // {SUBJECTS_IN_A_PART} AS part FROM layout_roots)
        TO {sql_path(folder / "subjects")} (FORMAT parquet, PARTITION_BY part)""")
    count = _number(db, "SELECT count(*) FROM layout_roots")
    db.execute("".join(f"DROP TABLE IF EXISTS layout_{name};" for name in _TABLES))
    return [
        Part(number, folder / f"part={number}", folder / "subjects" / f"part={number}")
        for number in range(-(-count // SUBJECTS_IN_A_PART))
    ]


def _nest(db: DuckDBPyConnection, table: str, graphs: bool) -> None:
    """Give each blank node that one statement refers to, and that lives in one graph, the subject above it."""
    spread = f"""
        SELECT g FROM {table} WHERE starts_with(g, '_:')
        UNION SELECT s FROM (SELECT s, g FROM layout_subjects UNION SELECT o, g FROM layout_links)
              WHERE starts_with(s, '_:') GROUP BY s HAVING count(*) > 1"""
    db.execute(f"""
        CREATE TEMP TABLE layout_outline AS
        SELECT DISTINCT g, s, p = '{term("dcterms:isReplacedBy")}' AS replaced,
            if(starts_with(o, '_:'), p, NULL) AS p, if(starts_with(o, '_:'), o, NULL) AS o FROM {table};

        CREATE TEMP TABLE layout_subjects AS
        SELECT g, s, bool_or(replaced) AS replaced FROM layout_outline GROUP BY ALL;

        CREATE TEMP TABLE layout_links AS
        SELECT o, g, any_value(s) AS parent, any_value(p) AS p, count(*) = 1 AS once
        FROM layout_outline WHERE o NOT NULL GROUP BY o, g;

        DROP TABLE layout_outline;

        CREATE TEMP TABLE layout_loose AS SELECT * FROM ({spread if graphs else "SELECT '' WHERE false"}) t(node);

        CREATE TEMP TABLE layout_once AS
        SELECT o AS node, g, parent, p FROM layout_links WHERE once AND o NOT IN (FROM layout_loose);

        CREATE TEMP TABLE layout_nested AS
        SELECT a.node, a.g, a.parent AS root, 1 AS depth, NULL::BIGINT AS above, a.p FROM layout_once a
        ANTI JOIN layout_once b ON a.parent = b.node""")
    # A recursive query would hold its join in memory, whatever the limit.
    for depth in range(1, DEEPEST_NESTING):
        deeper = f"""
            INSERT INTO layout_nested SELECT o.node, o.g, root, depth + 1, ~n.rowid, o.p FROM layout_once o
            JOIN layout_nested n ON o.parent = n.node WHERE depth = {depth}"""
        if not _number(db, deeper):
            break


def _label(db: DuckDBPyConnection, table: str) -> int:
    """Number the blank nodes that are not nested, in an order that follows from what is said of them."""
    db.execute("""
        CREATE TEMP TABLE layout_labels AS
        SELECT node, bool_or(needed) AS needed, 0::UBIGINT AS colour, '' AS label FROM (
            SELECT s AS node, false AS needed FROM layout_subjects WHERE starts_with(s, '_:')
            UNION ALL SELECT o, true FROM layout_links
            UNION ALL SELECT node, true FROM layout_loose
        ) ANTI JOIN layout_nested USING (node) GROUP BY node""")
    count = _number(db, "SELECT count(*) FROM layout_labels")
    if count:
        _colour(db, table)
        db.execute(f"""
            CREATE OR REPLACE TEMP TABLE layout_labels AS
            SELECT node, c.colour, CASE WHEN needed
                THEN '{LABELLED}' || row_number() OVER (PARTITION BY needed ORDER BY c.colour, node)
                ELSE '{ANONYMOUS}' END AS label
            FROM layout_labels JOIN layout_colours c USING (node)""")
    return count


def _colour(db: DuckDBPyConnection, table: str) -> None:
    """Hash each blank node with its neighbours' hashes, round by round, until no more are told apart."""
    db.execute(f"""
        CREATE TEMP TABLE layout_colours AS
        WITH referrers AS (
            SELECT coalesce(root, s) AS root FROM {table} LEFT JOIN layout_nested ON node = s
            WHERE o IN (SELECT node FROM layout_labels) OR {table}.g IN (SELECT node FROM layout_labels))
        SELECT node, 0::UBIGINT AS colour FROM (
            SELECT node FROM layout_labels UNION SELECT node FROM layout_nested
            WHERE root IN (SELECT node FROM layout_labels UNION FROM referrers));

        CREATE TEMP TABLE layout_edges AS
        SELECT DISTINCT node, hash(role, p, if(starts_with(g, '_:'), '', g)) AS edge, other FROM (
            SELECT s AS node, 's' AS role, p, g, o AS other FROM {table}
            UNION ALL SELECT o, 'o', p, g, s FROM {table}
            UNION ALL SELECT g, 'g', p, g, unnest([s, o]) FROM {table} WHERE starts_with(g, '_:')
        ) SEMI JOIN layout_colours USING (node)""")
    told_apart = 0
    for _ in range(_MOST_ROUNDS):
        db.execute("""
            CREATE OR REPLACE TEMP TABLE layout_colours AS
            SELECT e.node, hash(sum(hash(edge::VARCHAR || ' ' ||
                       if(starts_with(other, '_:'), coalesce(colour, 0)::VARCHAR, other)))::VARCHAR) AS colour
            FROM layout_edges e LEFT JOIN layout_colours c ON c.node = other GROUP BY e.node""")
        before, told_apart = told_apart, _number(db, "SELECT count(DISTINCT colour) FROM layout_colours")
        if told_apart == before:
            break


def _number(db: DuckDBPyConnection, query: str) -> int:
    return int(db.execute(query).fetchall()[0][0])
