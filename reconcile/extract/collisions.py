"""Finds the local URIs that stand for different things in different files, and gives all but one a suffix.

A converter names a record by its 001, which another library or a later record may have too. It names a heading by
its field's position, which changes when fields are added or moved. So neither URI is believed without the record
and the heading that it describes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from hashlib import sha256

from duckdb import DuckDBPyConnection

from clustering.text.folding import fold
from reconcile.rdf.terms import sql_terms, term, value
from reconcile.store.sql import create_table
from sources.files.rdf_relative import POSITIONAL
from sources.files.rdf_repairs import BASE
from sources.identifiers import recognise

_Facts = Mapping[str, set[str]]
"""What one file says of a record or a heading: the values of each property."""

_TYPE, _NAME, _TITLE = term("rdf:type"), "name", "title"


def rename_apart(db: DuckDBPyConnection, table: str, file_count: int) -> None:
    """Create the view `apart` of the quads in `table`, and the tables `renamed(old, new, file)` and `repeats(stem)`.

    `repeats` has a row for each time that a record came again in another file.
    """
    create_table(db, "renamed", {"old": str, "new": str, "file": int}, ())
    create_table(db, "repeats", {"stem": str}, ())
    create_table(db, "shared_records", {"s": str, "file": int}, ())
    if file_count > 1:
        _rename_records(db, table)
        _create_view(db, table)
        _rename_headings(db)
    _create_view(db, table)


def _create_view(db: DuckDBPyConnection, table: str) -> None:
    query = _APART if db.execute("FROM renamed LIMIT 1").fetchall() else "FROM {table}"
    db.execute(f"CREATE OR REPLACE TEMP VIEW apart AS {query.format(table=table)}")


def _rename_records(db: DuckDBPyConnection, table: str) -> None:
    """Rename every node of each record that has the URI of a different record."""
    db.execute(_SHARED_RECORDS.replace("{table}", table))
    if not db.execute("FROM shared_records LIMIT 1").fetchall():
        return
    colliding, repeats = [], []
    for stem, by_file in _facts(db, _RECORD_FACTS.replace("{table}", table), fold).items():
        if not stem.startswith("<http://id.loc.gov/") and not recognise(stem[1:]):
            groups = _alike(by_file, _may_be_one_record)
            colliding += [(stem, file, f"-{mark}") for file, mark in _marks(groups, by_file)]
            repeats += [(stem,) for files in groups for _ in [file for file in files if _TITLE in by_file[file]][1:]]
    create_table(db, "repeats", {"stem": str}, repeats)
    if colliding:
        create_table(db, "colliding", {"stem": str, "file": int, "mark": str}, colliding)
        db.execute(_RENAME_RECORDS.replace("{table}", table))


def _rename_headings(db: DuckDBPyConnection) -> None:
    """Rename the nodes of each field whose position another file gives to a different heading."""
    db.execute(_SHARED_FIELDS)
    if not db.execute("FROM shared_fields LIMIT 1").fetchall():
        return
    moved = [
        (field, file, f"_{mark}")
        for field, by_file in _facts(db, _FIELD_FACTS, str).items()
        for file, mark in _marks(_alike(by_file, _is_one_heading), by_file)
    ]
    if moved:
        create_table(db, "moved", {"field": str, "file": int, "mark": str}, moved)
        db.execute(_RENAME_FIELDS)


def _facts(db: DuckDBPyConnection, query: str, normalise: Callable[[str], str]) -> dict[str, dict[int, _Facts]]:
    """Return what each file says of each thing, from rows of a thing, a file, a property and a value."""
    facts: dict[str, dict[int, dict[str, set[str]]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(set)))
    for thing, file, name, text in db.execute(query).fetchall():
        facts[thing][file][name].add(normalise(value(text) if text[0] == '"' else text))
    return {thing: dict(by_file) for thing, by_file in facts.items()}


def _may_be_one_record(one: _Facts, other: _Facts) -> bool:
    """Return whether two records agree in some value of each element that both have. A correction leaves that much."""
    for name in one.keys() & other.keys():
        if name == _NAME:
            # Authority work fills out a forename or adds a date.
            if not any(a.startswith(b) or b.startswith(a) for a in one[name] for b in other[name]):
                return False
        elif one[name].isdisjoint(other[name]):
            return False
    return True


def _is_one_heading(one: _Facts, other: _Facts) -> bool:
    """Return whether nothing differs. Whether two spellings are one heading is for the matching to say."""
    return all(one[name] == other[name] for name in one.keys() & other.keys())


def _alike(by_file: Mapping[int, _Facts], same: Callable[[_Facts, _Facts], bool]) -> list[list[int]]:
    """Return the files in groups that describe one thing, ordered by what they say and not by the order given."""
    groups: list[list[int]] = []
    for file in sorted(by_file, key=lambda file: _in_order(by_file[file])):
        fitting = (group for group in groups if all(same(by_file[file], by_file[other]) for other in group))
        if group := next(fitting, None):
            group.append(file)
        else:
            groups.append([file])
    return groups


def _marks(groups: list[list[int]], by_file: Mapping[int, _Facts]) -> Iterator[tuple[int, str]]:
    """Yield each file outside the first group, with a digest of what its group describes."""
    for files in groups[1:]:
        mark = sha256(repr(_in_order(by_file[files[0]])).encode()).hexdigest()[:8]
        yield from ((file, mark) for file in files)


def _in_order(facts: _Facts) -> list[tuple[str, list[str]]]:
    return sorted((name, sorted(values)) for name, values in facts.items())


def stem_of(column: str) -> str:
    """Return SQL for a term up to its fragment. The converter gives every node of a record the same one."""
    return f"rtrim(split_part({column}, '#', 1), '>')"


def is_positional(column: str) -> str:
    """Return SQL that tells whether a term is named after a field's tag and position."""
    return f"regexp_matches({column}, '{POSITIONAL}>$')"


