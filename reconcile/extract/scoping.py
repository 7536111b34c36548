"""Makes the view `quads`, in which one node means one thing across all the input files.

Records and headings that happen to have one URI are renamed apart, and so are a Hub and its author where the converter
gave both the URI of one `$0`. A contributor who was typed in as text gets a node.
"""

from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from reconcile.extract import dialects
from reconcile.extract.collisions import rename_apart
from reconcile.rdf import vocabulary
from reconcile.rdf.terms import sql_terms, term
from reconcile.store.quad_tables import create_quads_view

_TYPE = term("rdf:type")


def scope_nodes(db: DuckDBPyConnection, files: Sequence[Path], scratch: Path) -> dict[str, str]:
    """Create `quads(s, p, o, g, file)` over the quads of each file. Return the input's term for each renamed node."""
    create_quads_view(db, "as_read", dict(enumerate(files)), scratch)
    rename_apart(db, "as_read", len(files))
    source = "apart"
    for search, found, view, query in (
        (_TYPED_AGENTS, "typed_agents", "with_agents", _WITH_AGENTS),
        (_AGENT_AND_HUB, "agent_and_hub", "quads", _SPLIT),
    ):
        db.execute(search.format(source=source))
        needed = query if db.execute(f"FROM {found} LIMIT 1").fetchall() else "FROM {source}"
        db.execute(f"CREATE OR REPLACE TEMP VIEW {view} AS {needed.format(source=source)}")
        source = view
    return dict(db.execute("SELECT new, old FROM renamed").fetchall())


# An editor such as Sinopia keeps a name that was not looked up as a literal.
_TYPED_AGENTS = f"""
CREATE OR REPLACE TEMP TABLE typed_agents AS
SELECT DISTINCT s, o, g, file, '_:typed' || md5(s || o) AS node FROM {{source}}
WHERE p = '{term("bf:agent")}' AND regexp_matches(o, '^" *[^ "]')
    AND s IN (SELECT o FROM {{source}} WHERE p = '{term("bf:contribution")}')
"""

_WITH_AGENTS = f"""
SELECT q.s, p, coalesce(node, q.o) AS o, q.g, q.file FROM {{source}} AS q LEFT JOIN typed_agents AS typed
    ON q.s = typed.s AND q.o = typed.o AND q.g = typed.g AND q.file = typed.file AND p = '{term("bf:agent")}'
UNION ALL SELECT node, '{_TYPE}', '{term("bf:Agent")}', g, file FROM typed_agents
UNION ALL SELECT node, '{term("rdfs:label")}', o, g, file FROM typed_agents
"""

_KEYS = sql_terms(f"bflc:marcKey {vocabulary.NAME_MARC_KEYS}")
# The URI is the person's only if a plain name heading has it too. The other of the two gets a URI of its own.
_AGENT_AND_HUB = f"""
CREATE OR REPLACE TEMP TABLE agent_and_hub AS
SELECT s AS node, if(plain, s, s[:-2] || '-Agent>') AS agent, if(plain, s[:-2] || '-Hub>', s) AS hub FROM (
    SELECT s, bool_or(p IN {_KEYS} AND NOT regexp_matches(o, '\\$[tvxyz]|^".30')) AS plain FROM {{source}}
    WHERE prefix(s, '<') AND (p = '{_TYPE}' OR p IN {_KEYS}) GROUP BY s
    HAVING bool_or(o IN {sql_terms("bf:Hub bf:Work")}) AND bool_or(o IN {sql_terms(dialects.AGENT_CLASSES)})
)
"""

_OF_AGENTS = sql_terms(f"rdfs:label {vocabulary.NAME_MARC_KEYS} {vocabulary.NAME_MATCH_KEYS}")
_OF_HUBS = sql_terms("bf:title bf:contribution bf:language bf:originDate bf:musicMedium bf:musicKey bf:version")
_TO_HUBS = sql_terms(" ".join(f"bf:{name}" for name in [*dialects.RELATIONS, "associatedResource"]))
_NAME_CLASSES = sql_terms(f"{dialects.AGENT_CLASSES} madsrdf:PersonalName madsrdf:CorporateName madsrdf:ConferenceName")
_SPLIT = f"""
SELECT CASE
        WHEN a.node IS NULL THEN s
        WHEN p = '{_TYPE}' THEN if(o IN {_NAME_CLASSES}, a.agent, a.hub)
        WHEN p = '{term("bflc:marcKey")}' THEN if(contains(o, '$t'), a.hub, a.agent)
        WHEN p IN {_OF_AGENTS} THEN a.agent
        WHEN p IN {_OF_HUBS} THEN a.hub
        ELSE s END AS s,
    p,
    CASE WHEN b.node IS NULL THEN o WHEN p = '{term("bf:agent")}' THEN b.agent WHEN p IN {_TO_HUBS} THEN b.hub
        ELSE o END AS o,
    g, file
FROM {{source}} LEFT JOIN agent_and_hub AS a ON a.node = s LEFT JOIN agent_and_hub AS b ON b.node = o
"""
