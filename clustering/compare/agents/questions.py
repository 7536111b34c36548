"""Finds the pairs of persons that a cataloguer should see, whatever their score."""

from collections.abc import Sequence

from clustering.findings import Finding, Thresholds
from clustering.weights import agents as weights

_TOO_COMMON = (weights.COMMON_NAME, weights.VERY_COMMON_NAME)
"""Such a name has so many bearers that those in the input are unlikely to include the right one."""
_TELLING = {
    finding.id
    for finding in (
        weights.SAME_BIRTH_AND_DEATH,
        weights.SAME_BIRTHDAY,
        weights.SAME_BIRTH,
        weights.SAME_DEATH,
        weights.SAME_ACTIVITY,
        weights.SAME_APPROXIMATE_DATES,
        weights.CITED_TITLE,
        weights.CITED_SHORT_TITLE,
        weights.SHARED_TITLE,
        weights.SHARED_SHORT_TITLE,
        weights.NAMED_IN_STATEMENT,
    )
}


def questions(found: Sequence[Finding], thresholds: Thresholds) -> list[Finding]:
    """`found` is all that the comparison has shown."""
    if weights.OTHER_FORENAME_ORDER in found and _TELLING.isdisjoint(finding.id for finding in found):
        return [weights.MAYBE_A_PARENT]
    if found[0] != weights.SAME_NAME or weights.ONE_UNDATED not in found or found[1] in _TOO_COMMON:
        return []
    if all(finding.id != weights.NAMESAKES_IN_INPUT.id for finding in found):
        return []
    # No more than reaches review, so that the pair is no rival to one with evidence.
    lacking = thresholds.review - sum(finding.weight for finding in found)
    return [weights.EITHER_NAMESAKE._replace(weight=lacking)] if 0 < lacking <= weights.EITHER_NAMESAKE.weight else []
