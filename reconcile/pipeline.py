"""Runs the stages in order: read, extract, resolve, rewrite, write. Both `enrich` and a catalogue's build use it."""

import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Protocol

from clustering.learning.model import Model
from reconcile.decisions.constraints import RunConstraints, constraints_for
from reconcile.decisions.outcomes import decision_warnings
from reconcile.decisions.storage import Decisions, load_decisions
from reconcile.extract.remarks import remarks_on_nodes, repeated_records
from reconcile.extract.stage import extract
from reconcile.marc.rejects import rejects_beside, remarks_on
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution
from reconcile.model.settings import DEFAULT_DECISIONS, Linkable, Settings
from reconcile.output.files import Outputs, default_syntax, open_outputs, refuse_lost_graphs, write_outputs
from reconcile.output.profiles import store_profiles
from reconcile.output.stage_results import StageResults
from reconcile.output.summary import Summary, summarise
from reconcile.parallel.dask_cluster import open_cluster
from reconcile.parallel.executors import collector_paused, core_count, open_executor, retire_workers
from reconcile.parallel.memory import release_memory
from reconcile.read.inputs import InputFile, find_inputs
from reconcile.read.reverting.inputs import refuse_lost_provenance, unreverted_runs
from reconcile.read.stage import read_inputs
from reconcile.resolve.clusterer import Clusterer
from reconcile.resolve.entities import make_resolution
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.linking import Linker
from reconcile.resolve.naming import base_uri, choose_uris
from reconcile.resolve.stage import resolve_levels
from reconcile.review.questions import review_questions
from reconcile.review.training import load_model
from reconcile.rewrite.rewriting import rewrite
from reconcile.store.batch_cache import BatchCache
from reconcile.store.program import program_digest
from reconcile.store.pruning import pruned_afterwards
from reconcile.store.table import Table
from reconcile.store.workspace import LEAST_MEMORY, Input, RunManifest, Workspace, open_workspace
from sources.config import load_config
from sources.files.atomic import PendingFiles, pending_files, refuse_to_overwrite
from sources.files.opening import plain_name
from sources.lookup import Lookup, open_lookup
from sources.progress import Progress

# Below this much input, starting worker processes takes longer than they save.
_SMALL_INPUT = 4_000_000
# A worker takes up to 400 MB. The rest is for the database and the main process.
_MEMORY_FOR_EACH_JOB = 10**9


class Job(Protocol):
    """What differs between `enrich` and a catalogue's build: how to read, choose URIs and write."""

    def read(self) -> Sequence[Input]:
        """Read the input files into the workspace."""

    def choose_uris(self, clusters: Sequence[LinkedCluster], mentions: Table[Mention], base: str) -> list[str]:
        """Return a different URI for each cluster."""

    def write(self, results: StageResults) -> Summary:
        """Write the outputs, and return the figures of the resolution."""


