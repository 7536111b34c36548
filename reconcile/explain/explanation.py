"""Defines an explanation before it is printed, and puts into words why a score was not enough."""

from typing import NamedTuple

from clustering.findings import Comparison, Thresholds


class Point(NamedTuple):
    """One sentence, with the findings or the items that bear it out."""

    text: str
    comparison: Comparison | None = None
    items: tuple[str, ...] = ()


class Explanation(NamedTuple):
    """What `explain` has to say."""

    points: tuple[Point, ...]
    thresholds: Thresholds
    """Those of the run."""
    advice: str
    """What the user can do about it."""


def shortfall(comparison: Comparison, thresholds: Thresholds) -> str:
    """Return why a comparison is not enough; empty if it is."""
    if vetoes := [str(finding) for finding in comparison.findings if finding.veto]:
        return "; ".join(vetoes)
    if comparison.score < thresholds.review:
        return f"the score is {comparison.score}, and a question needs {thresholds.review}"
    if doubts := [str(finding) for finding in comparison.findings if finding.doubt]:
        return "; ".join(doubts)
    if comparison.score < thresholds.accept:
        return f"the score is {comparison.score}, and a merge or a link needs {thresholds.accept}"
    return ""
