"""Applies the plan to the quads. Only the statements that change leave the database.

It leaves the views `enriched` and `provenance`, both `(s, p, o, g)`.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path

from reconcile.model.resolution import Resolution
from reconcile.rdf import changes
from reconcile.rdf.nesting import find_nesting
from reconcile.rdf.statements import LABELLED, UNMAPPED_NAMES
from reconcile.rdf.terms import sql_terms, term
from reconcile.read.reverting.inputs import EarlierRuns
from reconcile.rewrite.editing import NEW_BLANK, Part
from reconcile.rewrite.headings import MARC_KEY
from reconcile.rewrite.kept_edits import edit_descriptions
from reconcile.rewrite.plan import register_plan
from reconcile.rewrite.provenance import record_run
from reconcile.rewrite.statements import EXPRESSION_OF, HAS_EXPRESSION
from reconcile.rewrite.works import TODAY
from reconcile.store.sql import parquet, sql_path
from reconcile.store.workspace import Input, Workspace


def rewrite(
    workspace: Workspace, inputs: Sequence[Input], resolution: Resolution, base: str, sources: Sequence[str],
    executor: Executor, revertible: bool,
) -> None:  # fmt: skip
    """Make the database's views of the rewritten graph and of its provenance.

    A graph that is not `revertible` keeps only what its records said of the entities that they share.
    """
    db = workspace.db
    register_plan(db, resolution, base, executor, workspace.scratch)
    for step in _HOLDERS, _OPUSES, _MADE_BY_READING:
        db.execute(step.format(minted=sql_path(f"<{base}mention/")))
    find_nesting(db, "quads", _ROOTS)
    marked, untouched, edited = (workspace.scratch / f"{name}.parquet" for name in ("marked", "untouched", "edited"))
    for step in _TOUCHED_NODES, _touched(marked, untouched), _LABELS, _edited(edited), _LABELLED:
        db.execute(step)
    marked.unlink()
    edit_descriptions(db, workspace.folder("edits"), executor)
    db.execute(_PARTS)
    edited.unlink()
    db.execute(_MORE_CHANGES if revertible else _FEWER_CHANGES)
    earlier = EarlierRuns(db, [workspace.root / file.quads for file in inputs])
    today = record_run(db, base, sources, earlier, revertible)
    earlier.create_additions("SELECT old, new FROM moves")
    db.execute(_ENRICHED.format(today=sql_path(today)))


_UNMAPPED = sql_terms(UNMAPPED_NAMES)


def _labelled(column: str) -> str:
    """Return SQL for a term under the label that the changes know it by."""
    return f"coalesce((SELECT label FROM labels WHERE labels.node = {column}), {column})"


# Two mentions can have one key, and an older output may already use the URI.
_HOLDERS = f"""
UPDATE moves SET holder = holder[:-2] || '-' || number || '>' FROM (
    SELECT position, row_number() OVER (PARTITION BY holder ORDER BY position) - 1 + taken AS number FROM (
        SELECT position, holder, (holder IN (SELECT s FROM quads WHERE prefix(s, {{minted}})))::INTEGER * 1000 AS taken
        FROM moves WHERE holder != old
    )
) AS numbered WHERE numbered.position = moves.position AND number > 0;

UPDATE moves SET home = instance.new FROM moves AS instance WHERE instance.old = moves.home;

UPDATE moves SET profiled = true WHERE home IN (
    SELECT coalesce(new, s) FROM quads LEFT JOIN moves ON old = s
    WHERE p = '{term("rdf:type")}' AND o IN {sql_terms("bf:Print bf:Electronic")}
)
"""

# A Work has one `bf:expressionOf`. If that is a Hub of its record's which does not lead on to the Opus, the Opus
# points to the Work instead.
_OPUSES = f"""
INSERT INTO added
WITH stated AS (
    SELECT coalesce(a.new, s) AS node, coalesce(b.new, o) AS hub FROM quads
    LEFT JOIN moves AS a ON a.old = s LEFT JOIN moves AS b ON b.old = o WHERE p = '{EXPRESSION_OF}'
), reached AS (
    SELECT work.node, work.opus, count(hub) AS hubs, bool_and(coalesce(above.opus, hub) = work.opus) AS leads_on
    FROM opuses AS work LEFT JOIN stated ON stated.node = work.node AND hub != work.node
    LEFT JOIN opuses AS above ON above.node = hub GROUP BY ALL
)
SELECT node, node, '{EXPRESSION_OF}', opus FROM reached WHERE hubs = 0
UNION ALL SELECT opus, opus, '{HAS_EXPRESSION}', node FROM reached WHERE hubs > 0 AND NOT leads_on
UNION ALL SELECT hub, hub, '{MARC_KEY}', to_json(coalesce(name_key, name) || title)::TEXT FROM hub_keys
LEFT JOIN moves ON old = creator LEFT JOIN descriptions ON node = new
"""

_MADE_BY_READING = """
CREATE OR REPLACE TEMP TABLE stand_ins AS
SELECT if(agent = node, hub, agent) AS node, node AS original FROM agent_and_hub
UNION SELECT node, o FROM typed_agents
"""

_ROOTS = """
SELECT unnest([old, home]) FROM moves UNION ALL SELECT unnest([root, o]) FROM added UNION ALL SELECT node FROM stand_ins
"""

# A statement is touched, with all that is nested in it, if its subject becomes an entity or it points to such a node.
_TOUCHED_NODES = f"""
CREATE OR REPLACE TEMP TABLE pointing AS SELECT s, p, o, g FROM quads
SEMI JOIN (SELECT old FROM moves WHERE old != new) ON o = old WHERE p NOT IN {_UNMAPPED} OR prefix(o, '_');

