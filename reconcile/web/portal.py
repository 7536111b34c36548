"""Holds the edition of the catalogue that is being served, and replaces it when decisions are applied."""

import gc
import secrets
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock, Thread
from typing import Annotated, Self

from fastapi import Depends, Request

from clustering.errors import ReconcileError
from reconcile.web.children import Children
from reconcile.web.collection import Collection
from reconcile.web.desk import Desk
from reconcile.web.graph.prepared import Graph
from reconcile.web.reconciliation.over_catalogue import CatalogueMatcher
from reconcile.web.search import Search
from reconcile.web.served import Origin


@dataclass(frozen=True, slots=True)
class Edition:
    """One run, ready to be served. A request keeps to one edition from start to end."""

    collection: Collection
    search: Search
    graph: Graph
    matcher: CatalogueMatcher
    id: str = field(default_factory=partial(secrets.token_hex, 8))

    @classmethod
    def of(cls, origin: Origin) -> Self:
        # Records hold no cycles, and walking them all would slow the loading and then stall a request now and again.
        gc.disable()
        try:
            collection = Collection(origin.load())
            search = Search(collection)
            gc.freeze()
        finally:
            gc.enable()
        return cls(collection, search, Graph(collection.served), CatalogueMatcher(collection, search))


class Portal:
    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self.edition = Edition.of(origin)
        try:
            self.desk = Desk(self.edition.collection.served.run)
        except ReconcileError:
            self.edition.graph.close()
            raise
        self.failure = ""
        """Why the last attempt to apply the decisions failed."""
        self._children = Children()
        self._temporary = TemporaryDirectory(prefix="bf-reconcile-")
        self._steps = Path(self._temporary.name, "step")
        self._rerun: Thread | None = None
        self._lock = Lock()

    @property
    def step(self) -> str:
        """What a rerun is doing; empty when there is none."""
        if not (self._rerun and self._rerun.is_alive()):
            return ""
        return self._steps.read_text(encoding="utf-8", errors="replace") or "Working"

    def apply(self) -> None:
        """Start a rerun, unless one is under way. The old edition is served until it ends."""
        with self._lock:
            if not self.step:
                self.failure = ""
                self._steps.write_text("Starting", encoding="utf-8")
                self._rerun = Thread(target=self._build, daemon=True)
                self._rerun.start()

    def close(self) -> None:
        self._children.close()
        if self._rerun:
            self._rerun.join()
        self.edition.graph.close()
        self._temporary.cleanup()

    def _build(self) -> None:
        try:
            obeyed = self.desk.in_force()
            self._children.call(partial(self._origin.build, self.edition.collection.served.run.manifest, self._steps))
            self._steps.write_text("Loading the result", encoding="utf-8")
            old, self.edition = self.edition, Edition.of(self._origin)
            self.desk.applied = obeyed
            old.graph.close()
        except (ReconcileError, OSError) as error:
            self.failure = str(error)


async def _portal(request: Request) -> Portal:
    portal: Portal = request.app.state.portal
    return portal


async def _edition(request: Request) -> Edition:
    return (await _portal(request)).edition


ThePortal = Annotated[Portal, Depends(_portal)]
TheEdition = Annotated[Edition, Depends(_edition)]
