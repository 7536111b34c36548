"""Follows every property path of the dialect table at once, in DuckDB, and stores a description of each node.

The paths form an automaton whose states are path prefixes, so the whole table costs one join for each step of its
longest path.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
from duckdb import DuckDBPyConnection

from reconcile.extract import dialects
from reconcile.extract.descriptions import FIELDS, NamedField
from reconcile.extract.dialects import SHAPES
from reconcile.extract.paths import Part, Shape
from reconcile.model.arrays import Numbers, numbers
from reconcile.rdf.terms import sql_terms, term
from reconcile.store.sql import create_table, fetch, number_of, stream
from reconcile.store.table import Table, TableWriter

LONGEST_EVIDENCE = 4000
"""A longer literal is no heading or title. It is copied to the output, but not compared."""


_NODES_AT_ONCE = 10_000
_VALUES_PER_PASS = 500_000


class Described(NamedTuple):
    """The agents, Works, Instances and concepts of `quads`, numbered in the order of their shapes and terms."""

    rows: Table[bytes]
    """For each, what `DescriptionReader` reads."""
    shapes: Numbers
    """For each, the position of its shape in `SHAPES`."""
    pointers: tuple[Numbers, Numbers]
    """Pairs of nodes, of which the first points to the second."""
    hosts: list[str]
    """How the URIs of the catalogue's own publications begin."""


class _Step(NamedTuple):
    """One property of one path: from a state, it leads to another state or to a field's value."""

    depth: int
    state: str
    link: str
    next_state: str = ""
    enters_part: bool = False
    field: int = 0
    """By its position in `FIELDS`."""
    takes: str = ""


def describe(db: DuckDBPyConnection, path: Path) -> Described:
    """Find the nodes that can be mentions, and store their descriptions as a table at `path`."""
    _follow_paths(db, sorted({step for name, shape in SHAPES.items() for step in _steps(shape, name, 0)}))
    shapes = numbers(fetch(db, f"SELECT list_position({list(SHAPES)}, shape) - 1 FROM roots ORDER BY root")[0])
    sources, targets = map(numbers, fetch(db, "SELECT DISTINCT * FROM pointers").columns)
    hosts = [host for (host,) in db.execute(_HOSTS).fetchall()]
    rows = _store(db, path)
    db.execute("DROP TABLE roots; DROP TABLE found; DROP TABLE pointers")
    return Described(rows, shapes, (sources, targets), hosts)


def _follow_paths(db: DuckDBPyConnection, steps: Sequence[_Step]) -> None:
    """Make the tables `roots` (the nodes), `found` (the values of their fields) and `pointers`."""
    links = sorted({step.link for step in steps})
    _create_steps_table(db, steps, links)

    def facts(wanted: Iterable[str]) -> str:
        return _facts({link: links.index(link) for link in wanted})

    hops = {link.replace(":", "_"): links.index(link) for link in _STRUCTURAL_LINKS}
    # Left to itself, DuckDB would often hold the quads in memory and stream the nodes past them.
    db.execute("SET disabled_optimizers = 'build_side_probe_side, join_order'")
    db.execute(_ROOTS.format(facts=facts(_STRUCTURAL_LINKS), **hops))
    db.execute(_FIRST_STEP.format(facts=facts(step.link for step in steps if not step.depth)))
    db.execute(_STATEMENTS_OF_URIS.format(facts=facts(step.link for step in steps if step.depth)))
    db.execute(_FOLLOW.format(depth=0))
    for depth in range(1, steps[-1].depth + 1):
        db.execute(_NEXT_STEP.format(depth=depth, facts=facts(step.link for step in steps if step.depth == depth)))
        db.execute(_FOLLOW.format(depth=depth))
    db.execute("DROP TABLE further; DROP TABLE reached; RESET disabled_optimizers")


def _create_steps_table(db: DuckDBPyConnection, steps: Sequence[_Step], links: Sequence[str]) -> None:
    """Store the steps with their states and links (`hop`) as numbers, which are much quicker to join than text."""
    states = list(dict.fromkeys(["", *SHAPES, *(step.next_state for step in steps)]))
    columns = {"depth": int, "state": int, "hop": int, "next_state": int, "enters_part": bool, "field": int}
    rows = [
        (depth, states.index(state), links.index(link), states.index(next_state), *rest)
        for depth, state, link, next_state, *rest in steps
    ]
    create_table(db, "steps", {**columns, "takes": str}, rows)


