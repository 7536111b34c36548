"""Weighs what an authority file's candidates, taken together, say about a name."""

from collections.abc import Sequence
from math import log

from clustering.compare.agents.person_names import beyond_estimate
from clustering.findings import Comparison, Finding, Thresholds
from clustering.weights import agents as weights

_LARGE_FILE = 2_000
"""The smallest file for which the labelled sets show that a name's only bearer is a safe link."""
_EXACT = {weights.SAME_NAME, weights.SAME_BODY_NAME}
_ADDITIONS_AGREE = {
    finding.id
    for finding in (
        weights.SAME_BIRTH_AND_DEATH,
        weights.SAME_BIRTHDAY,
        weights.SAME_BIRTH,
        weights.SAME_DEATH,
        weights.SAME_QUALIFIER,
    )
}
_NAMESAKES = {weights.NAMESAKES_IN_INPUT.id, weights.NAMESAKES_IN_INDEX.id}


def among_candidates(
    comparisons: Sequence[Comparison], incomplete: bool, file_size: int | None, thresholds: Thresholds
) -> list[Comparison]:
    """Return the comparisons with the findings about how many of the candidates bear the name."""
    weighed = list(comparisons)
    exact = _candidates_with(weighed, _EXACT)
    alike = _candidates_with(weighed, {weights.COMPATIBLE_NAME})
    # The file has a heading for each of its agents, so a name that fits only one of them says more.
    if not incomplete and len(exact) == 1:
        # Where the input shows namesakes, a file with only one of them is known to lack the others.
        shared = any(finding.id == weights.NAMESAKES_IN_INPUT.id for finding in weighed[exact[0]].findings)
        only = weights.ONLY_EXACT_BEARER if alike or shared else weights.ONLY_BEARER
        weighed[exact[0]] = _as_only(weighed[exact[0]], _in_proportion(only, file_size))
    elif not incomplete and not exact and len(alike) == 1:
        full = _as_only(weighed[alike[0]], weights.ONLY_LIKE_NAME)
        reduced = _as_only(weighed[alike[0]], _in_proportion(weights.ONLY_LIKE_NAME, file_size))
        # A small file proves less, but its one like name is as much worth a question.
        keeps_question = thresholds.considers(full) and not thresholds.considers(reduced)
        weighed[alike[0]] = full if keeps_question else reduced
    elif len(_candidates_with(weighed, {weights.SAME_NAME})) > 1:
        # A service cannot be asked beforehand how many bear a name, as an index is, but its reply shows it.
        for position in exact:
            weighed[position] = _with_namesakes(weighed[position])
    # A heading that was copied from one record's authorised form is not another record's variant.
    authorised = [position for position in exact if weights.VARIANT_FORM not in weighed[position].findings]
    if len(exact) > 1 and len(authorised) == 1 and _is_whole_heading(weighed[authorised[0]]):
        weighed[authorised[0]] = weighed[authorised[0]].plus(weights.AUTHORISED_FORM)
    # A record under the very name deserves a cataloguer's look, however common the name is.
    if not any(map(thresholds.considers, weighed)):
        for position in exact:
            weighed[position] = weighed[position].plus(weights.POSSIBLE_BEARER)
    return weighed


def _is_whole_heading(comparison: Comparison) -> bool:
    """Return whether more than the name agrees: a person's dates or qualifier, or all of a body's heading."""
    if comparison.findings[0] == weights.SAME_BODY_NAME:
        return all(finding.weight >= 0 for finding in comparison.findings)
    return any(finding.id in _ADDITIONS_AGREE for finding in comparison.findings)


def _in_proportion(finding: Finding, file_size: int | None) -> Finding:
    """Weigh a finding by the size of its file: a short list lacks a name's other bearers as a matter of course.

    Scores add up like logarithms, so each tenfold growth counts the same.
    """
    if file_size is None or file_size >= _LARGE_FILE:
        return finding
    return finding.weighing(round(finding.weight * log(max(file_size, 1)) / log(_LARGE_FILE)))


def _candidates_with(comparisons: Sequence[Comparison], findings: set[Finding]) -> list[int]:
    """Return the positions of the comparisons that have one of these findings and no veto."""
    return [
        position
        for position, comparison in enumerate(comparisons)
        if not comparison.vetoed and not findings.isdisjoint(comparison.findings)
    ]


def _with_namesakes(comparison: Comparison) -> Comparison:
    if any(finding.id in _NAMESAKES for finding in comparison.findings):
        return comparison
    return Comparison.of((*comparison.findings, beyond_estimate(weights.NAMESAKES_IN_INDEX, comparison.findings)))


def _as_only(comparison: Comparison, finding: Finding) -> Comparison:
    """Add a finding that this is the only bearer of the name.

    The file's other bearers of the name, if it has any, have now been seen and ruled out.
    """
    kept = (finding for finding in comparison.findings if finding.id != weights.NAMESAKES_IN_INDEX.id)
    return Comparison.of((*kept, finding))