_APART = """
SELECT coalesce(a.new, s) AS s, p, coalesce(b.new, o) AS o, g, q.file FROM {table} AS q
LEFT JOIN renamed AS a ON a.old = s AND a.file = q.file
LEFT JOIN renamed AS b ON b.old = o AND b.file = q.file
"""

# A URI that a library gave with care is doubted only when a Work's title or creator differs.
_SHARED_RECORDS = f"""
CREATE OR REPLACE TEMP TABLE shared_records AS
SELECT DISTINCT s, file, prefix(s, '<{BASE}') OR suffix(s, '#Work>') OR suffix(s, '#Instance>') AS by_number
FROM {{table}} WHERE p = '{_TYPE}' AND prefix(s, '<') AND o IN {sql_terms("bf:Work bf:Instance")}
    AND (o = '{term("bf:Work")}' OR by_number) AND NOT {is_positional("s")}
QUALIFY min(file) OVER (PARTITION BY s) != max(file) OVER (PARTITION BY s)
"""

_TO_PARTS = sql_terms("bf:title bf:contribution bf:provisionActivity bf:identifiedBy")
_RECORD_FACTS = f"""
WITH own AS MATERIALIZED (
    SELECT {stem_of("s")} AS stem, file, by_number, p AS link, o AS s FROM {{table}} JOIN shared_records USING (s, file)
    WHERE p IN {_TO_PARTS} OR p IN {sql_terms("bf:language bf:editionStatement")}
), parts AS MATERIALIZED (
    SELECT stem, file, by_number, link, p, o FROM {{table}} JOIN own USING (s, file) WHERE link IN {_TO_PARTS}
    AND p IN {sql_terms("bf:mainTitle rdfs:label bf:subtitle bf:partNumber bf:partName bf:agent bf:date rdf:value")}
)
SELECT stem, file, '{_TITLE}', o FROM parts
WHERE link = '{term("bf:title")}' AND p IN {sql_terms("bf:mainTitle rdfs:label")} AND o[1] = '"'
UNION SELECT stem, parts.file, '{_NAME}', q.o FROM {{table}} AS q JOIN parts ON q.s = parts.o AND q.file = parts.file
WHERE link = '{term("bf:contribution")}' AND q.p = '{term("rdfs:label")}' AND q.o[1] = '"'
UNION SELECT stem, file, if(link = '{term("bf:contribution")}', '{_NAME}', p), o FROM parts
WHERE by_number AND o[1] = '"' AND p NOT IN {sql_terms("bf:mainTitle rdfs:label")}
UNION SELECT stem, file, link, s FROM own WHERE by_number AND link NOT IN {_TO_PARTS} AND s[1] != '_'
"""

