"""Follows every path of the dialect table at once, in DuckDB, and returns one small description for each node.

The paths form an automaton whose states are path prefixes, so the whole table costs one join for each step of its
longest path.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
from duckdb import DuckDBPyConnection

from reconcile.extract import dialects
from reconcile.extract.paths import Part, Shape
from reconcile.rdf.terms import term

LONGEST_EVIDENCE = 4000
"""A longer literal is no heading or title. It is copied to the output, but not compared."""

SHAPES = {"agent": dialects.AGENT, "work": dialects.WORK, "instance": dialects.INSTANCE, "concept": dialects.CONCEPT}


class Description(dict[str, list[str]]):
    """The sorted values of each field of a shape; none for a field that the node lacks."""

    __slots__ = ("parts",)
    parts: dict[str, list["Description"]]

    def __missing__(self, field: str) -> Sequence[str]:
        return ()

    def first(self, field: str) -> str:
        return values[0] if (values := self.get(field)) else ""

    def each(self, part: str) -> Sequence["Description"]:
        return self.parts.get(part, ())


class Descriptions(Mapping[str, Description]):
    """The nodes of one shape. Each is held as one string, and unpacked when asked for."""

    def __init__(self, packed: dict[str, str]) -> None:
        self._packed = packed

    def __getitem__(self, node: str) -> Description:
        whole = Description()
        whole.parts = {}
        current, current_id = whole, ""
        for line in sorted(set(self._packed[node].split("\n"))):
            part_id, field, value = line.split("\t")
            if part_id != current_id:
                current, current_id = Description(), part_id
                whole.parts.setdefault(part_id[: part_id.index(" ")], []).append(current)
            current.setdefault(field, []).append(value)
        return whole

    def __contains__(self, node: object) -> bool:
        return node in self._packed

    def __iter__(self) -> Iterator[str]:
        return iter(self._packed)

    def __len__(self) -> int:
        return len(self._packed)


class _Step(NamedTuple):
    depth: int
    state: str
    property: str
    backwards: bool
    next_state: str
    part: str
    """The part that this step enters, if any."""
    field: str
    takes: str


def describe(db: DuckDBPyConnection) -> dict[str, Descriptions]:
    """Describe the nodes of `quads`, by shape. The field `file` lists the inputs that say something of a node."""
    steps = sorted({step for name, shape in SHAPES.items() for step in _steps(shape, name, 0)})
    db.register("steps", pa.Table.from_pylist([step._asdict() for step in steps]))
    db.execute(_FACTS)
    db.execute(_ROOTS)
    for depth in range(steps[-1].depth + 1):
        db.execute(_FOLLOW.format(depth=depth))
    described = {shape: Descriptions(dict(db.execute(_PACK, [shape]).fetchall())) for shape in SHAPES}
    db.execute("DROP TABLE facts; DROP TABLE reached; DROP TABLE found")
    return described


def _steps(shape: Shape, start: str, depth: int) -> Iterator[_Step]:
    for name, field in shape.items():
        for path in field.paths.split():
            *leading, last = path.split("/")
            state, at = start, depth
            for link in leading:
                yield _Step(at, state, term(link.lstrip("^")), link[0] == "^", f"{state}/{link}", "", "", "")
                state, at = f"{state}/{link}", at + 1
            final = _Step(at, state, term(last.lstrip("^")), last[0] == "^", "", "", name, type(field).__name__)
            if isinstance(field, Part):
                yield final._replace(next_state=f"{start}.{name}", part=name, field="")
                yield from _steps(field.fields, f"{start}.{name}", at + 1)
            else:
                yield final


def sql_terms(names: str) -> str:
    """Prefixed names, separated by spaces, as an SQL list of terms."""
    return "(" + ", ".join(f"'{term(name)}'" for name in names.split()) + ")"


_FACTS = f"""
CREATE TEMP TABLE facts AS
WITH hops AS (SELECT DISTINCT property, backwards FROM steps)
SELECT DISTINCT if(backwards, o, s) AS s, (hash(property, backwards) >> 1)::BIGINT AS hop,
    if(backwards, s, o) AS o, file