@dataclass(frozen=True, slots=True)
class Runner:
    """Runs the stages, and holds what they share."""

    settings: Settings
    workspace: Workspace
    executor: Executor
    lookup: Lookup
    decisions: Decisions
    model: Model | None
    progress: Progress
    warnings: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)

    def run(self, job: Job, given_base_uri: str | None, revertible: bool = False) -> tuple[StageResults, Summary]:
        """Run every stage for a job. If it is `revertible`, the provenance holds all that `revert` needs."""
        with self._stage("read"):
            inputs = job.read()
        with self._stage("extract"), self.progress.step("Finding agents, works and subjects"):
            mentions = extract(self.workspace, inputs, self.executor)
            self.warnings.extend(remarks_on_nodes(self.workspace.db, [file.name for file in inputs]))
            repeats = repeated_records(self.workspace.db)
        with self._stage("resolve"):
            base = base_uri(given_base_uri, mentions.note)
            decided = constraints_for(self.decisions, mentions)
            resolution = self._resolve(job, inputs, mentions, decided, base)
        with self._stage("rewrite"), self.progress.step("Rewriting the graph"):
            rewrite(self.workspace, inputs, resolution, base, self.lookup.source_names, self.executor, revertible)
        with self._stage("write"):
            questions = review_questions(resolution, self.decisions, decided)
            results = StageResults(inputs, mentions, base, resolution, self.workspace.scratch, questions)
            if Linkable.AGENTS in self.settings.link:
                profiles = self.workspace.root, resolution.entities, self.lookup, self.progress
                self.warnings.extend(store_profiles(*profiles))
            summary = job.write(results)
        summary = replace(summary, warnings=(*summary.warnings, *self.warnings), repeated_records=repeats)
        return results, replace(summary, seconds=self.seconds, decisions=len(self.decisions))

    def _resolve(
        self, job: Job, inputs: Sequence[Input], mentions: Table[Mention], decided: RunConstraints, base: str
    ) -> Resolution:
        cache = BatchCache(
            self.workspace.folder("batches"), program_digest() + (self.model.to_json() if self.model else "")
        )
        clusterer = Clusterer(mentions, decided.constraints, self.executor, self.workspace.scratch, cache)
        clusters = resolve_levels(Linker(clusterer, self.lookup, decided), self.settings, self.model, self.progress)
        uris = job.choose_uris(clusters, mentions, base)
        resolution = make_resolution(clusterer, decided, clusters, uris, tuple(file.name for file in inputs))
        warnings = list(decision_warnings(decided, resolution, self.decisions.name))
        if warnings and unreverted_runs(self.workspace.db):
            # The decisions may be right: it is the records that they name which cannot be seen.
            warnings = [
                f"{self.decisions.name}: some decisions could not be applied, perhaps because an input's provenance is "
                "missing. Give the provenance file as another input, and keep the decisions as they are."
            ]
        self.warnings.extend(warnings)
        return resolution

    @contextmanager
    def _stage(self, name: str) -> Iterator[None]:
        """Time a stage and, under a memory limit, give its memory back afterwards."""
        started = time.perf_counter()
        yield
        if self.settings.memory_limit:
            retire_workers(self.executor)
            release_memory(self.workspace.db)
        self.seconds[name] = round(time.perf_counter() - started, 3)


def run(
    paths: Sequence[Path],
    settings: Settings,
    outputs: Outputs,
    progress: Progress,
    names: Mapping[Path, str] | None = None,
) -> tuple[Resolution, Summary]:
    """Enrich some files. `names` says what to call an input whose path would mean nothing to the user."""
    with open_workspace(settings.workspace, settings.memory_limit) as workspace, pruned_afterwards(workspace.root):
        files = [
            replace(file, name=(names or {}).get(file.path, file.name))
            for file in find_inputs(paths, workspace.scratch)
        ]
        _refuse_to_overwrite_inputs(outputs, files, settings)
        with open_runner(settings, workspace, files, progress) as runner, pending_files() as pending:
            if settings.decisions != DEFAULT_DECISIONS and not settings.decisions.exists():
                runner.warnings.append(f"{settings.decisions}: there is no such file yet, so no decisions applied.")
            job = _EnrichJob(runner, files, paths[0], outputs, pending)
            results, summary = runner.run(job, settings.base_uri, revertible=True)
    return results.resolution, summary


