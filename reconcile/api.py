"""The Python interface: `reconcile.enrich`, `revert` and `export`."""

import io
import os
import warnings
import weakref
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from shutil import rmtree

import pandas as pd
from rdflib import Graph

from clustering.errors import InputError, UsageError
from clustering.findings import Strictness
from reconcile.decisions.storage import Decisions, load_decisions
from reconcile.model.resolution import Resolution
from reconcile.model.settings import (
    DEFAULT_DECISIONS,
    DEFAULT_LINKABLE,
    DEFAULT_WORKSPACE,
    Settings,
    parse_duration,
    parse_linkable,
    parse_size,
)
from reconcile.output import mapping as mapping_table
from reconcile.output.files import Outputs
from reconcile.output.reverting import revert_graph
from reconcile.output.summary import Summary
from reconcile.pipeline import run
from reconcile.rdf.rdflib_bridge import load_graph, save_graph
from reconcile.review import sheet
from sources.files.atomic import make_scratch_folder, scratch_folder
from sources.progress import SILENT

File = str | os.PathLike[str]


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
    if strictness not in list(Strictness):
        raise UsageError(f"strictness {strictness!r}: choose from {', '.join(Strictness)}.")
    settings = Settings(
        authorities=tuple(map(_file, _listed(authorities))),
        sources=None if sources is None else (sources,) if isinstance(sources, str) else tuple(sources),
        offline=offline,
        link=parse_linkable([link] if isinstance(link, str) else link),
        max_time=parse_duration(max_time) if isinstance(max_time, str) else max_time,
        config=_path(config),
        strictness=Strictness(strictness),
        merge_works=merge_works,
        merge_instances=merge_instances,
        controlled=controlled,
        decisions=_file(decisions),
        model=_path(model),
        base_uri=base_uri,
        context=_path(context),
        encoding=encoding,
        stylesheet=_path(stylesheet),
        workspace=_file(workspace),
        jobs=jobs,
        memory_limit=parse_size(str(memory_limit)) if memory_limit else None,
        scheduler=scheduler,
    )
    given = _listed(graph_or_paths)
    if not given:
        raise UsageError("There is nothing to enrich. Give a graph, a file or a folder.")
    folder = make_scratch_folder()
    try:
        paths = [_saved(one, folder / f"graph-{number}.nq") for number, one in enumerate(given, 1)]
        graph = _path(output) or folder / "enriched.nq"
        outputs = Outputs(graph, _path(mapping), _path(review), _path(provenance), _path(report))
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
    with scratch_folder() as folder:
        target = _path(output) or folder / "reverted.nq"
        graph, notes = _enriched_files(enriched, provenance, folder)
        done = revert_graph(graph, notes, target, Settings(context=_path(context), jobs=jobs), SILENT)
        for warning in done.warnings:
            warnings.warn(warning, stacklevel=2)
        return None if output else load_graph(target)


def _enriched_files(graph: object, provenance: object, folder: Path) -> tuple[Path, Path | None]:
    notes = None if provenance is None else _saved(provenance, folder / "provenance.nq")
    return _saved(graph, folder / "graph.nq"), notes


def _listed(given: object) -> list[object]:
    if isinstance(given, Graph | str | bytes | io.IOBase) or not isinstance(given, Iterable):
        return [] if given is None else [given]
    return list(given)


def _file(name: object) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise UsageError(f"The name of a file is needed, and this is a {type(name).__name__}. Give a path.")
    if "\n" in str(name) and not os.path.lexists(name):
        raise UsageError("The name of a file is needed, and this is its text. Save it, and give the path.")
    return Path(os.path.expanduser(name))  # noqa: PTH111  # Path's own raises for a name such as ~draft.ttl


def _path(file: File | None) -> Path | None:
    return None if file is None else _file(file)


def _saved(given: object, path: Path) -> Path:
    """Return the path of an input, writing it to `path` first if it is a graph in memory."""
    if not isinstance(given, Graph):
        return _file(given)
    save_graph(given, path)
    if not path.stat().st_size:
        raise InputError("The graph is empty. Parse the catalogue into it first, or give the file's path.")
    return path
