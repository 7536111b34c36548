"""Follows every path of the dialect table at once, in DuckDB, and gives one small description for each node.

The paths form an automaton whose states are path prefixes, so the whole table costs one join for each step of its
longest path.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from reconcile.extract import dialects
from reconcile.extract.descriptions import Description, Unpacker
from reconcile.extract.paths import Part, Shape
from reconcile.rdf.sql import create_table, sql_terms
from reconcile.rdf.terms import term

LONGEST_EVIDENCE = 4000
"""A longer literal is no heading or title. It is copied to the output, but not compared."""

SHAPES = {"agent": dialects.AGENT, "work": dialects.WORK, "instance": dialects.INSTANCE, "concept": dialects.CONCEPT}

_LINES_AT_ONCE = 400_000


class Described:
    """The nodes of `quads`, by shape. The field `file` lists the inputs that say something of a node."""

    def __init__(self, db: DuckDBPyConnection) -> None:
        self._db = db

    def nodes(self, shape: str) -> set[str]:
        return {node for (node,) in self._db.execute(f"SELECT node FROM roots WHERE shape = '{shape}'").fetchall()}

    def each(self, shape: str) -> Iterator[tuple[str, Description]]:
        unpack = Unpacker().unpack
        ((lines,),) = self._db.execute(f"SELECT count(*) FROM found WHERE shape = '{shape}'").fetchall()
        lots = lines // _LINES_AT_ONCE + 1
        for lot in range(lots):
            for node, packed in self._db.execute(_PACK.format(shape=shape, lots=lots, lot=lot)).fetchall():
                yield node, unpack(packed)


class _Step(NamedTuple):
    depth: int
    state: str
    link: str
    next_state: str = ""
    enters_part: bool = False
    opening: str = ""
    """How the line for a value that this step finds begins."""
    takes: str = ""


@contextmanager
def describing(db: DuckDBPyConnection) -> Iterator[Described]:
    steps = sorted({step for name, shape in SHAPES.items() for step in _steps(shape, name, 0)})
    links = sorted({step.link for step in steps})
    # Joining on small numbers is much quicker than on text.
    states = list(dict.fromkeys(["", *SHAPES, *(step.next_state for step in steps)]))
    hops = [(term(link.lstrip("^")), link[0] == "^", hop) for hop, link in enumerate(links)]
    create_table(db, "hops", {"property": str, "backwards": bool, "hop": int}, hops)
    create_table(
        db,
        "steps",
        {"depth": int, "state": int, "hop": int, "next_state": int, "enters_part": bool, "opening": str, "takes": str},
        [(at, states.index(a), links.index(link), states.index(b), *rest) for at, a, link, b, *rest in steps],
    )
    db.execute(_FACTS)
    db.execute(_ROOTS.format_map({link.replace(":", "_"): hop for hop, link in enumerate(links)}))
    for depth in range(steps[-1].depth + 1):
        db.execute(_FOLLOW.format(depth=depth, files="" if depth else _FILES))
    db.execute("DROP TABLE facts; DROP TABLE reached")
    yield Described(db)
    db.execute("DROP TABLE roots; DROP TABLE found")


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


_FACTS = f"""
CREATE OR REPLACE TEMP TABLE facts AS
SELECT DISTINCT if(backwards, o, s) AS s, hop, if(backwards, s, o) AS o, file
FROM quads JOIN hops ON p = property
WHERE strlen(o) <= {LONGEST_EVIDENCE} AND o NOT IN {sql_terms("bf:Title bf:Note bf:Contribution")}
"""

# An agent counts where it contributes or is a subject. A cataloguing agency or a publisher's name does neither.
_ROOTS = f"""
CREATE OR REPLACE TEMP TABLE roots AS
WITH typed AS MATERIALIZED (
    SELECT s, CASE WHEN o IN {sql_terms(dialects.INSTANCE_CLASSES)} THEN 'instance'
                   WHEN o IN {sql_terms(dialects.WORK_CLASSES)} THEN 'work' ELSE 'agent' END AS shape
    FROM facts WHERE hop = {{rdf_type}}
    AND o IN {sql_terms(f"{dialects.INSTANCE_CLASSES} {dialects.WORK_CLASSES} {dialects.AGENT_CLASSES}")}
), topics AS MATERIALIZED (
    SELECT DISTINCT o AS s FROM facts WHERE hop IN ({{bf_subject}}, {{bf_genreForm}}) AND NOT prefix(o, '"')
), strings AS (
    -- The converter gives the `$0` of "Melville, Herman--Travel" both to that string and to its first component.
    SELECT list.s FROM facts AS list JOIN facts AS cell ON cell.s = list.o AND cell.o = list.s
    WHERE list.hop = {{madsrdf_componentList}} AND cell.hop = {{rdf_first}}
    EXCEPT SELECT s FROM facts WHERE hop = {{bflc_marcKey}} AND regexp_matches(o, '[$][01]')
), claims AS (
    SELECT * FROM typed WHERE shape != 'agent'
    UNION ALL SELECT o, 'agent' FROM facts WHERE hop = {{bf_agent}} AND NOT prefix(o, '"')
        AND s IN (SELECT o FROM facts WHERE hop = {{bf_contribution}})
    UNION ALL SELECT * FROM typed WHERE shape = 'agent' AND s NOT IN (SELECT s FROM strings)
        AND s IN (SELECT s FROM topics UNION ALL SELECT o FROM facts WHERE hop = {{rdf_first}})
    UNION ALL SELECT s, 'concept' FROM topics
)
SELECT s AS node, arg_min(shape, list_position(['instance', 'work', 'agent', 'concept'], shape)) AS shape,
    row_number() OVER () AS root
FROM claims GROUP BY s;

CREATE OR REPLACE TEMP TABLE reached AS
SELECT root, shape, 0::BIGINT AS part, list_position({list(SHAPES)}, shape) AS state, node FROM roots;

CREATE OR REPLACE TEMP TABLE found(root BIGINT, shape TEXT, part BIGINT, line TEXT)
"""

_FILES = "INSERT INTO found SELECT DISTINCT root, shape, 0, 'file Node ' || file FROM met;"

_FOLLOW = """
CREATE OR REPLACE TEMP TABLE met AS
SELECT root, shape, part, state, hop, o, file FROM facts JOIN reached ON node = s;
{files}
INSERT INTO found SELECT root, shape, part, opening || o FROM met JOIN steps USING (state, hop)
WHERE CASE takes WHEN '' THEN false WHEN 'Node' THEN o IN (SELECT node FROM roots)
                 WHEN 'Text' THEN prefix(o, '"') ELSE NOT prefix(o, '_') END;

CREATE OR REPLACE TEMP TABLE reached AS
SELECT root, shape, if(enters_part, ({depth}::BIGINT << 48) + row_number() OVER (), part) AS part,
    next_state AS state, o AS node
FROM (
    SELECT DISTINCT root, shape, part, next_state, enters_part, o FROM met JOIN steps USING (state, hop)
    WHERE next_state != 0 AND NOT prefix(o, '"')
);

DROP TABLE met
"""

_PACK = """
SELECT node, packed FROM roots JOIN (
    SELECT root, string_agg(paragraph, chr(10) || chr(10)) AS packed FROM (
        SELECT root, string_agg(line, chr(10)) AS paragraph FROM found
        WHERE shape = '{shape}' AND root % {lots} = {lot} GROUP BY root, part
    ) GROUP BY root
) USING (root)
"""
