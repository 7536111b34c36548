"""Finds the authority that controls each part of a heading: the whole string, the name with its title, or the name."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

from pymarc import Field

from clustering.compare.concepts import concept_key
from clustering.records import Agent, Concept, Identifier, Work
from reconcile.marc_tools.insertion.authorities import Authorities, is_usable, was_heading
from reconcile.marc_tools.insertion.entities import FieldEntities, heading_text
from reconcile.marc_tools.insertion.fields import (
    ENTITY_SCHEMES,
    ENTRY,
    NAME,
    WHOLE,
    Piece,
    Role,
    is_term,
    label_of,
    leading_parts,
    parsed,
    pieces_of,
    vocabulary_of,
)
from reconcile.marc_tools.insertion.practice import may_control
from reconcile.marc_tools.insertion.refusals import Refusal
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
    further: int = 0
    """How many subdivisions follow those that it stands for, if it stands for any."""

    def pieces(self, field: Field) -> list[Piece]:
        """Return the subfields that it stands for."""
        return [piece for piece in pieces_of(field, self.further) if piece.role in self.roles]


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
    is_refused: bool
    """A person decided against some authority for it."""

    @property
    def main_entry(self) -> str:
        """The name that a 240 stands under. It is empty for any other field."""
        return self.label.removesuffix(heading_text(parsed(self.field))).rstrip(". ") if self.field.tag == "240" else ""


def resolve_field(
    field: Field, label: str, entities: Sequence[Entity], refusal: Refusal, run: FieldEntities, authorities: Authorities
) -> ResolvedField:
    """Return a field with the authorities that control it."""

    def is_allowed(control: Control) -> bool:
        return not _is_refused(control, refusal, authorities)

    controls = []
    for entity in entities:
        # A person's link for one heading is an exception to a refusal for a part of it.
        controls += [control for control in _by_link(field, entity) if control.is_certain or is_allowed(control)][:1]
    # A person's decision stands above the rules below.
    if not any(entity.credit for entity in entities):
        if by_number := next(filter(is_allowed, _by_former_heading(field, label, authorities)), None):
            controls = [by_number, *(control for control in controls if control.roles < by_number.roles)]
        if not controls and field.tag[0] == "6" and not any(map(run.has_candidates, entities)):
            controls += filter(is_allowed, _by_label(field, authorities))
    return ResolvedField(field, entities, controls, label, bool(refusal))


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


def _is_refused(control: Control, refusal: Refusal, authorities: Authorities) -> bool:
    """Return whether a person refused an authority, or the one for the name or term that its heading begins with."""
    if refusal.has_no_authority or control.authority.identifier in refusal.authorities:
        return True
    refused = (each for number in refusal.authorities for each in authorities.lineage(number))
    return any(_is_or_extends(control.authority, each) for each in refused)


def _is_or_extends(authority: Authority, other: Authority) -> bool:
    label, opening = concept_key(authority.label), concept_key(other.label)
    has_its_name = isinstance(authority.record, Work) and label.startswith(opening + " ")
    return authority.identifier == other.identifier or has_its_name or label.startswith(opening + "--")


def _by_link(field: Field, entity: Entity) -> Iterator[Control]:
    """Yield the controls that follow from an entity's links, or from those of its leading parts, the best first."""
    yield from _controls(field, entity.links, _ROLES[type(entity.record)])
    for further, label in leading_parts(field) if entity.components else ():
        links = [match for part, match in entity.components if concept_key(part) == concept_key(label)]
        if "--" in label:
            yield from _controls(field, links, WHOLE, further)
        elif is_term(field):
            yield from _controls(field, links, NAME)


def _controls(field: Field, links: Sequence[Match], roles: Set[Role], further: int = 0) -> list[Control]:
    """Return a control for each link that a field can use, the best first."""
    usable = [(link, link.authority) for link in links if link.authority and can_control(link.authority, field)]
    given, heading = numbers_in(field), concept_key(label_of(pieces_of(field, further), roles))
    # The library's own `$0` says which file it follows. Failing that, so does a heading that is right in one of them.
    usable.sort(key=lambda pair: (pair[0].identifier not in given, concept_key(pair[1].label) != heading))
    return [Control(authority, roles, link.method is Method.PERSON, further) for link, authority in usable]


def _by_former_heading(field: Field, label: str, authorities: Authorities) -> Iterator[Control]:
    """Yield the authority in a field's `$0`, or its successor, if the heading is one that it used to have.

    Such a heading may now conflict with its record, as when a date was corrected, and yet it was right when linked.
    """
    for number in numbers_in(field):
        lineage = authorities.lineage(number)
        if lineage and _is_usable(lineage[-1], field) and was_heading(label, lineage):
            yield Control(lineage[-1], WHOLE, is_certain=True)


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
    return is_usable(authority) and can_control(authority, field)
