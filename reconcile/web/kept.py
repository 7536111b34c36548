"""Keeps what the portal makes from a run, such as its search index, in the workspace, so that it is made only once."""

import shutil
import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Self

import duckdb
from filelock import FileLock

from clustering.errors import OutputError
from reconcile import __version__
from reconcile.store.workspace import Run
from sources.files.checksums import is_intact, write_checksum

PARTS = SERIES, SEARCH, STATEMENTS, STORE = "series", "search", "statements", "store"
_FORMAT = 3
"""Raise it when any kept part changes its layout, or the way in which its words are folded."""


@dataclass(frozen=True, slots=True)
class KeptFiles:
    """The portal's folder for one run. Each part of it is a folder of files."""

    folder: Path

    @classmethod
    def of(cls, run: Run, home: Path) -> Self:
        """Return the folder under `home` that belongs to this run, and to this release."""
        graph = run.manifest.output
        # A catalogue's graph never changes. That of `enrich` is the user's own file, which may be edited.
        editable = graph and graph.is_file() and not any(file.member for file in run.manifest.inputs)
        written = (graph.stat().st_size, graph.stat().st_mtime_ns) if graph and editable else ()
        name = sha256(repr((_FORMAT, __version__, run.manifest.tables, written)).encode()).hexdigest()[:16]
        return cls(home.absolute() / name)

    def has(self, part: str) -> bool:
        """Return whether a part has been made, and is undamaged."""
        return is_intact(self.folder / part)

    def ensure(self, part: str, make: Callable[[Path], None]) -> Path:
        """Return a part's folder. If it is missing or damaged, `make` first fills an empty one.

        If another process is making the part, this waits for it.
        """
        target, draft = self.folder / part, self.folder / f"{part}.draft"
        if self.has(part):
            return target
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / f"{part}.lock"):
            if not self.has(part):
                for unusable in target, draft:
                    shutil.rmtree(unusable, ignore_errors=True)
                draft.mkdir()
                _fill(draft, make)
                draft.rename(target)
        return target

    def discard_older(self, spared: int = 0) -> None:
        """Delete the folders of earlier runs, but for the newest `spared` of them, which a server may still use."""
        own = self.folder.stat().st_mtime_ns
        others = sorted((other.stat().st_mtime_ns, other) for other in self.folder.parent.glob("[0-9a-f]" * 16))
        older = [other for made, other in reversed(others) if made <= own and other != self.folder]
        for other in older[spared:]:
            shutil.rmtree(other, ignore_errors=True)


def _fill(draft: Path, make: Callable[[Path], None]) -> None:
    try:
        make(draft)
        write_checksum(draft)
    except (OSError, sqlite3.OperationalError, duckdb.IOException, duckdb.TransactionException) as error:
        shutil.rmtree(draft, ignore_errors=True)
        raise OutputError(f"{draft.parent}: could not be written ({error}). Check the free space.") from None
