"""The Python interface: `reconcile.enrich`, `revert` and `export`."""

import warnings
import weakref
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from shutil import rmtree

import pandas as pd
from rdflib import Graph

from clustering.errors import UsageError
from clustering.findings import Strictness
from reconcile.decisions.storage import Decisions, load_decisions
from reconcile.model.resolution import Resolution
from reconcile.model.settings import (
    DEFAULT_DECISIONS,
    DEFAULT_LINKABLE,
    DEFAULT_WORKSPACE,
    Settings,
)
from reconcile.output import mapping as mapping_table
from reconcile.output.export.run import Exported, export_records
from reconcile.output.files import Outputs
from reconcile.output.reverting import revert_graph
from reconcile.output.summary import Summary
from reconcile.pipeline import run
from reconcile.rdf.rdflib_bridge import load_graph
from reconcile.read.arguments import File, input_path, listed, optional_path, required_path, settings_from
from reconcile.review import sheet
from sources.files.atomic import make_scratch_folder, scratch_folder
from sources.progress import SILENT


class Result:
    """What `enrich` made. The graph and the tables are loaded when first asked for."""

    def __init__(self, resolution: Resolution, summary: Summary, graph: Path, decisions: Decisions) -> None:
        self.summary = summary
        self._resolution = resolution
        self._graph = graph
        self._decisions = decisions

    @cached_property
    def graph(self) -> Graph:
        """The enriched graph; a `Dataset` if the input had named graphs."""
        return load_graph(self._graph)

    @cached_property
    def mapping(self) -> pd.DataFrame:
        """The rows of `--mapping`."""
        return pd.DataFrame(list(mapping_table.mapping_rows(self._resolution)), columns=list(mapping_table.COLUMNS))

    @cached_property
    def review(self) -> pd.DataFrame:
        """The rows of the review sheet."""
        return pd.DataFrame(sheet.sheet_rows(self._resolution, self._decisions), columns=list(sheet.COLUMNS))


def enrich(
    graph_or_paths: Graph | File | Iterable[Graph | File],
    *,
    output: File | None = None,
    authorities: File | Iterable[File] = (),
    sources: str | Iterable[str] | None = None,
    offline: bool = False,
    link: str | Iterable[str] = DEFAULT_LINKABLE,
    max_time: float | str | None = None,
    config: File | None = None,
    strictness: str = Strictness.NORMAL,
    merge_works: bool = True,
    merge_instances: bool = False,
    controlled: bool = False,
    decisions: File = DEFAULT_DECISIONS,
    model: File | None = None,
    base_uri: str | None = None,
    context: File | None = None,
    encoding: str | None = None,
    stylesheet: File | None = None,
    mapping: File | None = None,
    review: File | None = None,
    provenance: File | None = None,
    report: File | None = None,
    workspace: File = DEFAULT_WORKSPACE,
    jobs: int = 1,
    memory_limit: str | None = None,
    scheduler: str | None = None,
) -> Result:
    """Cluster, link and rewrite a catalogue, as `bf-reconcile enrich` does, with the same options.

    It writes only the files that are named, and never changes a graph that it is given. It raises `ReconcileError`
    for anything that the caller can put right.
    """
    settings = settings_from(locals())
    given = listed(graph_or_paths)
    if not given:
        raise UsageError("There is nothing to enrich. Give a graph, a file or a folder.")
    folder = make_scratch_folder()
    try:
        paths = [input_path(one, folder / f"graph-{number}.nq") for number, one in enumerate(given, 1)]
        graph = optional_path(output) or folder / "enriched.nq"
        outputs = Outputs(
            graph, optional_path(mapping), optional_path(review), optional_path(provenance), optional_path(report)
        )
        names = {path: f"<graph {number}>" for number, path in enumerate(paths, 1) if path.parent == folder}
        resolution, summary = run(paths, settings, outputs, SILENT, names)
        if output is None:
            del summary.files["graph"]
        result = Result(resolution, summary, graph.absolute(), load_decisions(settings.decisions))
    except BaseException:
        rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(result, rmtree, folder, ignore_errors=True)
    return result


def revert(
    enriched: Graph | File,
    *,
    provenance: Graph | File | None = None,
    output: File | None = None,
    context: File | None = None,
    jobs: int = 1,
) -> Graph | None:
    """Take an enriched graph back to its input, as `bf-reconcile revert` does.

    It writes `output` if that is named, and otherwise returns the graph. It raises `ReconcileError` if the provenance
    is missing.
    """
    settings = Settings(context=optional_path(context), jobs=jobs)
    with scratch_folder() as folder:
        target = optional_path(output) or folder / "reverted.nq"
        done = revert_graph(*_enriched_files(enriched, provenance, folder), target, settings, SILENT, _name(enriched))
        for warning in done.warnings:
            warnings.warn(warning, stacklevel=2)
        return None if output else load_graph(target)


def export(
    enriched: Graph | File,
    output: File,
    *,
    provenance: Graph | File | None = None,
    format: str | None = None,
    context: File | None = None,
    jobs: int = 1,
) -> Exported:
    """Write each record of an enriched graph to a folder or a MARC file, as `bf-reconcile export` does."""
    settings = Settings(context=optional_path(context), jobs=jobs)
    with scratch_folder() as folder:
        files = _enriched_files(enriched, provenance, folder)
        return export_records(*files, required_path(output), format, settings, SILENT, _name(enriched))


def _name(graph: object) -> str:
    return "<graph>" if isinstance(graph, Graph) else ""


def _enriched_files(graph: object, provenance: object, folder: Path) -> tuple[Path, Path | None]:
    notes = None if provenance is None else input_path(provenance, folder / "provenance.nq")
    return input_path(graph, folder / "graph.nq"), notes
