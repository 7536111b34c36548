"""Follows every path of the dialect table at once, in DuckDB, and gives one small description for each node.

The paths form an automaton whose states are path prefixes, so the whole table costs one join for each step of its
longest path.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from reconcile.extract import dialects
from reconcile.extract.paths import Part, Shape
from reconcile.model.arrays import Numbers, bounds, cut, numbers, take, text_array
from reconcile.rdf.terms import term
from reconcile.store.sql import create_table, fetch, number_of, sql_terms
from reconcile.store.table import TableWriter

LONGEST_EVIDENCE = 4000
"""A longer literal is no heading or title. It is copied to the output, but not compared."""

SHAPES = {"agent": dialects.AGENT, "work": dialects.WORK, "instance": dialects.INSTANCE, "concept": dialects.CONCEPT}

_LINES_AT_ONCE = 1 << 17
_LINES_IN_A_PASS = 1_500_000
_MOST_PASSES = 16


class Described(NamedTuple):
    """The nodes of `quads` that have a shape, numbered in the order of shape and term."""

    shelf: Path
    """For each, its term and, after a line break, what `unpacker` reads. The field `file` lists its inputs."""
    shapes: Numbers
    """By their place in `SHAPES`."""
    pointers: tuple[Numbers, Numbers]
    """The first of each pair names the second."""
    hosts: list[str]
    """How the URIs of the catalogue's own publications begin."""


class _Step(NamedTuple):
    depth: int
    state: str
    link: str
    next_state: str = ""
    enters_part: bool = False
    opening: str = ""
    """How the line for a value that this step finds begins."""
    takes: str = ""


def describe(db: DuckDBPyConnection, shelf: Path) -> Described:
    steps = sorted({step for name, shape in SHAPES.items() for step in _steps(shape, name, 0)})
    links = sorted({step.link for step in steps})
    # Joining on small numbers is much quicker than on text.
    states = list(dict.fromkeys(["", *SHAPES, *(step.next_state for step in steps)]))
    create_table(
        db,
        "steps",
        {"depth": int, "state": int, "hop": int, "next_state": int, "enters_part": bool, "opening": str, "takes": str},
        [(at, states.index(a), links.index(link), states.index(b), *rest) for at, a, link, b, *rest in steps],
    )

    def facts(wanted: Iterable[str]) -> str:
        return _facts({link: links.index(link) for link in wanted})

    telling = {link.replace(":", "_"): links.index(link) for link in _TELLING}
    # Left to itself, DuckDB would often hold the quads in memory and stream the nodes past them.
    db.execute("SET disabled_optimizers = 'build_side_probe_side, join_order'")
    db.execute(_ROOTS.format(facts=facts(_TELLING), **telling))
    db.execute(_MEET_ROOTS.format(facts=facts(step.link for step in steps if not step.depth)))
    db.execute(_FURTHER.format(facts=facts(step.link for step in steps if step.depth)))
    for depth in range(steps[-1].depth + 1):
        if depth:
            db.execute(
                _MEET_FURTHER.format(depth=depth, facts=facts(step.link for step in steps if step.depth == depth))
            )
        db.execute(_FOLLOW.format(depth=depth))
    db.execute("DROP TABLE further; DROP TABLE reached; RESET disabled_optimizers")
    shapes = numbers(fetch(db, f"SELECT list_position({list(SHAPES)}, shape) - 1 FROM roots ORDER BY root")[0])
    sources, targets = map(numbers, fetch(db, "SELECT DISTINCT * FROM pointers").columns)
    hosts = [host for (host,) in db.execute(_HOSTS).fetchall()]
    _shelve(db, shelf)
    db.execute("DROP TABLE roots; DROP TABLE found; DROP TABLE pointers")
    return Described(shelf, shapes, (sources, targets), hosts)