def _store(db: DuckDBPyConnection, path: Path) -> Table[bytes]:
    """Store a row for each node: its term, and a list of values for itself and for each of its parts."""
    writer = TableWriter(path)
    # Once the values are sorted, each range reads only its own stretch of the table.
    db.execute("CREATE OR REPLACE TEMP TABLE found AS FROM found ORDER BY root")
    for first, end in _ranges_of_nodes(db):
        for batch in stream(db, _DESCRIPTIONS.format(first=first, end=end), _NODES_AT_ONCE):
            writer.add(batch[0].cast(pa.large_binary()))
    writer.finish()
    return Table(path, bytes)


def _ranges_of_nodes(db: DuckDBPyConnection) -> Iterator[tuple[int, int]]:
    """Return ranges with about equally many values, since grouping them all at once can fail under a memory limit."""
    passes = number_of(db, "SELECT count(*) FROM found") // _VALUES_PER_PASS + 1
    quantiles = [number / passes for number in range(1, passes)]
    cuts = db.execute(f"SELECT approx_quantile(root, {quantiles}) FROM found").fetchall()[0][0] if quantiles else []
    return pairwise([0, *sorted(cuts), 1 << 31])


def _steps(shape: Shape, start: str, depth: int, part: str = "") -> Iterator[_Step]:
    """Yield the steps of every path of a shape, beginning in the state `start`."""
    for name, field in shape.items():
        for path in field.paths.split():
            *leading, last = path.split("/")
            state, step_depth = start, depth
            for link in leading:
                yield _Step(step_depth, state, link, f"{state}/{link}")
                state, step_depth = f"{state}/{link}", step_depth + 1
            if isinstance(field, Part):
                yield _Step(step_depth, state, last, f"{start}.{name}", enters_part=True)
                yield from _steps(field.fields, f"{start}.{name}", step_depth + 1, name)
            else:
                yield _Step(
                    step_depth, state, last, field=FIELDS.index(NamedField(part, name, field)), takes=field.takes
                )


def _facts(hops: Mapping[str, int]) -> str:
    """Return a query for these links of the quads. Reading them again is quicker than reading a spilled copy."""
    queries = []
    for backwards, (s, o) in (False, "so"), (True, "os"):
        own = {f"'{term(link.lstrip('^'))}'": hop for link, hop in hops.items() if link.startswith("^") == backwards}
        rows = ", ".join(f"({name}, {hop})" for name, hop in own.items())
        queries += [
            f"""SELECT {s} AS s, hop, {o} AS o, file
            FROM quads JOIN (VALUES {rows}) AS hops(property, hop) ON p = property
            WHERE p IN ({", ".join(own)}) AND strlen(o) <= {LONGEST_EVIDENCE} AND o NOT IN {_NEEDLESS_CLASSES}"""
        ] * bool(own)
    return f"({' UNION ALL '.join(queries)})"


_NEEDLESS_CLASSES = sql_terms("bf:Title bf:Note bf:Contribution")
_STRUCTURAL_LINKS = (
    "bf:subject", "bf:genreForm", "bf:agent", "bf:contribution", "rdf:first", "madsrdf:componentList", "bflc:marcKey",
    "rdf:type",
)  # fmt: skip

# An agent counts where it contributes or is a subject. A cataloguing agency or a publisher's name does neither.
_ROOTS = f"""
CREATE OR REPLACE TEMP TABLE roots AS
WITH structure AS MATERIALIZED (
    SELECT s, hop, o FROM {{facts}} WHERE hop NOT IN ({{bflc_marcKey}}, {{rdf_type}})
    OR hop = {{bflc_marcKey}} AND regexp_matches(o, '[$][01]')
    OR hop = {{rdf_type}}
    AND o IN {sql_terms(f"{dialects.INSTANCE_CLASSES} {dialects.WORK_CLASSES} {dialects.AGENT_CLASSES}")}
), typed AS MATERIALIZED (
    SELECT s, CASE WHEN o IN {sql_terms(dialects.INSTANCE_CLASSES)} THEN 'instance'
                   WHEN o IN {sql_terms(dialects.WORK_CLASSES)} THEN 'work' ELSE 'agent' END AS shape
    FROM structure WHERE hop = {{rdf_type}}
), topics AS MATERIALIZED (
    SELECT DISTINCT o AS s FROM structure WHERE hop IN ({{bf_subject}}, {{bf_genreForm}}) AND NOT prefix(o, '"')
), strings AS (
    -- The converter gives the `$0` of "Melville, Herman--Travel" both to that string and to its first component.
    SELECT list.s FROM structure AS list JOIN structure AS cell ON cell.s = list.o AND cell.o = list.s
    WHERE list.hop = {{madsrdf_componentList}} AND cell.hop = {{rdf_first}}
    EXCEPT SELECT s FROM structure WHERE hop = {{bflc_marcKey}}
), candidates AS (
    SELECT * FROM typed WHERE shape != 'agent'
    UNION ALL SELECT o, 'agent' FROM structure WHERE hop = {{bf_agent}} AND NOT prefix(o, '"')
        AND s IN (SELECT o FROM structure WHERE hop = {{bf_contribution}})
    UNION ALL SELECT * FROM typed WHERE shape = 'agent' AND s NOT IN (SELECT s FROM strings)
        AND s IN (SELECT s FROM topics UNION ALL SELECT o FROM structure WHERE hop = {{rdf_first}})
    UNION ALL SELECT s, 'concept' FROM topics
)
SELECT *, (row_number() OVER (ORDER BY shape, node) - 1)::INTEGER AS root FROM (
    SELECT s AS node, arg_min(shape, list_position(['instance', 'work', 'agent', 'concept'], shape)) AS shape
    FROM candidates WHERE s NOT IN (SELECT node FROM fused) GROUP BY s
);

CREATE OR REPLACE TEMP TABLE pointers(source INTEGER, target INTEGER)
"""

