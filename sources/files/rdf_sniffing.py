"""Tells a file's RDF syntax from its first bytes, or says what the file is instead."""

import re
from pathlib import Path

from pyoxigraph import RdfFormat

from clustering.errors import InputError
from sources.files.opening import plain_name

_HEAD = 1 << 16
_SUFFIXES = {
    ".ttl": RdfFormat.TURTLE,
    ".turtle": RdfFormat.TURTLE,
    ".n3": RdfFormat.TURTLE,
    ".trig": RdfFormat.TRIG,
    ".nt": RdfFormat.N_TRIPLES,
    ".ntriples": RdfFormat.N_TRIPLES,
    ".nq": RdfFormat.N_QUADS,
    ".nquads": RdfFormat.N_QUADS,
    ".rdf": RdfFormat.RDF_XML,
    ".rdfxml": RdfFormat.RDF_XML,
    ".xml": RdfFormat.RDF_XML,
    ".owl": RdfFormat.RDF_XML,
    ".jsonld": RdfFormat.JSON_LD,
    ".json": RdfFormat.JSON_LD,
    ".jsonl": RdfFormat.JSON_LD,
    ".ndjson": RdfFormat.JSON_LD,
}
_MARC = "MARC, not RDF. Turn it into BIBFRAME with `bf-reconcile convert`"
_OTHER_FILES = (
    (
        rb"\d{5}[a-z ][a-zA-Z ].{3}[\d ]{7}|=LDR  |(?:\[\s*)?\{\s*\"(?:leader\"\s*:|fields\"\s*:\s*\[\s*\{\s*\"00)",
        _MARC,
    ),
    (rb"PK\x03\x04", "a ZIP archive or an office document, not RDF. Unpack it, and give the RDF files inside"),
    (rb"(?s).{257}ustar[\0 ]", "a tar archive. Unpack it, and give the folder"),
    (rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!|\x1f\x8b|\xfd7zXZ", "packed in a way that cannot be read. Unpack it first"),
    (rb'"?\w[\w ]*"?(?:[,;\t]"?\w[\w ]*"?)+\r?\n', "a table (CSV), not RDF. Give BIBFRAME or MARC records"),
    (rb"%PDF-", "a PDF document, not RDF. Give a BIBFRAME export"),
    (rb"version https://git-lfs", "a Git LFS pointer, not the data. Fetch the data with `git lfs pull`"),
)
_XML = re.compile(rb"<[?!]|<[A-Za-z_][\w.-]*(?::[\w.-]+)?\s+[\w:.-]+\s*=\s*[\"']|<[A-Za-z_][\w.-]*/>")
_BARE_TAG = re.compile(rb"<[A-Za-z_][\w.:-]*>")
_END_TAG = re.compile(rb"</[A-Za-z_][\w.:-]*>")
_JSON = re.compile(rb"(?:\[\s*)*\{\s*(?:\"|\}|\Z)|\[\s*\]?\s*\Z")
_NODE = rb"(?:<[^>\n]*>|_:\S+)"
_STATEMENT = re.compile(
    rb'%b\s*<[^>\n]*>\s*(?:%b|"(?:[^"\\]|\\.)*+"(?:@[\w-]+|\^\^<[^>]*>)?)\s*(%b)?\s*\.\s*(?:#.*)?' % ((_NODE,) * 3)
)
_ROOT = re.compile(rb"<!--.*?-->|<([A-Za-z_][\w.:-]*)", re.DOTALL)
_RDF_ELEMENT = re.compile(rb"<(?:[\w.-]+:)?RDF[\s>/]")


def format_of_name(path: Path | str) -> RdfFormat | None:
    """Return the syntax that a file's name suggests, if any."""
    return _SUFFIXES.get(plain_name(Path(path)).suffix.lower())


def sniff(head: bytes, name: str) -> RdfFormat:
    """Return a file's syntax by its content. The name decides only among syntaxes that the content fits equally."""
    head = head.lstrip()[:_HEAD]
    if not head:
        raise InputError(f"{name}: the file is empty. Check that the export finished, and make it again.")
    for pattern, what in _OTHER_FILES:
        if re.match(pattern, head):
            raise InputError(f"{name}: this is {what}.")
    named = format_of_name(name)
    # <bib> may open an XML document or a Turtle statement.
    if _XML.match(head) or (_BARE_TAG.match(head) and _closes_first_tag(head, named)):
        _refuse_other_xml(head, name)
        return RdfFormat.RDF_XML
    if _JSON.match(head):
        return RdfFormat.JSON_LD
    # A literal may hold any character.
    if b"\0" in re.split(rb"[\"']", head[:64])[0]:
        raise InputError(f"{name}: this is not a text file, so not RDF. Give a BIBFRAME export.")
    return _kind_of_turtle(head, named)


def root_element(head: bytes) -> bytes:
    """Return the local name of an XML document's first element."""
    return next((match[1] for match in _ROOT.finditer(head) if match[1]), b"").rpartition(b":")[2]


def has_envelope(head: bytes) -> bool:
    """Whether rdf:RDF stands inside other XML, as in a reply of Alma, OAI-PMH or SRU."""
    return root_element(head) != b"RDF" and bool(_RDF_ELEMENT.search(head))


def _closes_first_tag(head: bytes, named: RdfFormat | None) -> bool:
    return bool(
        named == RdfFormat.RDF_XML
        or head[:6].lower() == b"<html>"
        or _RDF_ELEMENT.search(head)
        or _END_TAG.search(head)
    ) and not re.match(rb"<[^>]*>\s*(?:a\s|<[^>\s]*[/#][^>\s]*>\s*(?!</)[<\"_\[])", head)


def _refuse_other_xml(head: bytes, name: str) -> None:
    root = root_element(head)
    if root.lower() == b"html" or head[:14].lower() == b"<!doctype html":
        raise InputError(
            f"{name}: this is a web page (HTML), not RDF. A download may have saved an error or sign-in page; "
            "download the RDF itself."
        )
    if not root or _RDF_ELEMENT.search(head):
        return
    if re.search(
        rb"<(?:\w+:)?(?:leader|controlfield|datafield)[\s>]|xmlns[:\w]*=.http://www.loc.gov/MARC21/slim", head
    ):
        raise InputError(f"{name}: this is {_MARC}.")
    if b"22-rdf-syntax-ns#" not in head and b"id.loc.gov/ontologies/" not in head:
        raise InputError(f"{name}: this is XML (<{root.decode()}>), but not RDF/XML. Export the records as BIBFRAME.")


def _kind_of_turtle(head: bytes, named: RdfFormat | None) -> RdfFormat:
    whole = head[: head.rfind(b"\n") + 1 or None] if len(head) == _HEAD else head
    lines = [line for line in map(bytes.strip, whole.splitlines()[:200]) if line and not line.startswith(b"#")]
    statements = [_STATEMENT.fullmatch(line) for line in lines]
    if any(match and match[1] for match in statements[:1]) or (
        all(statements) and any(match and match[1] for match in statements)
    ):
        return RdfFormat.N_QUADS
    if named in (RdfFormat.TURTLE, RdfFormat.TRIG):
        return named
    if not all(statements):
        return RdfFormat.TURTLE if named != RdfFormat.N_QUADS or not any(statements[:1]) else named
    return RdfFormat.N_QUADS if named == RdfFormat.N_QUADS else RdfFormat.N_TRIPLES
