"""Turns labels into judged pairs for a model to learn from: the pairs that the matching compares."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from clustering.caching import clearing_caches
from clustering.engine.blocking import Blocks
from clustering.learning.evidence import Evidence
from clustering.learning.learner import TrainingPair
from clustering.learning.model import with_differences
from clustering.levels import CheckedRules
from reconcile.evaluation.agreement import LARGEST, divide
from reconcile.evaluation.own_labels import Label
from reconcile.evaluation.trials import Matched

LEAST_SCORE = 20
"""Below this, not even a name or a title agrees well."""
_MOST_SETTLED = 3


@clearing_caches()
def cluster_examples(matched: Matched, labels: Mapping[int, Label], groups: Mapping[int, int]) -> list[TrainingPair]:
    """Return pairs of mentions, as the matching first meets them, and pairs of the clusters that it leaves apart."""
    # A much-used name must not drown the rest.
    mentions = [member for members in divide(labels, labels).values() for member in members[:LARGEST]]
    records = dict(zip(mentions, matched.records(mentions), strict=True))
    cluster_of = matched.cluster_of()
    pure = (members for members in divide(labels, cluster_of).values() if len({labels[at] for at in members}) == 1)
    clusters = {members[0]: cluster_of[members[0]].record for members in pure}
    merged = {first for first in clusters if len(cluster_of[first].members) > 1}
    return [
        *_compared(records, list(records), matched, labels, groups),
        *_compared(clusters, sorted(merged), matched, labels, groups),
    ]


def link_examples(
    matched: Matched, labels: Mapping[int, Label], held: Mapping[Label, Label | None], groups: Mapping[int, int]
) -> Iterator[TrainingPair]:
    """Yield each labelled cluster with the authorities that it was linked to, or would be asked about."""
    cluster_of = matched.cluster_of()
    for first, *others in divide(labels, cluster_of).values():
        cluster, label = cluster_of[first], labels[first]
        offered = (*cluster.links, *cluster.doubtful) if all(labels[at] == label for at in others) else ()
        for match in offered:
            if match.authority and label.file in ("", match.identifier.scheme):
                evidence = Evidence.of(cluster.record, match.authority.record, match.comparison, match in cluster.links)
                yield TrainingPair(evidence, Label(*match.identifier) in (label, held.get(label)), groups[first])


def _compared(
    records: Mapping[int, Any],
    wanted: Sequence[int],
    matched: Matched,
    labels: Mapping[int, Label],
    groups: Mapping[int, int],
) -> Iterator[TrainingPair]:
    """Yield the pairs that share a block and have a `wanted` record in them."""
    rules, chosen = matched.rules, set(wanted)
    assert isinstance(rules, CheckedRules)
    settled: Counter[tuple[frozenset[Label], bool]] = Counter()
    for left, right in sorted(Blocks(rules).pairs(records, records)):
        if labels[left].file != labels[right].file or not chosen & {left, right}:
            continue
        evidence, closed = _evidence(records[left], records[right], rules)
        both = frozenset((labels[left], labels[right]))
        # The open pairs are what a model is for. A few of the others show it the two ends of the scale.
        settled[both, closed] += closed or evidence.accepted
        if not (closed or evidence.accepted) or settled[both, closed] <= _MOST_SETTLED:
            yield TrainingPair(evidence, len(both) == 1, groups[left], closed)


def _evidence(a: Any, b: Any, rules: CheckedRules[Any]) -> tuple[Evidence, bool]:
    """Return what a model would see of a pair, and whether a veto or a low score puts it beyond any model."""
    comparison = rules.compare(a, b)
    if comparison.score >= LEAST_SCORE and not comparison.vetoed:
        comparison = with_differences(a, b, comparison, rules.checks)
    closed = comparison.vetoed or comparison.score < LEAST_SCORE
    return Evidence.of(a, b, comparison, rules.thresholds.accepts(comparison)), closed
