"""Makes the provenance of a run: a note on each replaced URI, the changes, and a description of the run itself."""

from collections.abc import Sequence
from hashlib import sha256

from duckdb import DuckDBPyConnection

from reconcile import __version__
from reconcile.model.clock import output_stamp
from reconcile.rdf import changes
from reconcile.rdf.terms import iri, literal, sql_terms, term
from reconcile.read.reverting.inputs import EarlierRuns
from reconcile.rewrite.statements import LABEL, TYPE
from reconcile.store.sql import create_table, number_of, sql_path


def record_run(
    db: DuckDBPyConnection, base: str, sources: Sequence[str], earlier: EarlierRuns, revertible: bool
) -> str:
    """Create the views `provenance` and `run_in_graph`, and return the run's date as a literal.

    A run's URI follows from its changes, so a graph can be reverted only with its own provenance.
    """
    db.execute(_REPLACED)
    made = __version__, *sources, *earlier.unreverted, *db.execute(_FINGERPRINT).fetchall()
    run = iri(f"{base}run/{sha256(repr(made).encode()).hexdigest()[:16]}")
    # A run that repeats the one before it changes nothing, not even the time.
    started = earlier.started.get(run) or output_stamp()
    statements = [
        (TYPE, term("prov:Activity")),
        (TYPE, term("bf:GenerationProcess")),
        (LABEL, literal(f"bf-reconcile {__version__}")),
        (term("prov:startedAtTime"), literal(started, "xsd:dateTime")),
        *((term("dcterms:source"), literal(source)) for source in sources),
    ]
    marks = []
    if revertible:
        statements.append((changes.FORMAT, literal(changes.VERSION)))
        count = literal(str(number_of(db, "SELECT count(DISTINCT (kind, text)) FROM changes")))
        marks = [*statements, (changes.COUNT, count), *((changes.FOLLOWS, other) for other in earlier.unreverted)]
    for name, pairs in ("run", statements), ("run_in_graph", marks):
        create_table(db, name, dict.fromkeys("spog", str), ((run, p, o, "") for p, o in pairs))
    db.execute(_PROVENANCE.format(run=sql_path(run)))
    return literal(started[:10], "xsd:date")


# A node that keeps its URI needs a note only if it was merged with another.
_REPLACED = """
CREATE OR REPLACE TEMP TABLE replaced AS
SELECT holder, new, note, '_:note' || md5(holder) AS blank FROM moves
WHERE old != new OR holder IN (SELECT s FROM left_behind)
"""

_FINGERPRINT = """
SELECT bit_xor(md5_number(text)) FROM (SELECT DISTINCT kind || text AS text FROM changes
UNION ALL SELECT holder || note FROM replaced)
"""

_NOTED = sql_terms("dcterms:isReplacedBy bf:note rdf:type rdfs:label prov:wasGeneratedBy")[1:-1]
_PROVENANCE = f"""
CREATE OR REPLACE TEMP VIEW provenance AS
FROM left_behind
-- A note's statements stand together, which makes it much quicker to nest.
UNION ALL SELECT unnest([holder, holder, blank, blank, blank]), unnest([{_NOTED}]),
    unnest([new, blank, '{term("bf:Note")}', note, {{run}}]), '' FROM replaced
UNION ALL SELECT {{run}}[:-2] || '/' || md5(text)[:12] || '>', kind, text, '' FROM changes
UNION ALL FROM run
"""
