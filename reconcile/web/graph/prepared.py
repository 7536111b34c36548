"""Prepares a run's statements in the background, in a temporary folder, so that pages need not wait for them."""

from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import BoundedSemaphore, Lock
from typing import Literal

import duckdb
from starlette.exceptions import HTTPException

from clustering.errors import ReconcileError
from reconcile.rdf.terms import PREFIXES
from reconcile.web.graph.queries import QueryResult, evaluate
from reconcile.web.graph.statements import Descriptions, describe, fill_store, open_statements, store_statements
from reconcile.web.graph.xml_check import require_readable
from reconcile.web.served import ServedRun
from reconcile.web.subprocesses import Subprocesses

_SECONDS_TO_WAIT = 30
_QUERIES_AT_ONCE = 2
_SOON = {"Retry-After": "10"}


class ServedGraph:
    """A run's statements, for descriptions and SPARQL."""

    def __init__(self, served: ServedRun) -> None:
        self._temporary = TemporaryDirectory(prefix="bf-reconcile-", ignore_cleanup_errors=True)
        self._folder = Path(self._temporary.name)
        self._subprocesses = Subprocesses()
        self._thread = ThreadPoolExecutor(1)
        run = served.run
        job = partial(store_statements, self._folder, run.quads, served.graph, run.manifest.provenance)
        self._statements = self._thread.submit(self._subprocesses.call, job)
        self._store: Future[None] | None = None
        self._db: duckdb.DuckDBPyConnection | None = None
        self._lock = Lock()
        self._turns = BoundedSemaphore(_QUERIES_AT_ONCE)

    def wait(self) -> None:
        """Wait until descriptions can be asked for, however long that takes."""
        self._statements.result()

    def describe(self, table: Literal["before", "after"], nodes: Iterable[str]) -> Descriptions:
        """Return the statements about some nodes, in the input or in the output."""
        _await(self._statements)
        try:
            with self._lock:
                self._db = self._db or open_statements(self._folder)
            return describe(self._db, table, nodes)
        except (duckdb.IOException, duckdb.ConnectionException):
            raise HTTPException(503, "The catalogue has just been rebuilt. Try again.", _SOON) from None

    def load_store(self) -> Future[None]:
        """Begin to fill the SPARQL store, unless that has begun. It is put off because many users never query."""
        _await(self._statements)
        with self._lock:
            self._store = self._store or self._thread.submit(self._subprocesses.call, partial(fill_store, self._folder))
            return self._store

    def query(self, text: str, table_type: str, graph_type: str, seconds: float) -> QueryResult:
        """Evaluate a SPARQL query in a process of its own, for at most `seconds`."""
        _await(self.load_store())
        if not self._turns.acquire(timeout=1):
            raise HTTPException(503, "Other queries are running. Try again in a moment.", _SOON)
        try:
            job = partial(evaluate, self._folder / "store", text, table_type, graph_type, PREFIXES)
            reply = self._subprocesses.call(job, seconds)
        except TimeoutError:
            raise HTTPException(503, f"The query was stopped after {seconds:g} seconds. Narrow it.") from None
        finally:
            self._turns.release()
        require_readable(reply.content, reply.media_type)
        return reply

    def close(self) -> None:
        self._subprocesses.close()
        self._thread.shutdown(cancel_futures=True)
        if self._db:
            self._db.close()
        self._temporary.cleanup()


def _await(work: Future[None]) -> None:
    try:
        work.result(_SECONDS_TO_WAIT)
    except TimeoutError:
        raise HTTPException(503, "The graph is still being loaded. Try again in a moment.", _SOON) from None
    except ReconcileError as error:
        raise HTTPException(503, str(error)) from None
