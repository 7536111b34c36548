"""Brings each input, RDF or MARC, into the workspace as a table of quads. Unchanged files are not read again."""

import os
import shutil
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path

import msgspec
import pyarrow.parquet as pq

from reconcile import __version__
from reconcile.model.settings import Settings
from reconcile.parallel.executors import InlineExecutor, in_order
from reconcile.rdf.syntax import Syntax
from reconcile.read.columns import SCHEMA
from reconcile.read.inputs import InputFile
from reconcile.read.rdf_file import QuadFile, read_file
from reconcile.read.reverting.inputs import revert_inputs
from reconcile.store.workspace import Input, Workspace
from sources.files.atomic import replacing
from sources.files.checksums import is_intact, write_checksum
from sources.files.marc import is_marc
from sources.files.opening import content_digest, read_head
from sources.progress import Progress


class _Converted(msgspec.Struct):
    """What the workspace keeps of one MARC file's conversion."""

    quads: str
    records: str
    conversion: msgspec.Raw


def read_inputs(
    files: Sequence[InputFile], workspace: Workspace, settings: Settings, executor: Executor, progress: Progress,
    set_aside: bool = False,
) -> list[Input]:  # fmt: skip
    """Read each file into the workspace: converted if it is MARC, and reverted if it is an enriched graph.

    With `set_aside`, what people have since said of a minted URI is kept from the stages, for `rewrite` to put back.
    """
    marc = [file for file in files if is_marc(read_head(file.path, file.name))]
    read = {file: _read_marc(file, workspace, settings, executor, progress) for file in marc}
    if graphs := [file for file in files if file not in read]:
        read |= _read_graphs(graphs, workspace, settings, executor, progress)
    workspace.make_room([workspace.root / file.quads for file in read.values()], settings.memory_limit)
    inputs = [replace(read[file], remarks=(*file.remarks, *read[file].remarks)) for file in files]
    return revert_inputs(inputs, workspace, executor, progress, set_aside)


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
        for file, table in zip(
            files, in_order(executor if several else InlineExecutor(), reader, absolute), strict=True
        ):
            quads = workspace.name_of(table.path)
            read[file] = Input(
                file.name, file.path, quads, table.syntax.value, table.named_graphs, remarks=table.remarks
            )
            advance(1)
    return read


def _read(folder: Path, context: Path | None, encoding: str | None, file: InputFile) -> QuadFile:
    return read_file(file.path, file.name, folder, context, encoding)


def _read_marc(
    file: InputFile, workspace: Workspace, settings: Settings, executor: Executor, progress: Progress
) -> Input:
    """Convert a MARC file and read the result, unless the workspace has both from an earlier run."""
    # The converter and lxml are slow to import, and most runs have no MARC.
    from reconcile.marc.convert import Conversion, convert_file
    from reconcile.marc.record_table import table_beside
    from reconcile.marc.stylesheet import stylesheet_digest

    converter = stylesheet_digest(settings.stylesheet), os.environ.get("SOURCE_DATE_EPOCH"), __version__
    cache_key = content_digest(file.path), file.name, settings.base_uri, settings.encoding, converter
    stem = workspace.folder("marc") / sha256(repr(cache_key).encode()).hexdigest()[:32]
    manifest, records, rejects = (stem.with_suffix(suffix) for suffix in (".json", ".parquet", ".rejects.csv"))
    converted = msgspec.json.decode(manifest.read_bytes(), type=_Converted) if is_intact(manifest) else None
    if converted is None or not all(map(is_intact, (records, rejects, workspace.root / converted.quads))):
        rejects.write_bytes(b"")
        triples = workspace.scratch / "converted.nt"
        conversion = convert_file(
            file.path,
            file.name,
            triples,
            base_uri=settings.base_uri,
            stylesheet=settings.stylesheet,
            encoding=settings.encoding,
            rejects=rejects,
            executor=executor,
            progress=progress,
        )
        if conversion.triples:
            with progress.step(f"Reading {file.name}"):
                quads = read_file(triples, file.name, workspace.folder("quads")).path
        else:
            # A file of bare deletions describes nothing.
            pq.write_table(SCHEMA.empty_table(), quads := stem.with_suffix(".empty.parquet"))
            write_checksum(quads)
        shutil.move(table_beside(triples), records)
        triples.unlink()
        table, listed = map(workspace.name_of, (quads, records))
        converted = _Converted(table, listed, msgspec.Raw(msgspec.json.encode(conversion)))
        with replacing(manifest) as temporary:
            temporary.write_bytes(msgspec.json.encode(converted))
        for made in records, rejects, manifest:
            write_checksum(made)
    conversion = msgspec.json.decode(converted.conversion, type=Conversion)
    return Input(
        file.name,
        file.path,
        converted.quads,
        Syntax.TURTLE.value,
        records=converted.records,
        remarks=tuple(f"{file.name}: {remark}" for remark in conversion.remarks(rejects)),
        rejects=workspace.name_of(rejects) if conversion.rejected else "",
    )
