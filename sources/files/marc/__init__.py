"""Reads MARC records from ISO 2709, MARCXML, MARC-in-JSON or mnemonic text, told apart by content."""

import re
from collections.abc import Callable, Iterator
from enum import Enum
from functools import partial
from pathlib import Path
from typing import BinaryIO

from clustering.errors import InputError
from sources.files.decoding import encoding_of_stream
from sources.files.marc.entries import MarcEntry, Rejected
from sources.files.marc.iso2709 import read_iso2709
from sources.files.marc.marc_json import read_marc_json
from sources.files.marc.marcxml import read_marcxml
from sources.files.marc.mnemonic import read_mnemonic
from sources.files.marc.text_repairs import with_text_repaired
from sources.files.opening import open_binary, read_head

__all__ = ["MarcEntry", "MarcFormat", "Rejected", "count_records", "form_of", "is_marc", "read_entries"]


class MarcFormat(Enum):
    """The ways in which a file may hold MARC records."""

    ISO2709 = "ISO 2709"
    XML = "MARCXML"
    JSON = "MARC-in-JSON"
    JSON_LINES = "MARC-in-JSON, a record to a line"
    MNEMONIC = "mnemonic text"


_READERS: dict[MarcFormat, Callable[[BinaryIO, str, str | None], Iterator[MarcEntry | Rejected]]] = {
    MarcFormat.ISO2709: read_iso2709,
    MarcFormat.XML: read_marcxml,
    MarcFormat.JSON: read_marc_json,
    MarcFormat.JSON_LINES: partial(read_marc_json, by_line=True),
    MarcFormat.MNEMONIC: read_mnemonic,
}
_DIRECTORY = re.compile(rb"(?:\A|\x1d)[ -~\r\n\xef\xbb\xbf]{23,32}?(?:[\w ]{3}\d{9})+(?:\x1e|\w{0,11}\Z)")
# These may hold records as they are, among much else.
_CONTAINER = re.compile(rb"PK\x03\x04|SQLite format|.{257}ustar[\0 ]", re.DOTALL)
_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)[\s>/]")
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_FIELD = re.compile(r"(?:<|&lt;)(?:[\w.-]+:)?(?:leader(?:>|&gt;|\s)|(?:control|data)field\s)")
_XML_NAMESPACE = re.compile(r"""["'](?:http://www\.loc\.gov/MARC21/slim|info:lc/xmlns/marcxchange)""")
_JSON_FIELDS = re.compile(r'"fields"\s*:\s*\[\s*\{\s*"\w{3}"\s*:')
_RECORD_ON_A_LINE = re.compile(r"\{[^\n]*\}[ \t\r]*(?:\n\s*\{|\s*\Z)")
_MNEMONIC_LINE = re.compile(r"^[ \t]*=(?:LDR|00\d)[ \t]", re.MULTILINE)


def form_of(head: bytes) -> MarcFormat | None:
    """Return the form of MARC that a file's first (unpacked) bytes show, if any."""
    if _CONTAINER.match(head):
        return None
    text = head.decode(encoding_of_stream(head), "replace").lstrip()
    if text.startswith("<"):
        root = _XML_ROOT.search(_XML_COMMENT.sub("", text))
        if not root or root[1] in ("RDF", "html"):
            return None
        marc = _XML_FIELD.search(text) or (root[1] in ("collection", "record") and _XML_NAMESPACE.search(text))
        return MarcFormat.XML if marc else None
    if text.startswith(("{", "[")):
        if not _JSON_FIELDS.search(text) or '"@context"' in text:
            return None
        return MarcFormat.JSON_LINES if _RECORD_ON_A_LINE.match(text) else MarcFormat.JSON
    if (b"\x1e" in head or text[:5].isdigit()) and _DIRECTORY.search(head):
        return MarcFormat.ISO2709
    return MarcFormat.MNEMONIC if text.startswith("=") and _MNEMONIC_LINE.search(text) else None


def is_marc(head: bytes) -> bool:
    """Return whether a file's first bytes are MARC in any form."""
    return form_of(head) is not None


def read_entries(path: Path, name: str | None = None, encoding: str | None = None) -> Iterator[MarcEntry | Rejected]:
    """Yield every record in turn, with its number and how it was read. A damaged one does not stop the rest."""
    name = name or str(path)
    head = read_head(path, name)
    if not (form := form_of(head)):
        raise InputError(
            f"{name}: {'this is not MARC' if head.strip() else 'the file is empty'}. "
            "Give records as ISO 2709 (.mrc), MARCXML, MARC-in-JSON or mnemonic text (.mrk)."
        )
    with open_binary(path, name) as file:
        for entry in _READERS[form](file, name, encoding):
            yield _checked(entry) if isinstance(entry, MarcEntry) else entry


def _checked(entry: MarcEntry) -> MarcEntry | Rejected:
    """Return the entry with its text repaired, or set it aside if it is two records run together."""
    tags = [field.tag for field in entry.record.fields]
    # Either field is sometimes repeated by mistake, but hardly both.
    if tags.count("001") > 1 and max(tags.count("245"), tags.count("200")) > 1:
        return Rejected(entry.number, "it has two 001s and two titles, so is two records that were joined", entry.raw)
    return with_text_repaired(entry)


def count_records(path: Path, name: str | None = None) -> int | None:
    """Return about how many records there are, without reading them."""
    if not (form := form_of(read_head(path, name))):
        return None
    mark = {MarcFormat.ISO2709: b"\x1d", MarcFormat.MNEMONIC: b"=LDR", MarcFormat.XML: b'tag="001"'}.get(
        form, b'"leader"'
    )
    with open_binary(path, name) as file:
        return sum(block.count(mark) for block in iter(lambda: file.read(1 << 20), b"")) or None
