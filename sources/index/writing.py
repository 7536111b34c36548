"""Writes records and their keys into a draft of an index."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple
from itertools import chain, islice
from pathlib import Path
from typing import Any

from clustering.errors import OutputError
from clustering.records import Agent
from sources.base import Authority
from sources.index import keys
from sources.index.packing import PHRASES, pack, unpack
from sources.index.shortlist import CROWD
from sources.index.store import APPLICATION_ID, FORMAT_VERSION, SCHEMA, Entry, IndexedFile, damaged
from sources.progress import Progress

_BATCH = 500
_ROWS = 100
_STAGE_ONE = "INSERT INTO staged VALUES (?, ?, ?)"
_STAGE_MANY = _STAGE_ONE + ", (?, ?, ?)" * (_ROWS - 1)


class Writer:
    """Keys are set aside as they come and filed in one sorted pass, which is many times faster than one at a time."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._phrases: bytes = self._one("SELECT value FROM settings WHERE name = 'phrases'")
        self._last: int = self._one("SELECT coalesce(max(id), 0) FROM records")
        self._categories = {tuple(row[1:4]): row[0] for row in db.execute("SELECT * FROM categories")}
        if self._one("SELECT value FROM settings WHERE name = 'keys_version'") != keys.KEYS_VERSION:
            self._key_again()

    def add(self, authorities: Iterable[Authority]) -> int:
        """Take in the records of the next file, and say how many they were."""
        file = self._one("SELECT count(*) + 1 FROM files")
        first = self._last
        authorities = iter(authorities)
        while batch := list(islice(authorities, _BATCH)):
            numbered = list(enumerate(batch, self._last + 1))
            self._last += len(batch)
            self._db.executemany(
                "INSERT INTO records VALUES (?, ?, ?, ?)",
                [(number, file, self._category(each), pack(each, self._phrases)) for number, each in numbered],
            )
            self._stage(numbered)
        return self._last - first

    def note(self, file: IndexedFile) -> None:
        self._db.execute("INSERT INTO files VALUES (NULL, ?, ?, ?, ?, ?, ?)", astuple(file))

    def finish(self, progress: Progress) -> None:
        with progress.step("Sorting the keys"):
            self._file_staged()
            self._drop_superseded()
        with progress.step("Filing common names by their titles"):
            self._set_aside(self._cited())
            self._file_staged()
        counts = self._db.execute("SELECT count(*), category FROM records GROUP BY category").fetchall()
        self._db.execute("UPDATE categories SET records = 0")
        self._db.executemany("UPDATE categories SET records = ? WHERE id = ?", counts)
        self._db.commit()

    def _category(self, authority: Authority) -> int:
        kind = authority.record.kind if authority.label else "number"
        category = authority.identifier.scheme, kind, authority.deprecated
        if category not in self._categories:
            self._categories[category] = number = len(self._categories)
            self._db.execute("INSERT INTO categories VALUES (?, ?, ?, ?, 0)", (number, *category))
        return int(self._categories[category])

    def _stage(self, numbered: Iterable[tuple[int, Authority]]) -> None:
        entries: list[Entry] = []
        for number, authority in numbered:
            filed, born = keys.keys_of(authority)
            entries += [(key, number, born) for key in filed]
        self._set_aside(entries)

    def _set_aside(self, entries: Iterable[Entry]) -> None:
        """Many rows to a statement take half the time of `executemany`."""
        values = chain.from_iterable(entries)
        while len(part := list(islice(values, 3 * _ROWS))) == 3 * _ROWS:
            self._db.execute(_STAGE_MANY, part)
        self._db.executemany(_STAGE_ONE, zip(part[::3], part[1::3], part[2::3], strict=True))

    def _key_again(self) -> None:
        self._db.execute("DELETE FROM keys")
        rows = self._db.execute("SELECT id, packed FROM records")
        while batch := rows.fetchmany(_BATCH):
            self._stage((number, unpack(packed, self._phrases)) for number, packed in batch)
        self._db.execute("UPDATE settings SET value = ? WHERE name = 'keys_version'", (keys.KEYS_VERSION,))

    def _file_staged(self) -> None:
        self._db.execute("INSERT OR IGNORE INTO keys SELECT * FROM staged ORDER BY key, record")
        self._db.execute("DELETE FROM staged")

    def _drop_superseded(self) -> None:
        """Of records with one identifier, the later file's stands; within a file the fullest, and then the last.

        A cancelled number that two records claim was split between them, and leads to neither.
        """
        self._db.execute(
            """
            CREATE TABLE scratch.superseded AS SELECT record FROM (
                SELECT record, kind, row_number() OVER best AS place, packed <> lead(packed) OVER best AS disputed,
                    file = lead(file) OVER best AS at_once
                FROM (SELECT key FROM keys WHERE key GLOB ? GROUP BY key HAVING count(*) > 1)
                CROSS JOIN keys USING (key)
                CROSS JOIN records ON records.id = record
                CROSS JOIN categories ON categories.id = category
                WINDOW best AS (PARTITION BY key ORDER BY file DESC, deprecated, kind = 'number', record DESC)
            ) WHERE place > 1 OR (kind = 'number' AND disputed AND at_once)
            """,
            (keys.OWN + "*",),
        )
        if self._one("SELECT count(*) FROM superseded"):
            self._db.execute("DELETE FROM records WHERE id IN superseded")
            self._db.execute("DELETE FROM keys WHERE record IN superseded")

    def _cited(self) -> Iterator[Entry]:
        crowds = self._db.execute(
            "SELECT substr(key, 1, instr(key, ',') + 1) FROM keys WHERE key GLOB ? GROUP BY 1 HAVING count(*) > ?",
            (keys.INVERTED + "*", CROWD),
        ).fetchall()
        for (crowd,) in crowds:
            members = self._db.execute(
                "SELECT id, born, packed FROM "
                "(SELECT DISTINCT record, born FROM keys WHERE key >= ? AND key < ?) JOIN records ON id = record",
                (crowd, crowd + (" " if crowd.endswith(",") else "\U0010ffff")),
            )
            for number, born, packed in members:
                if isinstance(agent := unpack(packed, self._phrases).record, Agent):
                    yield from ((key, number, born) for key in keys.cited_keys(agent, crowd[1:]))

    def _one(self, query: str) -> Any:
        return self._db.execute(query).fetchone()[0]


@contextmanager
def writing(draft: Path, scratch: Path, target: Path) -> Iterator[Writer]:
    """Open a draft, which is empty or a copy of an index. It is thrown away on failure, so it needs no journal."""
    try:
        fresh = not draft.stat().st_size
        with closing(sqlite3.connect(draft)) as db:
            db.execute("ATTACH ? AS scratch", (str(scratch),))
            db.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA scratch.synchronous = OFF;"
                "PRAGMA cache_size = -131072; PRAGMA secure_delete = OFF;"
                "CREATE TABLE scratch.staged (key TEXT, record INTEGER, born INTEGER);"
            )
            if fresh:
                db.executescript(
                    f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}; {SCHEMA}"
                )
                settings = {"phrases": PHRASES, "keys_version": keys.KEYS_VERSION}
                db.executemany("INSERT INTO settings VALUES (?, ?)", settings.items())
            yield Writer(db)
    except sqlite3.OperationalError as error:
        raise OutputError(
            f"{target}: could not be written ({error}). Check the free space here and in the folder for temporary files."
        ) from None
    except sqlite3.DatabaseError as error:
        raise damaged(target, error) from None
