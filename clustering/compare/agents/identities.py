"""Compares what authority files say of two agents: their identifiers, and who is not who."""

from collections.abc import Iterator

from clustering.compare.agents.parsed_agent import ParsedAgent
from clustering.findings import Finding
from clustering.records import Agent, Heading, Kind, Use
from clustering.text.names import parse_name
from clustering.weights import agents as weights

AGGREGATORS = frozenset({"viaf", "isni", "wikidata", "worldcat", "orcid", "fast"})
"""Files that are built by matching others, and so may hold one agent twice, or a pseudonym with its bearer."""


def compare_identifiers(a: ParsedAgent, b: ParsedAgent) -> list[Finding]:
    """Return the one finding about two agents' identifiers, if they have any in the same file."""
    ours, theirs = a.agent.identifiers, b.agent.identifiers
    if not (ours and theirs):
        return []
    shared = set(ours).intersection(theirs)
    disputed = {scheme for scheme, _ in ours} & {scheme for scheme, _ in theirs} - {scheme for scheme, _ in shared}
    # A national authority file has one record for each identity.
    if national := disputed - AGGREGATORS:
        return [weights.DIFFERENT_IDENTIFIERS.about(min(national))]
    if shared:
        best = min(shared, key=lambda identifier: (identifier.scheme in AGGREGATORS, identifier))
        finding = weights.SAME_AGGREGATED_IDENTIFIER if best.scheme in AGGREGATORS else weights.SAME_IDENTIFIER
        return [finding.about(" ".join(best))]
    return [weights.OTHER_AGGREGATED_IDENTIFIER.about(min(disputed))] if disputed else []


def compare_identities(a: ParsedAgent, b: ParsedAgent) -> Iterator[Finding]:
    """Yield what an authority record says against a link: that it covers several people, or is another."""
    if a.agent.undifferentiated or b.agent.undifferentiated:
        yield weights.UNDIFFERENTIATED
    if _lists_as_other_identity(a, b) or _lists_as_other_identity(b, a):
        yield weights.OTHER_IDENTITY


def compare_uses(a: Agent, b: Agent) -> Iterator[Finding]:
    """Yield a veto if one is an authority that forbids every use that the catalogue makes of the other."""
    for authority, agent in ((a, b), (b, a)) if a.not_for or b.not_for else ():
        uses = {use for use, works in ((Use.NAME, agent.titles), (Use.SUBJECT, agent.subject_of)) if works}
        if uses and uses <= set(authority.not_for):
            yield weights.USE_NOT_ALLOWED.about(", ".join(sorted(uses)))
            return


def _lists_as_other_identity(one: ParsedAgent, other: ParsedAgent) -> bool:
    """Return whether the one's authority gives the other as a pseudonym, or an earlier or later name.

    A related name that is also the record's own, such as a father's, excludes only its exact heading.
    """
    if not one.agent.related:
        return False
    kind = Kind.PERSON if one.personal else Kind.ORGANIZATION
    own = {parse_name(heading, kind) for heading in one.agent.headings}
    theirs = {parse_name(heading, kind) for heading in other.agent.headings} - own
    related = {parse_name(Heading(label), kind) for label in one.agent.related}
    foreign = {name.key for name in related} - one.keys
    return any(name in related or name.key in foreign for name in theirs)
