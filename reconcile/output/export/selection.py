"""Finds the records of a graph in the database, and hands them out in batches with all that they point to."""

from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa
from duckdb import DuckDBPyConnection

from reconcile.rdf.nesting import find_nesting, label_roots
from reconcile.rdf.statements import LABELLED
from reconcile.rdf.terms import sql_terms, term
from reconcile.store.sql import fetch, number_of

RECORDS_PER_BATCH = 100
FARTHEST = 5
"""How many named nodes away from its Work or Instance a description reaches."""


class RecordBatch(NamedTuple):
    """Some records, and the statements of every node that they reach."""

    records: pa.Table
    """Each one's `number`, `instance` and `work`, and its `parts`: secondary Instances and Items."""
    quads: pa.Table
    nodes: pa.Table
    """Each `node` with its `entity`, whether that has `more` statements, and whether it `is_record`."""


def select_records(db: DuckDBPyConnection) -> int:
    """Prepare the batches from the tables `undone`, `replacements` and `removed`, and return the number of records."""
    db.execute(_DESCRIBED)
    find_nesting(db, "described", _ROOTS)
    for step in _ROOTED, _RECORDS.format(size=RECORDS_PER_BATCH), _REACH:
        db.execute(step)
    for distance in range(FARTHEST):
        db.execute(_FARTHER.format(distance=distance))
    db.execute(_BATCHES)
    return number_of(db, "SELECT count(*) FROM records")


