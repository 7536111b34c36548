"""Tells whether the link of a name is sure enough to overwrite its heading, which takes more than the link did.

A bare name that only one authority record bears is most likely that record's. But many people have no record, and once
a heading has another person's dates, nothing shows that it ever lacked them.
"""

from clustering.compare.concepts import concept_key
from clustering.factory import AGENTS, make_rules
from clustering.findings import Finding, Strictness, Thresholds
from clustering.frozen import changed
from clustering.records import Agent, Heading, Kind
from clustering.weights import agents as weights
from reconcile.marc_tools.insertion.authorities import has_form
from sources.base import Authority


def _ids(*findings: Finding) -> frozenset[str]:
    return frozenset(finding.id for finding in findings)


# Something besides the name agrees.
_CONFIRMING = _ids(
    weights.SAME_BIRTH_AND_DEATH, weights.SAME_BIRTHDAY, weights.SAME_BIRTH, weights.SAME_DEATH, weights.SAME_ACTIVITY,
    weights.SAME_APPROXIMATE_DATES, weights.CLOSE_DATES, weights.SAME_QUALIFIER, weights.SAME_MEETING,
    weights.CITED_TITLE, weights.CITED_SHORT_TITLE, weights.SHARED_TITLE, weights.SHARED_SHORT_TITLE,
)  # fmt: skip
# So many bear the name that even the record's own reference from it may not mean this one.
_COMMON = _ids(weights.COMMON_NAME, weights.VERY_COMMON_NAME)
# The name has other bearers, as a qualifier on either side shows, or the two names are only alike.
_WEAK = _COMMON | _ids(
    weights.FAIRLY_COMMON_NAME, weights.GENERIC_NAME, weights.ONE_QUALIFIED, weights.ONE_QUALIFIER,
    weights.ONE_NUMERATION, weights.INITIALS, weights.SIMILAR_SURNAME, weights.SHORTER_SURNAME, weights.SIMILAR_WORDS,
    weights.PARENT_LEFT_OUT,
)  # fmt: skip
_AGREEING = _ids(weights.SAME_NAME, weights.COMPATIBLE_NAME, weights.SAME_BODY_NAME)
_RULES = make_rules(AGENTS, Thresholds.at(Strictness.NORMAL))


def names_agree(kind: Kind, name: Heading, established: Agent) -> bool:
    """Return whether a name is near enough to one in an authority record to bear out that record's number in `$0`."""
    comparison = _RULES.compare(Agent(kind, (name,), identifiers=established.identifiers), established)
    return bool(_ids(*comparison.findings) & _AGREEING) and not (comparison.vetoed or comparison.doubted)


def is_proved(label: str, agent: Agent, authority: Authority, loses_dates: bool) -> bool:
    """Return whether a heading with this label, one of an agent's, is surely the authority's.

    Identifiers do not count, since an earlier run may have added them on the strength of the name alone.
    """
    if concept_key(label) == concept_key(authority.label) or not isinstance(authority.record, Agent):
        return True
    found = _ids(*_RULES.compare(changed(agent, identifiers=()), authority.record).findings)
    if found & _CONFIRMING:
        return True
    if has_form(authority, label):
        return not found & _COMMON
    # A heading has dates to tell it from a namesake, who may be the one with the undated record.
    return not loses_dates and not found & _WEAK
