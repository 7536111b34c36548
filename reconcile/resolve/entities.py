"""Turns the linked clusters into the run's result: entities, and questions for a cataloguer."""

import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from clustering.findings import Comparison
from clustering.records import Record
from reconcile.decisions.constraints import RunConstraints
from reconcile.model.resolution import Candidate, Entity, Question, Resolution, Status
from reconcile.resolve.cluster_list import ClusterList
from reconcile.resolve.clusterer import Clusterer
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.opus_questions import opus_questions
from reconcile.store.run_tables import ENTITIES, finish_entities, store_questions
from reconcile.store.table import Table, TableWriter

MOST_CANDIDATES = 5


def make_resolution(
    clusterer: Clusterer,
    decided: RunConstraints,
    clusters: ClusterList,
    uris: Sequence[str],
    files: tuple[str, ...],
) -> Resolution:
    """Store an entity for each cluster, under its URI, and return them with the reasons and the questions."""
    positions = clusters.positions()
    uses = {position: cluster.uses(clusterer.mentions) for cluster, position in positions.items()}
    questions = [*_link_questions(positions, uses), *_merge_questions(positions, uses)]
    questions += opus_questions(positions, uses, MOST_CANDIDATES)
    questions.sort(key=lambda question: (-question.settles, question.entity))
    asked = {question.entity for question in questions}
    opus_labels = {each.opus: text for each in positions if (text := _first_text(each, decided.opus_labels))}

    def final_entity(position: int, cluster: LinkedCluster) -> Entity:
        provisional = cluster.header
        chosen_label = _first_text(cluster, decided.labels) or opus_labels.get(cluster, "")
        return Entity(
            uris[position],
            cluster.kind,
            chosen_label or _authorised_label(cluster) or provisional.label,
            cast(Record, provisional.record),  # It is stored again as it is, still encoded.
            cluster.members,
            uses.get(position, cluster.own_uses),
            _status(cluster, position in asked),
            cluster.links,
            uris[positions[cluster.opus]] if cluster.opus else "",
            cluster.components,
            _first_text(cluster, decided.credits),
            label_chosen=bool(chosen_label),
        )

    writer = TableWriter(clusterer.scratch / ENTITIES)
    writer.extend(final_entity(position, cluster) for position, cluster in enumerate(clusters))
    finish_entities(writer, uris)
    shutil.rmtree(clusterer.entities.path, ignore_errors=True)
    failures = Counter(failure for cluster in positions for failure in cluster.failures)
    return Resolution(
        files,
        clusterer.mentions,
        clusterer.reasons.finish(),
        Table(writer.path, Entity),
        store_questions(questions, clusterer.scratch),
        tuple(sorted(failures.items())),
    )


def _first_text(cluster: LinkedCluster, texts: Mapping[int, str]) -> str:
    """Return the text of the first member that has one."""
    return next((texts[member] for member in cluster.members if member in texts), "") if texts else ""


def _authorised_label(cluster: LinkedCluster) -> str:
    for link in cluster.links:
        if link.authority:
            return link.authority.label
    return ""


def _link_questions(positions: Mapping[LinkedCluster, int], uses: Mapping[int, int]) -> Iterator[Question]:
    """Yield "is this one of these authorities?" for each cluster with doubtful links."""
    for cluster, position in positions.items():
        # A decision names mentions, and an Opus that the run made has none.
        if cluster.doubtful and cluster.members:
            candidates = (Candidate(match.comparison, match=match) for match in cluster.doubtful[:MOST_CANDIDATES])
            yield Question(position, tuple(candidates), uses[position])


def _merge_questions(positions: Mapping[LinkedCluster, int], uses: Mapping[int, int]) -> Iterator[Question]:
    """Yield "is this one of those entities?". A doubt between two is asked once, of the less used."""
    lookalikes: dict[int, dict[int, Comparison]] = defaultdict(dict)
    for cluster, position in positions.items():
        for other, comparison in cluster.lookalikes:
            if not _linked_apart(cluster, other):
                less_used, more_used = sorted((position, positions[other]), key=lambda each: (uses[each], -each))
                lookalikes[less_used].setdefault(more_used, comparison)
    for position, others in lookalikes.items():
        best = sorted(others, key=lambda other: (-others[other].score, other))[:MOST_CANDIDATES]
        yield Question(position, tuple(Candidate(others[other], entity=other) for other in best), uses[position])


def _linked_apart(a: LinkedCluster, b: LinkedCluster) -> bool:
    """Return whether the two are linked to different records of one authority file, which answers the question."""
    if not (a.links and b.links):
        return False
    first, second = a.links[0].identifier, b.links[0].identifier
    return first.scheme == second.scheme and first != second


def _status(cluster: LinkedCluster, asked: bool) -> Status:
    if cluster.links:
        return Status.LINKED
    if cluster.failures:
        return Status.UNCHECKED
    if asked:
        return Status.REVIEW
    return Status.MERGED if len(cluster.members) > 1 else Status.UNMATCHED
