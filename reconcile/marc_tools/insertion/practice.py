"""Decides which `$0`, `$1` and 758 a record gets."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import quote

from pymarc import Field, Indicators, Record, Subfield

from clustering.compare.concepts import concept_key
from clustering.records import Agent, Identifier, Use, Work
from clustering.weights.links import REPLACES
from reconcile.marc_tools.insertion.authorities import is_usable
from reconcile.marc_tools.insertion.entities import FieldEntities, heading_text
from reconcile.marc_tools.insertion.fields import ENTITY_SCHEMES, HEADING_TAGS, parsed, spelling
from reconcile.model.resolution import Entity
from sources.base import Authority
from sources.files.marc.amending import Amendment, Replacement
from sources.identifiers import SCHEMES, cite, entity_uri, record_uri
from sources.marc_keys import HeadingField
from sources.outcomes import Match

# The authority files behind a subject field's second indicator, or a `$2`.
_FILES_OF_SOURCE = {
    "0": ("lc", "lcsh"), "lcsh": ("lc", "lcsh"), "1": ("lcshac",), "naf": ("lc",),
    "ram": ("bnf", "idref"), "bare": ("noraf",),
}  # fmt: skip
_MANIFESTED = {
    False: ("http://rdaregistry.info/Elements/m/P30135", "Has work manifested:"),
    True: ("http://rdaregistry.info/Elements/m/P30139", "Has expression manifested:"),
}


class Problem(StrEnum):
    """Why a field or record needs a cataloguer, in the words of the report."""

    CHANGE = "change the heading"
    UNKNOWN = "authorised form not known"
    CONFLICT = "conflict"
    UNCHANGED = "record left unchanged"
    NO_RECORD = "authority record not written"


@dataclass(frozen=True, slots=True)
class Remark:
    """One row of the report, without its record."""

    problem: Problem
    tag: str = ""
    heading: str = ""
    authorised: str = ""
    uri: str = ""
    detail: str = ""


def amend(
    record: Record, fields: Sequence[Field], work_uri: str, entities: FieldEntities, in_doubt: Set[int]
) -> tuple[Amendment, list[Remark]]:
    """Return what to change in a record, and what to tell the cataloguer about it.

    `fields` are the record's own, with any corrected heading in the place of the old one. Those at the
    positions `in_doubt` get no identifier.
    """
    additions, remarks = {}, []
    named = {number for field in fields if field.tag in ("130", "240", "758") for number in parsed(field).identifiers}
    pairs = list(enumerate(zip(record.fields, fields, strict=True)))
    for position, (old, field) in pairs:
        if old.tag not in HEADING_TAGS:
            continue
        if not (entity := entities.of_field(work_uri, position, parsed(old), whole_heading(old, record.fields))):
            continue
        if field.tag in ("130", "240"):
            named.update(link.identifier for link in _usable_links(entity, entities))
        subfields, field_remarks = _new_subfields(field, whole_heading(field, fields), entity, entities)
        remarks += field_remarks
        if subfields and position not in in_doubt:
            additions[position] = subfields
    place = 1 + max((at for at, field in enumerate(fields) if field.tag <= "758"), default=0)
    works = _resource_fields(entities.of_record(work_uri), named, entities)
    replacements = {position: Replacement(old, new) for position, (old, new) in pairs if new is not old}
    return Amendment(additions, _not_yet_present(works, record), place, replacements), remarks


def whole_heading(field: Field, fields: Sequence[Field]) -> str:
    """Return the heading that one of a record's fields stands for. A 240 is only the title of a name/title heading."""
    heading = heading_text(parsed(field))
    if field.tag == "240" and (main_entries := [each for each in fields if each.tag in ("100", "110", "111")]):
        return f"{heading_text(parsed(main_entries[0])).removesuffix('.')}. {heading}"
    return heading


def _new_subfields(
    field: Field, heading: str, entity: Entity, entities: FieldEntities
) -> tuple[list[Subfield], list[Remark]]:
    """Return the `$0` and `$1` to add to one field, and the remarks on it."""
    given, links = parsed(field), _usable_links(entity, entities)
    if conflict := _conflict(given, heading, entity, entities):
        return [], [conflict]
    if any(is_forbidden(link.authority, field) for link in links if link.authority):
        return [], []
    authority, remarks = _authority(field, heading, links)
    # Converters take a name's `$1` for the agent, whatever subdivisions follow.
    if given.subdivisions and field.tag < "647":
        return authority, remarks
    return authority + _entity_subfields(links, entity, parsed(field, "1").identifiers, given.identifiers), remarks


def is_forbidden(authority: Authority, field: Field) -> bool:
    """Return whether an agent's authority record says that its heading is not for use in this field."""
    record = authority.record
    return isinstance(record, Agent) and (Use.SUBJECT if field.tag[0] == "6" else Use.NAME) in record.not_for


def _not_yet_present(new_fields: Iterator[Field], record: Record) -> list[Field]:
    """Return the 758 fields whose URIs the record lacks.

    They are compared as text, since a URI beyond ASCII is written escaped and is not read back as the same identifier.
    """
    present = {text for field in record.get_fields("758") for text in field.get_subfields("0", "1")}
    return [field for field in new_fields if present.isdisjoint(field.get_subfields("0", "1"))]


