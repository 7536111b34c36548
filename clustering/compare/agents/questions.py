"""Finds the pairs of persons that a cataloguer should see, whatever their score."""

from collections.abc import Sequence

from clustering.findings import Finding, Thresholds
from clustering.weights import agents as weights

_TOO_COMMON = (weights.COMMON_NAME, weights.VERY_COMMON_NAME)
"""Such a name has so many bearers that those in the input are unlikely to include the right one."""
_STRONG_EVIDENCE = {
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


def questions(findings: Sequence[Finding], thresholds: Thresholds) -> list[Finding]:
    """Return the findings that send a pair to review, given all that its comparison has shown."""
    # A child often has a parent's forename as a middle name.
    if weights.OTHER_FORENAME_ORDER in findings and _STRONG_EVIDENCE.isdisjoint(finding.id for finding in findings):
        return [weights.MAYBE_A_PARENT]
    # An undated name is probably one of the dated namesakes in the same catalogue, so ask which.
    if findings[0] != weights.SAME_NAME or weights.ONE_UNDATED not in findings or findings[1] in _TOO_COMMON:
        return []
    if all(finding.id != weights.NAMESAKES_IN_INPUT.id for finding in findings):
        return []
    # No more than reaches review, so that the pair is no rival to one with evidence.
    lacking = thresholds.review - sum(finding.weight for finding in findings)
    return [weights.EITHER_NAMESAKE._replace(weight=lacking)] if 0 < lacking <= weights.EITHER_NAMESAKE.weight else []
