"""Adds subfields and fields to a record as its file has it, and leaves everything else alone."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from lxml import etree
from pymarc import Field, Record, Subfield

from sources.files.marc import Form
from sources.files.marc.encodings import encoder_for
from sources.files.marc.iso2709 import DELIMITER, assemble, raw_fields
from sources.files.marc.marcxml import MARC_PARTS, NAMESPACE, to_element
from sources.files.marc.mnemonic import mnemonic_field, mnemonic_subfields, to_mnemonic
from sources.files.marc.text import repaired

_LEFT_IN_ANOTHER_SET = re.compile(rb"\x1b(?:[gbp]|\$?[(,][^B]|\$1)[^\x1b]*\Z")


@dataclass(frozen=True, slots=True)
class Amendment:
    subfields: Mapping[int, Sequence[Subfield]]
    """ASCII, to go at the end of a field, by its position in the record."""
    fields: Sequence[Field]
    place: int
    """The position before which the new fields go."""


@dataclass(frozen=True, slots=True)
class Writing:
    """How one form of MARC is written."""

    amend: Callable[[bytes, Amendment], bytes]
    spell: Callable[[Record], bytes]
    """For a record that came in another form."""
    opening: bytes = b""
    between: bytes = b""
    closing: bytes = b""


def _amend_binary(raw: bytes, amendment: Amendment) -> bytes:
    fields, encode = raw_fields(raw), encoder_for(raw)
    for position, subfields in amendment.subfields.items():
        tag, content = fields[position]
        shift = b"\x1b(B" if _LEFT_IN_ANOTHER_SET.search(content) else b""
        added = (DELIMITER + code.encode() + shift + text.encode() for code, text in subfields)
        fields[position] = tag, content + b"".join(added)
    fields[amendment.place : amendment.place] = [(new.tag, encode(_content(new))) for new in amendment.fields]
    return assemble(raw[:24], fields)


def _spell_binary(record: Record) -> bytes:
    leader = str(record.leader).encode("ascii", "replace")
    fields = [(field.tag, _content(field).encode()) for field in record.fields]
    return assemble(leader[:9] + b"a22" + leader[12:], fields)


def _content(field: Field) -> str:
    return field.as_marc("utf-8").decode()[:-1]


def _amend_xml(raw: bytes, amendment: Amendment) -> bytes:
    record = etree.fromstring(raw)
    prefix = record.tag.removesuffix("record")
    fields = list(record.iterchildren(*MARC_PARTS[1:]))

    def extend(field: etree._Element, subfields: Sequence[Subfield]) -> etree._Element:
        for code, text in subfields:
            etree.SubElement(field, f"{prefix}subfield", code=code).text = text
        return field

    for position, subfields in amendment.subfields.items():
        extend(fields[position], subfields)
    for new in reversed(amendment.fields):
        element = etree.SubElement(record, f"{prefix}datafield", tag=new.tag, ind1=new.indicator1, ind2=new.indicator2)
        fields[amendment.place - 1].addnext(extend(element, new.subfields))
    return etree.tostring(record, encoding="utf-8")


def _amend_json(raw: bytes, amendment: Amendment) -> bytes:
    record = json.loads(repaired(raw.decode(errors="surrogateescape")), strict=False)
    fields = [{tag: content} for field in record["fields"] for tag, content in field.items()]
    for position, subfields in amendment.subfields.items():
        (content,) = fields[position].values()
        content["subfields"] += [{code: text} for code, text in subfields]
    fields[amendment.place : amendment.place] = Record(fields=list(amendment.fields)).as_dict()["fields"]
    return json.dumps(record | {"fields": fields}, ensure_ascii=False).encode(errors="backslashreplace")


def _amend_mnemonic(raw: bytes, amendment: Amendment) -> bytes:
    lines = raw.split(b"\n")
    at = [number for number, line in enumerate(lines) if not line.startswith((b"=LDR", b"=000"))]
    for position, subfields in amendment.subfields.items():
        lines[at[position]] += mnemonic_subfields(subfields).encode()
    end = at[amendment.place - 1] + 1
    encoding = "utf-8" if raw.decode(errors="ignore").encode() == raw else "cp1252"
    lines[end:end] = [mnemonic_field(new).encode(encoding, "xmlcharrefreplace") for new in amendment.fields]
    return b"\n".join(lines)


WRITINGS = {
    Form.ISO2709: Writing(_amend_binary, _spell_binary),
    Form.XML: Writing(
        _amend_xml,
        lambda record: etree.tostring(to_element(record), encoding="utf-8"),
        f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{NAMESPACE}">\n'.encode(),
        b"\n",
        b"\n</collection>\n",
    ),
    Form.JSON: Writing(_amend_json, lambda record: record.as_json(ensure_ascii=False).encode(), b"[", b",\n", b"]\n"),
    Form.JSON_LINES: Writing(
        _amend_json, lambda record: record.as_json(ensure_ascii=False).encode(), b"", b"\n", b"\n"
    ),
    Form.MNEMONIC: Writing(_amend_mnemonic, lambda record: to_mnemonic(record)[:-1].encode(), b"", b"\n\n", b"\n"),
}
