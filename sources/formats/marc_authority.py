"""Reads a MARC 21 authority record."""

import re

from pymarc import Field, Record

from clustering.frozen import changed
from clustering.records import Agent, Concept, Heading, Identifier, Kind, Use, distinct
from sources.base import Authority, AuthorityRecord
from sources.formats.access_points import NameTitle, hub
from sources.formats.identifiers import LC_NUMBER_IN_NOTE, own_identifiers, redirects_to, subject_scheme
from sources.identifiers import SCHEMES, identify, in_scheme, recognise
from sources.marc_keys import HeadingField, trim

_CONCEPT_KINDS = {"51": Kind.PLACE, "81": Kind.PLACE, "55": Kind.GENRE, "85": Kind.GENRE}
_DELETED = ("d", "s", "x")
# 008/09: a reference record or a node label establishes no heading.
_NOT_ESTABLISHED = ("b", "c", "e")
# The places in 008 that say whether the heading may be so used.
_USES = {Use.NAME: 14, Use.SUBJECT: 15}
_THESAURI = {"a": "lcsh", "b": "lcshac", "c": "mesh", "d": "nal", "k": "cash", "r": "aat", "s": "sears", "v": "rvm"}


def is_authority(record: Record) -> bool:
    """Return whether a record is an authority record. LC marks a title that was recast as a Hub with `q`."""
    return str(record.leader)[6:7] in ("z", "q")


def from_marc(record: Record) -> Authority | None:
    """Return the authority that a record establishes, or None if it establishes no heading.

    Raises ValueError for a record that lacks a number or a heading.
    """
    if not is_authority(record) or _control(record, "008")[9:10] in _NOT_ESTABLISHED:
        return None
    if not (identifier := _identifier(record)):
        raise ValueError("it has no control number (001, 010 or 024)")
    main = next((field for field in record.fields if not field.control_field and field.tag.startswith("1")), None)
    if main is None or not (label := _label(heading := _heading_field(main))):
        raise ValueError("it has no heading (1XX)")
    described = _described_entity(record, identifier, main, heading)
    deprecated = str(record.leader)[5:6] in _DELETED
    key = f"{main.tag}{main.indicator1}{main.indicator2}" + "".join(f"${c}{text}" for c, text in heading.subfields)
    authority = Authority(identifier, label, described, key, deprecated)
    return _with_replacements(authority, record) if deprecated else authority


def _described_entity(record: Record, identifier: Identifier, main: Field, heading: HeadingField) -> AuthorityRecord:
    """Return the Hub, agent or concept that the heading names."""
    variants = _variants(record, main)
    identifiers = own_identifiers(identifier, _other_numbers(record, main))
    citations = [" ".join(field.get_subfields("a", "b")) for field in record.get_fields("670", "672", "678")]
    # A name or a title that is subdivided, or established in a subject file, serves only as a subject.
    if not heading.subdivisions and identifier.scheme not in ("lcsh", "lcshac", "lcgft"):
        if point := _access_point(heading):
            points = filter(None, map(_access_point, variants))
            return hub(point, points, identifiers, languages=_values(record, "a", "377"), notes=citations)
        if heading.kind and (name := heading.name):
            return _agent(record, heading.kind, name, variants, identifiers, citations)
    thesaurus = _THESAURI.get(_control(record, "008")[11:12])
    return Concept(
        _CONCEPT_KINDS.get(main.tag[1:], Kind.SUBJECT),
        subject_scheme(identifier) or thesaurus or "".join(_values(record, "f", "040")[:1]),
        (Heading(_label(heading), tuple(part for part in heading.subfields if part[0].isalpha())),),
        distinct(Heading(text) for text in map(_label, variants) if text),
        identifiers,
    )


def _variants(record: Record, main: Field) -> list[HeadingField]:
    """Return the see-from references (4XX), then the heading in other files, languages or scripts (7XX, 880)."""
    fields = [field for field in record.fields if not field.control_field]
    variants = [field for field in fields if field.tag.startswith("4")]
    variants += [field for field in fields if field.tag == "7" + main.tag[1:]]
    variants += [field for field in record.get_fields("880") if field.get("6", "")[:1] in ("1", "4")]
    return [_heading_field(field) for field in variants]


