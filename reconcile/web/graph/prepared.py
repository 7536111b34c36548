"""Makes ready a run's statements and its SPARQL store, in the background unless they were kept from before."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import BoundedSemaphore, Lock
from typing import Literal, TypeVar

import duckdb
from starlette.exceptions import HTTPException

from clustering.errors import ReconcileError
from reconcile.rdf.terms import PREFIXES
from reconcile.web.graph.queries import QueryResult, evaluate
from reconcile.web.graph.statements import (
    Descriptions,
    citing,
    describe,
    fill_store,
    nodes_at,
    open_statements,
    store_statements,
)
from reconcile.web.graph.xml_check import require_readable
from reconcile.web.kept import STATEMENTS, STORE
from reconcile.web.served import ServedRun
from reconcile.web.subprocesses import Subprocesses

_SECONDS_TO_WAIT = 30
_QUERIES_AT_ONCE = 2
_SOON = {"Retry-After": "10"}


_Found = TypeVar("_Found")


def graph_makers(served: ServedRun) -> dict[str, Callable[[Path], None]]:
    """Return the functions that make the kept parts of a run's graph, in the order in which they are needed."""
    run = served.run
    written = served.graph, run.manifest.provenance
    return {
        STATEMENTS: partial(store_statements, run.quads, *written, served.base_uri),
        STORE: partial(fill_store, served.kept.folder / STATEMENTS),
    }


class ServedGraph:
    """A run's statements, for descriptions and SPARQL."""

    def __init__(self, served: ServedRun) -> None:
        self._kept = served.kept
        self._subprocesses = Subprocesses()
        self._thread = ThreadPoolExecutor(1)
        self._parts = {part: self._thread.submit(self._make, part, make) for part, make in graph_makers(served).items()}
        self._db: duckdb.DuckDBPyConnection | None = None
        self._lock = Lock()
        self._turns = BoundedSemaphore(_QUERIES_AT_ONCE)

    def wait(self, part: str = STATEMENTS) -> Path:
        """Return the folder of the statements or of the store once it is ready, however long that takes."""
        self._parts[part].result()
        return self._kept.folder / part

    def describe(
        self, table: Literal["before", "after"], nodes: Iterable[str], files: Iterable[int] = ()
    ) -> Descriptions:
        """Return the statements about some nodes in the output, or in the input, or in only some of its files."""
        return self._read(lambda db: describe(db, table, nodes, files))

    def nodes_at(self, address: str) -> list[str]:
        """Return the output's URIs under the base that a request for this address, decoded, may mean."""
        return self._read(lambda db: nodes_at(db, address))

    def citing(self, nodes: Iterable[str]) -> Descriptions:
        """Return the statements that lead to URIs under the base of which the output says nothing else."""
        return self._read(lambda db: citing(db, nodes))

    def query(self, text: str, table_type: str, graph_type: str, seconds: float) -> QueryResult:
        """Evaluate a SPARQL query in a process of its own, for at most `seconds`."""
        _await(self._parts[STATEMENTS])
        _await(self._parts[STORE])
        if not self._turns.acquire(timeout=1):
            raise HTTPException(503, "Other queries are running. Try again in a moment.", _SOON)
        try:
            job = partial(evaluate, self._kept.folder / STORE, text, table_type, graph_type, PREFIXES)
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

    def _make(self, part: str, make: Callable[[Path], None]) -> None:
        if not self._kept.has(part):
            self._subprocesses.call(partial(self._kept.ensure, part, make))

    def _read(self, read: Callable[[duckdb.DuckDBPyConnection], _Found]) -> _Found:
        _await(self._parts[STATEMENTS])
        try:
            with self._lock:
                self._db = self._db or open_statements(self._kept.folder / STATEMENTS)
            return read(self._db)
        except (duckdb.IOException, duckdb.ConnectionException):
            raise HTTPException(503, "The catalogue has just been rebuilt. Try again.", _SOON) from None


def _await(work: Future[None]) -> None:
    try:
        work.result(_SECONDS_TO_WAIT)
    except TimeoutError:
        raise HTTPException(503, "The graph is still being loaded. Try again in a moment.", _SOON) from None
    except ReconcileError as error:
        raise HTTPException(503, str(error)) from None
