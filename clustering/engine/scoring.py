"""Compares pairs of records, and keeps the pairs that are vetoed or that score enough for a review."""

from array import array
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from clustering.findings import Comparison
from clustering.levels import Rules
from clustering.records import R

Pair = tuple[int, int]


class Scores(NamedTuple):
    """The pairs that matter. One that is merely unlike is left out."""

    considered: list[tuple[int, int, Comparison]]
    vetoed: "array[int]"
    """The two of each pair, one after the other. There can be millions."""


def score(pairs: Iterable[Pair], records: Mapping[int, R], rules: Rules[R]) -> Scores:
    """Compare each pair of the records."""
    scores = Scores([], array("q"))
    compare, review = rules.compare, rules.thresholds.review
    # Most comparisons are alike, so one copy of each saves memory.
    seen: dict[Comparison, Comparison] = {}
    for pair in pairs:
        left, right = pair
        comparison = compare(records[left], records[right])
        if comparison.vetoed:
            scores.vetoed.extend(pair)
        elif comparison.score >= review:
            scores.considered.append((left, right, seen.setdefault(comparison, comparison)))
    return scores
