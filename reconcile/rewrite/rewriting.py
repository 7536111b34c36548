"""Applies the plan to the quads, so that a merged entity reads as one description and nothing is lost.

It leaves the views `enriched` and `provenance`, both `(s, p, o, g)`, and the table `merged(s)`. The statements of a
mention go to its entity, except that:

- its own keys and `bf:source` stay on its replaced URI;
- labels other than the entity's become `skos:altLabel`;
- a merged Work's `bf:adminMetadata`, and any relation that would now be a loop, go to its record's Instance.
"""

from collections.abc import Sequence
from concurrent.futures import Executor

from reconcile.model.resolution import Resolution
from reconcile.rdf import vocabulary
from reconcile.rdf.terms import sql_terms, term
from reconcile.rewrite.plan import register_plan
from reconcile.rewrite.statements import AUTHORITY, LABEL, run_statements
from reconcile.store.sql import create_table
from reconcile.store.workspace import Workspace


def rewrite(
    workspace: Workspace, resolution: Resolution, base: str, sources: Sequence[str], executor: Executor
) -> None:
    """Make the database's views of the rewritten graph and of its provenance."""
    db = workspace.db
    register_plan(db, resolution, base, executor, workspace.scratch)
    create_table(db, "run", dict.fromkeys("spo", str), run_statements(base, sources))
    for step in (_OWN, _LOOPS, _KEYS, _LABELS, _COMPONENTS, _PROVENANCE, _ENRICHED):
        db.execute(step)


_MARC_KEY = term("bflc:marcKey")
_MARC_KEYS = sql_terms(f"bflc:marcKey {vocabulary.NAME_MARC_KEYS}")
_MENTIONS_OWN = sql_terms(f"bflc:marcKey {vocabulary.NAME_MARC_KEYS} {vocabulary.NAME_MATCH_KEYS} bf:source")
_LABELS_OF_ALL = sql_terms(vocabulary.LABELS)
_ADMIN = term("bf:adminMetadata")
_RELATION, _RELATED = sql_terms("bf:relation bflc:relationship"), sql_terms("bf:associatedResource bf:relatedTo")
_NOTED = sql_terms("dcterms:isReplacedBy bf:note rdf:type rdfs:label prov:wasGeneratedBy")
# These name an authority's record or another library's node as such, and not the entity.
_UNMAPPED = sql_terms("madsrdf:isIdentifiedByAuthority owl:sameAs skos:exactMatch skos:closeMatch rdf:value rdf:type")


def _text(column: str) -> str:
    """Return SQL for a literal's text, as near as is needed to tell whether it is a given label."""
    return f"""rtrim(nfc_normalize(replace(regexp_extract({column}, '^"(.*)"', 1), '\\"', '"')), '.,;: ')"""


def _bare(column: str) -> str:
    """Return SQL for a heading without subfield codes and punctuation."""
    return f"regexp_replace({column}, '\\$.|[ .,;:]+', '', 'g')"


# The statements that do not simply follow their node.
_OWN = f"""
CREATE OR REPLACE TEMP TABLE own AS
SELECT DISTINCT s, p, o, g, new, holder, home, level, gives_label FROM quads JOIN moves ON s = old
WHERE p IN {_MENTIONS_OWN} OR p IN {_LABELS_OF_ALL}
"""

# Each row redirects one statement: its new subject and object.
_LOOPS = f"""
CREATE OR REPLACE TEMP TABLE redirected AS
WITH works AS MATERIALIZED (
    SELECT work.old, work.new, coalesce(instance.new, work.home) AS home FROM moves AS work
    LEFT JOIN moves AS instance ON instance.old = work.home AND instance.level = 'instance' WHERE work.home != ''
),
said AS MATERIALIZED (
    SELECT DISTINCT s, p, o FROM quads WHERE s IN (SELECT old FROM works) OR (prefix(s, '_') AND p IN {_RELATED})
), indirect AS MATERIALIZED (
    SELECT a.s, a.p, a.o AS relation, b.p AS related, b.o, one.home AS from_home, other.home AS to_home
    FROM said AS a JOIN said AS b ON a.o = b.s JOIN works AS one ON a.s = one.old JOIN works AS other ON b.o = other.old
    WHERE a.p IN {_RELATION} AND b.p IN {_RELATED} AND one.new = other.new AND one.old != other.old
)
SELECT s, p, o, min(new_s) AS new_s, min(new_o) AS new_o FROM (
    SELECT s, p, o, home AS new_s, o AS new_o FROM said JOIN works ON s = old WHERE p = '{_ADMIN}'
    UNION ALL SELECT s, p, o, one.home, other.home FROM said JOIN works AS one ON s = one.old
        JOIN works AS other ON o = other.old WHERE one.new = other.new AND s != o AND p NOT IN {_UNMAPPED}
    UNION ALL SELECT s, p, relation, from_home, relation FROM indirect
    UNION ALL SELECT relation, related, o, relation, to_home FROM indirect
) GROUP BY ALL
"""

