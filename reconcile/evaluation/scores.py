"""Measures a mapping against a library's own labels: clusters, links, or pairs that must or must not meet."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from math import comb
from pathlib import Path
from typing import NamedTuple

from clustering.errors import InputError
from reconcile.evaluation.labels import LabelledPair, Labels, MappedNode, read_labels, read_outcomes
from sources.identifiers import identify


class Figures(NamedTuple):
    """Precision and recall."""

    precision: float
    recall: float

    @classmethod
    def of(cls, right: int, made: int, wanted: int) -> "Figures":
        """Compute the figures from counts.

        Precision is 1 if nothing was made, and recall is 1 if nothing was wanted.
        """
        return cls(right / made if made else 1.0, right / wanted if wanted else 1.0)

    @property
    def f1(self) -> float:
        return 2 * self.precision * self.recall / (self.precision + self.recall) if any(self) else 0.0


class Mistake(NamedTuple):
    """One place where the mapping and the labels disagree."""

    kind: str
    nodes: tuple[str, ...]
    detail: str


@dataclass(frozen=True, slots=True)
class Evaluation:
    """How a mapping measures against labels."""

    task: str
    """`pairs`, `authority`, or the level of the clusters."""
    nodes: int
    absent: int
    """Labelled nodes that the mapping lacks. They count as unmerged and unlinked, and fail their pairs."""
    mistakes: tuple[Mistake, ...]
    figures: Figures | None = None
    """Over links, or over the pairs within clusters."""
    b_cubed: Figures | None = None
    """Averaged over nodes, so that one large cluster does not drown the rest."""
    same: tuple[int, int] | None = None
    """How many of the pairs that should meet did, and out of how many."""
    different: tuple[int, int] | None = None


def evaluate(mapping: Path, gold: Path, encoding: str | None = None) -> Evaluation:
    """Measure a mapping against a file of labels."""
    labels = read_labels(gold, encoding)
    outcomes = read_outcomes(mapping, labels.nodes, encoding)
    if not outcomes:
        raise InputError(
            f"{gold}: none of its nodes, such as {min(labels.nodes)}, is a local_uri in {mapping}. "
            "Label the URIs of the input, and give the mapping of that same input."
        )
    if labels.pairs:
        return _judge_pairs(labels, outcomes)
    return _judge_links(labels, outcomes) if labels.task == "authority" else _judge_clusters(labels, outcomes)


def _cluster(node: str, level: str, outcomes: Mapping[str, MappedNode]) -> str:
    """Return the URI of the node's cluster at a level. A node that the mapping lacks is a cluster of its own."""
    if node not in outcomes:
        return node
    return (outcomes[node].opus if level == "opus" else "") or outcomes[node].uri or node


def _mistake(kind: str, nodes: Iterable[str], outcomes: Mapping[str, MappedNode], remark: str = "") -> Mistake:
    named = tuple(nodes)
    labels = " | ".join(outcomes[node].label if node in outcomes else "(not in the mapping)" for node in named)
    return Mistake(kind, named, f"{labels}: {remark}" if remark else labels)


def _pairs_within(sizes: Counter[Hashable]) -> int:
    return sum(comb(size, 2) for size in sizes.values())


def _judge_clusters(labels: Labels, outcomes: Mapping[str, MappedNode]) -> Evaluation:
    wanted = labels.answers
    made = {node: _cluster(node, labels.task, outcomes) for node in wanted}
    overlaps: Counter[Hashable] = Counter((made[node], wanted[node]) for node in wanted)
    made_sizes: Counter[Hashable] = Counter(made.values())
    wanted_sizes: Counter[Hashable] = Counter(wanted.values())
    b_cubed = (
        sum(overlaps[made[node], wanted[node]] / sizes[side[node]] for node in wanted) / len(wanted)
        for side, sizes in ((made, made_sizes), (wanted, wanted_sizes))
    )
    return Evaluation(
        labels.task,
        len(wanted),
        len(wanted) - len(outcomes),
        (
            *(_mistake("false merge", nodes, outcomes) for nodes in _mixed(made, wanted)),
            *(_mistake("missed merge", nodes, outcomes) for nodes in _mixed(wanted, made)),
        ),
        Figures.of(_pairs_within(overlaps), _pairs_within(made_sizes), _pairs_within(wanted_sizes)),
        Figures(*b_cubed),
    )


def _mixed(clusters: Mapping[str, str], others: Mapping[str, str]) -> list[list[str]]:
    """Return, for each cluster that spans several of the others, one node from each of those."""
    spans: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for node, cluster in clusters.items():
        spans[cluster].setdefault(others[node], node)
    return [list(span.values()) for span in spans.values() if len(span) > 1]


def _authority(text: str) -> tuple[str, str]:
    """Return the authority file of a URI, and the identifier in it."""
    found = identify(text)
    return (found.scheme.replace("https:", "http:"), found.value.rstrip("/")) if found else ("", text)


def _judge_links(labels: Labels, outcomes: Mapping[str, MappedNode]) -> Evaluation:
    """Measure the links. Those into files that the labels never name are neither right nor wrong."""
    files = {_authority(answer)[0] for answer in labels.answers.values() if answer}
    right = made = 0
    mistakes = []
    for node, answer in labels.answers.items():
        wanted = {_authority(answer)} if answer else set()
        judged = {file for file, _ in wanted} or files
        uris = outcomes[node].authorities if node in outcomes else ()
        links = {uri: link for uri in uris if (link := _authority(uri))[0] in judged or not judged}
        made += bool(links)
        if set(links.values()) == wanted:
            right += bool(links)
        else:
            remark = f"should be {answer or 'unlinked'}" + (f", is {' '.join(links)}" if links else "")
            mistakes.append(_mistake("false link" if links else "missed link", [node], outcomes, remark))
    figures = Figures.of(right, made, sum(map(bool, labels.answers.values())))
    mistakes.sort(key=lambda mistake: mistake.kind)
    return Evaluation(labels.task, len(labels.nodes), len(labels.nodes) - len(outcomes), tuple(mistakes), figures)


def _judge_pairs(labels: Labels, outcomes: Mapping[str, MappedNode]) -> Evaluation:
    def holds(pair: LabelledPair) -> bool:
        together = _cluster(pair.left, pair.level, outcomes) == _cluster(pair.right, pair.level, outcomes)
        return pair.left in outcomes and pair.right in outcomes and together == pair.same

    failed = sorted((pair for pair in labels.pairs if not holds(pair)), key=lambda pair: pair.same)
    totals, failures = Counter(pair.same for pair in labels.pairs), Counter(pair.same for pair in failed)
    return Evaluation(
        labels.task,
        len(labels.nodes),
        len(labels.nodes) - len(outcomes),
        tuple(
            _mistake(
                f"should be {'same' if pair.same else 'different'}",
                (pair.left, pair.right),
                outcomes,
                f"{pair.level} {pair.case}".strip(),
            )
            for pair in failed
        ),
        same=(totals[True] - failures[True], totals[True]),
        different=(totals[False] - failures[False], totals[False]),
    )
