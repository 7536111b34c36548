"""Takes a run's changes back, in the database."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from hashlib import sha256
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from clustering.errors import InputError
from reconcile.parallel.executors import calls_in_order
from reconcile.rdf import changes, vocabulary
from reconcile.rdf.nesting import DEEPEST, batch_count, batches, find_nesting, label_roots
from reconcile.rdf.statements import LABELLED
from reconcile.rdf.terms import sql_terms, term
from reconcile.read.reverting.matching import MATCHED, READ, match_batch, read_changes
from reconcile.read.reverting.runs import IS_CHANGE, RUN_OF_CHANGE
from reconcile.store.sql import create_table, insert, number_of, parquet

# A change holds about this many statements.
_STATEMENTS_IN_A_CHANGE = 10


def undo(db: DuckDBPyConnection, tables: Sequence[Path], runs: Iterable[str], name: str, executor: Executor) -> int:
    """Take back the changes of these runs, and return how many of their statements have been deleted or edited since.

    `tables` are the quads of a graph and of its provenance. It leaves `reverted(s, p, o, g)`; `replacements(old,
    new)`; `removed(s, p, o, g)`, the runs' own statements that end in a term; and `undone(s, p, o, g)`, which is
    `reverted` with the nodes that reading made still in place.
    """
    # Labels follow from the tables' names, since mentions that were found in an earlier run refer to them.
    scope = "_:r" + sha256(repr([table.name for table in tables]).encode()).hexdigest()[:12]
    create_table(db, "runs", {"run": str}, ((run,) for run in runs))
    for table, columns in (READ | MATCHED).items():
        create_table(db, table, columns, ())
    db.execute(_PARTS.format(source=parquet(tables)))
    count = 1 + _STATEMENTS_IN_A_CHANGE * (batch_count(db, "recorded") - 1)
    try:
        _run_batches(db, executor, read_changes, f"{scope}c", batches(db, count, recorded="s"))
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{name}: its provenance is damaged ({error}). Use a copy that was not edited.") from None
    db.execute(_WITHOUT_NOTES)
    # A written statement may lie a little deeper than any that was read.
    find_nesting(db, "without_notes", "SELECT node FROM tagged", DEEPEST + 10)
    db.execute(_CHANGED)
    parts = batches(db, batch_count(db, "changed"), changed="root", pointing="root", digests="root")
    _run_batches(db, executor, match_batch, f"{scope}m", parts)
    db.execute(_REVERTED.format(scope=scope))
    return number_of(db, "SELECT coalesce(sum(number), 0) FROM missing")


def _run_batches(
    db: DuckDBPyConnection,
    executor: Executor,
    work: Callable[..., dict[str, pa.Table]],
    prefix: str,
    parts: Iterable[list[pa.Table]],
) -> None:
    calls = (partial(work, f"{prefix}{number}x", *part) for number, part in enumerate(parts))
    for made in calls_in_order(executor, calls):
        for name, table in made.items():
            insert(db, name, table)


_PARTS = f"""
CREATE OR REPLACE TEMP VIEW source AS SELECT s, p, o, g FROM {{source}};

CREATE OR REPLACE TEMP TABLE recorded AS
SELECT DISTINCT s, p, o FROM source WHERE {IS_CHANGE} AND {RUN_OF_CHANGE} IN (FROM runs);

CREATE OR REPLACE TEMP TABLE of_the_runs AS
SELECT run AS node FROM runs UNION SELECT s FROM recorded
UNION SELECT s FROM source WHERE p = '{term("prov:wasGeneratedBy")}' AND prefix(s, '_') AND o IN (FROM runs);

CREATE OR REPLACE TEMP TABLE tagged AS
SELECT s AS node, '{LABELLED}' || min(o)[2:-2] AS label FROM source WHERE p = '{changes.NODE}' GROUP BY s
"""

# The keys on a replaced URI are those of the input, so they can go: they come back with the rest of its description.
_WITHOUT_NOTES = f"""
DELETE FROM tagged WHERE label NOT IN (
    SELECT unnest([s, o, g]) FROM restored UNION ALL SELECT unnest([s, o, g]) FROM repointed
    UNION ALL SELECT unnest([old, new]) FROM replacements UNION ALL SELECT root FROM digests
    UNION ALL SELECT node FROM stand_ins
) AND EXISTS (FROM source WHERE p = '{changes.FOLLOWS}');