class _EnrichJob:
    """Reads the user's files, and writes the outputs that they named."""

    choose_uris = staticmethod(choose_uris)

    def __init__(
        self, runner: Runner, files: Sequence[InputFile], first_path: Path, outputs: Outputs, pending: PendingFiles
    ) -> None:
        self._runner = runner
        self._files = files
        self._first_path = first_path
        self._outputs = outputs
        self._pending = pending

    def read(self) -> Sequence[Input]:
        """Read the inputs, and make sure before the long stages that the outputs can be written."""
        runner = self._runner
        inputs = read_inputs(
            self._files, runner.workspace, runner.settings, runner.executor, runner.progress, set_aside=True
        )
        outputs = self._outputs.named_after(self._first_path, default_syntax(inputs))
        self._outputs = replace(outputs, rejects=rejects_beside(outputs.graph, inputs))
        _refuse_to_overwrite_inputs(self._outputs, self._files, runner.settings)
        refuse_lost_graphs(self._outputs, inputs)
        refuse_lost_provenance(self._outputs.provenance, inputs, runner.workspace)
        self._unfinished = open_outputs(self._pending, self._outputs, runner.decisions)
        return inputs

    def write(self, results: StageResults) -> Summary:
        runner, outputs, workspace = self._runner, self._outputs, self._runner.workspace
        summarising = runner.executor.submit(summarise, results.resolution, len(results.questions))
        write_outputs(
            self._unfinished,
            outputs,
            results,
            runner.decisions,
            runner.settings.strictness,
            workspace,
            runner.executor,
            runner.progress,
        )
        summary = summarising.result()
        workspace.keep_run(self._manifest(results), results.tables)
        remarks = tuple(remarks_on(results.inputs, workspace.root, outputs.rejects))
        return replace(summary, warnings=remarks, files={name: str(path) for name, path in outputs.files.items()})

    def _manifest(self, results: StageResults) -> RunManifest:
        return RunManifest(
            self._runner.settings,
            tuple(results.inputs),
            self._runner.workspace.name_of(results.mentions.path),
            results.base_uri,
            output=self._outputs.graph,
            provenance=self._outputs.provenance,
            review=self._outputs.review,
            mapping=self._outputs.mapping,
            report=self._outputs.report,
            decisions=self._runner.decisions.digests(),
        )


@contextmanager
def open_runner(
    settings: Settings, workspace: Workspace, files: Sequence[InputFile], progress: Progress
) -> Iterator[Runner]:
    """Load the decisions and the model, start the workers, and open the sources of authorities."""
    decisions = load_decisions(settings.decisions)
    model = load_model(settings.model) if settings.model else None
    with (
        collector_paused(),
        _open_workers(settings, workspace, files, progress) as executor,
        open_lookup(
            authorities=settings.authorities,
            services=settings.sources,
            config=load_config(settings.config),
            folder=workspace.folder("authorities"),
            offline=settings.offline,
            encoding=settings.encoding,
            max_time=settings.max_time,
            progress=progress,
        ) as lookup,
    ):
        runner = Runner(settings, workspace, executor, lookup, decisions, model, progress)
        if settings.memory_limit and settings.memory_limit < LEAST_MEMORY:
            runner.warnings.append("--memory-limit: the least that a run can keep to is 1GB, so that was the limit.")
        yield runner


def _refuse_to_overwrite_inputs(outputs: Outputs, files: Sequence[InputFile], settings: Settings) -> None:
    refuse_to_overwrite(outputs.files.values(), [file.path for file in files] + settings.files)


def _open_workers(
    settings: Settings, workspace: Workspace, files: Sequence[InputFile], progress: Progress
) -> AbstractContextManager[Executor]:
    if settings.scheduler:
        return open_cluster(settings.scheduler, workspace.scratch, progress)
    return open_executor(settings.jobs or _default_jobs(files, settings.memory_limit), preload=__name__)


def _default_jobs(files: Sequence[InputFile], memory_limit: int | None) -> int:
    if sum(map(_size_as_rdf, files)) < _SMALL_INPUT:
        return 1
    return min(core_count(), max(1, memory_limit // _MEMORY_FOR_EACH_JOB)) if memory_limit else core_count()


def _size_as_rdf(file: InputFile) -> int:
    """Return roughly how many bytes of plain RDF take as long to process as this file."""
    compression = 20 if plain_name(file.path) != file.path else 1
    conversion = 40 if plain_name(file.path).suffix.lower().startswith((".mr", ".marc")) else 1
    return file.path.stat().st_size * compression * conversion