CREATE OR REPLACE TEMP TABLE pointing_trees AS
SELECT DISTINCT top FROM nested SEMI JOIN pointing ON node = s ANTI JOIN moves ON old = root;

CREATE OR REPLACE TEMP TABLE touched_nodes AS SELECT old AS node, new AS entity FROM moves;

INSERT INTO touched_nodes SELECT node, new FROM nested JOIN moves ON old = root;

INSERT INTO touched_nodes SELECT node, root FROM nested SEMI JOIN pointing_trees USING (top);

CREATE OR REPLACE TEMP TABLE touched_tops AS
FROM pointing ANTI JOIN touched_nodes ON s = node
UNION SELECT s, p, o, g FROM quads SEMI JOIN pointing_trees ON o = top;

DROP TABLE pointing; DROP TABLE pointing_trees
"""


def _touched(marked: Path, untouched: Path) -> str:
    """Return SQL that makes the views `touched` and `untouched`, over these two files.

    The quads are joined with the touched nodes only once. A join that spills shuffles its rows, so the untouched ones
    are put back in order: the writer is much quicker when a blank node's statements stand together.
    """
    return f"""
        COPY (
            SELECT entity, s, p, o, g, position FROM (SELECT *, row_number() OVER () AS position FROM quads)
            LEFT JOIN touched_nodes ON s = node
        ) TO {sql_path(marked)};

        DROP TABLE touched_nodes;

        CREATE OR REPLACE TEMP VIEW touched AS
        SELECT entity, s, p, o, g, false AS is_new FROM {parquet([marked])} WHERE entity NOT NULL
        UNION ALL SELECT s, s, p, o, g, false FROM touched_tops
        UNION ALL SELECT root, s, p, o, '', true FROM added;

        COPY (
            SELECT s, p, o, g FROM {parquet([marked])} ANTI JOIN touched_tops USING (s, p, o, g)
            WHERE entity IS NULL ORDER BY position
        ) TO {sql_path(untouched)};

        CREATE OR REPLACE TEMP VIEW untouched AS FROM {parquet([untouched])}"""


# A blank root's label follows from what is said of it, since its label in the input means nothing.
_LABELS = f"""
CREATE OR REPLACE TEMP TABLE blank_roots AS
SELECT DISTINCT node FROM (
    SELECT unnest([s, o, g]) AS node FROM touched WHERE NOT is_new UNION ALL ({_ROOTS})
) WHERE prefix(node, '_') AND node NOT IN (SELECT node FROM nested UNION ALL SELECT s FROM added WHERE s != root);

CREATE OR REPLACE TEMP TABLE under_roots AS
SELECT node, node AS root FROM blank_roots
UNION ALL SELECT node, root FROM nested WHERE root IN (FROM blank_roots);

CREATE OR REPLACE TEMP TABLE labels AS
WITH said AS (
    SELECT root AS node, sum(DISTINCT hash(p, if(prefix(o, '_'), '', o))) AS colour
    FROM quads JOIN under_roots ON node = s GROUP BY ALL
), coloured AS (
    SELECT node, concat(holder, ' ', colour) AS colour
    FROM blank_roots LEFT JOIN said USING (node) LEFT JOIN moves ON old = node
)
SELECT node, '{LABELLED}' || md5(colour || ' ' || row_number() OVER (PARTITION BY colour ORDER BY node))[:16] AS label
FROM coloured;