CREATE OR REPLACE TEMP VIEW without_notes AS
FROM source WHERE s NOT IN (FROM of_the_runs)
AND NOT (p = '{changes.NODE}' AND s IN (SELECT node FROM tagged))
AND NOT (s IN (SELECT holder FROM replacements) AND (
    p IN {sql_terms(vocabulary.MENTIONS_OWN)} AND NOT prefix(o, '_') AND s NOT IN (
        SELECT holder FROM replacements WHERE holder = old)
    OR p = '{term("dcterms:isReplacedBy")}' AND o IN (SELECT new FROM replacements)
    OR p = '{term("bf:note")}' AND o IN (FROM of_the_runs)
))
"""


def _labelled(column: str) -> str:
    return f"coalesce((SELECT label FROM tagged WHERE tagged.node = {column}), {label_roots(column)})"


_CHANGED = f"""
CREATE OR REPLACE TEMP TABLE changed_nodes AS
WITH roots AS MATERIALIZED (
    SELECT coalesce(node, root) AS node, root FROM (SELECT root FROM digests UNION SELECT root FROM repointed)
    LEFT JOIN tagged ON label = root
)
FROM roots UNION ALL SELECT nested.node, roots.root FROM nested JOIN roots ON roots.node = nested.root;

CREATE OR REPLACE TEMP TABLE changed AS
SELECT root, {_labelled("s")} AS s, p, {_labelled("o")} AS o, {_labelled("g")} AS g
FROM without_notes JOIN changed_nodes ON node = s;

CREATE OR REPLACE TEMP TABLE pointing AS
SELECT root, s, p, o, g, if(old != new, new, '') AS o_new FROM repointed LEFT JOIN replacements ON old = o;

CREATE OR REPLACE TEMP TABLE labels AS
SELECT label, node FROM tagged UNION SELECT label, '_:' || label[{len(LABELLED) + 1}:] FROM (
    SELECT unnest([s, o, g]) AS label FROM changed
) WHERE prefix(label, '{LABELLED}') AND label NOT IN (SELECT label FROM tagged);

DROP TABLE repointed; DROP TABLE nested
"""


def _node(column: str) -> str:
    """Return SQL for the node that a label stands for. A blank node that was replaced is no longer in the graph."""
    made_anew = f"if(prefix({column}, '{LABELLED}'), '{{scope}}' || {column}[3:], {column})"
    return f"coalesce((SELECT min(labels.node) FROM labels WHERE label = {column}), {made_anew})"


_REVERTED = f"""
UPDATE replacements SET old = {_node("old")}, new = {_node("new")} WHERE prefix(old, '_');
UPDATE stand_ins SET node = {_node("stand_ins.node")} WHERE prefix(node, '_');
UPDATE restored SET s = {_node("s")}, o = {_node("o")}, g = {_node("g")}
WHERE prefix(s, '{LABELLED}') OR prefix(o, '{LABELLED}') OR prefix(g, '{LABELLED}');
UPDATE removed SET s = {_node("s")}, o = {_node("o")} WHERE prefix(s, '_') OR prefix(o, '_');

CREATE OR REPLACE TEMP VIEW undone AS
FROM without_notes ANTI JOIN changed_nodes ON node = s UNION ALL FROM restored;

CREATE OR REPLACE TEMP VIEW reverted AS
SELECT coalesce(a.original, s) AS s, p, coalesce(b.original, o) AS o, g FROM undone
LEFT JOIN stand_ins AS a ON a.node = s LEFT JOIN stand_ins AS b ON b.node = o
WHERE NOT prefix(coalesce(a.original, ''), '"')
"""
