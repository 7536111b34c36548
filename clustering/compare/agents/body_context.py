"""Lets the books of two bodies explain what only one of their headings says: a place, a year or a parent."""

from clustering.compare.agents.features import AgentFeatures
from clustering.findings import Finding
from clustering.text.corporate_names import name_words
from clustering.weights import agents as weights

_PROCEEDINGS_APPEAR_WITHIN = 2
_SAME_BOOK = (weights.SHARED_TITLE.id, weights.CITED_TITLE.id, weights.CITED_SHORT_TITLE.id)


def explain_by_books(a: AgentFeatures, b: AgentFeatures, findings: list[Finding]) -> list[Finding]:
    """Return the findings about two bodies, with a milder one for each that their books explain."""
    if weights.ONE_NUMBERED in findings and (_was_just_held(a, b) or _was_just_held(b, a)):
        kept = (finding for finding in findings if finding not in (weights.ONE_NUMBERED, weights.ONE_QUALIFIER))
        return [*kept, weights.JUST_HELD]
    if weights.ONE_QUALIFIER in findings and (_publishes_there(a, b) or _publishes_there(b, a)):
        return _replacing(findings, weights.ONE_QUALIFIER, weights.PLACE_IN_IMPRINT)
    # Two ministries of one name do not issue one book.
    if weights.PARENT_UNPROVEN in findings and any(finding.id in _SAME_BOOK for finding in findings):
        return _replacing(findings, weights.PARENT_UNPROVEN, weights.PARENT_LEFT_OUT)
    return findings


def _replacing(findings: list[Finding], old: Finding, new: Finding) -> list[Finding]:
    return [new if finding == old else finding for finding in findings]


def _was_just_held(authority: AgentFeatures, bare: AgentFeatures) -> bool:
    """Return whether an authority is a meeting that has no number in a series, and the other's books followed it."""
    names = authority.parsed.bodies
    if authority.agent.records or not bare.years or any(name.numbers or not name.years for name in names):
        return False
    years = [year for name in names for year in name.years]
    return all(min(years) <= year <= max(years) + _PROCEEDINGS_APPEAR_WITHIN for year in bare.years)


def _publishes_there(qualified: AgentFeatures, bare: AgentFeatures) -> bool:
    """Return whether the body without a place issued its own books in the town that qualifies the other."""
    own = {name.words for name in bare.parsed.bodies}
    # A trade publisher's town says nothing of where its authors are.
    if not any(tuple(name_words(publisher)) in own for publisher in bare.agent.publishers):
        return False
    towns = [set(name_words(place.partition(",")[0])) for place in bare.agent.places]
    return any(town and town <= name.qualifier for town in towns for name in qualified.parsed.bodies)