def _with_replacements(deleted: Authority, record: Record) -> Authority:
    """Return a deleted heading with what replaced it (682). One that was split has choices, and no successor."""
    numbers = _values(record, "0", "682") + LC_NUMBER_IN_NOTE.findall(" ".join(_values(record, "i", "682")))
    named = distinct(number for number in map(identify, numbers) if number and number != deleted.identifier)
    # The note may give the number of only one of the headings that it names.
    was_split = str(record.leader)[5] == "s" or len(_values(record, "a", "682")) > 1
    if len(named) == 1 and not was_split and _values(record, "0", "682"):
        return changed(deleted, successor=named[0])
    return changed(deleted, choices=named)


def cancelled_numbers(record: Record, authority: Authority) -> list[Authority]:
    """Return a pointer to the authority from each number that it took over (010 $z)."""
    return redirects_to((recognise(f"(DLC){number}") for number in _values(record, "z", "010")), authority)


def _identifier(record: Record) -> Identifier | None:
    """Return the record's number in its own file if that file is known, else a URI that it gives, else its local
    number.
    """
    number, agency = _control(record, "001").strip(), _control(record, "003").strip()
    spellings = [f"({agency}){number}", *(f"(DLC){lccn}" for lccn in _values(record, "a", "010"))]
    spellings += _values(record, "a", "035")
    if known := next(filter(None, map(recognise, spellings)), None):
        return known
    if not agency and (known := recognise(f"(DLC){number}")):
        return known
    for field in record.get_fields("024"):
        uri = field.get("a") or field.get("0") or ""
        if field.get("2") == "uri" and (found := identify(uri)) and number and number in uri:
            return found
    return (identify(f"({agency}){number}") or Identifier("local", number)) if number else None


def _other_numbers(record: Record, main: Field) -> list[str]:
    spellings = _values(record, "a", "035") + [f"(DLC){lccn}" for lccn in _values(record, "a", "010")]
    spellings += main.get_subfields("0", "1")
    for field in record.get_fields("024"):
        spellings += field.get_subfields("a", "0", "1")
        source = field.get("2", "").strip().lower()
        if source in SCHEMES and in_scheme(source, field.get("a", "")):
            spellings.append(f"({source}){field['a']}")
    return spellings


def _agent(
    record: Record,
    kind: Kind,
    name: Heading,
    variants: list[HeadingField],
    identifiers: tuple[Identifier, ...],
    citations: list[str],
) -> Agent:
    related = [_heading_field(field) for field in record.get_fields("500", "510", "511", "551")]
    person = kind is Kind.PERSON
    return Agent(
        kind,
        (name,),
        distinct(form for field in variants if not field.title and (form := field.name) and form != name),
        identifiers,
        births=distinct(map(_edtf, _values(record, "f" if person else "q", "046"))),
        deaths=distinct(map(_edtf, _values(record, "g" if person else "r", "046"))),
        related=distinct(other.label for field in related if not field.title and (other := field.name)),
        undifferentiated=_control(record, "008")[32:33] == "b",
        titles=distinct(map(trim, _values(record, "a", "672"))),
        citations=distinct(citations),
        subjects=distinct(_values(record, "a", "372", "374")),
        languages=distinct(_values(record, "a", "377")),
        not_for=distinct(use for use, place in _USES.items() if _control(record, "008")[place : place + 1] == "b"),
    )


def _heading_field(field: Field) -> HeadingField:
    tag = field.get("6", "")[:3] if field.tag == "880" else field.tag
    subfields = tuple((code, text.strip()) for code, text in field.subfields if code not in "iw")
    # In an authority record, every field is built like the 1XX.
    return HeadingField("1" + tag[1:], field.indicator1, subfields)


def _label(field: HeadingField) -> str:
    parts = [("--" if code in "vxyz" else " ") + text for code, text in field.subfields if code.isalpha() and text]
    return trim("".join(parts).removeprefix("--"))


def _access_point(field: HeadingField) -> NameTitle | None:
    title, name = field.title, field.name
    return NameTitle(name.label if name else "", title) if title else None


def _edtf(date: str) -> str:
    """Return a 046 date in EDTF. Without `$2 edtf`, it writes a day as yyyymmdd."""
    return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date)


def _control(record: Record, tag: str) -> str:
    field = record.get(tag)
    return (field.data or "") if field else ""


def _values(record: Record, code: str, *tags: str) -> list[str]:
    return [text.strip() for field in record.get_fields(*tags) for text in field.get_subfields(code)]
