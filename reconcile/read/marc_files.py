"""Converts MARC files and reads the results into the workspace, unless it has them from an earlier run."""

import os
import shutil
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import msgspec
import pyarrow.parquet as pq

from reconcile import __version__
from reconcile.marc.convert import FEW_RECORDS, Conversion, convert_file
from reconcile.marc.record_table import table_beside
from reconcile.marc.stylesheet import stylesheet_digest, stylesheet_for_workers
from reconcile.model.clock import output_stamp
from reconcile.model.settings import Settings
from reconcile.parallel.executors import calls_in_order
from reconcile.parallel.packing import packed
from reconcile.rdf.syntax import Syntax
from reconcile.read.columns import SCHEMA
from reconcile.read.inputs import InputFile
from reconcile.read.rdf_file import read_file
from reconcile.store.workspace import Input, Workspace
from sources.files.checksums import checksummed, is_intact, write_checksum
from sources.files.marc import count_records
from sources.files.opening import content_digest
from sources.progress import SILENT, Progress

# What the workspace keeps of one file has one stem, and these endings.
_MANIFEST, _RECORDS, _REJECTS, _NO_QUADS = ".json", ".parquet", ".rejects.csv", ".empty.parquet"


class _Manifest(msgspec.Struct):
    """The outcome of one file's conversion."""

    quads: str
    conversion: Conversion


class _Task(NamedTuple):
    """A file to convert."""

    path: Path
    name: str
    stem: Path
    records: int | None
    """About how many it has, if that can be told."""


@dataclass(frozen=True, slots=True)
class _Converter:
    """What every file of a run is converted with. A worker can be given it."""

    root: Path
    quads: Path
    scratch: Path
    base_uri: str | None
    stylesheet: Path | None
    encoding: str | None
    stamp: str

    def store_each(self, tasks: Sequence[_Task]) -> int:
        """Store some files, in this process alone, and return how many they are."""
        for task in tasks:
            self.store(task)
        return len(tasks)

    def store(self, task: _Task, executor: Executor | None = None, progress: Progress = SILENT) -> None:
        """Convert a file, and keep its quads, its records, its rejects and last its manifest."""
        manifest, records, rejects = map(task.stem.with_suffix, (_MANIFEST, _RECORDS, _REJECTS))
        triples = self.scratch / f"{task.stem.name}.nt"
        conversion = convert_file(
            task.path,
            task.name,
            triples,
            base_uri=self.base_uri,
            stylesheet=self.stylesheet,
            encoding=self.encoding,
            rejects=rejects,
            executor=executor,
            progress=progress,
            stamp=self.stamp,
        )
        if conversion.triples:
            with progress.step(f"Reading {task.name}"):
                quads = read_file(triples, task.name, self.quads).path
        else:
            # A file of bare deletions describes nothing.
            with checksummed(quads := task.stem.with_suffix(_NO_QUADS)) as unfinished:
                pq.write_table(SCHEMA.empty_table(), unfinished)
        triples.unlink()
        shutil.move(table_beside(triples), records)
        for made in [records, rejects] if conversion.rejected else [records]:
            write_checksum(made)
        with checksummed(manifest) as unfinished:
            unfinished.write_bytes(msgspec.json.encode(_Manifest(quads.relative_to(self.root).as_posix(), conversion)))


def read_marc_files(
    files: Sequence[InputFile], workspace: Workspace, settings: Settings, executor: Executor, progress: Progress
) -> dict[InputFile, Input]:
    """Return each file as an input, converted now unless an earlier run has."""
    stems = _stems(files, workspace.folder("marc"), settings)
    tasks = (
        _Task(file.path.absolute(), file.name, stem, count_records(file.path, file.name))
        for file, stem in stems.items()
        if not _is_stored(stem, workspace)
    )
    folders = workspace.root, workspace.folder("quads"), workspace.scratch
    converter = _Converter(*folders, settings.base_uri, settings.stylesheet, settings.encoding, output_stamp())
    for are_small, group in groupby(tasks, _is_small):
        alike = list(group)
        if are_small and len(alike) > 1:
            _store_small_files(alike, converter, executor, progress)
        else:
            for task in alike:
                converter.store(task, executor, progress)
    return {file: _as_input(file, stem, workspace) for file, stem in stems.items()}


def _stems(files: Sequence[InputFile], folder: Path, settings: Settings) -> dict[InputFile, Path]:
    """Return for each file a name that follows from all that its conversion depends on."""
    converter = stylesheet_digest(settings.stylesheet), os.environ.get("SOURCE_DATE_EPOCH"), __version__
    keys = {
        file: (content_digest(file.path), file.name, settings.base_uri, settings.encoding, converter) for file in files
    }
    return {file: folder / sha256(repr(key).encode()).hexdigest()[:32] for file, key in keys.items()}


def _is_small(task: _Task) -> bool:
    return task.records is not None and task.records <= FEW_RECORDS


def _store_small_files(tasks: Sequence[_Task], converter: _Converter, executor: Executor, progress: Progress) -> None:
    """Give the workers whole files, several at a time, since none has enough records to share out."""
    with (
        progress.step(f"Converting {len(tasks):,} files", len(tasks)) as advance,
        stylesheet_for_workers(converter.stylesheet, executor, converter.scratch) as stylesheet,
    ):
        store = replace(converter, stylesheet=stylesheet).store_each
        packs = packed(tasks, lambda task: task.records or 0, FEW_RECORDS // 2)
        for count in calls_in_order(executor, (partial(store, pack) for pack in packs)):
            advance(count)


def _manifest(stem: Path) -> _Manifest:
    return msgspec.json.decode(stem.with_suffix(_MANIFEST).read_bytes(), type=_Manifest)


def _is_stored(stem: Path, workspace: Workspace) -> bool:
    if not is_intact(stem.with_suffix(_MANIFEST)):
        return False
    manifest = _manifest(stem)
    rejects = [stem.with_suffix(_REJECTS)] if manifest.conversion.rejected else []
    return all(map(is_intact, [workspace.root / manifest.quads, stem.with_suffix(_RECORDS), *rejects]))


def _as_input(file: InputFile, stem: Path, workspace: Workspace) -> Input:
    manifest, rejects = _manifest(stem), stem.with_suffix(_REJECTS)
    return Input(
        file.name,
        file.path,
        manifest.quads,
        Syntax.TURTLE.value,
        records=workspace.name_of(stem.with_suffix(_RECORDS)),
        remarks=tuple(f"{file.name}: {remark}" for remark in manifest.conversion.remarks(rejects)),
        rejects=workspace.name_of(rejects) if manifest.conversion.rejected else "",
    )
