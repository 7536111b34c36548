"""The checks that read the view `quads`, since mentions do not keep what they need."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator

from duckdb import DuckDBPyConnection

from reconcile.marc_tools.checking.faults import Fault, Flag
from reconcile.rdf.terms import sql_terms, term, value

_FEWEST_RECORDS = 10
_CONSTANT_SHARE = 0.9

_PUBLICATIONS = f"""
SELECT s AS work, o AS instance, file FROM quads WHERE p = '{term("bf:hasInstance")}'
UNION SELECT o, s, file FROM quads WHERE p = '{term("bf:instanceOf")}'
"""
_RECORDS = f"""
SELECT s, min(file) FROM quads WHERE p = '{term("rdf:type")}' AND o = '{term("bf:Work")}'
AND s IN (SELECT work FROM ({_PUBLICATIONS}))
AND s NOT IN (SELECT o FROM quads WHERE p <> '{term("bf:instanceOf")}' AND o[1] <> '"') GROUP BY s
"""
_NUMBERS = f"""
SELECT work, min(said.o) FROM ({_PUBLICATIONS})
JOIN quads AS kept ON kept.s = work AND kept.p = '{term("bf:adminMetadata")}'
JOIN quads AS number ON number.s = kept.o AND number.p = '{term("bf:identifiedBy")}'
JOIN quads AS said ON said.s = number.o AND said.p = '{term("rdf:value")}'
WHERE work IN (SELECT unnest(?)) GROUP BY work
"""
# The converter types the 008's date as EDTF, and leaves the one that was transcribed plain.
_DATES = f"""
SELECT work, min(publication.file), min(said.o) FILTER (contains(said.o, 'edtf>')),
    string_agg(said.o, ' ') FILTER (NOT contains(said.o, 'edtf>'))
FROM ({_PUBLICATIONS}) AS publication
JOIN quads AS activity ON activity.s = instance AND activity.p = '{term("bf:provisionActivity")}'
JOIN quads AS said ON said.s = activity.o AND said.p IN {sql_terms("bf:date bflc:simpleDate")}
GROUP BY work
"""


def described_works(db: DuckDBPyConnection) -> dict[str, int]:
    """Return the Works with an Instance that nothing else points to, titled or not, each with its file."""
    return dict(db.execute(_RECORDS).fetchall())


def control_numbers(db: DuckDBPyConnection, works: list[str]) -> dict[str, str]:
    """Return the 001 of each of these Works, which have no title and so no mention to give it."""
    return {work: value(number) for work, number in db.execute(_NUMBERS, [works]).fetchall()} if works else {}


def constant_008(db: DuckDBPyConnection, records: Container[str]) -> Iterator[Flag]:
    """Flag the records of a file if nearly all have one coded date, which most of their imprints do not bear out."""
    files: dict[int, list[tuple[str, str, str]]] = defaultdict(list)
    for work, file, coded, transcribed in db.execute(_DATES).fetchall():
        if work in records:
            files[file].append((work, value(coded) if coded else "", transcribed or ""))
    for dates in files.values():
        ((date, count),) = Counter(coded for _, coded, _ in dates).most_common(1)
        sharing = [(work, transcribed) for work, coded, transcribed in dates if coded == date]
        confirmed = sum(date[:4] in transcribed for _, transcribed in sharing)
        if date and count >= max(_FEWEST_RECORDS, _CONSTANT_SHARE * len(dates)) and 2 * confirmed < count:
            yield from (Flag(work, Fault.CONSTANT_008, f"{count:,} records are coded {date}") for work, _ in sharing)