def _shelve(db: DuckDBPyConnection, path: Path) -> None:
    """Run each node's lines together, with an empty one between its parts."""
    breaks, before, begun = text_array(["\n", "\n\n", ""]), (-1, 0), b""
    shelf = TableWriter(path)
    for batch in _sorted_lines(db):
        roots, parts = numbers(batch["root"]), numbers(batch["part"])
        opens = np.diff(roots, prepend=before[0]) != 0
        gaps = take(breaks, np.where(opens, 2, (np.diff(parts, prepend=before[1]) != 0) & (parts > 0)))
        texts = pc.binary_join_element_wise(gaps, batch["line"].cast(pa.large_string()), breaks[2])
        offsets = bounds(texts)
        data, starts = begun + texts.buffers()[2][: offsets[-1]], offsets[:-1][opens] + len(begun)
        # The last node may go on in the next batch.
        ends = starts[starts > 0]
        whole = ends[-1] if len(ends) else 0
        shelf.add(cut(data[:whole], np.concatenate([[0], ends]), pa.large_binary()))
        before, begun = (roots[-1], parts[-1]), data[whole:]
    if begun:
        shelf.add(cut(begun, np.array([0, len(begun)]), pa.large_binary()))
    shelf.finish()


def _sorted_lines(db: DuckDBPyConnection) -> Iterator[pa.RecordBatch]:
    """A range of the nodes at a time, since one sort of them all can fail under a memory limit."""
    passes = min(_MOST_PASSES, number_of(db, "SELECT count(*) FROM found") // _LINES_IN_A_PASS + 1)
    shares = [at / passes for at in range(1, passes)]
    cuts = db.execute(f"SELECT approx_quantile(root, {shares}) FROM found").fetchall()[0][0] if shares else []
    for first, end in pairwise([0, *sorted(cuts), 1 << 31]):
        yield from db.sql(_LINES.format(first=first, end=end)).to_arrow_reader(_LINES_AT_ONCE)


def _steps(shape: Shape, start: str, depth: int, part: str = "") -> Iterator[_Step]:
    for name, field in shape.items():
        for path in field.paths.split():
            *leading, last = path.split("/")
            state, at = start, depth
            for link in leading:
                yield _Step(at, state, link, f"{state}/{link}")
                state, at = f"{state}/{link}", at + 1
            if isinstance(field, Part):
                yield _Step(at, state, last, f"{start}.{name}", enters_part=True)
                yield from _steps(field.fields, f"{start}.{name}", at + 1, f"{name}.")
            else:
                takes = type(field).__name__
                yield _Step(at, state, last, opening=f"{part}{name} {takes} ", takes=takes)


def _facts(hops: Mapping[str, int]) -> str:
    """A query for these links of the quads. Reading them again is quicker than reading a copy that has spilled."""
    queries = []
    for backwards, (s, o) in (False, "so"), (True, "os"):
        own = {f"'{term(link.lstrip('^'))}'": hop for link, hop in hops.items() if link.startswith("^") == backwards}
        rows = ", ".join(f"({name}, {hop})" for name, hop in own.items())
        queries += [
            f"""SELECT {s} AS s, hop, {o} AS o, file
            FROM quads JOIN (VALUES {rows}) AS hops(property, hop) ON p = property
            WHERE p IN ({", ".join(own)}) AND strlen(o) <= {LONGEST_EVIDENCE} AND o NOT IN {_UNTELLING}"""
        ] * bool(own)
    return f"({' UNION ALL '.join(queries)})"


_UNTELLING = sql_terms("bf:Title bf:Note bf:Contribution")
_TELLING = (
    "bf:subject", "bf:genreForm", "bf:agent", "bf:contribution", "rdf:first", "madsrdf:componentList", "bflc:marcKey",
    "rdf:type",
)  # fmt: skip

# An agent counts where it contributes or is a subject. A cataloguing agency or a publisher's name does neither.
_ROOTS = f"""
CREATE OR REPLACE TEMP TABLE roots AS
WITH telling AS MATERIALIZED (
    SELECT s, hop, o FROM {{facts}} WHERE hop NOT IN ({{bflc_marcKey}}, {{rdf_type}})
    OR hop = {{bflc_marcKey}} AND regexp_matches(o, '[$][01]')
    OR hop = {{rdf_type}}
    AND o IN {sql_terms(f"{dialects.INSTANCE_CLASSES} {dialects.WORK_CLASSES} {dialects.AGENT_CLASSES}")}
), typed AS MATERIALIZED (
    SELECT s, CASE WHEN o IN {sql_terms(dialects.INSTANCE_CLASSES)} THEN 'instance'
                   WHEN o IN {sql_terms(dialects.WORK_CLASSES)} THEN 'work' ELSE 'agent' END AS shape
    FROM telling WHERE hop = {{rdf_type}}
), topics AS MATERIALIZED (
    SELECT DISTINCT o AS s FROM telling WHERE hop IN ({{bf_subject}}, {{bf_genreForm}}) AND NOT prefix(o, '"')
), strings AS (
    -- The converter gives the `$0` of "Melville, Herman--Travel" both to that string and to its first component.
    SELECT list.s FROM telling AS list JOIN telling AS cell ON cell.s = list.o AND cell.o = list.s
    WHERE list.hop = {{madsrdf_componentList}} AND cell.hop = {{rdf_first}}
    EXCEPT SELECT s FROM telling WHERE hop = {{bflc_marcKey}}
), claims AS (
    SELECT * FROM typed WHERE shape != 'agent'
    UNION ALL SELECT o, 'agent' FROM telling WHERE hop = {{bf_agent}} AND NOT prefix(o, '"')
        AND s IN (SELECT o FROM telling WHERE hop = {{bf_contribution}})
    UNION ALL SELECT * FROM typed WHERE shape = 'agent' AND s NOT IN (SELECT s FROM strings)
        AND s IN (SELECT s FROM topics UNION ALL SELECT o FROM telling WHERE hop = {{rdf_first}})
    UNION ALL SELECT s, 'concept' FROM topics
)
SELECT *, (row_number() OVER (ORDER BY shape, node) - 1)::INTEGER AS root FROM (
    SELECT s AS node, arg_min(shape, list_position(['instance', 'work', 'agent', 'concept'], shape)) AS shape
    FROM claims GROUP BY s
);

CREATE OR REPLACE TEMP TABLE pointers(source INTEGER, target INTEGER)
"""

_MEET_ROOTS = f"""
CREATE OR REPLACE TEMP TABLE met AS
SELECT root, 0::BIGINT AS part, list_position({list(SHAPES)}, shape) AS state, hop, o, file
FROM {{facts}} JOIN roots ON node = s;

CREATE OR REPLACE TEMP TABLE found AS
SELECT root, part, 'file Node ' || file AS line FROM (SELECT DISTINCT root, part, file FROM met)
"""

# Every record repeats what it says of a language or a vocabulary, and each copy would meet every other record.
_FURTHER = "CREATE OR REPLACE TEMP TABLE further AS SELECT DISTINCT s, hop, o FROM {facts} WHERE prefix(s, '<')"

_MEET_FURTHER = """
CREATE OR REPLACE TEMP TABLE met AS
SELECT root, part, state, hop, o FROM (
    FROM further WHERE hop IN (SELECT hop FROM steps WHERE depth = {depth})
    UNION ALL SELECT s, hop, o FROM {facts} WHERE prefix(s, '_')
) JOIN reached ON node = s
"""

_FOLLOW = """
INSERT INTO found SELECT root, part, opening || o FROM met JOIN steps USING (state, hop)
WHERE CASE takes WHEN '' THEN false WHEN 'Node' THEN false WHEN 'Text' THEN prefix(o, '"') ELSE NOT prefix(o, '_') END;

CREATE OR REPLACE TEMP TABLE named AS
SELECT met.root, part, opening || o AS line, roots.root AS target
FROM met JOIN steps USING (state, hop) JOIN roots ON o = node WHERE takes = 'Node';

INSERT INTO found SELECT root, part, line FROM named;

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

_LINES = """
FROM (SELECT root, -1 AS part, node AS line FROM roots UNION ALL FROM found)
WHERE root >= {first} AND root < {end} ORDER BY root, part
"""

_HOSTS = """
SELECT DISTINCT regexp_extract(node, '^<([^:]*:(//[^/?#>]*)?)', 1) FROM roots
WHERE prefix(node, '<') AND shape = (SELECT min(shape) FROM roots WHERE shape IN ('instance', 'work'))
"""