FROM quads JOIN hops ON p = property
WHERE strlen(o) <= {LONGEST_EVIDENCE} AND o NOT IN {sql_terms("bf:Title bf:Note bf:Contribution")}
"""


def _hop(name: str) -> str:
    return f"(hash('{term(name)}', false) >> 1)::BIGINT"


# An agent counts where it contributes or is a subject. A cataloguing agency or a publisher's name does neither.
_ROOTS = f"""
CREATE TEMP TABLE reached AS
WITH typed AS MATERIALIZED (
    SELECT s, CASE WHEN o IN {sql_terms(dialects.INSTANCE_CLASSES)} THEN 'instance'
                   WHEN o IN {sql_terms(dialects.WORK_CLASSES)} THEN 'work' ELSE 'agent' END AS shape
    FROM facts WHERE hop = {_hop("rdf:type")}
    AND o IN {sql_terms(f"{dialects.INSTANCE_CLASSES} {dialects.WORK_CLASSES} {dialects.AGENT_CLASSES}")}
), topics AS MATERIALIZED (
    SELECT DISTINCT o AS s FROM facts WHERE hop IN ({_hop("bf:subject")}, {_hop("bf:genreForm")}) AND o[1] != '"'
), strings AS (
    -- The converter gives the `$0` of "Melville, Herman--Travel" both to that string and to its first component.
    SELECT list.s FROM facts AS list JOIN facts AS cell ON cell.s = list.o AND cell.o = list.s
    WHERE list.hop = {_hop("madsrdf:componentList")} AND cell.hop = {_hop("rdf:first")}
    EXCEPT SELECT s FROM facts WHERE hop = {_hop("bflc:marcKey")} AND regexp_matches(o, '[$][01]')
), roots AS (
    SELECT * FROM typed WHERE shape != 'agent'
    UNION ALL SELECT o, 'agent' FROM facts WHERE hop = {_hop("bf:agent")} AND o[1] != '"'
        AND s IN (SELECT o FROM facts WHERE hop = {_hop("bf:contribution")})
    UNION ALL SELECT * FROM typed WHERE shape = 'agent' AND s NOT IN (SELECT s FROM strings)
        AND s IN (SELECT s FROM topics UNION ALL SELECT o FROM facts WHERE hop = {_hop("rdf:first")})
    UNION ALL SELECT s, 'concept' FROM topics
)
SELECT s AS root, shape, '' AS part, shape AS state, s AS node, 0 AS depth
FROM (SELECT s, arg_min(shape, list_position(['instance', 'work', 'agent', 'concept'], shape)) AS shape
      FROM roots GROUP BY s);

CREATE TEMP TABLE found AS
SELECT DISTINCT root, shape, chr(9) || 'file' || chr(9) || file AS line FROM reached JOIN facts ON node = s
"""

_FOLLOW = r"""
CREATE TEMP TABLE moved AS
WITH next AS (SELECT *, (hash(property, backwards) >> 1)::BIGINT AS hop FROM steps WHERE depth = {depth})
SELECT root, shape, if(next.part = '', reached.part, next.part || ' ' || o) AS part, next_state, o, field, takes
FROM reached JOIN next USING (state) JOIN facts ON node = s AND facts.hop = next.hop
WHERE reached.depth = {depth};

INSERT INTO reached SELECT DISTINCT root, shape, part, next_state, o, {depth} + 1 FROM moved
WHERE next_state != '' AND o[1] != '"';

INSERT INTO found SELECT root, shape, part || chr(9) || field || chr(9) || value FROM (
    SELECT *, CASE
        WHEN takes = 'Node' THEN if(o[1] = '"', '', o)
        WHEN o[1] = '"' THEN trim(nfc_normalize(CASE
            WHEN contains(o, '\') THEN regexp_replace(
                json_extract_string(regexp_extract(o, '^".*"'), '$'), '[[:cntrl:]]+', ' ', 'g')
            ELSE replace(split_part(o, '"', 2), chr(9), ' ') END))
        WHEN o[1] = '_' OR takes = 'Text' THEN ''
        WHEN takes = 'Link' THEN o[2:-2]
        ELSE split_part(replace(rtrim(o, '/>'), '#', '/'), '/', -1) END AS value
    FROM moved WHERE field != ''
) WHERE value != '';

DROP TABLE moved
"""

_PACK = "SELECT root, string_agg(line, chr(10)) FROM found WHERE shape = ? GROUP BY root"
