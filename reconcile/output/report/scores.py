"""Sorts the scores of merges, links and questions into the bins of a histogram."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clustering.weights.engine import DISTINCTIVE_HEADING
from reconcile.model.resolution import Question, Reason, Resolution
from sources.outcomes import Method

LOWEST, HIGHEST, STEP = 40, 300, 5
"""A score beyond either end counts in the bin at that end. Every threshold is a multiple of the step."""
_SCORED = (Method.RULE, Method.MODEL)


class Histogram(NamedTuple):
    """The scores of one kind of outcome."""

    name: str
    style: str
    bins: dict[int, int]
    """By the lowest score of each bin."""


def histograms(resolution: Resolution, questions: Sequence[Question]) -> list[Histogram]:
    """Return the histograms of merges, links and questions.

    What a person, the record's own identifier or an identical heading settled has no score, and is left out.
    """
    reasons = (resolution.reasons[member] for entity in resolution.entities for member in entity.members[1:])
    links = (link for entity in resolution.entities for link in entity.links)
    merged = (reason.comparison.score for reason in reasons if reason and _was_scored(reason))
    linked = (link.comparison.score for link in links if link.method in _SCORED)
    asked = (question.candidates[0].comparison.score for question in questions)
    found = (
        Histogram("Merges", "merged", _binned(merged)),
        Histogram("Links", "linked", _binned(linked)),
        Histogram("Questions", "review", _binned(asked)),
    )
    return [histogram for histogram in found if histogram.bins]


def _was_scored(reason: Reason) -> bool:
    return reason.method in _SCORED and all(
        finding.id != DISTINCTIVE_HEADING.id for finding in reason.comparison.findings
    )


def _binned(scores: Iterable[int]) -> dict[int, int]:
    """Count the scores in each bin.

    >>> _binned([99, 100, 104, 900, -20])
    {40: 1, 95: 1, 100: 2, 300: 1}
    """
    return dict(sorted(Counter(min(max(score, LOWEST), HIGHEST) // STEP * STEP for score in scores).items()))
