"""Opens the workspace, the folder of what a run can rebuild: parsed inputs, mentions, replies and the last run."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import msgspec
from filelock import BaseFileLock, FileLock, Timeout

from clustering.errors import InputError, OutputError, ReconcileError
from reconcile.model.resolution import Resolution
from reconcile.model.settings import DEFAULT_WORKSPACE, Settings
from reconcile.parallel.memory import limit_memory
from reconcile.store.pruning import discard, mark_used
from reconcile.store.relocating import path_reader
from reconcile.store.run_tables import copy_tables, load_resolution
from sources.files.atomic import replacing
from sources.files.opening import require_utf8_name

FORMAT = 4
LEAST_MEMORY = 10**9
"""A smaller limit is taken as this one, since the database could not sort in less."""
_DATABASE_MEMORY = 700 * 10**6
_MEMORY_FOR_EACH_BYTE_READ = 15


@dataclass(frozen=True, slots=True)
class Input:
    """One file as a run read it. Its tables are named relative to the workspace."""

    name: str
    path: Path
    quads: str
    syntax: str
    named_graphs: bool = False
    records: str = ""
    """For MARC, the table of its records."""
    member: str = ""
    remarks: tuple[str, ...] = ()
    """What the user should know of its conversion."""
    rejects: str = ""
    """For MARC, the list of records that were set aside, if any were."""


@dataclass(frozen=True, slots=True)
class RunManifest:
    """The content of `run.json`: a run's settings, and where its inputs, tables and outputs are."""

    settings: Settings
    inputs: tuple[Input, ...]
    mentions: str
    base_uri: str
    output: Path | None = None
    provenance: Path | None = None
    review: Path | None = None
    tables: str = ""
    mapping: Path | None = None
    report: Path | None = None
    decisions: tuple[str, ...] = ()
    """A digest of each decision that the run was given."""
    format: int = FORMAT

    def encode(self) -> bytes:
        return msgspec.json.format(msgspec.json.encode(self, enc_hook=lambda path: str(path.absolute())))


@dataclass(frozen=True, slots=True)
class Run:
    """The last run in a workspace."""

    folder: Path
    manifest: RunManifest
    resolution: Resolution

    @property
    def settings(self) -> Settings:
        return self.manifest.settings

    @property
    def quads(self) -> list[Path]:
        return [self.folder / file.quads for file in self.manifest.inputs]


