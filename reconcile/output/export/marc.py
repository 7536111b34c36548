"""Turns one record's description into MARC, with the Library of Congress's bibframe2marc and no lookup."""

import io
import re
from collections.abc import Iterator, Set
from importlib.util import find_spec
from pathlib import Path

from lxml import etree
from pymarc import Record, parse_xml_to_array

from clustering.errors import UsageError
from reconcile.output.export.descriptions import Description
from reconcile.output.export.formats import as_rdf
from reconcile.output.export.heading_keys import with_keys
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.terms import term, value
from reconcile.rdf.write.nested_subjects import NESTED, Statements
from reconcile.rdf.write.trees import TYPE
from sources.files.marc import MarcFormat
from sources.files.marc.marcxml import NAMESPACE, to_element
from sources.files.marc.mnemonic import to_mnemonic
from sources.files.opening import plain_name

_FORMATS = {
    **dict.fromkeys((".xml", ".marcxml"), MarcFormat.XML),
    **dict.fromkeys((".mrc", ".marc"), MarcFormat.ISO2709),
    ".mrk": MarcFormat.MNEMONIC,
}
_LONGEST_FIELD, _LONGEST_RECORD = 9_999, 99_999

_LOCATOR, _COMPUTER = term("bf:electronicLocator"), "<http://id.loc.gov/vocabulary/mediaTypes/c>"
_WITH_OWN_856 = (term("bf:hasItem"), term("bf:supplementaryContent"))


def marc_format(path: Path) -> MarcFormat | None:
    """Return the form of MARC that a file's name asks for, if any."""
    return _FORMATS.get(plain_name(path).suffix.lower())


def require_converter() -> None:
    """Raise `UsageError` unless bibframe2marc is installed."""
    if not find_spec("marc_bibframe"):
        raise UsageError(
            "MARC is written by the Library of Congress's bibframe2marc, which comes with bf-reconcile on Python 3.12 "
            "or later. Install it there, or export to a folder and run bibframe2marc on those files."
        )


def file_ends(form: MarcFormat) -> tuple[bytes, bytes]:
    """Return what a file has before its first record and after its last."""
    opening = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{NAMESPACE}">\n'
    return (opening.encode(), b"</collection>\n") if form is MarcFormat.XML else (b"", b"")


def as_marc(description: Description, form: MarcFormat, stamp: str) -> tuple[bytes, int]:
    """Return a record, and how many of its headings have no text. Raises `ValueError` if it fails."""
    from marc_bibframe import bibframe_to_marcxml

    held = {
        url
        for _, statements in description.tops
        for p, _, below in statements
        if p in _WITH_OWN_856
        for url in _urls(below)
    }
    held.update(url for _, top in description.tops if (TYPE, term("bf:Item"), ()) in top for url in _urls(top))
    keyed = description._replace(
        tops=[(node, with_keys(_with_links(statements, held))) for node, statements in description.tops]
    )
    marcxml = bibframe_to_marcxml(
        as_rdf(keyed, Syntax.RDF_XML),
        format="rdfxml",
        record_id=description.id,
        generation_datestamp=re.sub(r"\D", "", stamp) + ".0",
        authority_lookup=False,
    )
    root = etree.fromstring(marcxml)
    faulty = [field for field in root.iter("{*}datafield") if len(field.get("tag", "")) != 3 or not len(field)]
    for field in faulty:
        # An empty heading stays, to show the cataloguer where one is missing. An empty 040 says nothing.
        if len(tag := field.get("tag", "")) != 3 or tag < "100":
            root[0].remove(field)
    (record,) = parse_xml_to_array(io.BytesIO(etree.tostring(root)))
    _drop_repeated_imprints(record)
    record.fields.sort(key=lambda field: field.tag[0])
    tags = [field.get("tag", "") for field in faulty]
    return _serialised(record, form), sum(tag[:1] in "1678" or tag == "240" for tag in tags)


def _serialised(record: Record, form: MarcFormat) -> bytes:
    record.leader.coding_scheme = "a"
    if form is MarcFormat.XML:
        return etree.tostring(to_element(record), encoding="utf-8") + b"\n"
    if form is MarcFormat.MNEMONIC:
        return (to_mnemonic(record) + "\n").encode()
    data: bytes = record.as_marc()
    if len(data) > _LONGEST_RECORD or any(len(field.as_marc("utf-8")) > _LONGEST_FIELD for field in record.fields):
        raise ValueError("it is longer than ISO 2709 allows; export to .xml instead")
    return data


def _urls(statements: Statements) -> Iterator[str]:
    """Yield the URLs at any depth of a node, such as an Item, from which the stylesheet writes an 856 itself."""
    for predicate, node, below in statements:
        if predicate in (_LOCATOR, term("rdf:value")):
            yield value(node)
        yield from _urls(below)


def _drop_repeated_imprints(record: Record) -> None:
    """Keep each imprint once. The converter makes two publications of a 264 and the 008, and both come back."""
    seen = set()
    for field in record.get_fields("260", "264"):
        if str(field) in seen:
            record.remove_field(field)
        seen.add(str(field))


def _with_links(statements: Statements, held: Set[str]) -> Statements:
    """Put each URL not yet `held` on an Item. The stylesheet writes only an online Instance's first as an 856."""
    urls = [node for p, node, _ in statements if p == _LOCATOR and node[0] == "<"]
    is_online = any(p == term("bf:media") and node == _COMPUTER for p, node, _ in statements)
    items = (((TYPE, term("bf:Item"), ()), (_LOCATOR, url, ())) for url in urls[is_online:] if value(url) not in held)
    return (*statements, *((term("bf:hasItem"), NESTED, item) for item in items))
