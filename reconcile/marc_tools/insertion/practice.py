"""Decides which `$0`, `$1` and 758 a record gets."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import quote

from pymarc import Field, Indicators, Record, Subfield

from clustering.records import Agent, Identifier, Work
from reconcile.marc_tools.insertion.entities import Entities, heading_text
from reconcile.model.resolution import Entity
from sources.files.marc.amending import Amendment
from sources.identifiers import SCHEMES, cite, entity_uri, record_uri
from sources.marc_keys import HeadingField
from sources.outcomes import Match

_TAGS = frozenset(
    {"240", "647", "648", "650", "651", "655"} | {block + kind for block in "1678" for kind in ("00", "10", "11", "30")}
)
# These describe the thing itself and establish no heading, so they go in `$1`.
_THINGS = frozenset({"viaf", "isni", "wikidata", "orcid", "worldcat", "lchub", "lcwork"})
# The authority files behind a subject field's second indicator, or a `$2`.
_FILES_OF_SOURCE = {
    "0": ("lc", "lcsh"), "lcsh": ("lc", "lcsh"), "naf": ("lc",), "ram": ("bnf", "idref"), "bare": ("noraf",),
}  # fmt: skip
_MANIFESTED = {
    False: ("http://rdaregistry.info/Elements/m/P30135", "Has work manifested:"),
    True: ("http://rdaregistry.info/Elements/m/P30139", "Has expression manifested:"),
}


class Problem(StrEnum):
    CHANGE = "change the heading"
    UNKNOWN = "authorised form not known"
    CONFLICT = "conflict"
    UNCHANGED = "record left unchanged"


@dataclass(frozen=True, slots=True)
class Remark:
    problem: Problem
    tag: str = ""
    heading: str = ""
    authorised: str = ""
    uri: str = ""
    detail: str = ""


def amend(record: Record, work_uri: str, entities: Entities) -> tuple[Amendment, list[Remark]]:
    additions, remarks = {}, []
    named = {number for field in record.get_fields("130", "240", "758") for number in _parsed(field).identifiers}
    main_entry = next(map(_parsed, record.get_fields("100", "110", "111")), None)
    for position, field in enumerate(record.fields):
        if field.tag not in _TAGS or not (entity := entities.of_field(work_uri, position, parsed := _parsed(field))):
            continue
        heading = heading_text(parsed)
        if field.tag == "240" and main_entry:
            heading = f"{heading_text(main_entry).removesuffix('.')}. {heading}"
        links = _usable_links(entity, entities)
        if field.tag in ("130", "240"):
            named.update(link.identifier for link in links)
        if conflict := _conflict(parsed, heading, entity, entities):
            remarks.append(conflict)
            continue
        authority, remark = _authority(field, heading, links)
        remarks += remark
        # Converters take a name's `$1` for the agent, whatever subdivisions follow.
        subdivided_name = parsed.subdivisions and field.tag < "647"
        things = [] if subdivided_name else _things(links, entity, _parsed(field, "1").identifiers, parsed.identifiers)
        if authority or things:
            additions[position] = authority + things
    place = 1 + max((at for at, field in enumerate(record.fields) if field.tag <= "758"), default=0)
    # A URI beyond ASCII is written escaped, and so is not read back as the same identifier.
    present = {text for field in record.get_fields("758") for text in field.get_subfields("0", "1")}
    works = _resource_fields(entities.of_record(work_uri), named, entities)
    return Amendment(
        additions, [new for new in works if present.isdisjoint(new.get_subfields("0", "1"))], place
    ), remarks


def _parsed(field: Field, codes: str | None = None) -> HeadingField:
    subfields = tuple((code, text.strip()) for code, text in field.subfields if codes is None or code in codes)
    return HeadingField(field.tag, field.indicator1, subfields)


def _usable_links(entity: Entity, entities: Entities) -> list[Match]:
    return [
        link
        for link in entity.links
        if record_uri(link.identifier) and not entities.is_anothers_too(link.identifier, entity)
    ]


def _conflict(field: HeadingField, heading: str, entity: Entity, entities: Entities) -> Remark | None:
    linked = {link.identifier.scheme: link for link in entity.links}
    for given in field.identifiers:
        link = linked.get(given.scheme)
        if link and link.identifier != given:
            detail = f"The field has {cite(given)}, but the heading is linked to {cite(link.identifier)}"
            label = link.authority.label if link.authority else ""
            return Remark(Problem.CONFLICT, field.tag, heading, label, record_uri(link.identifier) or "", detail)
        if not link and (doubt := entities.doubt(given, entity)):
            detail = f"The field has {cite(given)}, which is in doubt: {doubt}"
            return Remark(Problem.CONFLICT, field.tag, heading, detail=detail)
        if not link and entity.credit and given in entity.record.identifiers and record_uri(given):
            detail = f"The field has {cite(given)}, against a decision ({entity.credit})"
            return Remark(Problem.CONFLICT, field.tag, heading, detail=detail)
    return None


def _authority(field: Field, heading: str, links: Sequence[Match]) -> tuple[list[Subfield], list[Remark]]:
    """The one `$0`, or why there is none."""
    given = _parsed(field, "0").identifiers
    links = [link for link in links if link.identifier.scheme not in _THINGS and _may_control(link.identifier, field)]
    if field.get("0"):
        links = [link for link in links if link.identifier in given and link.authority]
    known = [(link, link.authority.label) for link in links if link.authority]
    for link, label in known:
        if _spelling(label) == _spelling(heading):
            return [] if field.get("0") else [_subfield("0", record_uri(link.identifier))], []
    if not links:
        return [], []
    link, label = known[0] if known else (links[0], "")
    problem = Problem.CHANGE if label else Problem.UNKNOWN
    return [], [Remark(problem, field.tag, heading, label, record_uri(link.identifier) or "")]


def _may_control(identifier: Identifier, field: Field) -> bool:
    """A heading that names its vocabulary takes a `$0` from no other."""
    source = (field.get("2") or "").strip(" .").lower()
    if field.tag[0] == "6" and field.indicator2 not in " 47":
        source = field.indicator2
    if not source:
        return field.tag[0] != "6"
    if identifier.scheme not in SCHEMES:
        return not source.isdigit() and source not in (*SCHEMES, *_FILES_OF_SOURCE)
    return identifier.scheme in _FILES_OF_SOURCE.get(source, (source,))


def _things(
    links: Sequence[Match], entity: Entity, in_1: Sequence[Identifier], given: Sequence[Identifier]
) -> list[Subfield]:
    """LC has two URIs for an agent, so its number may stand in both subfields."""
    return [
        _subfield("1", entity_uri(number, entity.kind))
        for number in (link.identifier for link in links)
        if (number.scheme in _THINGS and number not in given)
        or (number.scheme == "lc" and isinstance(entity.record, Agent) and number not in in_1)
    ]


def _resource_fields(works: Sequence[Entity], named: set[Identifier], entities: Entities) -> Iterator[Field]:
    """A 758 for each linked work that no 130, 240 or 758 of the record stands for."""
    for work in works:
        links = _usable_links(work, entities)
        numbers = {link.identifier for link in links}
        if not links or numbers & named:
            continue
        named |= numbers
        described = [link.authority for link in links if link.authority]
        established = [authority for authority in described if authority.identifier.scheme not in _THINGS][:1]
        authority = next(iter(established + described), None)
        subfields = [_subfield("0", record_uri(one.identifier)) for one in established] + _things(links, work, (), ())
        if authority and subfields:
            in_a_language = isinstance(authority.record, Work) and bool(authority.record.languages)
            uri, words = _MANIFESTED[in_a_language]
            opening = [Subfield("4", uri), Subfield("i", words), Subfield("a", " ".join(authority.label.split()))]
            yield Field("758", Indicators(" ", " "), opening + subfields)


def _subfield(code: str, uri: str | None) -> Subfield:
    """In ASCII, which every encoding of MARC shares."""
    return Subfield(code, quote(uri or "", safe="%/:?#[]@!$&'()*+,;="))


def _spelling(heading: str) -> str:
    """Letters, accents, case and an open date count. Punctuation, ligature marks and Unicode's forms do not."""
    return "".join(
        character
        for character in unicodedata.normalize("NFD", heading.replace("--", "").replace("–", "-"))
        if (unicodedata.category(character)[0] in "LMN" or character in "-?♭♯")
        and character not in "\ufe20\ufe21\u0361"
    )
