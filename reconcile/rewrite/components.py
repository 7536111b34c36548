"""Links the parts of a subdivided subject heading to their authorities."""

import json
from collections.abc import Mapping

from clustering.compare.concepts import component_labels
from clustering.records import Concept
from reconcile.model.resolution import Entity
from reconcile.rdf.statements import Blank, Statement, blank, pairs_of
from reconcile.rdf.terms import iri, literal, term, value
from reconcile.rewrite.headings import LABELS
from reconcile.rewrite.statements import AUTHORITY, TYPE
from sources.identifiers import record_uri

COMPONENT_LIST = term("madsrdf:componentList")
_FIRST, _REST = term("rdf:first"), term("rdf:rest")


def components_of(entity: Entity) -> str:
    """Return each part's label and authority, as JSON. It is empty if no part has an authority."""
    authorities = {label: iri(uri) for label, link in entity.components if (uri := record_uri(link.identifier))}
    if not authorities or not isinstance(entity.record, Concept):
        return ""
    # A leading part, such as "Cooking--History", may have an authority too, but has no place in the list.
    parts = [(label, authorities.get(label, "")) for label in component_labels(entity.record)]
    return json.dumps(parts) if any(authority for _, authority in parts) else ""


def with_linked_components(statements: list[Statement], components: str) -> list[Statement]:
    """Return a subject's statements with its parts linked. A subject that has no list of its parts is given one."""
    parts = json.loads(components)
    if not any(statement.p == COMPONENT_LIST for statement in statements):
        statements = [*statements, Statement(COMPONENT_LIST, _new_list([label for label, _ in parts]))]
    authorities = {label.rstrip(".,;: "): authority for label, authority in parts if authority}
    return [one._replace(o=_linked(one.o, authorities)) if one.p == COMPONENT_LIST else one for one in statements]


def _new_list(labels: list[str]) -> str:
    rest = term("rdf:nil")
    for label in reversed(labels):
        part = blank([(TYPE, term("madsrdf:Authority")), (term("madsrdf:authoritativeLabel"), literal(label))])
        rest = blank([(_FIRST, part), (_REST, rest)])
    return rest


def _linked(node: str, authorities: Mapping[str, str]) -> str:
    """Return a cell of the list, or a part, with a link on each part that has an authority."""
    if not isinstance(node, Blank):
        return node
    labels = [value(o).rstrip(".,;: ") for p, o in node.pairs if p in LABELS]
    links = {(AUTHORITY, authorities[label]) for label in labels if label in authorities}
    pairs = [(p, _linked(o, authorities) if p in (_FIRST, _REST) else o) for p, o in pairs_of(node)]
    return blank([*pairs, *links.difference(pairs)])
