"""Lays out a question that sorts the records of one heading into people, and makes decisions of the answer."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from clustering.text.folding import fold
from reconcile.decisions.decision import Decision, Scope, Side, Signature, Verb, side_of
from reconcile.model.resolution import Candidate, Resolution
from reconcile.review.questions import ReviewQuestion


class SortingLayout(NamedTuple):
    """The entities of a sorting question, by position."""

    clusters: dict[int, list[Candidate]]
    """Those with the heading, the most used first, each with what it was compared with, best first."""
    known: list[int]
    """Those with another heading, such as dated namesakes, that any of the clusters may be."""


def lay_out(resolution: Resolution, question: ReviewQuestion) -> SortingLayout:
    """Return what is to be sorted, and into whom."""
    entities = {position: resolution.entities[position] for position in question.entities}
    heading = fold(entities[question.parts[0].entity].label)
    by_use = sorted(entities, key=lambda position: (-entities[position].uses, position))
    clusters: dict[int, list[Candidate]] = {at: [] for at in by_use if fold(entities[at].label) == heading}
    for part in question.parts:
        for candidate in part.candidates:
            clusters[part.entity].append(candidate)
            if candidate.entity in clusters:
                clusters[candidate.entity].append(Candidate(candidate.comparison, entity=part.entity))
    for position, candidates in clusters.items():
        distinct = {candidate.entity: candidate for candidate in candidates}.values()
        clusters[position] = sorted(distinct, key=lambda candidate: -candidate.comparison.score)
    return SortingLayout(clusters, [position for position in by_use if position not in clusters])


def sorting_decisions(
    placed: Iterable[tuple[Hashable, Side]], by: Signature, known: Sequence[tuple[Hashable, Side]] = ()
) -> list[Decision]:
    """Return the decisions that clusters with one mark are one, and that those with different marks are not.

    `known` gives the marks of entities with other headings. Nothing is said of whether those differ from each other.
    """
    groups: dict[Hashable, list[Side]] = defaultdict(list)
    for mark, side in placed:
        if side not in groups[mark]:
            groups[mark].append(side)
    targets = dict(known)
    decisions = []
    for mark, sides in groups.items():
        first, *rest = [targets[mark], *sides] if mark in targets else sides
        if rest:
            decisions.append(Decision(Verb.SAME, (_joined(rest), first), by))
    # New people first, each against all that follows: n groups then need n decisions, and not one for each pair.
    marks = sorted(groups, key=lambda mark: mark in targets)
    for number, mark in enumerate(marks, 1):
        others = [side for later in marks[number:] for side in groups[later]]
        if others := others + ([] if mark in targets else list(targets.values())):
            decisions.append(Decision(Verb.DIFFERENT, (_joined(groups[mark]), _joined(others)), by))
    return decisions


def _joined(sides: Iterable[Side]) -> Side:
    return side_of((key for target in chain.from_iterable(sides) for key in target.keys), Scope.RECORD)
