"""Opens an enriched graph with its provenance, for `revert` and `export`."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from clustering.errors import InputError
from reconcile.model.settings import Settings
from reconcile.parallel.executors import collector_paused, open_executor
from reconcile.rdf.syntax import Syntax
from reconcile.read.inputs import InputFile, find_inputs
from reconcile.read.rdf_file import read_file
from reconcile.read.reverting.runs import RunsInFile, find_runs, has_changes
from reconcile.read.reverting.undoing import undo
from reconcile.store.workspace import Workspace, open_workspace
from sources.files.atomic import refuse_to_overwrite, scratch_folder
from sources.files.marc import is_marc
from sources.files.opening import read_head
from sources.progress import Progress


@dataclass(frozen=True, slots=True)
class EnrichedGraph:
    """A graph whose quads are in a workspace of its own."""

    name: str
    workspace: Workspace
    executor: Executor
    tables: list[Path]
    """Of the graph and, if it is a file of its own, the provenance."""
    syntax: Syntax
    runs: RunsInFile

    def undo(self, progress: Progress) -> int:
        """Do as `undoing.undo` does, and return how many of the run's statements have been changed since."""
        with progress.step(f"Taking {self.name} back to its records"):
            return undo(self.workspace.db, self.tables, self.runs.made_by, self.name, self.executor)


@contextmanager
def open_enriched(
    path: Path, provenance: Path | None, output: Path, settings: Settings, progress: Progress, name: str = ""
) -> Iterator[EnrichedGraph]:
    """Read a graph and its provenance. Raise `InputError` if a run made the graph and its provenance is missing.

    `name` is what to call a graph whose path would mean nothing to the user.
    """
    with (
        scratch_folder(next(filter(Path.is_dir, output.absolute().parents))) as folder,
        open_workspace(folder, settings.memory_limit) as workspace,
        open_executor(settings.jobs) as executor,
        collector_paused(),
    ):
        files = _graph_files([path, *filter(None, [provenance])], workspace)
        files[0] = replace(files[0], name=name or files[0].name)
        refuse_to_overwrite([output], [file.path for file in files])
        with progress.step(f"Reading {files[0].name}"):
            read = [read_file(file.path, file.name, workspace.folder("quads"), settings.context) for file in files]
        tables = [table.path for table in read]
        workspace.make_room(tables, settings.memory_limit)
        runs = find_runs(workspace.db, tables, [file.name for file in files])[0]
        graph = EnrichedGraph(files[0].name, workspace, executor, tables, read[0].syntax, runs)
        _require_provenance(graph, provenance)
        yield graph if runs.made_by else replace(graph, tables=tables[:1])


def _graph_files(paths: list[Path], workspace: Workspace) -> list[InputFile]:
    if folder := next(filter(Path.is_dir, paths), None):
        raise InputError(f"{folder}: this is a folder. Give the file that `bf-reconcile enrich` wrote.")
    files = list(find_inputs(paths, workspace.scratch))
    for file in files:
        if is_marc(read_head(file.path, file.name)):
            raise InputError(f"{file.name}: this is MARC. Give the graph that `bf-reconcile enrich` makes of it.")
    return files


def _require_provenance(graph: EnrichedGraph, provenance: Path | None) -> None:
    if graph.runs.provenance_of and not graph.runs.made_by:
        raise InputError(
            f"{graph.name}: this is the provenance of an enriched graph. Name the graph, and give this file with "
            "--provenance."
        )
    if has_changes(graph.workspace.db, graph.tables, graph.runs, graph.name):
        return
    fault = f"{provenance} is the provenance of another run" if provenance else "it was written to a file of its own"
    raise InputError(
        f"{graph.name}: its provenance is missing: {fault}. Give --provenance the file that was written with this "
        "graph. Only that says which record said what."
    )
