"""Converts MARC to a graph file in any syntax: the whole of the `convert` command."""

import shutil
from concurrent.futures import Executor
from pathlib import Path

from clustering.errors import InputError, UsageError
from reconcile.marc.convert import Conversion, convert_file
from reconcile.model.settings import Settings
from reconcile.parallel.executors import open_executor
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.write.graph import write_graph
from reconcile.read.inputs import STANDARD_INPUT, InputFile, find_inputs
from reconcile.read.rdf_file import read_file
from reconcile.store.sql import exactly
from reconcile.store.workspace import connect
from sources.files.atomic import open_for_writing, pending_files, refuse_to_overwrite, scratch_folder
from sources.files.opening import plain_name
from sources.progress import Progress


def export_graph(
    source: Path, output: Path, rejects: Path, settings: Settings, flavour: str | None, progress: Progress
) -> Conversion:
    """Convert a MARC file, and write the graph in the syntax that the name of `output` calls for."""
    if not (syntax := Syntax.of_name(output)):
        raise UsageError(f"-o {output}: end the name in one of {', '.join(syntax.suffix for syntax in Syntax)}.")
    refuse_to_overwrite([output, rejects], [source])
    with pending_files() as pending, open_executor(settings.jobs) as executor:
        unfinished = pending.add(output)
        # Beside the output, since the system's temporary folder is often too small for a catalogue.
        with scratch_folder(unfinished.parent) as scratch:
            file, triples = one_input(source, scratch), scratch / "converted.nt"
            conversion = convert_file(
                file.path,
                file.name,
                triples,
                base_uri=settings.base_uri,
                stylesheet=settings.stylesheet,
                flavour=flavour,
                encoding=settings.encoding,
                rejects=rejects,
                executor=executor,
                progress=progress,
                turtle=syntax in (Syntax.TURTLE, Syntax.TRIG),
            )
            if not conversion.triples:
                raise InputError(f"{file.name}: it only lists records to delete, so there is nothing to convert.")
            if syntax in (Syntax.RDF_XML, Syntax.JSON_LD):
                _reserialise(triples, unfinished, syntax, executor, progress)
            elif plain_name(output) == output:
                triples.replace(unfinished)
            else:
                with triples.open("rb") as plain, open_for_writing(unfinished) as packed:
                    shutil.copyfileobj(plain, packed, 1 << 20)
    return conversion


def one_input(source: Path, scratch: Path) -> InputFile:
    """Return the file that an argument names, or raise `UsageError` if it is a folder."""
    if source.is_dir():
        raise UsageError(f"{source}: this is a folder. Give one file of records; `enrich` takes folders.")
    return find_inputs([source], scratch)[0]


def named_after(path: Path, ending: str) -> Path:
    """Return an output's name: `records.mrc.gz` and `.ttl` give `records.ttl`."""
    stem = Path("records") if str(path) == STANDARD_INPUT or not path.name else plain_name(path)
    return stem.with_name(stem.stem + ending)


def _reserialise(triples: Path, unfinished: Path, syntax: Syntax, executor: Executor, progress: Progress) -> None:
    """Write N-Triples in a syntax that needs the whole graph sorted."""
    scratch = triples.parent
    with progress.step("Reading the converted records"):
        quads = read_file(triples, unfinished.name, scratch).path
    triples.unlink()
    with connect(scratch) as db:
        db.read_parquet(exactly(quads)).create_view("converted")
        write_graph(db, "converted", unfinished, syntax, scratch, executor, progress)
