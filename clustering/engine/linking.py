"""Chooses, among the candidates of one authority file, the one that a record is linked to, if any."""

from collections.abc import Sequence
from typing import NamedTuple

from clustering.findings import Comparison, Finding, Thresholds
from clustering.levels import Rules, compare_with_candidates
from clustering.records import R
from clustering.weights.links import CLOSE_RIVAL, UNSEEN_RIVALS

MOST_DOUBTFUL = 5


class Choice(NamedTuple):
    """The outcome of choosing. Candidates are named by their position in the list that was given."""

    link: int | None
    doubtful: tuple[int, ...]
    """For a person to choose from, best first. Empty when there is a link."""
    comparisons: tuple[Comparison, ...]
    """One for each candidate."""


def choose(
    record: R, candidates: Sequence[R], rules: Rules[R], incomplete: bool = False, file_size: int | None = None
) -> Choice:
    """Return the candidate to link to, or else those that a person should judge.

    A link must be acceptable in itself, since the right authority may be absent, and must lead every rival.
    `incomplete` says that the source cut its list short. `file_size` is None for a whole national file.
    """
    thresholds = rules.thresholds
    comparisons = compare_with_candidates(record, candidates, rules, incomplete, file_size)
    possible = (position for position, comparison in enumerate(comparisons) if not comparison.vetoed)
    ranked = sorted(possible, key=lambda position: -comparisons[position].score)
    if ranked and thresholds.accepts(comparisons[ranked[0]]):
        best = ranked[0]
        rivals = [comparisons[position] for position in ranked[1:] if candidates[position] != candidates[best]]
        objection = _objection(comparisons[best], rivals, incomplete, thresholds)
        if objection is None:
            return Choice(best, (), tuple(comparisons))
        comparisons[best] = comparisons[best].plus(objection)
    doubtful = [position for position in ranked if thresholds.considers(comparisons[position])]
    return Choice(None, tuple(doubtful[:MOST_DOUBTFUL]), tuple(comparisons))


def _objection(
    best: Comparison, rivals: Sequence[Comparison], incomplete: bool, thresholds: Thresholds
) -> Finding | None:
    """Return why the best candidate, though acceptable, cannot be linked; or None. The rivals come best first."""
    if rivals and best.score - rivals[0].score < thresholds.margin:
        return CLOSE_RIVAL
    # A candidate that the source did not return may be barely acceptable, so the link must lead that too.
    if incomplete and best.score < thresholds.accept + thresholds.margin:
        return UNSEEN_RIVALS
    return None
