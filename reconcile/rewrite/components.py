"""Plans the links of the parts of subdivided headings."""

from collections.abc import Iterator, Sequence

from clustering.compare.concepts import component_labels
from clustering.records import Concept
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity
from reconcile.rdf.terms import iri, literal, term
from reconcile.rewrite.statements import AUTHORITY, TYPE
from sources.identifiers import record_uri


def component_links(entity: Entity, members: Sequence[Mention]) -> Iterator[tuple[str, str, str, str]]:
    """The entity's URI, one of its nodes, the label of a part, and that part's authority."""
    for label, authority in _authorities(entity).items():
        yield from ((entity.uri, member.node, label, authority) for member in members)


def component_lists(entity: Entity, number: int, node: str) -> Iterator[tuple[str, str, str, str]]:
    """The entity's URI, and the statements that list its parts, for use if the input gave only the whole label."""
    if not (authorities := _authorities(entity)) or not isinstance(entity.record, Concept):
        return
    holder, link = node, term("madsrdf:componentList")
    for at, label in enumerate(component_labels(entity.record)):
        cell, part = f"_:cell{number}x{at}", f"_:part{number}x{at}"
        yield entity.uri, holder, link, cell
        yield entity.uri, cell, term("rdf:first"), part
        yield entity.uri, part, TYPE, term("madsrdf:Authority")
        yield entity.uri, part, term("madsrdf:authoritativeLabel"), literal(label)
        if label in authorities:
            yield entity.uri, part, AUTHORITY, authorities[label]
        holder, link = cell, term("rdf:rest")
    yield entity.uri, holder, link, term("rdf:nil")


def _authorities(entity: Entity) -> dict[str, str]:
    return {label: iri(uri) for label, link in entity.components if (uri := record_uri(link.identifier))}