_RENAME_RECORDS = f"""
INSERT INTO renamed
WITH nodes AS MATERIALIZED (
    SELECT DISTINCT node, file FROM (SELECT unnest([s, o]) AS node, file FROM {{table}}) WHERE prefix(node, '<')
), publications AS (
    SELECT if(p = '{term("bf:instanceOf")}', s, o) AS node, if(p = '{term("bf:instanceOf")}', o, s) AS work, file
    FROM {{table}} WHERE p IN {sql_terms("bf:instanceOf bf:hasInstance")}
), stems AS (
    SELECT stem, file, min(mark) AS mark FROM (
        SELECT * FROM colliding
        UNION ALL SELECT {stem_of("node")}, colliding.file, mark FROM publications JOIN colliding
        ON stem = {stem_of("work")} AND publications.file = colliding.file
    ) GROUP BY ALL
)
SELECT node, stem || mark || node[length(stem) + 1:], nodes.file
FROM nodes JOIN stems ON stem = {stem_of("node")} AND nodes.file = stems.file
"""

# The nodes of one field, such as #Hub700-6 and #Agent700-6, go together. Any other agent or subject under the default
# base, which relative URIs get too, is a field of its own.
_SHARED_FIELDS = f"""
CREATE OR REPLACE TEMP TABLE shared_fields AS
SELECT *, regexp_replace(s, '#[A-Za-z]+([0-9]+(-[0-9]+)?)[A-Za-z0-9-]*>$', '#\\1') AS field FROM (
    SELECT DISTINCT s, file FROM apart WHERE prefix(s, '<') AND {is_positional("s")}
    UNION SELECT o, file FROM apart WHERE p IN {sql_terms("bf:agent bf:subject bf:genreForm")} AND prefix(o, '<{BASE}')
    EXCEPT SELECT s, file FROM shared_records
)
QUALIFY min(file) OVER (PARTITION BY field) != max(file) OVER (PARTITION BY field)
"""

_FIELD_FACTS = f"""
WITH own AS MATERIALIZED (
    SELECT field, file, s || p AS name, o FROM apart JOIN shared_fields USING (s, file) WHERE p != '{_TYPE}'
), facts AS MATERIALIZED (
    SELECT * FROM own WHERE o[1] != '_'
    UNION SELECT field, own.file, name || p, q.o FROM apart AS q JOIN own ON q.s = own.o AND q.file = own.file
    WHERE own.o[1] = '_' AND q.o[1] != '_'
)
SELECT * FROM facts WHERE field IN (
    SELECT field FROM (SELECT field, name, bit_xor(hash(o)) AS said FROM facts GROUP BY field, name, file)
    GROUP BY field, name HAVING min(said) != max(said)
)
"""

_RENAME_FIELDS = """
CREATE OR REPLACE TEMP TABLE suffixed AS
SELECT s, s[:-2] || mark || '>' AS new, file FROM shared_fields JOIN moved USING (field, file);

INSERT INTO renamed FROM suffixed WHERE (s, file) NOT IN (SELECT (new, file) FROM renamed);

UPDATE renamed SET new = suffixed.new FROM suffixed WHERE renamed.new = s AND renamed.file = suffixed.file
"""
