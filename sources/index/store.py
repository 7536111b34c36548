"""Reads an index file, which is one SQLite database of packed records and sorted keys."""

import sqlite3
import threading
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pymarc import Record

from clustering.errors import InputError
from clustering.records import Identifier
from sources.base import Authority
from sources.index.packing import unpack, unpack_marc

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"bfRi")
SCHEMA = """
CREATE TABLE settings (name TEXT PRIMARY KEY, value) WITHOUT ROWID;
CREATE TABLE files (
    id INTEGER PRIMARY KEY, name TEXT, layout TEXT, modified TEXT, added TEXT, records INTEGER, skipped INTEGER
);
CREATE TABLE records (id INTEGER PRIMARY KEY, file INTEGER, category INTEGER, packed BLOB);
CREATE TABLE categories (id INTEGER PRIMARY KEY, scheme TEXT, kind TEXT, deprecated INTEGER, records INTEGER);
CREATE TABLE keys (key TEXT, record INTEGER, born INTEGER, PRIMARY KEY (key, record)) WITHOUT ROWID;
"""
FEED_SCHEMA = """
CREATE TABLE feeds (scheme TEXT PRIMARY KEY, day TEXT, file INTEGER, head TEXT, newest TEXT, next_page TEXT);
CREATE TABLE changes (
    scheme TEXT, value TEXT, day TEXT, removed INTEGER, fetched TEXT, PRIMARY KEY (scheme, value)
) WITHOUT ROWID;
"""
"""How far each of LC's change feeds has been read, and the changes that it listed. See `journal`."""
NEW_IN_FORMAT_2 = "CREATE TABLE marc (record INTEGER PRIMARY KEY, packed BLOB);" + FEED_SCHEMA
FEED_LAYOUT = "change feed"
_LAST_CHARACTER = "\U0010ffff"

KeyEntry = tuple[str, int, int | None]
"""A key, its record's number, and a person's year of birth."""


@dataclass(frozen=True, slots=True)
class IndexedFile:
    """One of the files that an index was built from. The dates are in ISO form."""

    name: str
    layout: str
    modified: str
    added: str
    records: int
    skipped: int


@dataclass(frozen=True, slots=True)
class RecordCount:
    """How many records an index holds of one authority file and kind."""

    scheme: str
    kind: str
    deprecated: bool
    records: int


def is_index(head: bytes) -> bool:
    """Return whether a file that begins with these bytes is an index."""
    return head.startswith(b"SQLite format 3\0") and head[68:72] == APPLICATION_ID.to_bytes(4)