DROP TABLE nested; DROP TABLE blank_roots; DROP TABLE under_roots
"""


def _edited(file: Path) -> str:
    """Return SQL that makes the view `edited`, over this file: what is touched, with labels and new objects.

    As a mere view, its join would spill together with that of each query on it, and could run out of memory.
    """
    return f"""
        COPY (
            SELECT coalesce(e.label, entity) AS entity, coalesce(a.label, s) AS s, p, coalesce(b.label, o) AS o,
                coalesce(c.label, g) AS g, is_new, coalesce(new, '') AS o_new
            FROM touched LEFT JOIN (SELECT old, new FROM moves WHERE old != new) ON old = o
            LEFT JOIN labels AS e ON e.node = entity LEFT JOIN labels AS a ON a.node = s
            LEFT JOIN labels AS b ON b.node = o LEFT JOIN labels AS c ON c.node = g
        ) TO {sql_path(file)};

        DROP VIEW touched; DROP TABLE touched_tops;

        CREATE OR REPLACE TEMP VIEW edited AS FROM {parquet([file])}"""


_LABELLED = f"""
CREATE OR REPLACE TEMP TABLE members AS
SELECT * REPLACE ({_labelled("new")} AS new, {_labelled("old")} AS old, {_labelled("home")} AS home, '' AS note,
    row_number() OVER (PARTITION BY new ORDER BY position) AS position)
FROM moves;

CREATE OR REPLACE TEMP TABLE entities AS SELECT * REPLACE ({_labelled("descriptions.node")} AS node) FROM descriptions;

DROP TABLE descriptions; DROP TABLE added; DROP TABLE opuses; DROP TABLE hub_keys
"""

_PARTS = f"""
DROP VIEW edited; DROP TABLE members; DROP TABLE entities;

CREATE OR REPLACE TEMP VIEW written AS SELECT s, p, o, g FROM edits WHERE part = '{Part.WRITTEN}';

CREATE OR REPLACE TEMP VIEW left_behind AS SELECT s, p, o, g FROM edits WHERE part = '{Part.LEFT_BEHIND}';

CREATE OR REPLACE TEMP VIEW merges AS SELECT p AS kind, o AS text FROM edits WHERE part = '{Part.MERGE}'
"""


def _change(terms: str, body: str) -> str:
    return f"to_json({terms} || '{changes.SEPARATOR}' || {body})::TEXT"


# `revert` takes away what the run wrote, so it must know where the input said the very same.
_MORE_CHANGES = f"""
CREATE OR REPLACE TEMP TABLE flat AS
SELECT w AS as_written, coalesce(a.node, w.s) AS s, p, coalesce(b.node, w.o) AS o, coalesce(c.node, w.g) AS g
FROM written AS w LEFT JOIN labels AS a ON a.label = w.s LEFT JOIN labels AS b ON b.label = w.o
LEFT JOIN labels AS c ON c.label = w.g WHERE NOT prefix(w.s, '{NEW_BLANK}') AND NOT prefix(w.o, '{NEW_BLANK}');

CREATE OR REPLACE TEMP TABLE said_before AS SELECT as_written.* FROM flat SEMI JOIN untouched USING (s, p, o, g);

DROP TABLE flat;

CREATE OR REPLACE TEMP TABLE more_changes AS
SELECT DISTINCT '{changes.KEPT}', {_change("s", "concat_ws(' ', g, '{', s, p, o, '}')")} FROM said_before
UNION ALL SELECT '{changes.STANDS_FOR}', {_change(_labelled("stand_ins.node"), "original")} FROM stand_ins;

CREATE OR REPLACE TEMP VIEW changes AS
FROM merges UNION ALL SELECT p, o FROM edits WHERE part = '{Part.OTHER_CHANGE}' UNION ALL FROM more_changes;

CREATE OR REPLACE TEMP VIEW tags AS
SELECT node, '{changes.NODE}', '"' || label[{len(LABELLED) + 1}:] || '"', '' FROM labels
WHERE node NOT IN (SELECT old FROM moves WHERE old != new)
"""

_FEWER_CHANGES = """
CREATE OR REPLACE TEMP VIEW changes AS FROM merges;

CREATE OR REPLACE TEMP VIEW tags AS SELECT * FROM written WHERE false
"""

_ENRICHED = f"""
CREATE OR REPLACE TEMP VIEW enriched AS
FROM untouched
UNION ALL SELECT coalesce(a.node, s), p,
    if(p = '{term("bf:creationDate")}' AND o = '{TODAY}', {{today}}, coalesce(b.node, o)), coalesce(c.node, g)
FROM written LEFT JOIN labels AS a ON a.label = s LEFT JOIN labels AS b ON b.label = o
LEFT JOIN labels AS c ON c.label = g
UNION ALL FROM tags UNION ALL FROM additions UNION ALL FROM run_in_graph
"""