@dataclass(frozen=True, slots=True)
class Workspace:
    """A workspace that this process has to itself."""

    root: Path
    scratch: Path
    """Emptied when the run ends."""
    db: duckdb.DuckDBPyConnection

    def folder(self, name: str) -> Path:
        """Return a subfolder, making it if need be."""
        (self.root / name).mkdir(exist_ok=True)
        return self.root / name

    def name_of(self, path: Path) -> str:
        """Return a path relative to the workspace."""
        return path.relative_to(self.root).as_posix()

    def mark_used(self, inputs: Iterable[Input]) -> None:
        """Keep the tables of these inputs from being pruned."""
        mark_used(self.root / name for name in {name for file in inputs for name in (file.quads, file.records)} - {""})

    def make_room(self, tables: Iterable[Path], memory_limit: int | None) -> None:
        """Let the database use more memory for a large input, since spilling is slow: up to a quarter of it all."""
        if not memory_limit:
            wanted = _MEMORY_FOR_EACH_BYTE_READ * sum(table.stat().st_size for table in tables)
            limit_memory(self.db, max(_DATABASE_MEMORY, min(wanted, _machine_memory() // 4)))

    def keep_run(self, manifest: RunManifest, source: Path) -> None:
        """Make a run, whose tables are in `source`, the last one. A reader sees either the old run or the new one."""
        tables = Path(tempfile.mkdtemp(prefix="tables-", dir=self.folder("runs")))
        tables.chmod(self.root.stat().st_mode)
        copy_tables(source, tables)
        with replacing(self.root / "run.json") as file:
            file.write_bytes(replace(manifest, tables=f"runs/{tables.name}").encode())
        for old in {*self.folder("runs").glob("tables-*")} - {tables}:
            shutil.rmtree(old, ignore_errors=True)
        self.discard_mentions_but(self.root / manifest.mentions)

    def discard_mentions_but(self, kept: Path) -> None:
        """Delete the other tables of mentions. They are large, and serve only for the very same inputs."""
        for old in {*self.folder("mentions").glob("[0-9a-f]" * 32 + "*")} - {kept}:
            discard(old)


@contextmanager
def open_workspace(path: Path, memory_limit: int | None = None) -> Iterator[Workspace]:
    """Lock a workspace for this process, making it if need be, and open its database."""
    root = path.absolute()
    lock = _lock(root, path)
    scratch = root / ".scratch"
    try:
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        with connect(scratch, memory_limit) as db:
            yield Workspace(root, scratch, db)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        lock.release()


def _lock(root: Path, name: Path) -> BaseFileLock:
    """Make the workspace's folder and lock it. `name` is its path as the user gave it."""
    marker = root / ".bf-reconcile-workspace"
    require_utf8_name(root)
    if os.sep == "/" and "\\" in str(root):
        # DuckDB would take it for a separator.
        raise OutputError(f"{root}: a workspace cannot have a backslash in its path. Give another --workspace.")
    try:
        root.mkdir(parents=True, exist_ok=True)
        # Runs delete old tables in these folders, so they must never be somebody's own.
        if not marker.exists() and any((root / folder).exists() for folder in ("runs", "mentions", ".scratch")):
            raise OutputError(f"{name}: this folder holds other things. Give an empty or a new one with --workspace.")
        lock = FileLock(root / "lock", timeout=0)
        lock.acquire()
        marker.touch()
    except Timeout:
        raise ReconcileError(
            f"{name}: another run is using this workspace. Wait for it, or give another --workspace."
        ) from None
    except OSError as error:
        raise OutputError(f"{name}: cannot be the workspace ({error.strerror}). Give another --workspace.") from None
    return lock


@contextmanager
def _database_errors_explained(folder: Path) -> Iterator[None]:
    """Turn DuckDB's errors for a lack of memory or disk into messages for the user."""
    try:
        yield
    except duckdb.OutOfMemoryException:
        raise ReconcileError("The run needs more memory than it may use. Give a larger --memory-limit.") from None
    except duckdb.IOException as error:
        reason = match[1] if (match := re.search(r'": ([\w /-]+)(?:"|$)', str(error))) else error
        raise OutputError(f"{folder}: {reason}. Check the free space, or give another --workspace or output.") from None
    except RuntimeError as error:
        # DuckDB reports Ctrl-C during a query in this way.
        if "interrupted" in str(error).lower():
            raise KeyboardInterrupt from None
        raise


@contextmanager
def connect(scratch: Path, memory_limit: int | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open a database that spills to `scratch`, leaves most of the memory to the workers, and downloads nothing."""
    db = duckdb.connect(
        config={
            "temp_directory": str(scratch / "spill"),
            "preserve_insertion_order": False,
            "enable_external_file_cache": False,
            "allocator_background_threads": bool(memory_limit),
            "autoinstall_known_extensions": False,
        }
    )
    limit_memory(db, min(max(memory_limit, LEAST_MEMORY) // 3, _machine_memory()) if memory_limit else _DATABASE_MEMORY)
    # In a notebook without ipywidgets there is no bar, and DuckDB refuses even to turn it off.
    with suppress(duckdb.InvalidInputException):
        db.execute("SET enable_progress_bar = false")
    with _database_errors_explained(scratch.parent), db:
        yield db


def _machine_memory() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else 8 * 10**9


def load_run(path: Path, name: str = "run.json") -> Run:
    """Load the last run. `path` is the workspace, or a folder that holds one under the default name."""
    again = "Run `bf-reconcile enrich` or `catalogue build` first, or name its folder with --workspace."
    if not (path / name).is_file() and (path / DEFAULT_WORKSPACE / name).is_file():
        path /= DEFAULT_WORKSPACE
    if not (path / name).is_file():
        raise InputError(f"{path}: no run has finished in this workspace. {again}")
    try:
        text = (path / name).read_bytes()
        manifest = msgspec.json.decode(text, type=RunManifest, dec_hook=path_reader(text, path))
        if manifest.format == FORMAT:
            files = tuple(file.name for file in manifest.inputs)
            return Run(path, manifest, load_resolution(path / manifest.tables, files, path / manifest.mentions))
    except (msgspec.DecodeError, ValueError, OSError):
        pass
    raise InputError(f"{path}: this workspace is damaged, or from another release. {again}")