class IndexFile:
    """An index, open for reading from any number of threads."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        try:
            with path.open("rb") as file:
                head = file.read(100)
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Check the name and the folder.") from None
        if not is_index(head):
            raise InputError(f"{path}: this is not an index. Make one with `bf-reconcile index build`.")
        self.format = int.from_bytes(head[60:64])
        if self.format > FORMAT_VERSION:
            raise InputError(
                f"{path}: a newer release made this index (format {self.format}; this one reads {FORMAT_VERSION}). "
                "Upgrade bf-reconcile, or build the index again."
            )
        # An index is only ever replaced whole, so it needs no locks, and may sit on a read-only share.
        self._db = sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True, check_same_thread=False)
        try:
            self._rows("PRAGMA cache_size = -65536")
            settings = dict(self._rows("SELECT name, value FROM settings"))
        except InputError:
            self.close()
            raise
        self.keys_version: int = settings["keys_version"]
        self.phrases: bytes = settings["phrases"]

    def starting(self, prefix: str, limit: int) -> list[KeyEntry]:
        """Return the first entries whose keys begin with the prefix."""
        return self._between(prefix, prefix + _LAST_CHARACTER, limit)

    def with_key(self, key: str, limit: int) -> list[KeyEntry]:
        """Return the first entries that have this key."""
        return self._rows("SELECT * FROM keys WHERE key = ? LIMIT ?", (key, limit))

    def _between(self, low: str, high: str, limit: int) -> list[KeyEntry]:
        return self._rows("SELECT * FROM keys WHERE key >= ? AND key < ? LIMIT ?", (low, high, limit))

    def with_any_key(self, keys: Sequence[str], limit: int) -> list[KeyEntry]:
        """Return the first entries that have one of these keys."""
        return self._rows(f"SELECT * FROM keys WHERE key IN ({','.join('?' * len(keys))}) LIMIT ?", (*keys, limit))

    def around(self, key: str, reach: int) -> list[KeyEntry]:
        """Return the entries of the same type of key that are filed nearest to this one, `reach` on either side."""
        before = "SELECT * FROM keys WHERE key < ? AND key >= ? ORDER BY key DESC, record DESC LIMIT ?"
        return self._rows(before, (key, key[0], reach)) + self._between(key, key[0] + _LAST_CHARACTER, reach)

    def authorities(self, numbers: Iterable[int]) -> list[Authority]:
        """Return the records with these numbers, leaving out any that do not exist."""
        authorities = []
        for number in numbers:
            for (packed,) in self._rows("SELECT packed FROM records WHERE id = ?", (number,)):
                try:
                    authorities.append(unpack(packed, self.phrases))
                except (zlib.error, ValueError) as error:
                    raise damaged_index_error(self.path, error) from None
        return authorities

    def marc(self, number: int) -> Record | None:
        """Return the whole MARC record that a record was read from, if there was one. Format 1 kept none."""
        rows = self._rows("SELECT packed FROM marc WHERE record = ?", (number,)) if self.format > 1 else []
        try:
            return unpack_marc(rows[0][0], self.phrases) if rows else None
        except (zlib.error, ValueError) as error:
            raise damaged_index_error(self.path, error) from None

    def is_out_of_date(self, identifier: Identifier) -> bool:
        """Return whether LC's feed has listed a change to a record, which `index update` has not fetched."""
        query = "SELECT 1 FROM changes WHERE scheme = ? AND value = ? AND fetched IS NULL"
        return self.format > 1 and bool(self._rows(query, identifier))

    def followed_feeds(self) -> list[tuple[str, str, int]]:
        """Return each scheme that `index update` follows, the day that it has reached, and the changes not fetched."""
        waiting = "SELECT count(*) FROM changes WHERE changes.scheme = feeds.scheme AND fetched IS NULL"
        return self._rows(f"SELECT scheme, day, ({waiting}) FROM feeds ORDER BY 1") if self.format > 1 else []

    def feed_rows(self, table: str) -> list[tuple[object, ...]]:
        """Return the content of a table of `FEED_SCHEMA`."""
        return self._rows(f"SELECT * FROM {table} ORDER BY 1, 2") if self.format > 1 else []

    def main_files(self) -> dict[str, tuple[int, str]]:
        """Return, for each scheme, the number and the date of the file that gave most of its headings."""
        rows = self._rows(
            "SELECT scheme, file, modified FROM (SELECT file, category, count(*) AS n FROM records GROUP BY 1, 2) "
            "JOIN categories ON categories.id = category JOIN files ON files.id = file "
            "WHERE kind <> 'number' AND layout <> ? GROUP BY scheme, file ORDER BY sum(n), file",
            (FEED_LAYOUT,),
        )
        return {scheme: (file, modified) for scheme, file, modified in rows}

    def files(self) -> list[IndexedFile]:
        """Return the files that were indexed, in their order."""
        return [IndexedFile(*row[1:]) for row in self._rows("SELECT * FROM files ORDER BY id")]

    def categories(self) -> list[RecordCount]:
        """Return the counts of records by authority file and kind."""
        rows = self._rows("SELECT scheme, kind, deprecated, records FROM categories WHERE records ORDER BY 1, 2, 3")
        return [RecordCount(scheme, kind, bool(deprecated), records) for scheme, kind, deprecated, records in rows]

    def close(self) -> None:
        """Close the file."""
        with self._lock:
            self._db.close()

    def _rows(self, query: str, values: Sequence[object] = ()) -> list[Any]:
        try:
            with self._lock:
                return self._db.execute(query, values).fetchall()
        except sqlite3.ProgrammingError:
            raise
        except sqlite3.DatabaseError as error:
            raise damaged_index_error(self.path, error) from None


def damaged_index_error(path: Path, error: Exception) -> InputError:
    """Return the error that tells the user of a damaged index."""
    return InputError(f"{path}: the index is damaged ({error}). Was it cut short? Copy it or build it again.")