def _usable_links(entity: Entity, entities: FieldEntities) -> list[Match]:
    """Return the entity's links that have a URI and belong to no other agent."""
    return [
        link
        for link in entity.links
        if record_uri(link.identifier) and not entities.is_anothers_too(link.identifier, entity)
    ]


def _conflict(field: HeadingField, heading: str, entity: Entity, entities: FieldEntities) -> Remark | None:
    """Return a remark if an identifier in the field disagrees with the run. Such a field is left as it is."""
    linked = {link.identifier.scheme: link for link in entity.links}
    for given in field.identifiers:
        link = linked.get(given.scheme)
        if link and link.identifier != given:
            problem, why = Problem.CONFLICT, "but the heading is linked to"
            if REPLACES.about(cite(given)) in link.comparison.findings:
                problem, why = Problem.CHANGE, "which was replaced by"
            detail = f"The field has {cite(given)}, {why} {cite(link.identifier)}"
            label = link.authority.label if link.authority else ""
            return Remark(problem, field.tag, heading, label, record_uri(link.identifier) or "", detail)
        if not link and (why := _why_unlinked(given, heading, entity, entities)):
            return Remark(Problem.CONFLICT, field.tag, heading, detail=f"The field has {cite(given)}, {why}")
    return None


def _why_unlinked(given: Identifier, heading: str, entity: Entity, entities: FieldEntities) -> str:
    """Return what is wrong with an identifier that a field has and is not linked to, or an empty string."""
    if doubt := entities.doubt(given, entity):
        authority = entities.authority(given)
        if authority and authority.deprecated and authority.choices[1:]:
            choices = (each.label if (each := entities.authority(one)) else cite(one) for one in authority.choices)
            return f"which was split into {' | '.join(choices)}"
        # Many systems give a subdivided heading the `$0` of its leading part.
        if authority and is_usable(authority) and concept_key(heading).startswith(concept_key(authority.label) + "--"):
            return ""
        return f"which is in doubt: {doubt}"
    is_refused = entity.credit and given in entity.record.identifiers and record_uri(given)
    return f"against a decision ({entity.credit})" if is_refused else ""


def _authority(field: Field, heading: str, links: Sequence[Match]) -> tuple[list[Subfield], list[Remark]]:
    """Return the one `$0` to add, or a remark on why there is none."""
    given = parsed(field, "0").identifiers
    links = [
        link for link in links if link.identifier.scheme not in ENTITY_SCHEMES and may_control(link.identifier, field)
    ]
    if field.get("0"):
        links = [link for link in links if link.identifier in given and link.authority]
    known = [(link, link.authority.label) for link in links if link.authority]
    for link, label in known:
        if spelling(label) == spelling(heading):
            return [] if field.get("0") else [_subfield("0", record_uri(link.identifier))], []
    if not links:
        return [], []
    link, label = known[0] if known else (links[0], "")
    problem = Problem.CHANGE if label else Problem.UNKNOWN
    return [], [Remark(problem, field.tag, heading, label, record_uri(link.identifier) or "")]


def may_control(identifier: Identifier, field: Field) -> bool:
    """Return whether an authority can control the field.

    A heading that names its vocabulary takes a `$0` from no other.
    """
    source = (field.get("2") or "").strip(" .").lower()
    if field.tag[0] == "6" and field.indicator2 not in " 47":
        source = field.indicator2
    if not source:
        return field.tag[0] != "6"
    if identifier.scheme not in SCHEMES:
        return not source.isdigit() and source not in (*SCHEMES, *_FILES_OF_SOURCE)
    return identifier.scheme in _FILES_OF_SOURCE.get(source, (source,))


def _entity_subfields(
    links: Sequence[Match], entity: Entity, in_1: Sequence[Identifier], given: Sequence[Identifier]
) -> list[Subfield]:
    """Return the `$1` subfields to add. LC has two URIs for an agent, so its number may stand in `$0` and `$1`."""
    return [
        _subfield("1", entity_uri(number, entity.kind))
        for number in (link.identifier for link in links)
        if (number.scheme in ENTITY_SCHEMES and number not in given)
        or (number.scheme == "lc" and isinstance(entity.record, Agent) and number not in in_1)
    ]


def _resource_fields(works: Sequence[Entity], named: set[Identifier], entities: FieldEntities) -> Iterator[Field]:
    """Yield a 758 for each linked work that no 130, 240 or 758 of the record stands for."""
    for work in works:
        links = _usable_links(work, entities)
        numbers = {link.identifier for link in links}
        if not links or numbers & named:
            continue
        named |= numbers
        described = [link.authority for link in links if link.authority]
        established = [authority for authority in described if authority.identifier.scheme not in ENTITY_SCHEMES][:1]
        authority = next(iter(established + described), None)
        subfields = [_subfield("0", record_uri(one.identifier)) for one in established] + _entity_subfields(
            links, work, (), ()
        )
        if authority and subfields:
            in_a_language = isinstance(authority.record, Work) and bool(authority.record.languages)
            uri, words = _MANIFESTED[in_a_language]
            opening = [Subfield("4", uri), Subfield("i", words), Subfield("a", " ".join(authority.label.split()))]
            yield Field("758", Indicators(" ", " "), opening + subfields)


def _subfield(code: str, uri: str | None) -> Subfield:
    """Return a subfield with the URI in ASCII, which every encoding of MARC shares."""
    return Subfield(code, quote(uri or "", safe="%/:?#[]@!$&'()*+,;="))
