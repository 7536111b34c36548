"""Makes the statements that a run adds to the graph: links to authorities, Opuses and provenance notes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from hashlib import sha256

from clustering.records import LEVELS, Agent, Concept, Identifier, Work
from reconcile.model.mentions import Mention, title_of
from reconcile.model.resolution import Entity, Reason
from reconcile.rdf.terms import iri, literal, term
from sources.identifiers import cite, entity_uri, record_uri
from sources.outcomes import Method

Statement = tuple[str, str, str]
SharedLinks = Set[tuple[Identifier, type]]
"""The authorities that several entities of one level are linked to."""

TYPE, LABEL = term("rdf:type"), term("rdfs:label")
AUTHORITY, EXPRESSION_OF = term("madsrdf:isIdentifiedByAuthority"), term("bf:expressionOf")
HAS_EXPRESSION = term("bf:hasExpression")
_HEADING_FILES = ("lc", "lcsh", "lcshac", "lcgft")


def shared_links(entities: Iterable[Entity]) -> SharedLinks:
    """Return the authorities that several entities of one level are linked to."""
    # A place as a subject and its government as an author rightly have one authority.
    holders = Counter((link.identifier, LEVELS[entity.kind]) for entity in entities for link in entity.links)
    return {link for link, count in holders.items() if count > 1}


def link_statements(entity: Entity, node: str, shared: SharedLinks) -> Iterator[Statement]:
    """Yield the statements that link an entity to its authorities."""
    for link in entity.links:
        yield from _link(entity, node, link.identifier, (link.identifier, LEVELS[entity.kind]) in shared)


def opus_statements(entity: Entity, mentions: Sequence[Mention]) -> Iterator[Statement]:
    """Describe an Opus that no Hub of the input stands for."""
    assert isinstance(entity.record, Work)
    node, name = f"<{entity.uri}>", sha256(entity.uri.encode()).hexdigest()[:24]
    title = f"_:title{name}"
    yield node, TYPE, term("bf:Hub")
    yield node, LABEL, literal(entity.label)
    yield node, term("bf:title"), title
    yield title, TYPE, term("bf:Title")
    yield title, term("bf:mainTitle"), literal(title_of(entity.record))
    # Once the agents are clustered, a contributor names a mention of its agent by position.
    for agent in {contributor.agent for contributor in entity.record.contributors if contributor.agent}:
        contribution = f"_:creator{name}x{agent[1:]}"
        yield node, term("bf:contribution"), contribution
        yield contribution, TYPE, term("bf:Contribution")
        yield contribution, TYPE, term("bf:PrimaryContribution")
        yield contribution, term("bf:agent"), mentions[int(agent[1:])].node


def note(entity: Entity, reason: Reason | None, members: Mapping[int, Mention] | Sequence[Mention]) -> str:
    """Return the text that says why a mention was replaced: the method, the source, the score and the reasons."""
    sentences = []
    if reason:
        partner = members[reason.partner]
        record = f" of record {partner.key.record}" if partner.key.record else ""
        grounds = _grounds(reason.method, entity, reason.comparison.score, reason.comparison.reasons)
        sentences.append(f"Merged with '{partner.label}'{record} {grounds}")
    if entity.links:
        link = entity.links[0]
        source = f" in {link.source}" if link.source else ""
        grounds = _grounds(link.method, entity, link.comparison.score, link.comparison.reasons)
        sentences.append(f"Linked to {cite(link.identifier)}{source} {grounds}")
    return ". ".join(sentences) or "Given the identifier of its entity"


def _link(entity: Entity, node: str, identifier: Identifier, shared: bool) -> Iterator[Statement]:
    record, thing = record_uri(identifier), entity_uri(identifier, entity.kind)
    if record is None or thing is None:
        return
    level = LEVELS[entity.kind]
    if identifier.scheme in _HEADING_FILES and record != entity.uri and not shared:
        yield node, AUTHORITY, iri(record)
    if thing == entity.uri or (identifier.scheme in _HEADING_FILES and level is not Agent and not shared):
        return
    # VIAF and Wikidata often unite a pseudonym with its bearer, and `owl:sameAs` would make the two one.
    if shared and level is not Concept:
        yield node, term("skos:closeMatch"), iri(thing)
    else:
        yield node, term("skos:exactMatch" if level is Concept else "owl:sameAs"), iri(thing)


def _grounds(method: Method, entity: Entity, score: int, reasons: str) -> str:
    if method is Method.PERSON:
        return f"by a person ({entity.credit})" if entity.credit else "by a person"
    grounds = f"by {method}" if method is Method.IDENTIFIER else f"by {method}, score {score}"
    return f"{grounds}: {reasons}" if reasons else grounds
