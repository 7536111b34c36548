"""The Python interface to measuring: `reconcile.measure`."""

from collections.abc import Iterable

from rdflib import Graph

from clustering.errors import UsageError
from clustering.findings import Strictness
from reconcile.evaluation import DEFAULT_SAMPLE
from reconcile.evaluation.measurement import Measurement, measure_trials
from reconcile.evaluation.page import write_measurement
from reconcile.evaluation.trials import open_trials
from reconcile.model.settings import DEFAULT_DECISIONS, DEFAULT_LINKABLE, DEFAULT_WORKSPACE
from reconcile.read.arguments import File, input_path, listed, optional_path, settings_from
from sources.files.atomic import scratch_folder
from sources.progress import SILENT

__all__ = ["Measurement", "measure"]


def measure(
    graph_or_paths: Graph | File | Iterable[Graph | File],
    *,
    report: File | None = None,
    sheet: File | None = None,
    sample: int = DEFAULT_SAMPLE,
    labels: File | None = None,
    authorities: File | Iterable[File] = (),
    sources: str | Iterable[str] | None = None,
    offline: bool = False,
    link: str | Iterable[str] = DEFAULT_LINKABLE,
    max_time: float | str | None = None,
    config: File | None = None,
    controlled: bool = False,
    strictness: str = Strictness.NORMAL,
    merge_works: bool = True,
    merge_instances: bool = True,
    decisions: File = DEFAULT_DECISIONS,
    model: File | None = None,
    base_uri: str | None = None,
    context: File | None = None,
    encoding: str | None = None,
    stylesheet: File | None = None,
    workspace: File = DEFAULT_WORKSPACE,
    jobs: int = 1,
    memory_limit: str | None = None,
    scheduler: str | None = None,
) -> Measurement:
    """Say how often the matching is right on a catalogue's own labels, as `bf-reconcile measure` does.

    It writes only the files that are named, and raises `ReconcileError` for anything that the caller can put right.
    """
    settings = settings_from(locals())
    if not (given := listed(graph_or_paths)):
        raise UsageError("There is nothing to measure. Give a graph, a file or a folder.")
    if not isinstance(sample, int) or sample < 1:
        raise UsageError(f"sample {sample!r}: give a number of records, 1 or more.")
    outputs = optional_path(report), optional_path(sheet)
    with scratch_folder() as folder:
        paths = [input_path(one, folder / f"graph-{number}.nq") for number, one in enumerate(given, 1)]
        names = {path: f"<graph {number}>" for number, path in enumerate(paths, 1) if path.parent == folder}
        with open_trials(paths, settings, SILENT, sample, optional_path(labels), outputs, names) as trials:
            found = measure_trials(trials)
    write_measurement(found, [names.get(path, str(path)) for path in paths], *outputs)
    return found
