"""Keeps one record for each identifier in an index, with what the records that it replaces say of its past."""

import sqlite3
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from clustering.frozen import changed
from clustering.records import Identifier, distinct
from sources.base import Authority
from sources.index import keys
from sources.index.batches import NUMBER_ONLY
from sources.index.packing import pack, unpack

# Of records with one identifier, the later file's stands; within a file the fullest, and then the last.
_RIVALS = """
    CREATE TABLE scratch.rivals AS SELECT key, record, file,
        row_number() OVER (PARTITION BY key ORDER BY file DESC, deprecated, kind = :number, record DESC) AS place
    FROM (SELECT key FROM keys WHERE key GLOB :own GROUP BY key HAVING count(*) > 1)
    CROSS JOIN keys USING (key)
    CROSS JOIN records ON records.id = record
    CROSS JOIN categories ON categories.id = category
"""
_NEWEST = """
    SELECT file, deprecated FROM keys JOIN records ON records.id = record JOIN categories ON categories.id = category
    WHERE key = ? ORDER BY file DESC, deprecated LIMIT 1
"""


class _Version(NamedTuple):
    number: int
    file: int
    authority: Authority


def drop_superseded(db: sqlite3.Connection, phrases: bytes) -> None:
    """Delete every record that a newer one replaces, and note its heading and its successors in that one."""
    db.execute(_RIVALS, {"own": keys.IDENTIFIER + "*", "number": NUMBER_ONLY})
    if not db.execute("SELECT 1 FROM rivals").fetchone():
        return
    for versions in _versions(db, phrases):
        if (kept := _with_history(db, versions)) != versions[0].authority:
            db.execute("UPDATE records SET packed = ? WHERE id = ?", (pack(kept, phrases), versions[0].number))
    for table, column in (("records", "id"), ("marc", "record"), ("keys", "record")):
        db.execute(f"DELETE FROM {table} WHERE {column} IN (SELECT record FROM rivals WHERE place > 1)")


def _versions(db: sqlite3.Connection, phrases: bytes) -> Iterator[list[_Version]]:
    """Yield the records of each identifier that has several, with the one that stands first."""
    rows = db.execute(
        "SELECT key, record, rivals.file, packed FROM rivals JOIN records ON id = record ORDER BY 1, place"
    )
    for _, group in groupby(rows, itemgetter(0)):
        yield [_Version(number, file, unpack(packed, phrases)) for _, number, file, packed in group]


def _with_history(db: sqlite3.Connection, versions: Sequence[_Version]) -> Authority:
    newest, *older = (version.authority for version in versions)
    former = distinct(label for each in older for label in (each.label, *each.former) if label != newest.label)
    # A cancelled record's own word on what replaces it comes before the claims of others to its number.
    if not newest.deprecated or (newest.label and newest.successor):
        return changed(newest, former=former)
    claims = distinct(
        claim
        for position, (_, file, each) in enumerate(versions)
        for claim in filter(None, (each.successor, *each.choices))
        if not position or _still_claims(db, claim, file)
    )
    # A number that two records claim was split between them, and leads to neither.
    if len(claims) == 1 and any(version.authority.successor == claims[0] for version in versions):
        return changed(newest, former=former, successor=claims[0], choices=())
    return changed(newest, former=former, successor=None, choices=claims)


def _still_claims(db: sqlite3.Connection, claimant: Identifier, file: int) -> bool:
    """Return whether a record that was named as a successor in some file has not been replaced or cancelled since."""
    row = db.execute(_NEWEST, (keys.identifier_key(keys.IDENTIFIER, claimant),)).fetchone()
    return not row or (row[0] <= file and not row[1])
