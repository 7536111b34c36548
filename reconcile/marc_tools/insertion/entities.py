"""Finds the entity that each field of a record was resolved to."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from clustering.records import Agent, Concept, Identifier, Record, Work
from clustering.text.folding import fold
from reconcile.marc_tools.insertion.authorities import Authorities
from reconcile.marc_tools.insertion.fitting import for_one_field
from reconcile.model.resolution import Entity, Resolution
from reconcile.review.naco import names_without_candidates
from sources.base import Authority
from sources.identifiers import identify
from sources.marc_keys import HeadingField, trim

_NODES = ("Agent", "Hub", "Work", "Topic", "Place", "GenreForm", "Temporal", "Event")
_NAMED_BY_PLACE = re.compile(rf"#(?:{'|'.join(_NODES)}|Instance)[\w-]*$")
# Extraction splits a URI that the converter gave to both a work and its author.
_SPLIT_SUFFIX = re.compile(r"-(?:Agent|Hub)$")
_TERM_TAGS = frozenset({"647", "648", "650", "651", "655"})


def names_a_term(field: HeadingField) -> bool:
    """Return whether a field is a subject, place or genre, or a name or title with a subdivision."""
    return field.tag in _TERM_TAGS or (field.tag[0] == "6" and bool(field.subdivisions))


def heading_text(field: HeadingField) -> str:
    """Return the whole heading, without relators, volume numbers and control subfields."""
    parts = [part.label for part in (field.name, field.title) if part]
    entry = ". ".join(parts).replace(".. ", ". ") or trim(" ".join(field.values("abcdg")))
    return "--".join([entry, *field.subdivisions]) if field.tag[0] == "6" else entry


class FieldEntities:
    """The entities of a run, indexed by the nodes that the converter made of each field."""

    def __init__(self, resolution: Resolution, authorities: Authorities) -> None:
        self._authorities = authorities
        self._resolution = resolution
        self._by_node = {
            resolution.mentions[member].node[1:-1]: (resolution.mentions[member].record, entity)
            for entity in resolution.entities
            for member in entity.members
        }
        self._by_identifier: dict[Identifier | None, list[tuple[Record, Entity]]] = defaultdict(list)
        for node, found in self._by_node.items():
            if "://" in node and not _NAMED_BY_PLACE.search(node):
                self._by_identifier[identify(_SPLIT_SUFFIX.sub("", node))].append(found)
        self._by_uri = {entity.uri: entity for entity in resolution.entities}
        self._doubts = {
            (resolution.entities[question.entity].uri, candidate.match.identifier): candidate.comparison
            for question in resolution.questions
            for candidate in question.candidates
            if candidate.match
        }
        self._with_candidates = {uri for uri, _ in self._doubts}
        self._agents_with = Counter(
            link.identifier
            for entity in resolution.entities
            if isinstance(entity.record, Agent)
            for link in entity.links
        )

    def of_field(self, work_uri: str, position: int, field: HeadingField, label: str) -> Entity | None:
        """Return the entity that a field's heading became, if any. The `label` of a 240 begins with the main entry."""
        return self._named_by(field, label, self._nodes(work_uri, position, field))

    def of_parts(self, work_uri: str, position: int, field: HeadingField, label: str) -> list[Entity]:
        """Return the entities of a field's whole string, of its work and of its name, as far as it has them."""
        nodes = self._nodes(work_uri, position, field)
        found: dict[str, Entity] = {}
        for part in _parts(field):
            if entity := self._named_by(part, label if part is field else heading_text(part), nodes):
                found.setdefault(entity.uri, entity)
        return list(found.values())

    def _named_by(self, field: HeadingField, label: str, nodes: list[tuple[Record, Entity]]) -> Entity | None:
        """Return the entity of the first node that bears a heading, with the links that hold for that heading."""
        for record, entity in nodes:
            if _is_named_by(record, field):
                return for_one_field(entity, record, field, label, self._authorities)
        return None

    def _nodes(self, work_uri: str, position: int, field: HeadingField) -> list[tuple[Record, Entity]]:
        """Return the mentions that a field may have given, each with its entity.

        The converter names a heading's node by its place, the leader being the first, or by its `$0` or `$1`.
        """
        stem = work_uri.removesuffix("#Work")
        placed = (self._by_node.get(f"{stem}#{kind}{field.tag}-{position + 2}") for kind in _NODES)
        identified = (found for number in field.identifiers for found in self._by_identifier.get(number, ()))
        return [*filter(None, placed), *identified]

    def has_candidates(self, entity: Entity) -> bool:
        """Return whether authorities were proposed for an entity, for a person to judge."""
        return entity.uri in self._with_candidates

    def needs_an_authority(self, entity: Entity) -> bool:
        """Return whether an entity is a much-used name that had no candidate."""
        return entity.uri in self._without_candidates

    @cached_property
    def _without_candidates(self) -> set[str]:
        return {self._resolution.entities[position].uri for position in names_without_candidates(self._resolution)}

    @cached_property
    def vocabularies(self) -> set[str]:
        """The subject vocabularies in which a term was linked, and so which were at hand."""
        linked = (link.authority.record for entity in self._by_uri.values() for link in entity.links if link.authority)
        return {record.scheme for record in linked if isinstance(record, Concept)} - {""}

    def doubt(self, identifier: Identifier, entity: Entity) -> str:
        """Return why the run doubts that this is the entity's identifier, or an empty string."""
        if any(link.identifier == identifier for link in entity.links):
            return ""
        if (comparison := self._doubts.get((entity.uri, identifier))) is None:
            is_stray = any(link.identifier == identifier for link in self._by_uri[entity.uri].links)
            return "its authority record has no such heading" if is_stray else ""
        return (
            "; ".join(found.sentence for found in comparison.findings if found.veto or found.doubt) or "it fits poorly"
        )

    def authority(self, identifier: Identifier) -> Authority | None:
        """Return the record that an identifier now leads to, if it is at hand."""
        return next(reversed(self._authorities.lineage(identifier)), None)

    def of_record(self, work_uri: str) -> list[Entity]:
        """Return the record's own Work, and the Opus that gathers it."""
        if not (found := self._by_node.get(work_uri)):
            return []
        opus = self._by_uri.get(found[1].opus)
        return [found[1], opus] if opus and opus is not found[1] else [found[1]]

    def is_anothers_too(self, identifier: Identifier, entity: Entity) -> bool:
        """Return whether another agent has the identifier too.

        VIAF unites a pseudonym with its bearer, and a name/title heading may come with its author's `$0`.
        """
        return self._agents_with[identifier] > isinstance(entity.record, Agent)


def _parts(field: HeadingField) -> Iterator[HeadingField]:
    """Yield a field, then the field up to its subdivisions, and then up to its title."""
    yield field
    for codes in ("vxyz", "tvxyz") if field.tag not in _TERM_TAGS else ():
        end = next((place for place, (code, _) in enumerate(field.subfields) if code in codes), None)
        if end:
            yield replace(field, subfields=field.subfields[:end])


def _is_named_by(record: Record, field: HeadingField) -> bool:
    """Return whether a record bears the field's words, so that another converter's numbering cannot mislead."""
    if names_a_term(field):
        wanted, forms = heading_text(field), record.headings if isinstance(record, Concept) else ()
    elif field.title:
        wanted, forms = field.title.label, record.uniform_titles if isinstance(record, Work) else ()
    else:
        # Where fields share a `$1`, a name in another script is kept as a variant of the node.
        wanted, forms = heading_text(field), record.headings + record.variants if isinstance(record, Agent) else ()
    return any(fold(form.label) == fold(wanted) for form in forms)
