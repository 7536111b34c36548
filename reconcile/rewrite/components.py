"""Makes the statements that link the parts of a subdivided subject heading to their authorities."""

from collections.abc import Iterator, Sequence

from clustering.compare.concepts import component_labels
from clustering.records import Concept
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity
from reconcile.rdf.terms import iri, literal, term
from reconcile.rewrite.statements import AUTHORITY, TYPE
from sources.identifiers import record_uri


def component_links(entity: Entity, members: Sequence[Mention]) -> Iterator[tuple[str, str, str, str]]:
    """Yield the entity's URI, one of its nodes, the label of a part, and that part's authority."""
    for label, authority in _authorities(entity).items():
        yield from ((entity.uri, member.node, label, authority) for member in members)


def component_lists(entity: Entity, number: int, node: str) -> Iterator[tuple[str, str, str, str]]:
    """Yield the entity's URI with each statement of a list of its parts, for an input that has no list."""
    if not (authorities := _authorities(entity)) or not isinstance(entity.record, Concept):
        return
    subject, link = node, term("madsrdf:componentList")
    for index, label in enumerate(component_labels(entity.record)):
        cell, part = f"_:cell{number}x{index}", f"_:part{number}x{index}"
        yield entity.uri, subject, link, cell
        yield entity.uri, cell, term("rdf:first"), part
        yield entity.uri, part, TYPE, term("madsrdf:Authority")
        yield entity.uri, part, term("madsrdf:authoritativeLabel"), literal(label)
        if label in authorities:
            yield entity.uri, part, AUTHORITY, authorities[label]
        subject, link = cell, term("rdf:rest")
    yield entity.uri, subject, link, term("rdf:nil")


def _authorities(entity: Entity) -> dict[str, str]:
    return {label: iri(uri) for label, link in entity.components if (uri := record_uri(link.identifier))}