def record_batches(db: DuckDBPyConnection, records: int) -> Iterator[RecordBatch]:
    """Yield the batches in the order of the Instances' URIs."""
    for number in range(-(-records // RECORDS_PER_BATCH)):
        tables = ("records", "batch_quads", "batch_nodes")
        yield RecordBatch(
            *(fetch(db, f"SELECT * EXCLUDE (batch) FROM {name} WHERE batch = {number}") for name in tables)
        )


_TYPE, _EXPRESSION_OF = term("rdf:type"), term("bf:expressionOf")
_INSTANCE_OF, _HAS_INSTANCE = term("bf:instanceOf"), term("bf:hasInstance")
_LINKS = sql_terms("madsrdf:isIdentifiedByAuthority owl:sameAs skos:exactMatch skos:closeMatch")
OPUS = "<urn:opus>"
"""Stands for a `bf:expressionOf` that the run gave a Work, and which its record did not have."""

# Of what the run wrote, a record takes its entities' links to authorities, and the name of its Opus.
_DESCRIBED = f"""
CREATE OR REPLACE TEMP TABLE given AS
SELECT coalesce(old, s) AS s, if(p = '{_EXPRESSION_OF}', '{OPUS}', p) AS p, o
FROM removed LEFT JOIN replacements ON new = s WHERE p IN {_LINKS} OR p = '{_EXPRESSION_OF}';

INSERT INTO given SELECT s, p, o FROM removed
WHERE p IN {sql_terms("rdf:type rdfs:label bflc:marcKey")} AND s IN (SELECT o FROM given WHERE p = '{OPUS}')
AND s NOT IN (SELECT old FROM replacements);

CREATE OR REPLACE TEMP VIEW described AS SELECT s, p, o, '' AS g FROM undone UNION ALL SELECT *, '' FROM given
"""

_ROOTS = f"""
SELECT old FROM replacements UNION ALL SELECT s FROM given
UNION ALL SELECT unnest([s, o]) FROM described WHERE p = '{_INSTANCE_OF}'
"""

_ROOTED = f"""
CREATE OR REPLACE TEMP TABLE rooted AS
SELECT coalesce(if(prefix(root, '_'), '{LABELLED}' || root[3:], root), {label_roots("s")}) AS root,
    {label_roots("s")} AS s, p, {label_roots("o")} AS o
FROM described LEFT JOIN nested ON nested.node = s;

CREATE OR REPLACE TEMP TABLE entities AS
SELECT {label_roots("old")} AS node, {label_roots("new")} AS entity, new NOT IN (SELECT old FROM replacements) AS more
FROM replacements WHERE old != new;

DROP TABLE nested
"""

# An Instance is a record unless it is another form within a record (an 856), or belongs to a work that is only cited
# (a 776). Before version 2.2 the converter marks the first kind only by the tag in its URI.
_RECORDS = f"""
CREATE OR REPLACE TEMP TABLE instances AS
WITH works AS (
    SELECT if(p = '{_INSTANCE_OF}', s, o) AS instance, min(if(p = '{_INSTANCE_OF}', o, s)) AS work FROM rooted
    WHERE p IN ('{_INSTANCE_OF}', '{_HAS_INSTANCE}') AND o[1] != '"' GROUP BY ALL
), typed AS (
    SELECT s AS instance, bool_or(o = '{term("bflc:SecondaryInstance")}') AS secondary FROM rooted
    WHERE s = root
    AND (p = '{_INSTANCE_OF}' OR p = '{_TYPE}' AND o IN {sql_terms("bf:Instance bflc:SecondaryInstance")})
    GROUP BY ALL
), administered AS MATERIALIZED (SELECT s FROM rooted WHERE p = '{term("bf:adminMetadata")}'),
cited AS MATERIALIZED (SELECT o FROM rooted WHERE p IN {sql_terms("bf:associatedResource bf:relatedTo")})
SELECT instance, coalesce(work, '') AS work,
    secondary OR regexp_matches(instance, '#Instance[0-9]{{{{3}}}}-') AS secondary,
    instance IN (FROM administered) OR coalesce(work IN (FROM administered) OR work NOT IN (FROM cited), true) AS own
FROM typed LEFT JOIN works USING (instance);

CREATE OR REPLACE TEMP TABLE records AS
WITH principal AS (
    SELECT instance, work, row_number() OVER (ORDER BY instance) AS number FROM instances WHERE own AND NOT secondary
), parts AS (
    SELECT principal.instance, other.instance AS part FROM principal JOIN instances AS other USING (work)
    WHERE secondary AND work != ''
    UNION SELECT o, s FROM rooted WHERE p = '{term("bf:itemOf")}' AND s = root
)
SELECT number, instance, work, coalesce(list(part ORDER BY part) FILTER (part NOT NULL), []) AS parts,
    (number - 1) // {{size}} AS batch
FROM principal LEFT JOIN parts USING (instance) GROUP BY number, instance, work ORDER BY number
"""

# A description names another record, but does not go on from there.
_REACH = f"""
CREATE OR REPLACE TEMP TABLE record_nodes AS SELECT DISTINCT unnest([instance, work]) AS node FROM records;

CREATE OR REPLACE TEMP TABLE edges AS
SELECT DISTINCT root AS node, o AS target FROM rooted WHERE o IN (SELECT root FROM rooted)
AND NOT (p = '{_HAS_INSTANCE}' AND o IN (FROM record_nodes)) AND p != '{term("bf:hasExpression")}';

CREATE OR REPLACE TEMP TABLE reach AS
SELECT DISTINCT batch, unnest([instance, work] || parts) AS node, 0 AS distance FROM records;

INSERT INTO edges SELECT entities.node, target FROM entities JOIN edges ON edges.node = entity WHERE more
"""

_FARTHER = """
INSERT INTO reach SELECT batch, target, {distance} + 1 FROM (
    SELECT batch, target FROM reach JOIN edges USING (node)
    WHERE distance = {distance} AND (distance = 0 OR node NOT IN (FROM record_nodes))
    EXCEPT SELECT batch, node FROM reach
)
"""

_BATCHES = """
CREATE OR REPLACE TEMP TABLE batch_nodes AS
SELECT batch, node, coalesce(entity, node) AS entity, coalesce(more, false) AS more,
    node IN (FROM record_nodes) AS is_record
FROM reach LEFT JOIN entities USING (node) ORDER BY batch;

CREATE OR REPLACE TEMP TABLE batch_quads AS
SELECT batch, s, p, o, '' AS g FROM rooted JOIN (
    SELECT batch, node FROM batch_nodes UNION SELECT batch, entity FROM batch_nodes WHERE more
) ON node = root ORDER BY batch;

DROP TABLE rooted; DROP TABLE edges; DROP TABLE reach
"""
