"""Adds to and replaces the fields of a record as its file has it, and leaves everything else alone."""

import codecs
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeVar

from lxml import etree
from pymarc import Field, Record, Subfield

from sources.files.decoding import decode, detect_encoding
from sources.files.marc import MarcFormat
from sources.files.marc.encodings import encoder_for
from sources.files.marc.entries import DamageError
from sources.files.marc.iso2709 import DELIMITER, assemble, raw_fields
from sources.files.marc.marcxml import MARC_PARTS, NAMESPACE, to_element
from sources.files.marc.mnemonic import (
    mnemonic_field,
    mnemonic_subfields,
    spelled_for_marc8,
    subfield_mark,
    to_mnemonic,
)

_LEFT_IN_ANOTHER_SET = re.compile(rb"\x1b(?:[gbp]|\$?[(,][^B]|\$1)[^\x1b]*\Z")
_SHIFTS_THE_UPPER_HALF = re.compile(rb"\x1b\$?[)\-]")
_INHERITED_NAMESPACE = re.compile(rf'\A(\s*<[^>]*?) xmlns="{re.escape(NAMESPACE)}"'.encode())
_CLAIMS_UNICODE = re.compile(rb"=(?:LDR|000)\s+.{9}a")


_Part = TypeVar("_Part")


class Replacement(NamedTuple):
    """A data field as it was read, and as it is to be."""

    old: Field
    new: Field

    def parts(self, written: Sequence[_Part], write: Callable[[Subfield], _Part]) -> list[_Part]:
        """Return the new subfields in a file's own form. One that stays is taken from the old ones, as `written`."""
        kept = list(zip(self.old.subfields, written, strict=True)) if len(written) == len(self.old.subfields) else []
        parts = []
        for subfield in self.new.subfields:
            place = next((place for place, (old, _) in enumerate(kept) if old == subfield), None)
            parts.append(write(subfield) if place is None else kept.pop(place)[1])
        return parts


@dataclass(frozen=True, slots=True)
class Amendment:
    """What to change in one record."""

    subfields: Mapping[int, Sequence[Subfield]]
    """ASCII, to go at the end of a field, by its position in the record."""
    fields: Sequence[Field]
    place: int
    """The position before which the new fields go."""
    replacements: Mapping[int, Replacement]
    """By position. They are made before any subfield is added."""
    encoding: str | None = None
    """The record's, if the user has named it."""


@dataclass(frozen=True, slots=True)
class MarcWriter:
    """How one form of MARC is written."""

    amend: Callable[[bytes, Amendment], bytes]
    serialise: Callable[[Record], bytes]
    """For a record that came in another form."""
    opening: bytes = b""
    between: bytes = b""
    closing: bytes = b""
    fit: Callable[[bytes], bytes] = bytes
    """Suits a record, or what stands between records, to the file."""


def writer_like(form: MarcFormat, head: bytes) -> MarcWriter:
    """Return how to write a format. Mnemonic text keeps the byte order mark and line ends of the file's `head`."""
    if form is not MarcFormat.MNEMONIC:
        return _WRITINGS[form]
    marked = head.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    mark, end = codecs.BOM_UTF8 if marked else b"", b"\r\n" if b"\r" in head else b"\n"
    return replace(_WRITINGS[form], opening=mark, fit=lambda data: data.replace(b"\n", end))


def _amend_binary(raw: bytes, amendment: Amendment) -> bytes:
    fields, encode = raw_fields(raw), encoder_for(raw, amendment.encoding)
    for position, replacement in amendment.replacements.items():
        fields[position] = replacement.new.tag, _replaced_binary(fields[position][1], replacement, encode)
    for position, subfields in amendment.subfields.items():
        tag, content = fields[position]
        shift = b"\x1b(B" if _LEFT_IN_ANOTHER_SET.search(content) else b""
        added = (DELIMITER + code.encode() + shift + text.encode() for code, text in subfields)
        fields[position] = tag, content + b"".join(added)
    fields[amendment.place : amendment.place] = [(new.tag, encode(_content(new))) for new in amendment.fields]
    return assemble(raw[:24], fields)


def _replaced_binary(content: bytes, replacement: Replacement, encode: Callable[[str], bytes]) -> bytes:
    written = content.split(DELIMITER)[1:]
    # In MARC-8 a character set stays in force across subfields, so their bytes cannot always be taken apart.
    if any(_LEFT_IN_ANOTHER_SET.search(part) or _SHIFTS_THE_UPPER_HALF.search(part) for part in written[:-1]):
        written = []
    parts = replacement.parts(written, lambda subfield: encode(subfield.code + subfield.value))
    return DELIMITER.join([encode(replacement.new.indicator1 + replacement.new.indicator2), *parts])