# `met` holds the statements that continue a path at the current depth, and `reached` the nodes that they lead to.
_FIRST_STEP = f"""
CREATE OR REPLACE TEMP TABLE met AS
SELECT root, 0::BIGINT AS part, list_position({list(SHAPES)}, shape) AS state, hop, o, file
FROM {{facts}} JOIN roots ON node = s;

CREATE OR REPLACE TEMP TABLE found AS
SELECT root, part, 0 AS field, file::TEXT AS term FROM (SELECT DISTINCT root, part, file FROM met);

-- Editors often give an agent or a subject by its URI alone. It belongs to the files that point to it.
INSERT INTO found SELECT DISTINCT root, 0, 0, file::TEXT
FROM quads JOIN (FROM roots WHERE root NOT IN (SELECT root FROM found)) ON o = node
"""

# Every record repeats what it says of a language or a vocabulary, and each copy would meet every other record.
_STATEMENTS_OF_URIS = (
    "CREATE OR REPLACE TEMP TABLE further AS SELECT DISTINCT s, hop, o FROM {facts} WHERE prefix(s, '<')"
)

_NEXT_STEP = """
CREATE OR REPLACE TEMP TABLE met AS
SELECT root, part, state, hop, o FROM (
    FROM further WHERE hop IN (SELECT hop FROM steps WHERE depth = {depth})
    UNION ALL SELECT s, hop, o FROM {facts} WHERE prefix(s, '_')
) JOIN reached ON node = s
"""

_FOLLOW = """
INSERT INTO found SELECT root, part, field, o FROM met JOIN steps USING (state, hop)
WHERE CASE takes WHEN 'literals' THEN prefix(o, '"') WHEN 'literals and URIs' THEN NOT prefix(o, '_') ELSE false END;

CREATE OR REPLACE TEMP TABLE named AS
SELECT met.root, part, field, o, roots.root AS target
FROM met JOIN steps USING (state, hop) JOIN roots ON o = node WHERE takes = 'nodes';

INSERT INTO found SELECT root, part, field, o FROM named;

INSERT INTO pointers SELECT root, target FROM named;

CREATE OR REPLACE TEMP TABLE reached AS
SELECT root, if(enters_part, ({depth}::BIGINT << 48) + row_number() OVER (), part) AS part,
    next_state AS state, o AS node
FROM (
    SELECT DISTINCT root, part, next_state, enters_part, o FROM met JOIN steps USING (state, hop)
    WHERE next_state != 0 AND NOT prefix(o, '"')
);

DROP TABLE met; DROP TABLE named
"""

# Every record that uses an authority's URI repeats its label. Kept, the copies would be read by every batch.
_DESCRIPTIONS = """
WITH parts AS (
    SELECT root, list([field::JSON, to_json(term)]) AS terms
    FROM (SELECT DISTINCT * FROM found WHERE root >= {first} AND root < {end}) GROUP BY root, part
)
SELECT json_array(node, parts)::TEXT FROM (SELECT root, list(terms) AS parts FROM parts GROUP BY root)
JOIN roots USING (root) WHERE roots.root >= {first} AND roots.root < {end} ORDER BY root
"""

_HOSTS = """
SELECT DISTINCT regexp_extract(node, '^<([^:]*:(//[^/?#>]*)?)', 1) FROM roots
WHERE prefix(node, '<') AND shape = (SELECT min(shape) FROM roots WHERE shape IN ('instance', 'work'))
"""
