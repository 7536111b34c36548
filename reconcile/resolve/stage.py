"""Resolves the levels in order: agents, Works with their Opuses, Instances, and concepts."""

from collections.abc import Sequence
from itertools import chain

from clustering.factory import make_rules
from clustering.findings import Thresholds
from clustering.learning.model import Model
from reconcile.model.settings import Settings
from reconcile.resolve.cluster_list import ClusterList
from reconcile.resolve.levels import AgentSteps, ConceptSteps, InstanceSteps, LevelSteps, WorkSteps
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.linking import Linker
from sources.progress import Progress

# Works are compared by the clusters of their creators, and Instances by those of their Works.
_ORDER = AgentSteps, WorkSteps, InstanceSteps, ConceptSteps


def resolve_levels(linker: Linker, settings: Settings, model: Model | None, progress: Progress) -> ClusterList:
    """Return the clusters of all the mentions, with their links and doubts."""
    levels = [steps(linker, settings) for steps in _ORDER]
    linker.lookup.expect(chain.from_iterable(steps.expected_lookups() for steps in levels))
    clusters = ClusterList(linker.clusterer.entities, linker.clusterer.scratch / "clusters")
    for steps in levels:
        with progress.step(steps.progress_text):
            clusters.extend(resolve_level(steps, clusters, model))
    return clusters


def resolve_level(steps: LevelSteps, earlier: Sequence[LinkedCluster], model: Model | None) -> list[LinkedCluster]:
    """Return the clusters of one level: prepare its records, count, block, compare and link them."""
    reader = steps.reader(earlier)
    scan = steps.clusterer.scan(steps.level, reader, steps.merges)
    if not steps.merges:
        return list(scan.singletons)
    thresholds = Thresholds.at(steps.settings.strictness)
    rules = make_rules(steps.level, thresholds, scan.counts, steps.linker.lookup.namesakes, model)
    set_aside = steps.set_aside(scan.singletons, rules)
    clusters = steps.clusterer.merge(scan.singletons.without(set_aside), scan.keys, reader, rules)
    del scan  # Its keys take much memory.
    return steps.link(clusters, set_aside, rules)
