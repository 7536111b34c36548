"""Writes records and their keys into a new, unfinished index file."""

import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

from clustering.errors import OutputError
from sources.batching import batched
from sources.index import keys
from sources.index.batches import (
    CategoryKey,
    FlatKeys,
    ParallelMap,
    RowBatch,
    keys_of_packed,
    title_word_keys_of_packed,
)
from sources.index.packing import PHRASES
from sources.index.shortlist import MOST_NAMESAKES
from sources.index.store import (
    APPLICATION_ID,
    FORMAT_VERSION,
    NEW_IN_FORMAT_2,
    SCHEMA,
    IndexedFile,
    damaged_index_error,
)
from sources.index.superseding import drop_superseded
from sources.progress import Progress

BATCH_SIZE = 500
_ROWS_PER_STATEMENT = 100
_STAGE = "INSERT INTO staged SELECT column1, column2 + ?, column3 FROM (VALUES (?, ?, ?){})"
_STAGE_ONE, _STAGE_MANY = _STAGE.format(""), _STAGE.format(", (?, ?, ?)" * (_ROWS_PER_STATEMENT - 1))


class IndexWriter:
    """Adds records to an index.

    Keys are set aside as they come and inserted in one sorted pass, which is many times faster than one at a time.
    """

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self.phrases: bytes = self._value("SELECT value FROM settings WHERE name = 'phrases'")
        self._last_number: int = self._value("SELECT coalesce(max(id), 0) FROM records")
        self._categories = {tuple(row[1:4]): row[0] for row in db.execute("SELECT * FROM categories")}

    def renew_keys(self, progress: Progress, parallel_map: ParallelMap) -> None:
        """Make the keys again from the records, if another release made them."""
        if self._value("SELECT value FROM settings WHERE name = 'keys_version'") == keys.KEYS_VERSION:
            return
        with progress.step("Renewing the keys", self._value("SELECT count(*) FROM records")) as advance:
            self._db.execute("DELETE FROM keys")
            rows = self._db.execute("SELECT id, packed FROM records")
            for flat_keys in parallel_map(partial(keys_of_packed, self.phrases), batched(rows, BATCH_SIZE)):
                self._stage(flat_keys)
                advance(len(set(flat_keys[1::3])))
        self._db.execute("UPDATE settings SET value = ? WHERE name = 'keys_version'", (keys.KEYS_VERSION,))

    def add(self, batch: RowBatch) -> None:
        """Add records of the file that `add_file` will name next."""
        file = self._value("SELECT count(*) + 1 FROM files")
        self._db.executemany(
            "INSERT INTO records VALUES (?, ?, ?, ?)",
            [
                (number, file, self._category(category), packed)
                for number, (category, packed) in enumerate(batch.records, self._last_number + 1)
            ],
        )
        self._db.executemany(
            "INSERT INTO marc VALUES (?, ?)", [(self._last_number + number, packed) for number, packed in batch.marc]
        )
        self._stage(batch.keys, self._last_number)
        self._last_number += len(batch.records)

    def add_file(self, file: IndexedFile) -> None:
        """Record the file that the latest records came from."""
        self._db.execute("INSERT INTO files VALUES (NULL, ?, ?, ?, ?, ?, ?)", astuple(file))

    def replace_rows(self, table: str, rows: Iterable[tuple[object, ...]]) -> None:
        """Replace the content of one of the tables that follow LC's feeds."""
        width = self._value(f"SELECT count(*) FROM pragma_table_info('{table}')")
        self._db.execute(f"DELETE FROM {table}")
        self._db.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * width)})", rows)

    def finish(self, progress: Progress, parallel_map: ParallelMap) -> None:
        """Insert the keys, drop superseded records, file common names by their titles, and commit."""
        with progress.step("Sorting the keys"):
            self._insert_staged()
            drop_superseded(self._db, self.phrases)
        with progress.step("Filing common names by their titles") as advance:
            for flat_keys in parallel_map(
                partial(title_word_keys_of_packed, self.phrases), batched(self._bearers_of_common_names(), BATCH_SIZE)
            ):
                self._stage(flat_keys)
                advance(len(flat_keys) // 3)
            self._insert_staged()
        counts = self._db.execute("SELECT count(*), category FROM records GROUP BY category").fetchall()
        self._db.execute("UPDATE categories SET records = 0")
        self._db.executemany("UPDATE categories SET records = ? WHERE id = ?", counts)
        self._db.commit()

    def _category(self, category: CategoryKey) -> int:
        """Return a category's number, adding the category if it is new."""
        if category not in self._categories:
            self._categories[category] = number = len(self._categories)
            self._db.execute("INSERT INTO categories VALUES (?, ?, ?, ?, 0)", (number, *category))
        return int(self._categories[category])

    def _stage(self, flat_keys: FlatKeys, offset: int = 0) -> None:
        """Set keys aside, with `offset` added to their records' numbers.

        Many rows to a statement take half the time of `executemany`.
        """
        step = 3 * _ROWS_PER_STATEMENT
        whole = len(flat_keys) - len(flat_keys) % step
        self._db.executemany(
            _STAGE_MANY, ([offset, *flat_keys[start : start + step]] for start in range(0, whole, step))
        )
        self._db.executemany(
            _STAGE_ONE, ([offset, *flat_keys[start : start + 3]] for start in range(whole, len(flat_keys), 3))
        )

    def _insert_staged(self) -> None:
        self._db.execute("INSERT OR IGNORE INTO keys SELECT * FROM staged ORDER BY key, record")
        self._db.execute("DELETE FROM staged")

    def _bearers_of_common_names(self) -> Iterator[tuple[str, int, int | None, bytes]]:
        """Yield the group, number, year of birth and packed record of everyone in a large group of namesakes."""
        groups = self._db.execute(
            "SELECT substr(key, 1, instr(key, ',') + 1) FROM keys WHERE key GLOB ? GROUP BY 1 HAVING count(*) > ?",
            (keys.INVERTED + "*", MOST_NAMESAKES),
        ).fetchall()
        for (group,) in groups:
            yield from self._db.execute(
                "SELECT ?, id, born, packed FROM "
                "(SELECT DISTINCT record, born FROM keys WHERE key >= ? AND key < ?) JOIN records ON id = record",
                (group[1:], group, group + (" " if group.endswith(",") else "\U0010ffff")),
            )

    def _value(self, query: str) -> Any:
        return self._db.execute(query).fetchone()[0]


def no_room_error(target: Path, error: Exception) -> OutputError:
    """Return the error that tells the user that SQLite could not write."""
    return OutputError(
        f"{target}: could not be written ({error}). Check the free space beside it and in TMPDIR; then run again."
    )


@contextmanager
def open_writer(unfinished: Path, scratch: Path, target: Path) -> Iterator[IndexWriter]:
    """Open `unfinished`, which is empty or a copy of an index, for writing. Errors name `target`.

    The file is thrown away on failure, so it needs no journal.
    """
    try:
        fresh = not unfinished.stat().st_size
        with closing(sqlite3.connect(unfinished)) as db:
            db.execute("ATTACH ? AS scratch", (str(scratch),))
            db.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA scratch.synchronous = OFF;"
                "PRAGMA cache_size = -131072; PRAGMA secure_delete = OFF; PRAGMA threads = 2;"
                "CREATE TABLE scratch.staged (key TEXT, record INTEGER, born INTEGER);"
            )
            if fresh:
                db.executescript(f"PRAGMA application_id = {APPLICATION_ID}; {SCHEMA}")
                settings = {"phrases": PHRASES, "keys_version": keys.KEYS_VERSION}
                db.executemany("INSERT INTO settings VALUES (?, ?)", settings.items())
            if db.execute("PRAGMA user_version").fetchone()[0] < FORMAT_VERSION:
                db.executescript(f"PRAGMA user_version = {FORMAT_VERSION}; {NEW_IN_FORMAT_2}")
            yield IndexWriter(db)
    except sqlite3.OperationalError as error:
        raise no_room_error(target, error) from None
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise damaged_index_error(target, error) from None
