"""Saves the progress of `index update` beside the index, step by step, until it is written into the index.

An index is only ever replaced whole, which is too slow to do after each request.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from clustering.errors import InputError
from clustering.records import Identifier
from sources.base import Authority
from sources.index.feed import Change
from sources.index.locking import beside
from sources.index.packing import pack, unpack
from sources.index.store import FEED_SCHEMA, IndexFile
from sources.index.writing import no_room_error

TABLES = ("feeds", "changes")
"""Those that the journal copies from the index, and back."""
_OWN_SCHEMA = """
CREATE TABLE fetched (scheme TEXT, value TEXT, packed BLOB, PRIMARY KEY (scheme, value));
CREATE TABLE index_state (stamp TEXT);
"""
# A feed gives only the day, so a record that was fetched on the day of its change may have changed again.
_NOTE_CHANGE = """
    INSERT INTO changes VALUES (?, ?, ?, ?, NULL) ON CONFLICT DO UPDATE
    SET day = excluded.day, removed = excluded.removed, fetched = NULL
    WHERE excluded.day <> day OR (fetched <= day AND fetched < ?)
"""


class Bookmark(NamedTuple):
    """How far one feed has been read."""

    scheme: str
    day: str
    """Every change before this day has been listed, or was in the files."""
    file: int
    """How many files the index had."""
    head: str = ""
    """While a reading is unfinished, the hash of the first page, which changes when LC makes the pages anew."""
    newest: str = ""
    """The day that an unfinished reading will reach."""
    next_page: str = ""


class Journal:
    """The bookmarks, the changes that the feeds have listed, and the records fetched since the index was written."""

    def __init__(self, db: sqlite3.Connection, index: IndexFile) -> None:
        self._db = db
        self._index = index

    def bookmark(self, scheme: str) -> Bookmark | None:
        """Return how far a scheme's feed has been read, if at all."""
        row = self._db.execute("SELECT * FROM feeds WHERE scheme = ?", (scheme,)).fetchone()
        return Bookmark(*row) if row else None

    def start_from_dump(self, bookmark: Bookmark) -> None:
        """Forget the changes that a new dump has, and that later ones were fetched: it has replaced those records."""
        with self._db:
            self._db.execute("DELETE FROM changes WHERE scheme = ? AND day < ?", bookmark[:2])
            self._db.execute("UPDATE changes SET fetched = NULL WHERE scheme = ?", bookmark[:1])
            self._db.execute("REPLACE INTO feeds VALUES (?, ?, ?, ?, ?, ?)", bookmark)

    def save_page(self, changes: Iterable[Change], bookmark: Bookmark, today: str) -> None:
        """Save a page's changes together with the place that it brings the reading to."""
        rows = [(*identifier, day, removed, today) for identifier, day, removed in changes if identifier]
        with self._db:
            self._db.executemany(_NOTE_CHANGE, rows)
            self._db.execute("REPLACE INTO feeds VALUES (?, ?, ?, ?, ?, ?)", bookmark)

    def waiting(self) -> dict[Identifier, bool]:
        """Return the changed records that have not been fetched, oldest first, and whether each was removed."""
        rows = self._db.execute("SELECT scheme, value, removed FROM changes WHERE fetched IS NULL ORDER BY day, 1, 2")
        return {Identifier(scheme, value): bool(removed) for scheme, value, removed in rows}

    def save_record(self, identifier: Identifier, authority: Authority | None, today: str) -> None:
        """Note that a change has been followed, and keep the record if there is one."""
        with self._db:
            self._db.execute("UPDATE changes SET fetched = ? WHERE scheme = ? AND value = ?", (today, *identifier))
            if authority:
                packed = pack(authority, self._index.phrases)
                self._db.execute("REPLACE INTO fetched VALUES (?, ?, ?)", (*identifier, packed))

    def records(self) -> Iterator[Authority]:
        """Return the records that have been fetched."""
        return (unpack(packed, self._index.phrases) for (packed,) in self._db.execute("SELECT packed FROM fetched"))

    def rows(self, table: str) -> Iterator[tuple[object, ...]]:
        """Return the content of one of `TABLES`."""
        return self._db.execute(f"SELECT * FROM {table} ORDER BY 1, 2")

    def has_news(self) -> bool:
        """Return whether the journal holds anything that the index lacks."""
        return any(self.records()) or any(list(self.rows(table)) != self._index.feed_rows(table) for table in TABLES)


@contextmanager
def open_journal(index: IndexFile) -> Iterator[Journal]:
    """Open the journal that an interrupted update left, or begin one. It is deleted if the block ends well."""
    path = beside(index.path, "update")
    try:
        if not _belongs_to(path, index):
            _begin(path, index)
        with closing(sqlite3.connect(path)) as db:
            yield Journal(db, index)
    except sqlite3.OperationalError as error:
        raise no_room_error(index.path, error) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: the notes of the last update are damaged ({error}). Delete this file.") from None
    path.unlink()


def _stamp(index: IndexFile) -> str:
    status = index.path.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


def _belongs_to(path: Path, index: IndexFile) -> bool:
    """Return whether there is a journal of this very index. Once files are added, its records may be the older."""
    with closing(sqlite3.connect(path)) as db:
        has_state = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'index_state'").fetchone()
        return bool(has_state) and db.execute("SELECT stamp FROM index_state").fetchone() == (_stamp(index),)


def _begin(path: Path, index: IndexFile) -> None:
    path.unlink()
    with closing(sqlite3.connect(path)) as db, db:
        db.executescript(FEED_SCHEMA + _OWN_SCHEMA)
        db.executemany("INSERT INTO feeds VALUES (?, ?, ?, ?, ?, ?)", index.feed_rows("feeds"))
        db.executemany("INSERT INTO changes VALUES (?, ?, ?, ?, ?)", index.feed_rows("changes"))
        db.execute("INSERT INTO index_state VALUES (?)", (_stamp(index),))
