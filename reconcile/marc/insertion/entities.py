"""Finds the entity that each field of a record was resolved to."""

from collections import Counter
from collections.abc import Iterator

from clustering.records import Agent, Concept, Identifier, Kind, Record, Work
from clustering.text.folding import fold
from reconcile.rdf.terms import iri, value
from reconcile.resolution import Entity, Resolution
from sources.identifiers import entity_uri, record_uri
from sources.marc_keys import HeadingField, trim

_NODES = ("Agent", "Hub", "Work", "Topic", "Place", "GenreForm", "Temporal", "Event")
_TERM_TAGS = frozenset({"647", "648", "650", "651", "655"})


def names_a_term(field: HeadingField) -> bool:
    """A subject, place or genre; or a name or title with a subdivision, which makes it a subject string."""
    return field.tag in _TERM_TAGS or (field.tag[0] == "6" and bool(field.subdivisions))


def heading_text(field: HeadingField) -> str:
    """The whole heading, without relators, volume numbers and control subfields."""
    parts = [part.label for part in (field.name, field.title) if part]
    entry = ". ".join(parts).replace(".. ", ". ") or trim(" ".join(field.values("abcdg")))
    return "--".join([entry, *field.subdivisions]) if field.tag[0] == "6" else entry


class Entities:
    def __init__(self, resolution: Resolution) -> None:
        self._by_node = {
            resolution.mentions[member].node[1:-1]: (resolution.mentions[member].record, entity)
            for entity in resolution.entities
            for member in entity.members
        }
        self._by_uri = {entity.uri: entity for entity in resolution.entities}
        self._agents_with = Counter(
            link.identifier
            for entity in resolution.entities
            if isinstance(entity.record, Agent)
            for link in entity.links
        )

    def of_field(self, work_uri: str, position: int, field: HeadingField) -> Entity | None:
        """The converter names a heading's node by its place, the leader being the first, or by its `$0` or `$1`."""
        stem = work_uri.removesuffix("#Work")
        places = [f"{stem}#{kind}{field.tag}-{position + 2}" for kind in _NODES]
        for node in (*places, *_nodes_by_identifier(field)):
            if (found := self._by_node.get(node)) and _is_named_by(found[0], field):
                return found[1]
        return None

    def of_record(self, work_uri: str) -> list[Entity]:
        """The record's own Work, and the Opus that gathers it."""
        if not (found := self._by_node.get(work_uri)):
            return []
        opus = self._by_uri.get(found[1].opus)
        return [found[1], opus] if opus and opus is not found[1] else [found[1]]

    def is_anothers_too(self, identifier: Identifier, entity: Entity) -> bool:
        """As when VIAF unites a pseudonym with its bearer, or a name/title heading came with its author's `$0`."""
        return self._agents_with[identifier] > isinstance(entity.record, Agent)


def _nodes_by_identifier(field: HeadingField) -> Iterator[str]:
    uris = [value(iri(text[text.index("http") :])) for text in field.values("01") if "http" in text]
    for identifier in field.identifiers:
        uris += filter(None, (record_uri(identifier), entity_uri(identifier, Kind.AGENT)))
    # Extraction splits a URI that the converter gave to both a work and its author.
    return (uri + face for uri in uris for face in ("", "-Agent", "-Hub"))


def _is_named_by(record: Record, field: HeadingField) -> bool:
    """A node is believed only if it bears the field's words, so another converter's numbering cannot mislead."""
    if names_a_term(field):
        wanted, forms = heading_text(field), record.headings if isinstance(record, Concept) else ()
    elif field.title:
        wanted, forms = field.title.label, record.uniform_titles if isinstance(record, Work) else ()
    else:
        wanted, forms = heading_text(field), record.headings if isinstance(record, Agent) else ()
    return any(fold(form.label) == fold(wanted) for form in forms)
