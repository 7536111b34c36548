"""Renames nodes so that one URI means one thing across all the input files, and makes the view `quads` of the result.

Two records that happen to have one URI are renamed apart, and so are a Hub and its
author where the converter gave both the URI of one `$0`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from clustering.text.folding import fold
from reconcile.extract import dialects
from reconcile.rdf import vocabulary
from reconcile.rdf.terms import sql_terms, term, value
from reconcile.store.sql import create_table, exactly, sql_path
from sources.identifiers import recognise

_TYPE = term("rdf:type")


class _Record(NamedTuple):
    """What one file says of a Work."""

    titles: set[str]
    names: set[str]
    """The first word of each contributor's heading, which outlasts most corrections."""

    @property
    def key(self) -> tuple[list[str], list[str]]:
        return sorted(self.titles), sorted(self.names)

    def may_be(self, other: "_Record") -> bool:
        strangers = self.names and other.names and self.names.isdisjoint(other.names)
        return not (strangers or self.titles.isdisjoint(other.titles))


def scope_nodes(db: DuckDBPyConnection, files: Sequence[Path]) -> dict[str, str]:
    """Create `quads(s, p, o, g, file)` over the quads of each file. Return the input's term for each renamed node."""
    paths = ", ".join(sql_path(exactly(file)) for file in files)
    db.execute(
        "CREATE OR REPLACE TEMP VIEW as_read AS SELECT s, p, o, g, file_index::INTEGER AS file "
        f"FROM read_parquet([{paths}], hive_partitioning = false)"
    )
    return scope_table(db, "as_read", len(files))


def scope_table(db: DuckDBPyConnection, table: str, file_count: int) -> dict[str, str]:
    """Do as `scope_nodes` does, over a table that has those five columns."""
    renamed = _rename_collisions(db, table) if file_count > 1 else {}
    source = "apart" if renamed else table
    db.execute(_AGENT_AND_HUB.format(source=source))
    split = db.execute("SELECT 1 FROM agent_and_hub LIMIT 1").fetchall()
    db.execute(
        "CREATE OR REPLACE TEMP VIEW quads AS " + (_SPLIT.format(source=source) if split else f"SELECT * FROM {source}")
    )
    return renamed


def _rename_collisions(db: DuckDBPyConnection, table: str) -> dict[str, str]:
    """Give new URIs to all but one of the records that share a local Work URI but not a title or a contributor."""
    colliding = [
        (stem, file, suffix) for stem, by_file in _shared_works(db, table) for file, suffix in _suffixes(by_file)
    ]
    if not colliding:
        return {}
    create_table(db, "colliding", {"stem": str, "file": int, "mark": str}, colliding)
    db.execute(_RENAME.format(table=table))
    return dict(db.execute("SELECT new, old FROM renamed").fetchall())


def _shared_works(db: DuckDBPyConnection, table: str) -> Iterator[tuple[str, dict[int, _Record]]]:
    """Yield each local Work URI that several files have, with what each file says of it."""
    db.execute(_SHARED_WORKS.format(table=table))
    titles: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
    for stem, file, text in db.execute(_TITLES.format(table=table)).fetchall():
        if not recognise(stem[1:]):
            titles[stem][file].add(fold(value(text)))
    names: dict[tuple[str, int], set[str]] = defaultdict(set)
    for stem, file, text in db.execute(_NAMES.format(table=table)).fetchall() if titles else ():
        names[stem, file].update(fold(value(text)).split()[:1])
    for stem, by_file in titles.items():
        yield stem, {file: _Record(own, names[stem, file]) for file, own in by_file.items()}


def _suffixes(by_file: dict[int, _Record]) -> Iterator[tuple[int, str]]:
    """Yield a suffix for the URIs of each file whose record is not the first of the different records."""
    different: list[_Record] = []
    for file, record in sorted(by_file.items(), key=lambda item: item[1].key):
        same = next(filter(record.may_be, different), record)
        if same is record:
            different.append(record)
        if same is not different[0]:
            yield file, "-" + sha256(repr(same.key).encode()).hexdigest()[:8]


def _stem(column: str) -> str:
    """Return SQL for a term up to its fragment. The converter gives every node of a record the same one."""
    return f"rtrim(split_part({column}, '#', 1), '>')"


_SHARED_WORKS = f"""
CREATE OR REPLACE TEMP TABLE shared_works AS
WITH works AS MATERIALIZED (
    SELECT DISTINCT s, file FROM {{table}} WHERE p = '{_TYPE}' AND o = '{term("bf:Work")}' AND prefix(s, '<')
    QUALIFY min(file) OVER (PARTITION BY s) != max(file) OVER (PARTITION BY s)
)
SELECT {_stem("s")} AS stem, file, p = '{term("bf:title")}' AS is_title, o AS s
FROM works JOIN {{table}} USING (s, file)
WHERE p IN {sql_terms("bf:title bf:contribution")} AND NOT regexp_matches(s, '#Work[0-9]')
"""

_TITLES = f"""
SELECT DISTINCT stem, file, o FROM shared_works JOIN {{table}} USING (s, file)
WHERE is_title AND p IN {sql_terms("bf:mainTitle rdfs:label")} AND o[1] = '"'
"""

_NAMES = f"""
WITH agents AS MATERIALIZED (
    SELECT stem, file, o AS s FROM shared_works JOIN {{table}} USING (s, file) WHERE p = '{term("bf:agent")}'
)
SELECT DISTINCT stem, file, o FROM agents JOIN {{table}} USING (s, file) WHERE p = '{term("rdfs:label")}' AND o[1] = '"'
"""

_RENAME = f"""
CREATE OR REPLACE TEMP TABLE renamed AS
WITH nodes AS MATERIALIZED (
    SELECT DISTINCT node, file FROM (SELECT unnest([s, o]) AS node, file FROM {{table}}) WHERE prefix(node, '<')
), publications AS (
    SELECT if(p = '{term("bf:instanceOf")}', s, o) AS node, if(p = '{term("bf:instanceOf")}', o, s) AS work, file
    FROM {{table}} WHERE p IN {sql_terms("bf:instanceOf bf:hasInstance")}
), stems AS (
    SELECT stem, file, min(mark) AS mark FROM (
        SELECT * FROM colliding
        UNION ALL SELECT {_stem("node")}, colliding.file, mark FROM publications JOIN colliding
        ON stem = {_stem("work")} AND publications.file = colliding.file
    ) GROUP BY ALL
)
SELECT node AS old, stem || mark || node[length(stem) + 1:] AS new, nodes.file
FROM nodes JOIN stems ON stem = {_stem("node")} AND nodes.file = stems.file;

CREATE OR REPLACE TEMP VIEW apart AS
SELECT coalesce(a.new, s) AS s, p, coalesce(b.new, o) AS o, g, q.file FROM {{table}} AS q
LEFT JOIN renamed AS a ON a.old = s AND a.file = q.file
LEFT JOIN renamed AS b ON b.old = o AND b.file = q.file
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
