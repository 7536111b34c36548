"""Streams MARCXML and MarcXchange, bare or inside an OAI-PMH or SRU response."""

import io
import re
from collections.abc import Iterator
from typing import BinaryIO

from lxml import etree
from pymarc import Record

from clustering.errors import InputError
from sources.files.marc.entries import DamageError, MarcEntry, Rejected, control_field, data_field, make_record
from sources.files.rdf_text import ChunkReader, utf8_chunks_of

NAMESPACE = "http://www.loc.gov/MARC21/slim"
# Exports often keep MARC-8's escapes, which no XML parser accepts.
_CONTROLS = bytes(set(range(0x20)) - set(b"\t\r\n"))
_CONTROL_REFERENCE = re.compile(rb"&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.IGNORECASE)
MARC_PARTS = ("{*}leader", "{*}controlfield", "{*}datafield")


class _NoticeError(DamageError):
    """The server sent a message where a record would stand."""


def read_marcxml(file: BinaryIO, name: str, encoding: str | None = None) -> Iterator[MarcEntry | Rejected]:
    """Yield the records of a MARCXML file."""
    number = 0
    for element in _record_elements(file, name, encoding):
        try:
            if (inner := _unwrapped(element)) is not None:
                entry = MarcEntry(number + 1, _record(inner), _source(inner))
                number += 1
                yield entry
        except DamageError as damage:
            number += 1
            raw = b"" if isinstance(damage, _NoticeError) else _source(element)
            yield Rejected(number, f"{damage} (line {element.sourceline})", raw)


def to_element(record: Record) -> etree._Element:
    """Return a record as a MARCXML element."""
    root = etree.Element(f"{{{NAMESPACE}}}record", nsmap={None: NAMESPACE})  # type: ignore[dict-item]
    etree.SubElement(root, f"{{{NAMESPACE}}}leader").text = str(record.leader)
    for field in record.fields:
        if field.control_field:
            etree.SubElement(root, f"{{{NAMESPACE}}}controlfield", tag=field.tag).text = field.data
            continue
        attributes = {"tag": field.tag, "ind1": field.indicator1, "ind2": field.indicator2}
        parent = etree.SubElement(root, f"{{{NAMESPACE}}}datafield", attributes)
        for code, text in field.subfields:
            etree.SubElement(parent, f"{{{NAMESPACE}}}subfield", code=code).text = text
    return root


def _record_elements(file: BinaryIO, name: str, encoding: str | None) -> Iterator[etree._Element]:
    parser = etree.XMLPullParser(
        tag="{*}record", encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True
    )
    try:
        for block in _blocks(file, name, encoding):
            parser.feed(block)
            for _, element in parser.read_events():
                assert isinstance(element, etree._Element)
                yield element
                element.clear()
                # An emptied MARC record stays until its envelope ends, to show that the envelope had one.
                while (parent := element.getparent()) is not None and element.getprevious() is not None:
                    del parent[0]
        parser.close()
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name}, line {error.lineno}: {_fault(error)}") from None


def _fault(error: etree.XMLSyntaxError) -> str:
    """Return what stopped the parser, and the remedy."""
    if "depth" in error.msg:
        return "elements are nested more than 256 levels deep. Take the markup out of that field."
    if re.search("huge|too long|limit", error.msg, re.IGNORECASE):
        return "a single value is longer than the limit of 10 MB. Shorten or remove it."
    if re.search("Extra content|declaration allowed only", error.msg):
        return "a second XML document begins here. Were two files joined? Give each as a file of its own."
    if re.search("encoding|UTF-8", error.msg):
        return "the text is not UTF-8. Save the file as UTF-8, or name its --encoding."
    return f"the XML is not well formed ({error.msg}). Was the file cut short? Correct that line, or export it again."


def _blocks(file: BinaryIO, name: str, encoding: str | None) -> Iterator[bytes]:
    """Yield the file in UTF-8, without the control characters that XML forbids."""
    stream = io.BufferedReader(ChunkReader(utf8_chunks_of(file, name, encoding)))
    block = stream.read(1 << 16).lstrip()
    if b"<!ENTITY" in block:
        raise InputError(f"{name}: it declares XML entities, which MARCXML has no use for. Export it without a DTD.")
    while block:
        yield _CONTROL_REFERENCE.sub(b"", (block + stream.readline(1024)).translate(None, _CONTROLS))
        block = stream.read(1 << 16)


def _source(element: etree._Element) -> bytes:
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def _unwrapped(element: etree._Element) -> etree._Element | None:
    """Return the record that the element is or holds as text; None for an envelope whose record has been read."""
    if next(element.iterchildren(*MARC_PARTS), None) is not None:
        return element
    if element.find(".//{*}record") is not None:
        return None
    if element.find("{*}header[@status='deleted']") is not None:
        raise _NoticeError(f"OAI-PMH reports {element.findtext('.//{*}identifier')} as deleted, and sends no record")
    if (diagnostic := element.find(".//{*}diagnostic")) is not None:
        raise _NoticeError(f"the server sent an error in its place: {diagnostic.findtext('{*}message')}")
    if packed := (element.findtext("{*}recordData") or "").strip():
        try:
            return etree.fromstring(packed.encode(), etree.XMLParser(resolve_entities=False, encoding="utf-8"))
        except etree.XMLSyntaxError:
            raise DamageError("the XML packed in it is not well formed") from None
    raise DamageError("it holds no MARC fields")


def _record(element: etree._Element) -> Record:
    leader, fields = "", []
    for part in element.iterchildren(*MARC_PARTS):
        if part.tag.endswith("leader"):
            leader = part.text or ""
        elif part.tag.endswith("controlfield"):
            fields.append(control_field(part.get("tag", ""), part.text or ""))
        else:
            indicators = (part.get("ind1") or " ")[0] + (part.get("ind2") or " ")[0]
            subfields = [(child.get("code") or " ", _text(child)) for child in part.iterchildren("{*}subfield")]
            fields.append(data_field(part.get("tag", ""), indicators, subfields))
    return make_record(leader, fields)


def _text(element: etree._Element) -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""
