"""Runs the matching on labelled mentions, with any strictness or model, and writes no graph."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clustering.findings import Strictness
from clustering.learning.model import Model
from clustering.levels import Rules
from clustering.records import Identifier, distinct
from reconcile.decisions.constraints import RunConstraints, constraints_for
from reconcile.evaluation.labelled import AGENTS, INSTANCES, LINKS, WORKS, Labelled, label_from_file, label_itself
from reconcile.evaluation.own_labels import Label
from reconcile.extract.stage import extract
from reconcile.model.settings import Linkable, Settings
from reconcile.parallel.batches import BlockKeys
from reconcile.pipeline import Runner, open_runner
from reconcile.read.inputs import find_inputs
from reconcile.read.stage import read_inputs
from reconcile.resolve.clusterer import Clusterer
from reconcile.resolve.levels import AgentSteps, InstanceSteps, WorkSteps
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.linking import Linker
from reconcile.resolve.preparing import MentionReader
from reconcile.resolve.singletons import Singletons
from reconcile.resolve.stage import resolve_level
from reconcile.store.workspace import open_workspace
from sources.files.atomic import refuse_to_overwrite
from sources.outcomes import Request
from sources.progress import Progress


class Matched(NamedTuple):
    """What the matching made of one level."""

    clusters: Sequence[LinkedCluster]
    reader: MentionReader
    rules: Rules[Any]

    def cluster_of(self) -> dict[int, LinkedCluster]:
        """Return the cluster of each mention."""
        return {member: cluster for cluster in self.clusters for member in cluster.members}

    def records(self, positions: Iterable[int]) -> list[Any]:
        """Return the records of some mentions as they were compared."""
        return self.reader.take(np.fromiter(positions, np.int64))[1]


@dataclass(frozen=True, slots=True)
class Trials:
    """Matches one set of labelled mentions, as often as it is asked to."""

    runner: Runner
    labelled: Labelled
    _held: dict[Label, Label | None] = field(default_factory=dict)

    def match(self, strictness: Strictness, model: Model | None, doing: str) -> dict[str, Matched]:
        """Return the result for each task. Decisions are left out, since it is the matching that is measured."""
        runner, labels = self.runner, self.labelled.labels
        scratch = Path(tempfile.mkdtemp(dir=runner.workspace.scratch))
        clusterer = _RememberingClusterer(
            self.labelled.mentions, RunConstraints().constraints, runner.executor, scratch
        )
        linker = _SparingLinker(clusterer, runner.lookup, RunConstraints(), {*labels[AGENTS], *labels[LINKS]})
        settings = replace(runner.settings, strictness=strictness, merge_instances=True)
        levels = [(AGENTS, AgentSteps), (WORKS, _UnlinkedWorkSteps), (INSTANCES, InstanceSteps)]
        matched: dict[str, Matched] = {}
        with runner.progress.step(doing):
            for task, steps in levels[: 3 if labels[INSTANCES] else 2 if labels[WORKS] else 1]:
                earlier = [cluster for level in matched.values() for cluster in level.clusters]
                clusters = resolve_level(steps(linker, settings), earlier, model)
                matched[task] = Matched(clusters, clusterer.reader, clusterer.rules)
        return matched | {LINKS: matched[AGENTS]}

    def authorities(self, agents: Matched) -> Mapping[Label, Label | None]:
        """Return each link's label as the sources have it now: itself, its successor, or None if they lack it."""
        labels, cluster_of = self.labelled.labels[LINKS], agents.cluster_of()
        for position, label in labels.items():
            if Identifier(*label) in cluster_of[position].linked_identifiers:
                self._held[label] = label
        unknown = {label: at for at, label in labels.items() if label.value and label not in self._held}
        ask = Linkable.AGENTS in self.runner.settings.link
        records = agents.records(unknown.values())
        requests = (
            Request(record, ask_services=ask, chosen=(Identifier(*label),), search=False)
            for label, record in zip(unknown, records, strict=True)
        )
        for label, outcome in zip(unknown, self.runner.lookup.link(requests, agents.rules), strict=True):
            held = (link for link in outcome.links if link.authority and link.identifier.scheme == label.file)
            # A failed lookup does not show that the authority is absent, and must not flatter the recall.
            self._held[label] = next((Label(*link.identifier) for link in held), label if outcome.failures else None)
        return self._held


@contextmanager
def open_trials(
    paths: Sequence[Path],
    settings: Settings,
    progress: Progress,
    sample: int,
    labels: Path | None = None,
    outputs: Sequence[Path | None] = (),
    names: Mapping[Path, str] | None = None,
) -> Iterator[Trials]:
    """Read and label some files. The workspace keeps its last run.

    `outputs` are checked not to be inputs. `names` says what to call an input whose path is not what the user wrote.
    """
    with open_workspace(settings.workspace, settings.memory_limit) as workspace:
        found = find_inputs(paths, workspace.scratch)
        files = [replace(file, name=(names or {}).get(file.path, file.name)) for file in found]
        refuse_to_overwrite(outputs, [*(file.path for file in files), *settings.files, *filter(None, [labels])])
        with open_runner(settings, workspace, files, progress) as runner:
            inputs = read_inputs(files, workspace, settings, runner.executor, progress, set_aside=True)
            for remark in (remark for file in inputs for remark in file.remarks):
                progress.say(f"Warning: {remark}")
            with progress.step("Finding the labels"):
                mentions = extract(workspace, inputs, runner.executor)
                if labels:
                    labelled = label_from_file(labels, mentions, settings.encoding)
                else:
                    labelled = label_itself(workspace, inputs, mentions, sample)
                    _correct(labelled, constraints_for(runner.decisions, labelled.mentions))
            if not runner.lookup.sources:
                labelled.labels[LINKS].clear()
            yield Trials(runner, labelled)


def _correct(labelled: Labelled, decided: RunConstraints) -> None:
    """Drop each `$0` that a reviewer has refused, or has replaced with another of its file."""
    for position, label in list(labelled.labels[AGENTS].items()):
        chosen = distinct(number.value for number in decided.chosen.get(position, ()) if number.scheme == label.file)
        refused = Identifier(*label) in decided.refused.get(position, ()) or position in decided.no_authority
        if refused or chosen not in ((), (label.value,)):
            del labelled.labels[AGENTS][position], labelled.labels[LINKS][position]


class _RememberingClusterer(Clusterer):
    """Keeps the reader and the rules of the level that it merged last."""

    reader: MentionReader
    rules: Rules[Any]

    def merge(
        self, singletons: Singletons, keys: BlockKeys, reader: MentionReader, rules: Rules[Any]
    ) -> list[LinkedCluster]:
        self.reader, self.rules = reader, rules
        return super().merge(singletons, keys, reader, rules)


@dataclass(frozen=True)
class _SparingLinker(Linker):
    """Asks the web services only about clusters with a label."""

    labelled: Set[int]

    def link(
        self, clusters: Sequence[LinkedCluster], rules: Rules[Any], ask_services: Callable[[LinkedCluster], bool]
    ) -> None:
        super().link(clusters, rules, lambda each: ask_services(each) and not self.labelled.isdisjoint(each.members))


class _UnlinkedWorkSteps(WorkSteps):
    """Clusters the Works, and leaves out Hubs' links and Opuses, which are not measured."""

    def link(
        self, clusters: list[LinkedCluster], set_aside: list[LinkedCluster], rules: Rules[Any]
    ) -> list[LinkedCluster]:
        return clusters + set_aside
