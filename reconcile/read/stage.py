"""Brings each input, RDF or MARC, into the workspace as a table of quads. Unchanged files are not read again."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from reconcile.model.settings import Settings
from reconcile.parallel.executors import calls_in_order
from reconcile.parallel.packing import packed
from reconcile.read.inputs import InputFile
from reconcile.read.rdf_file import QuadFile, read_file
from reconcile.read.reverting.inputs import revert_inputs
from reconcile.store.workspace import Input, Workspace
from sources.files.marc import is_marc
from sources.files.opening import read_head
from sources.progress import Progress

_BYTES_FOR_EACH_CALL = 300_000


def read_inputs(
    files: Sequence[InputFile], workspace: Workspace, settings: Settings, executor: Executor, progress: Progress,
    set_aside: bool = False,
) -> list[Input]:  # fmt: skip
    """Read each file into the workspace: converted if it is MARC, and reverted if it is an enriched graph.

    With `set_aside`, what people have since said of a minted URI is kept from the stages, for `rewrite` to put back.
    """
    read: dict[InputFile, Input] = {}
    if marc := [file for file in files if is_marc(read_head(file.path, file.name))]:
        # The converter and lxml are slow to import, and most runs have no MARC.
        from reconcile.read.marc_files import read_marc_files

        read = read_marc_files(marc, workspace, settings, executor, progress)
    if graphs := [file for file in files if file not in read]:
        read |= _read_graphs(graphs, workspace, settings, executor, progress)
    workspace.make_room([workspace.root / file.quads for file in read.values()], settings.memory_limit)
    inputs = [replace(read[file], remarks=(*file.remarks, *read[file].remarks)) for file in files]
    reverted = revert_inputs(inputs, workspace, executor, progress, set_aside)
    workspace.mark_used([*inputs, *reverted])
    return reverted


def _read_graphs(
    files: Sequence[InputFile], workspace: Workspace, settings: Settings, executor: Executor, progress: Progress
) -> dict[InputFile, Input]:
    several, read = len(files) > 1, {}
    names = f"{len(files):,} files" if several else files[0].name
    with progress.step(f"Reading {names}", len(files) if several else None) as advance:
        # A worker on another machine has another current folder.
        context = settings.context and settings.context.absolute()
        absolute = [InputFile(file.path.absolute(), file.name) for file in files]
        reader = partial(_read, workspace.folder("quads"), context, settings.encoding)
        packs = packed(absolute, lambda file: file.path.stat().st_size, _BYTES_FOR_EACH_CALL)
        tables = calls_in_order(executor, (partial(reader, pack) for pack in packs))
        for file, table in zip(files, chain.from_iterable(tables), strict=True):
            quads = workspace.name_of(table.path)
            read[file] = Input(
                file.name, file.path, quads, table.syntax.value, table.named_graphs, remarks=table.remarks
            )
            advance(1)
    return read


def _read(folder: Path, context: Path | None, encoding: str | None, files: Sequence[InputFile]) -> list[QuadFile]:
    return [read_file(file.path, file.name, folder, context, encoding) for file in files]
