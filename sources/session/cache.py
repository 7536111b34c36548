"""Caches the web services' replies in SQLite, as JSON."""

import hashlib
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from requests.structures import CaseInsensitiveDict
from requests_cache.backends.sqlite import SQLiteCache
from requests_cache.models.response import CachedResponse

from clustering.errors import InputError, OutputError

_VERSION = 1


class Reply(NamedTuple):
    """An HTTP status and body, as they are cached."""

    status: int
    body: bytes


class Cache:
    """The replies on disk, by query.

    The session decides what is stored, since only it knows whether an HTTP 200 was an answer. The file is made when
    the first reply is stored, so that its absence tells an offline run not to look.
    """

    def __init__(self, path: Path, days: float) -> None:
        self._path = path
        self._lifetime = timedelta(days=days)
        self._lock = threading.Lock()
        self._backend = self._open() if path.exists() else None
        with self._explaining_errors():
            self._keys: set[str] = set(self._backend.responses.keys()) if self._backend else set()

    def get(self, query: str, stale_too: bool) -> Reply | None:
        """Return the stored reply, or None if there is none, or it has expired and `stale_too` is false."""
        if self._backend is None or (key := _key(query)) not in self._keys:
            return None
        with self._explaining_errors():
            response = self._backend.get_response(key)
        if response is None or not (stale_too or datetime.now(UTC) - response.created_at < self._lifetime):
            return None
        return Reply(response.status_code, response.content or b"")

    def put(self, query: str, reply: Reply) -> None:
        """Store a reply, replacing any earlier one."""
        # Stored as text, because JSON that is parsed and written again can lose the digits of a long number.
        headers = CaseInsensitiveDict({"Content-Type": "text/plain; charset=utf-8"})
        response = CachedResponse(
            status_code=reply.status, content=reply.body, url=query, headers=headers, encoding="utf-8"
        )
        key = _key(query)
        with self._lock, self._explaining_errors():
            self._backend = self._backend or self._open()
            self._backend.responses[key] = response
        self._keys.add(key)

    def close(self) -> None:
        """Close the file."""
        with self._lock:
            if self._backend:
                self._backend.close()  # type: ignore[no-untyped-call]

    def _open(self) -> SQLiteCache:
        path = self._path
        path.parent.mkdir(parents=True, exist_ok=True)
        with self._explaining_errors():
            with closing(sqlite3.connect(path)) as database:
                version = database.execute("PRAGMA user_version").fetchone()[0]
                if version > _VERSION:
                    raise InputError(f"{path}: a newer bf-reconcile wrote this cache. Upgrade, or delete the file.")
                if version < _VERSION:
                    database.execute(f"PRAGMA user_version = {_VERSION}")
            return SQLiteCache(path.absolute(), serializer="json", decode_content=True, wal=True, busy_timeout=30_000)

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise OutputError(
                f"{self._path}: the cache cannot be used ({error}). Check the free space and the permissions."
            ) from None
        except sqlite3.DatabaseError as error:
            raise InputError(f"{self._path}: the cache is damaged ({error}). Delete the file and run again.") from None


def _key(query: str) -> str:
    return hashlib.sha256(query.encode()).hexdigest()[:32]
