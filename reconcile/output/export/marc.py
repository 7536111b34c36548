"""Turns one record's description into MARC, with the Library of Congress's bibframe2marc and no lookup."""

import io
import re
from importlib.util import find_spec
from pathlib import Path

from lxml import etree
from pymarc import Record, parse_xml_to_array

from clustering.errors import UsageError
from reconcile.output.export.descriptions import Description
from reconcile.output.export.formats import as_rdf
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.terms import literal, term, value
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

_KEY, _GENRE = term("bflc:marcKey"), term("bf:genreForm")
_LOCATOR, _COMPUTER = term("bf:electronicLocator"), "<http://id.loc.gov/vocabulary/mediaTypes/c>"
_LABELS = (term("rdfs:label"), term("madsrdf:authoritativeLabel"))
_HEADINGS = (_GENRE, term("bf:subject"))
_LOOKED_UP = re.compile(r"id\.loc\.gov/(?!vocabulary/)|id\.worldcat\.org/fast/|d-nb\.info/gnd/")
_TAGS = {term("bf:GenreForm"): "155", term("bf:Place"): "151", term("bf:Temporal"): "148"}
_SUBDIVISIONS = {term("madsrdf:GenreForm"): "v", term("madsrdf:Temporal"): "y", term("madsrdf:Geographic"): "z"}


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
    """Return a record, and how many fields were left out of it for lack of a tag. Raises `ValueError` if it fails."""
    from marc_bibframe import bibframe_to_marcxml

    keyed = description._replace(
        tops=[(node, _with_keys(_with_links(statements))) for node, statements in description.tops]
    )
    marcxml = bibframe_to_marcxml(
        as_rdf(keyed, Syntax.RDF_XML),
        format="rdfxml",
        record_id=description.id,
        generation_datestamp=re.sub(r"\D", "", stamp) + ".0",
        authority_lookup=False,
    )
    root = etree.fromstring(marcxml)
    untagged = [field for field in root.iter("{*}datafield") if not re.fullmatch(r"\w{3}", field.get("tag", ""))]
    for field in untagged:
        root[0].remove(field)
    (record,) = parse_xml_to_array(io.BytesIO(etree.tostring(root)))
    record.fields.sort(key=lambda field: field.tag[0])
    return _serialised(record, form), len(untagged)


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


def _with_links(statements: Statements) -> Statements:
    """Put each URL on an Item too. The stylesheet writes an Instance's own 856 only once, and only if it is online."""
    urls = [node for p, node, _ in statements if p == _LOCATOR and node[0] == "<"]
    is_online = any(p == term("bf:media") and node == _COMPUTER for p, node, _ in statements)
    items = (((TYPE, term("bf:Item"), ()), (_LOCATOR, url, ())) for url in urls[is_online:])
    return (*statements, *((term("bf:hasItem"), NESTED, item) for item in items))


def _with_keys(statements: Statements) -> Statements:
    """Give a MARC key to each subject and genre that the stylesheet would otherwise look up by its URI."""
    return tuple(
        (p, node, (*below, *_key(p, below)) if p in _HEADINGS and _LOOKED_UP.search(node) else _with_keys(below))
        for p, node, below in statements
    )


def _key(predicate: str, heading: Statements) -> Statements:
    label = _label(heading)
    if not label or any(p == _KEY for p, _, _ in heading):
        return ()
    parts = _components(heading) or [((), text) for text in label.split("--")]
    classes = [*parts[0][0], *(node for p, node, _ in heading if p == TYPE)]
    tag = "155" if predicate == _GENRE else next((_TAGS[name] for name in classes if name in _TAGS), "150")
    if term("madsrdf:Geographic") in parts[0][0]:
        tag = "151"
    codes = ["a", *(next((_SUBDIVISIONS[k] for k in kinds if k in _SUBDIVISIONS), "x") for kinds, _ in parts[1:])]
    subfields = "".join(f"${code}{text}" for code, (_, text) in zip(codes, parts, strict=True))
    return ((_KEY, literal(f"{tag}  {subfields}"), ()),)


def _label(heading: Statements) -> str:
    return next((value(text) for p, text, _ in heading if p in _LABELS), "")


def _components(heading: Statements) -> list[tuple[tuple[str, ...], str]]:
    """Return the classes and the label of each part of a subdivided heading."""
    parts = []
    cell = next((below for p, _, below in heading if p == term("madsrdf:componentList")), ())
    while cell:
        links = {p: below for p, _, below in cell}
        part = links.get(term("rdf:first"), ())
        parts.append((tuple(node for p, node, _ in part if p == TYPE), _label(part)))
        cell = links.get(term("rdf:rest"), ())
    return parts if all(label for _, label in parts) else []
