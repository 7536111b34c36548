"""An explanation before it is printed, and the words for what a score is worth."""

from typing import NamedTuple

from clustering.findings import Comparison, Thresholds


class Point(NamedTuple):
    """One sentence, with the findings or the items that bear it out."""

    text: str
    comparison: Comparison | None = None
    items: tuple[str, ...] = ()


class Explanation(NamedTuple):
    points: tuple[Point, ...]
    thresholds: Thresholds
    """Those of the run."""
    advice: str
    """What the user can do about it."""


def shortfall(comparison: Comparison, thresholds: Thresholds) -> str:
    """Why a comparison is not enough; empty if it is."""
    if vetoes := [str(finding) for finding in comparison.findings if finding.veto]:
        return "; ".join(vetoes)
    if comparison.score < thresholds.review:
        return f"the score is {comparison.score}, and a question needs {thresholds.review}"
    if doubts := [str(finding) for finding in comparison.findings if finding.doubt]:
        return "; ".join(doubts)
    if comparison.score < thresholds.accept:
        return f"the score is {comparison.score}, and a merge or a link needs {thresholds.accept}"
    return ""