def _serialise_binary(record: Record) -> bytes:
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
            added = etree.SubElement(field, f"{prefix}subfield", code=code)
            added.text = text
            if (previous := added.getprevious()) is not None and not (field.text or "").strip():
                added.tail, previous.tail = previous.tail, field.text
        return field

    for position, replacement in amendment.replacements.items():
        _replace_element(fields[position], replacement, f"{prefix}subfield")
    for position, subfields in amendment.subfields.items():
        extend(fields[position], subfields)
    for new in reversed(amendment.fields):
        element = etree.SubElement(record, f"{prefix}datafield", tag=new.tag, ind1=new.indicator1, ind2=new.indicator2)
        before = fields[amendment.place - 1]
        before.addnext(extend(element, new.subfields))
        element.tail = None if (before.tail or "").strip() else before.tail
    return etree.tostring(record, encoding="utf-8")


def _replace_element(field: etree._Element, replacement: Replacement, name: str) -> None:
    """Give a field's element its new tag, indicators and subfields, laid out as the old ones were."""

    def write(subfield: Subfield) -> etree._Element:
        element = etree.Element(name, code=subfield.code)
        element.text = subfield.value
        return element

    new, last_tail = replacement.new, field[-1].tail
    field.attrib.update({"tag": new.tag, "ind1": new.indicator1, "ind2": new.indicator2})
    field[:] = replacement.parts(list(field.iterchildren(name)), write)
    for element in field:
        element.tail = None if (field.text or "").strip() else field.text
    field[-1].tail = last_tail


def _amend_json(raw: bytes, amendment: Amendment) -> bytes:
    record = json.loads(decode(raw, amendment.encoding).text, strict=False)
    fields = [{tag: content} for field in record["fields"] for tag, content in field.items()]
    for position, (_, new) in amendment.replacements.items():
        (fields[position],) = json.loads(Record(fields=[new]).as_json())["fields"]
    for position, subfields in amendment.subfields.items():
        (content,) = fields[position].values()
        if not isinstance(content, dict) or not isinstance(content["subfields"], list):
            raise DamageError("a heading has no list of subfields")
        content["subfields"] += [{code: text} for code, text in subfields]
    fields[amendment.place : amendment.place] = json.loads(Record(fields=list(amendment.fields)).as_json())["fields"]
    return json.dumps(record | {"fields": fields}, ensure_ascii=False).encode(errors="backslashreplace")


def _amend_mnemonic(raw: bytes, amendment: Amendment) -> bytes:
    lines = raw.split(b"\n")
    field_lines = [number for number, line in enumerate(lines) if not line.startswith((b"=LDR", b"=000"))]
    is_marc8 = raw.isascii() and not _CLAIMS_UNICODE.match(raw)
    encoding = "ascii" if is_marc8 else detect_encoding(raw, amendment.encoding) or decode(raw).guess

    def encode(text: str) -> bytes:
        return (spelled_for_marc8(text) if is_marc8 else text).encode(encoding, "xmlcharrefreplace")

    for position in amendment.replacements.keys() | amendment.subfields.keys():
        line = lines[field_lines[position]]
        mark = subfield_mark(line.decode(encoding, "replace")[4:].removeprefix("  "))
        if replacement := amendment.replacements.get(position):
            line = _replaced_line(line, replacement, mark, encode)
        added = (_marked(subfield, mark) for subfield in amendment.subfields.get(position, ()))
        lines[field_lines[position]] = line + encode("".join(added))
    end = field_lines[amendment.place - 1] + 1
    lines[end:end] = [encode(mnemonic_field(new)) for new in amendment.fields]
    return b"\n".join(lines)


def _replaced_line(line: bytes, replacement: Replacement, mark: str, encode: Callable[[str], bytes]) -> bytes:
    written = [encode(mark) + part for part in line.split(encode(mark))[1:]]
    parts = replacement.parts(written, lambda subfield: encode(_marked(subfield, mark)))
    return encode(mnemonic_field(Field(replacement.new.tag, replacement.new.indicators))) + b"".join(parts)


def _marked(subfield: Subfield, mark: str) -> str:
    """Return a subfield as mnemonic text, opened by the sign that its line uses."""
    if mark != "$" and mark in subfield.value:
        raise DamageError(f"a new subfield holds {mark}, which the file uses to mark subfields")
    return mark + mnemonic_subfields([subfield])[1:]


_WRITINGS = {
    MarcFormat.ISO2709: MarcWriter(_amend_binary, _serialise_binary),
    MarcFormat.XML: MarcWriter(
        _amend_xml,
        lambda record: etree.tostring(to_element(record), encoding="utf-8"),
        f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{NAMESPACE}">\n'.encode(),
        b"\n",
        b"\n</collection>\n",
        partial(_INHERITED_NAMESPACE.sub, rb"\1"),
    ),
    MarcFormat.JSON: MarcWriter(
        _amend_json, lambda record: record.as_json(ensure_ascii=False).encode(), b"[", b",\n", b"]\n"
    ),
    MarcFormat.JSON_LINES: MarcWriter(
        _amend_json, lambda record: record.as_json(ensure_ascii=False).encode(), b"", b"\n", b"\n"
    ),
    MarcFormat.MNEMONIC: MarcWriter(
        _amend_mnemonic, lambda record: to_mnemonic(record)[:-1].encode(), b"", b"\n\n", b"\n"
    ),
}
