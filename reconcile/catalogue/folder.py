"""Says where a catalogue's files lie, and guards its registry against loss and against two builds at once."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout

from clustering.errors import InputError, ReconcileError
from reconcile.catalogue.entity_changes import ENTITY_CHANGES, ENTITY_COLUMNS, entity_cells
from reconcile.catalogue.registry import Registry, RegistryHeader, read_header, read_registry
from reconcile.model.settings import DEFAULT_WORKSPACE
from sources.files.tables import write_table
from sources.progress import Progress

CHANGE_COLUMNS = ("change", "level", "uri", "label", "new_uri", "new_label", *ENTITY_COLUMNS)
CHANGES = ("new", "merged", "split", "withdrawn", "restored", *ENTITY_CHANGES)


@dataclass(frozen=True, slots=True)
class CatalogueFolder:
    """The folder of a `catalogue.toml`."""

    root: Path

    @property
    def registry(self) -> Path:
        return self.root / "registry" / "identifiers.jsonl.gz"

    @property
    def review(self) -> Path:
        return self.root / "review.csv"

    @property
    def workspace(self) -> Path:
        return self.root / DEFAULT_WORKSPACE

    @property
    def built_marker(self) -> Path:
        """An empty file which shows that a build has finished here, even if the registry vanishes."""
        return self.workspace / "catalogue-built"

    def change_list(self, build: int) -> Path:
        """Return the path of the list of what a build changed."""
        return self.registry.parent / f"changes-{build:04}.csv"

    def build(self, token: str) -> Path:
        """Return the folder that holds one build's graph and tables."""
        return self.workspace / "builds" / token

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold the lock for building, and delete any files that an interrupted build left unfinished."""
        self.registry.parent.mkdir(exist_ok=True)
        lock = FileLock(self.registry.parent / ".lock", timeout=0)
        try:
            lock.acquire()
        except Timeout:
            raise ReconcileError(f"{self.root}: another build of this catalogue is running. Wait for it.") from None
        try:
            for unfinished in self.registry.parent.glob(".draft-*"):
                unfinished.unlink()
            yield
        finally:
            lock.release()

    def header(self, base_uri: str) -> RegistryHeader:
        """Return the registry's header, or a new one for a first build.

        Refuses a missing registry or another base URI, either of which would give an identifier a second meaning.
        """
        afresh = f"delete the folders {self.registry.parent} and {self.workspace}"
        if not self.registry.exists():
            if self.built_marker.exists() or self._listed_builds():
                raise InputError(
                    f"{self.registry}: the registry is missing, though this catalogue has been built before. "
                    f"Restore it from a backup. To start again with new identifiers, {afresh}."
                )
            return RegistryHeader(base_uri)
        header = read_header(self.registry)
        if header.base_uri != base_uri:
            raise InputError(
                f"{self.registry}: the identifiers were issued under {header.base_uri}, but base_uri is now "
                f"{base_uri}. Change it back. If they were never published, {afresh} to start again."
            )
        return header

    def load_registry(self, header: RegistryHeader, progress: Progress) -> Registry:
        """Read the registry, and write the last build's change list if that build died before doing so."""
        if not header.build:
            return Registry(header)
        registry = read_registry(self.registry)
        if not self.change_list(header.build).exists():
            write_change_list(registry, self.change_list(header.build))
        # A registry from an old backup does not know the numbers issued since, but the change lists do.
        if later := [build for build in self._listed_builds() if build > header.build]:
            progress.say(f"The registry is older than build {max(later)}. Identifiers issued since then are lost.")
            issued = re.compile(re.escape(header.base_uri.encode()) + rb"[a-z]+/(\d+)")
            numbers = [int(n) for build in later for n in issued.findall(self.change_list(build).read_bytes())]
            header = msgspec.structs.replace(header, build=max(later), issued=max([header.issued, *numbers]))
        return replace(registry, header=header)

    def discard_builds(self, *kept: str) -> None:
        """Delete the folders of all builds but those with these tokens."""
        for build in self.build("").glob("*"):
            if build.name not in kept:
                shutil.rmtree(build, ignore_errors=True)

    def _listed_builds(self) -> list[int]:
        """Return the numbers of the builds that have a change list."""
        names = (re.fullmatch(r"changes-(\d+)\.csv", path.name) for path in self.registry.parent.iterdir())
        return [int(name[1]) for name in names if name]


def write_change_list(registry: Registry, path: Path) -> None:
    """Write the last build's changes as a table, with what calls for action before the long list of what is new."""
    base, entries = registry.header.base_uri, {entry.id: entry for entry in registry.entries}
    changes = sorted(registry.changes, key=lambda row: (row.change == "new", row.change, entries[row.id].number))
    rows = []
    for change in changes:
        entry = entries[change.id]
        into = (base + change.into, entries[change.into].label) if change.into else ("", "")
        rows.append((change.change, entry.level, base + entry.id, entry.label, *into, *entity_cells(change, entry)))
    write_table(path, CHANGE_COLUMNS, rows)
