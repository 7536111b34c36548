"""Finds the authority that controls each part of a heading: the whole string, the name with its title, or the name."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

from pymarc import Field

from clustering.compare.concepts import concept_key
from clustering.records import Agent, Concept, Identifier, Work
from reconcile.marc_tools.insertion.authorities import Authorities
from reconcile.marc_tools.insertion.entities import FieldEntities
from reconcile.marc_tools.insertion.fields import ENTRY, NAME, WHOLE, Role, label_of, parsed, pieces_of, vocabulary_of
from reconcile.marc_tools.insertion.practice import ENTITY_SCHEMES, may_control
from reconcile.model.resolution import Entity
from sources.base import Authority
from sources.identifiers import SCHEMES
from sources.outcomes import Match, Method

_ROLES = {Concept: WHOLE, Work: ENTRY, Agent: NAME}


@dataclass(frozen=True, slots=True)
class Control:
    """An authority, and the parts of a field that it stands for."""

    authority: Authority
    roles: Set[Role]
    is_certain: bool = False
    """A person chose it, or the heading is one that the authority, or a record that it replaced, used to have."""


@dataclass(frozen=True, slots=True)
class ResolvedField:
    """A heading, with what the run made of it."""

    field: Field
    entities: Sequence[Entity]
    """Of its whole string, its work and its name, as far as it has them, in that order."""
    controls: Sequence[Control]
    """The widest first."""
    label: str
    """The whole heading. That of a 240 begins with the main entry."""


def resolve_field(
    field: Field, label: str, entities: Sequence[Entity], run: FieldEntities, authorities: Authorities
) -> ResolvedField:
    """Return a field with the authorities that control it."""
    controls = [control for entity in entities if (control := _by_link(field, entity))]
    # A person's decision stands above the rules below.
    if not any(entity.credit for entity in entities):
        if by_number := next(_by_former_heading(field, label, authorities), None):
            controls = [by_number, *(control for control in controls if control.roles < by_number.roles)]
        if not controls and field.tag[0] == "6" and not any(map(run.has_candidates, entities)):
            controls += _by_label(field, authorities)
    return ResolvedField(field, entities, controls, label)


def can_control(authority: Authority, field: Field) -> bool:
    """Return whether an authority belongs to a file that a field may take its heading from."""
    identifier, record = authority.identifier, authority.record
    if identifier.scheme in ENTITY_SCHEMES:
        return False
    if field.tag[0] == "6" and identifier.scheme not in SCHEMES:
        # A library's own record names its vocabulary in its 008, and its own names serve beside LC's.
        vocabulary = record.scheme if isinstance(record, Concept) else "lcsh"
        if vocabulary and vocabulary == vocabulary_of(field):
            return True
    return may_control(identifier, field)


def numbers_in(field: Field) -> tuple[Identifier, ...]:
    """Return the authority records that a field's `$0` names."""
    return tuple(number for number in parsed(field, "0").identifiers if number.scheme not in ENTITY_SCHEMES)


def _by_link(field: Field, entity: Entity) -> Control | None:
    """Return the control that follows from an entity's links, or from that of a subject's main term."""
    pieces, roles = pieces_of(field), _ROLES[type(entity.record)]
    links: Sequence[Match] = entity.links
    if not links and "647" <= field.tag < "700":
        main_term = concept_key(label_of(pieces, NAME))
        links, roles = [match for label, match in entity.components if concept_key(label) == main_term], NAME
    usable = [(link, link.authority) for link in links if link.authority and can_control(link.authority, field)]
    given, heading = numbers_in(field), concept_key(label_of(pieces, roles))
    # The library's own `$0` says which file it follows. Failing that, so does a heading that is right in one of them.
    usable.sort(key=lambda pair: (pair[0].identifier not in given, concept_key(pair[1].label) != heading))
    return next((Control(authority, roles, link.method is Method.PERSON) for link, authority in usable), None)


def _by_former_heading(field: Field, label: str, authorities: Authorities) -> Iterator[Control]:
    """Yield the authority in a field's `$0`, or its successor, if the heading is one that it used to have.

    Such a heading may now conflict with its record, as when a date was corrected, and yet it was right when linked.
    """
    for number in numbers_in(field):
        lineage = authorities.lineage(number)
        if lineage and _is_usable(current := lineage[-1], field):
            earlier = [*current.former, *(text for each in lineage[:-1] for text in (each.label, *each.former))]
            if concept_key(label) in map(concept_key, earlier):
                yield Control(current, WHOLE, is_certain=True)


def _by_label(field: Field, authorities: Authorities) -> list[Control]:
    """Return the control of a subject that the run left unlinked, though its words are those of just one term.

    The run seeks a name only among names, while LCSH establishes families and buildings. Nor does it follow a
    cancelled term to the name that replaced it.
    """
    pieces = pieces_of(field)
    for roles in (WHOLE, ENTRY):
        holders = authorities.with_label(label_of(pieces, roles))
        terms = [each for each in holders if isinstance(each.record, Concept) and can_control(each, field)]
        if len(terms) == 1 and (terms[0].deprecated or terms[0].marc_key[1:3] == field.tag[1:]):
            current = authorities.lineage(terms[0].identifier)[-1]
            is_person = field.tag == "600" and field.indicator1 != "3"
            if _is_usable(current, field) and not is_person:
                return [Control(current, roles, is_certain=terms[0].deprecated)]
    return []


def _is_usable(authority: Authority, field: Field) -> bool:
    is_shared = isinstance(authority.record, Agent) and authority.record.undifferentiated
    return not (authority.deprecated or is_shared) and can_control(authority, field)
