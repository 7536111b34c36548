"""The stages of a run, in order: read, extract, resolve, rewrite, write."""

import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from clustering.learning.model import Model
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.storage import Decisions, load_decisions
from reconcile.extract.stage import extract
from reconcile.marc.rejects import rejects_beside, remarks_on
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution
from reconcile.model.settings import DEFAULT_DECISIONS, Settings
from reconcile.output.files import Outputs, default_syntax, open_outputs, refuse_lost_graphs, write_outputs
from reconcile.output.summary import Summary, summarise
from reconcile.parallel.dask_cluster import open_cluster
from reconcile.parallel.executors import collector_paused, core_count, open_executor, retire_workers, warm_up
from reconcile.parallel.memory import release_memory
from reconcile.read.inputs import InputFile, find_inputs
from reconcile.read.stage import read_inputs
from reconcile.resolve.concluding import conclude
from reconcile.resolve.levels import open_levels
from reconcile.resolve.linking import Linker
from reconcile.resolve.naming import ChooseUris, base_uri, choose_uris
from reconcile.resolve.stages import Stages
from reconcile.review.training import load_model
from reconcile.rewrite.rewriting import rewrite
from reconcile.store.table import Table
from reconcile.store.workspace import LEAST_MEMORY, Input, RunManifest, Workspace, open_workspace
from sources.config import load_config
from sources.files.atomic import pending_files, refuse_to_overwrite
from sources.files.opening import plain_name
from sources.lookup import Lookup, open_lookup
from sources.progress import Progress

# Below this much input, starting worker processes takes longer than they save.
_SMALL_INPUT = 4_000_000
# A worker takes up to 400 MB. The rest is for the database and the main process.
_MEMORY_FOR_EACH_JOB = 10**9


@dataclass(frozen=True, slots=True)
class Runner:
    """What the stages work with, for the length of one run."""

    settings: Settings
    workspace: Workspace
    executor: Executor
    lookup: Lookup
    decisions: Decisions
    model: Model | None
    progress: Progress
    warnings: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)

    @contextmanager
    def timed(self, stage: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        if self.settings.memory_limit:
            retire_workers(self.executor)
            release_memory(self.workspace.db)
        self.seconds[stage] = round(time.perf_counter() - started, 3)

    def extract(self, inputs: Sequence[Input]) -> Table[Mention]:
        with self.timed("extract"), self.progress.step("Finding agents, works and subjects"):
            return extract(self.workspace, inputs, self.executor)

    def resolve(
        self, mentions: Table[Mention], files: tuple[str, ...], base: str, naming: ChooseUris = choose_uris
    ) -> Resolution:
        decided = constraints_for(self.decisions, mentions)
        self.warnings.extend(decided.problems)
        with open_levels(mentions, decided, self.executor, self.workspace.scratch) as levels:
            drafts = Stages(Linker(levels, self.lookup), self.settings, self.model, self.progress).resolve()
            return conclude(levels, drafts, naming(drafts, mentions, base), files)


def run(
    paths: Sequence[Path],
    settings: Settings,
    outputs: Outputs,
    progress: Progress,
    names: Mapping[Path, str] | None = None,
) -> tuple[Resolution, Summary]:
    """`names` says what to call an input whose path would mean nothing to the user."""
    with open_workspace(settings.workspace, settings.memory_limit) as workspace:
        files = [
            replace(file, name=(names or {}).get(file.path, file.name))
            for file in find_inputs(paths, workspace.scratch)
        ]
        kept = [file.path for file in files] + settings.files
        refuse_to_overwrite(outputs.files.values(), kept)
        with open_runner(settings, workspace, files, progress) as engine, pending_files() as drafts:
            if settings.decisions != DEFAULT_DECISIONS and not settings.decisions.exists():
                engine.warnings.append(f"{settings.decisions}: there is no such file yet, so no decisions applied.")
            with engine.timed("read"):
                inputs = read_inputs(files, workspace, settings, engine.executor, progress)
            outputs = outputs.named_after(paths[0], default_syntax(inputs))
            outputs = replace(outputs, rejects=rejects_beside(outputs.graph, inputs))
            refuse_to_overwrite(outputs.files.values(), kept)
            refuse_lost_graphs(outputs, inputs)
            drafted = open_outputs(drafts, outputs, engine.decisions)

            mentions = engine.extract(inputs)
            with engine.timed("resolve"):
                base = base_uri(settings.base_uri, mentions.note)
                resolution = engine.resolve(mentions, tuple(file.name for file in inputs), base)
            with engine.timed("rewrite"), progress.step("Rewriting the graph"):
                rewrite(workspace, resolution, base, engine.lookup.source_names, engine.executor)
            with engine.timed("write"):
                summary = engine.executor.submit(summarise, resolution)
                write_outputs(
                    drafted, outputs, inputs, resolution, engine.decisions, settings.strictness, workspace,
                    engine.executor, progress,
                )  # fmt: skip
                manifest = RunManifest(
                    settings, tuple(inputs), workspace.name_of(mentions.path), base, outputs.graph, outputs.provenance,
                    outputs.review, mapping=outputs.mapping, report=outputs.report,
                )  # fmt: skip
                figures = summary.result()
                workspace.keep_run(manifest, resolution)
    warnings = (*remarks_on(inputs, workspace.root, outputs.rejects), *engine.warnings)
    written = {name: str(path) for name, path in outputs.files.items()}
    return resolution, replace(
        figures, warnings=warnings, files=written, seconds=engine.seconds, decisions=len(engine.decisions)
    )


@contextmanager
def open_runner(
    settings: Settings, workspace: Workspace, files: Sequence[InputFile], progress: Progress
) -> Iterator[Runner]:
    decisions = load_decisions(settings.decisions)
    model = load_model(settings.model) if settings.model else None
    with collector_paused(), ExitStack() as stack:
        if settings.scheduler:
            executor = stack.enter_context(open_cluster(settings.scheduler, workspace.scratch, progress))
        else:
            executor = stack.enter_context(open_executor(settings.jobs or _default_jobs(files, settings.memory_limit)))
            warm_up(executor, __name__)
        lookup = open_lookup(
            authorities=settings.authorities,
            services=settings.sources,
            config=load_config(settings.config),
            folder=workspace.folder("authorities"),
            offline=settings.offline,
            max_time=settings.max_time,
            progress=progress,
        )
        engine = Runner(settings, workspace, executor, stack.enter_context(lookup), decisions, model, progress)
        if settings.memory_limit and settings.memory_limit < LEAST_MEMORY:
            engine.warnings.append("--memory-limit: the least that a run can keep to is 1GB, so that was the limit.")
        yield engine


def _default_jobs(files: Sequence[InputFile], memory_limit: int | None) -> int:
    if sum(map(_weight, files)) < _SMALL_INPUT:
        return 1
    return min(core_count(), max(1, memory_limit // _MEMORY_FOR_EACH_JOB)) if memory_limit else core_count()


def _weight(file: InputFile) -> int:
    """Roughly the bytes of RDF that take as long to work through."""
    packed = 20 if plain_name(file.path) != file.path else 1
    marc = 40 if plain_name(file.path).suffix.lower().startswith((".mr", ".marc")) else 1
    return file.path.stat().st_size * packed * marc
