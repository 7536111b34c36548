"""Holds the run that is being served, and replaces it after a newer run, wherever that was made."""

import gc
import secrets
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from threading import Lock, Thread
from typing import Annotated, Self

from fastapi import Depends, Request

from clustering.errors import ReconcileError
from reconcile.web.file_versions import FileVersion, any_rewritten, file_version
from reconcile.web.graph.prepared import ServedGraph
from reconcile.web.reconciliation.over_catalogue import CatalogueMatcher
from reconcile.web.review_queue import ReviewQueue
from reconcile.web.run_index import RunIndex
from reconcile.web.search.index import SearchIndex
from reconcile.web.served import ServedFolder
from reconcile.web.subprocesses import Subprocesses
from sources.files.atomic import make_scratch_folder


@dataclass(frozen=True, slots=True)
class Snapshot:
    """One run, ready to be served. A request keeps to one snapshot from start to end."""

    index: RunIndex
    search: SearchIndex
    graph: ServedGraph
    matcher: CatalogueMatcher
    file_versions: dict[Path, FileVersion]
    """Its files, as they were before it was read."""
    id: str = field(default_factory=partial(secrets.token_hex, 8))

    @classmethod
    def of(cls, origin: ServedFolder) -> Self:
        """Load the last run of a folder."""
        file_versions = {path: file_version(path) for path in origin.markers()}
        # Records hold no cycles, and walking them all would slow the loading and then stall a request now and again.
        gc.disable()
        try:
            index = RunIndex(origin.load())
            search = SearchIndex(index)
            gc.freeze()
        finally:
            gc.enable()
        # A run puts its graph in place a moment after its manifest.
        if graph := index.served.graph:
            file_versions[graph] = file_version(graph)
        return cls(index, search, ServedGraph(index.served), CatalogueMatcher(index, search), file_versions)


class Portal:
    """The state of the server: the snapshot, the review queue, and any rerun that is under way."""

    def __init__(self, origin: ServedFolder) -> None:
        self.origin = origin
        self.snapshot = Snapshot.of(origin)
        try:
            self.queue = ReviewQueue(self.snapshot.index.served.run)
        except ReconcileError:
            self.snapshot.graph.close()
            raise
        self.snapshot.index.served.kept.discard_older()
        self.failure = ""
        """Why the last attempt to apply the decisions failed."""
        self.unreadable = ""
        """Why a newer run is not the one being served."""
        self._file_versions = self.snapshot.file_versions
        self._subprocesses = Subprocesses()
        self._temporary = make_scratch_folder()
        self._steps = self._temporary / "step"
        self._rerun: Thread | None = None
        self._lock = Lock()

    @property
    def step(self) -> str:
        """What a rerun, or the loading of a newer run, is doing; empty when there is neither."""
        if not (self._rerun and self._rerun.is_alive()):
            return ""
        return self._steps.read_text(encoding="utf-8", errors="replace") or "Working"

    def apply(self) -> None:
        """Start a rerun, unless one is under way. The old snapshot is served until it ends."""
        with self._lock:
            if not self.step:
                self.failure = ""
                self._start(self._build, "Starting")

    def current(self) -> Snapshot:
        """Return the snapshot to answer from. If another process has made a newer run, that begins to load."""
        with self._lock:
            if not self.step and any_rewritten(self._file_versions):
                self._start(self._load_newer_run, "Loading a newer run")
        return self.snapshot

    def close(self) -> None:
        self._subprocesses.close()
        if self._rerun:
            self._rerun.join()
        self.snapshot.graph.close()
        shutil.rmtree(self._temporary, ignore_errors=True)

    def _start(self, work: Callable[[], None], step: str) -> None:
        self._steps.write_text(step, encoding="utf-8")
        self._rerun = Thread(target=work, daemon=True)
        self._rerun.start()

    def _load_newer_run(self) -> None:
        # A run that cannot be read is tried once, not at every request.
        self._file_versions = {path: file_version(path) for path in self._file_versions}
        try:
            self._load()
        except (ReconcileError, OSError) as error:
            self.unreadable = str(error)

    def _load(self) -> None:
        new = Snapshot.of(self.origin)
        run = new.index.served.run
        try:
            queue = self.queue if run.settings.decisions == self.queue.path else ReviewQueue(run)
        except (ReconcileError, OSError):
            new.graph.close()
            raise
        old, self.snapshot, self.queue, self._file_versions = self.snapshot, new, queue, new.file_versions
        self.failure = self.unreadable = ""
        old.graph.close()
        new.index.served.kept.discard_older()

    def _build(self) -> None:
        try:
            self._subprocesses.call(partial(self.origin.build, self.snapshot.index.served.run.manifest, self._steps))
            self._steps.write_text("Loading the result", encoding="utf-8")
            self._load()
        except (ReconcileError, OSError) as error:
            self.failure = str(error)


async def _portal(request: Request) -> Portal:
    portal: Portal = request.app.state.portal
    portal.current()
    return portal


async def _snapshot(request: Request) -> Snapshot:
    return (await _portal(request)).snapshot


CurrentPortal = Annotated[Portal, Depends(_portal)]
CurrentSnapshot = Annotated[Snapshot, Depends(_snapshot)]