# One MARC key: the authority's, else the plainest of those that spell the label. A concept also keeps its scheme.
_KEYS = f"""
CREATE OR REPLACE TEMP TABLE kept AS
SELECT node AS s, '{_MARC_KEY}' AS p, marc_key AS o FROM descriptions WHERE marc_key != ''
UNION ALL (
    SELECT new, p, o FROM own JOIN descriptions ON new = node
    WHERE p IN {_MARC_KEYS} AND marc_key = '' AND (own.level != 'agent' OR NOT regexp_matches(o, '\\$[tvxyz]'))
    QUALIFY row_number() OVER (
        PARTITION BY new
        ORDER BY NOT prefix({_bare("o[7:]")}, {_bare("label")}), NOT gives_label,
            o[2:4] IN ('880', '400'), strlen(o), o, p
    ) = 1
)
UNION ALL SELECT DISTINCT new, p, o FROM own WHERE level = 'subject' AND p = '{term("bf:source")}' AND o[1] = '<'
"""

_LABELS = f"""
CREATE OR REPLACE TEMP TABLE labels AS
WITH given AS MATERIALIZED (SELECT * FROM own WHERE p IN {_LABELS_OF_ALL}),
chosen AS MATERIALIZED (
    SELECT new, p, first(o ORDER BY {_text("o")} != rtrim(label, '.,;: '), o != label_term, NOT gives_label, o) AS o,
        bool_or(label = '' OR {_text("o")} = rtrim(label, '.,;: ')) AS fits
    FROM given JOIN descriptions ON new = node GROUP BY ALL
)
SELECT given.new AS s, if(fits AND given.o = chosen.o, p, '{term("skos:altLabel")}') AS p, given.o, g
FROM given JOIN chosen USING (new, p)
UNION ALL SELECT node, '{LABEL}', label_term, '' FROM descriptions
WHERE label != '' AND node NOT IN (SELECT new FROM chosen WHERE p = '{LABEL}' AND fits)
"""

_COMPONENTS = f"""
INSERT INTO added
WITH RECURSIVE lists AS MATERIALIZED (
    SELECT DISTINCT s, p, o FROM quads WHERE EXISTS (SELECT 1 FROM components)
    AND p IN {sql_terms(f"madsrdf:componentList rdf:first rdf:rest {vocabulary.LABELS}")}
), cells(node, cell) AS (
    SELECT s, o FROM lists WHERE p = '{term("madsrdf:componentList")}' AND s IN (SELECT node FROM components)
    UNION SELECT node, o FROM cells JOIN lists ON s = cell AND p = '{term("rdf:rest")}'
)
SELECT DISTINCT part.o, '{AUTHORITY}', authority FROM cells
JOIN lists AS part ON part.s = cell AND part.p = '{term("rdf:first")}' AND part.o[1] = '_'
JOIN lists AS named ON named.s = part.o AND named.p IN {_LABELS_OF_ALL}
JOIN components ON components.node = cells.node AND {_text("named.o")} = rtrim(label, '.,;: ')
UNION ALL SELECT s, p, o FROM component_lists
WHERE entity NOT IN (SELECT entity FROM components JOIN cells USING (node))
"""

# A node that keeps its URI needs a holder only if something has to leave it.
_PROVENANCE = f"""
CREATE OR REPLACE TEMP TABLE left_behind AS
SELECT holder AS s, p, o, g FROM own WHERE p IN {_MENTIONS_OWN}
AND NOT (s = new AND g = '' AND (s, p, o) IN (SELECT (s, p, o) FROM kept));

CREATE OR REPLACE TEMP TABLE replaced AS
SELECT holder, new, min(note) AS note, '_:note' || md5(holder || new) AS blank FROM moves
WHERE old != new OR holder IN (SELECT s FROM left_behind UNION ALL SELECT new_s FROM redirected) GROUP BY holder, new;

CREATE OR REPLACE TEMP VIEW provenance AS
SELECT * FROM left_behind
-- A note's statements stand together, which makes it much quicker to nest.
UNION ALL SELECT unnest([holder, holder, blank, blank, blank]), unnest([{_NOTED[1:-1]}]),
    unnest([new, blank, '{term("bf:Note")}', note, (SELECT min(s) FROM run)]), '' FROM replaced
UNION ALL SELECT *, '' FROM run WHERE EXISTS (SELECT 1 FROM replaced)
"""

_ENRICHED = f"""
CREATE OR REPLACE TEMP TABLE merged AS SELECT node AS s FROM descriptions;

CREATE OR REPLACE TEMP TABLE mapping AS SELECT old, new FROM moves;

CREATE OR REPLACE TEMP VIEW enriched AS
SELECT coalesce(new_s, subject.new, s) AS s, p, coalesce(new_o, if(p IN {_UNMAPPED}, o, object.new), o) AS o, g
FROM (SELECT s, p, o, g FROM quads UNION ALL SELECT *, '' FROM added)
LEFT JOIN redirected USING (s, p, o)
LEFT JOIN mapping AS subject ON s = subject.old LEFT JOIN mapping AS object ON o = object.old
WHERE subject.old IS NULL OR NOT (p IN {_MENTIONS_OWN} OR p IN {_LABELS_OF_ALL})
UNION ALL SELECT *, '' FROM kept
UNION ALL SELECT * FROM labels
"""
