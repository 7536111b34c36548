"""Reads a record of ISNI's linked-data dumps, which give names without preferring one."""

from clustering.records import Agent, Heading, Kind, distinct
from clustering.text.scripts import begins_in_latin
from sources.base import Authority
from sources.formats.identifiers import own_identifiers, redirects_to
from sources.formats.node_values import last_part, references, texts, types
from sources.formats.nodes import RdfNode
from sources.identifiers import in_scheme, recognise


def describe(node: RdfNode) -> list[Authority]:
    """Return the node's record, if it is one, and a pointer to it from each ISNI that was merged into it."""
    names = distinct(name.strip() for name in texts(node.schema_names))
    identifier = recognise(node.id) if names else None
    if not identifier or identifier.scheme != "isni":
        return []
    kind = Kind.ORGANIZATION if "Organization" in types(node) else Kind.PERSON
    # The fullest of the forms in catalogue order serves as the heading.
    label = max(names, key=lambda name: (begins_in_latin(name), kind is Kind.PERSON and "," in name, len(name)))
    record = Agent(
        kind,
        (Heading(label),),
        tuple(Heading(name) for name in names if name != label),
        own_identifiers(identifier, references(node.same_as) + references(node.authorities)),
        distinct(texts(node.schema_birth)),
        distinct(texts(node.schema_death)),
    )
    authority = Authority(identifier, label, record)
    former = references(node.former_isnis) + texts(node.former_isnis)
    return [authority, *redirects_to((in_scheme("isni", last_part(isni)) for isni in former), authority)]
