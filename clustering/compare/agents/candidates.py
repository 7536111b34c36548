"""Weighs what an authority file's candidates, taken together, say about a name."""

from collections.abc import Sequence

from clustering.compare.agents.person_names import beyond_estimate
from clustering.findings import Comparison, Finding, Thresholds
from clustering.weights import agents as weights

_EXACT = {weights.SAME_NAME, weights.SAME_BODY_NAME}
_NAMESAKES = {weights.NAMESAKES_IN_INPUT.id, weights.NAMESAKES_IN_INDEX.id}


def among_candidates(comparisons: Sequence[Comparison], incomplete: bool, thresholds: Thresholds) -> list[Comparison]:
    """The file has a heading for each of its agents, so a name that fits only one of them says more."""
    weighed = list(comparisons)
    possible = [(place, comparison.findings) for place, comparison in enumerate(weighed) if not comparison.vetoed]
    exact = [place for place, findings in possible if not _EXACT.isdisjoint(findings)]
    alike = [place for place, findings in possible if weights.COMPATIBLE_NAME in findings]
    if not incomplete and len(exact) == 1:
        # Where the input shows namesakes, a file with only one of them is known to lack the others.
        shared = any(found.id == weights.NAMESAKES_IN_INPUT.id for found in weighed[exact[0]].findings)
        only = weights.ONLY_EXACT_BEARER if alike or shared else weights.ONLY_BEARER
        weighed[exact[0]] = _as_only(weighed[exact[0]], only)
    elif not incomplete and not exact and len(alike) == 1:
        weighed[alike[0]] = _as_only(weighed[alike[0]], weights.ONLY_LIKE_NAME)
    elif sum(weights.SAME_NAME in findings for _, findings in possible) > 1:
        # A service cannot be asked beforehand how many bear a name, as an index is, but its reply shows it.
        for place in exact:
            weighed[place] = _with_namesakes(weighed[place])
    if not any(map(thresholds.considers, weighed)):
        for place in exact:
            weighed[place] = Comparison.of((*weighed[place].findings, weights.POSSIBLE_BEARER))
    return weighed


def _with_namesakes(comparison: Comparison) -> Comparison:
    if any(found.id in _NAMESAKES for found in comparison.findings):
        return comparison
    return Comparison.of((*comparison.findings, beyond_estimate(weights.NAMESAKES_IN_INDEX, comparison.findings)))


def _as_only(comparison: Comparison, finding: Finding) -> Comparison:
    """The file's other bearers of the name, if it has any, have now been seen and ruled out."""
    kept = (found for found in comparison.findings if found.id != weights.NAMESAKES_IN_INDEX.id)
    return Comparison.of((*kept, finding))
