"""Checks RDF/XML with expat as it streams by, and hands the RDF parser only plain elements and text."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from xml.parsers import expat

from clustering.errors import InputError
from sources.files.rdf_relative import QUOTED_POSITIONAL, RecordUris
from sources.files.rdf_sniffing import has_envelope
from sources.files.rdf_text import LONGEST_TERM, too_long
from sources.files.rdf_xml_literals import with_xml_literals

LONGEST_ENTITY = 1000

_DECLARATION = re.compile(rb"\A(\s*)(<\?xml\s[^>]*>)?")
_COMMENT_OR_CDATA = re.compile(rb"<!--.*?(?:-->|(\Z))|<\?.*?(?:\?>|(\Z))|<!\[CDATA\[(.*?)(?:\]\]>|(\Z))", re.DOTALL)
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}
)
_CUT_SHORT = {"no element found", "unclosed token", "partial character", "unclosed CDATA section"}


def checked_xml(head: bytes, chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Return the XML well formed, and without entities, comments or envelope. Ordinary files change little."""
    if has_envelope(head) or b"<!DOCTYPE" in head or b"xml:base" in head or QUOTED_POSITIONAL.search(head):
        rewritten = rewritten_xml(head, chunks, name)
        return with_xml_literals(b"".join(piece for _, piece in pieces) for pieces in rewritten)
    return with_xml_literals(_passed_through(chunks, name))


def rewritten_xml(head: bytes, chunks: Iterable[bytes], name: str) -> Iterator[list[tuple[int, bytes]]]:
    """Yield, for each chunk, its RDF written anew, tag by tag, with the line that each tag came from."""
    rewriter = _Rewriter(name, has_envelope(head), b"xml:base" in head)
    for _ in _checked_chunks(rewriter.parser, chunks, name):
        yield rewriter.pieces
        rewriter.pieces = []


def _passed_through(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    def refuse_doctype(*_: object) -> None:
        raise InputError(f"{name}, line {parser.CurrentLineNumber}: move the DOCTYPE to the top of the file.")

    parser = expat.ParserCreate("utf-8")
    parser.StartDoctypeDeclHandler = refuse_doctype
    rest = b""
    for chunk in _checked_chunks(parser, chunks, name):
        text = rest + chunk
        end = text.rfind(b">") + 1
        ready, rest = text[:end], text[end:]
        if b"<!" in ready or b"<?" in ready:
            ready, unclosed = _without_comments(ready)
            rest = unclosed + rest
        if len(rest) > LONGEST_TERM:
            raise too_long(f"{name}, line {parser.CurrentLineNumber}")
        # XML reads every line end as a line feed; pyoxigraph does not.
        yield ready.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in ready else ready


def _without_comments(text: bytes) -> tuple[bytes, bytes]:
    """Drop comments and unwrap CDATA, either of which stops pyoxigraph in the middle of a literal."""
    pieces, start = [], 0
    for match in _COMMENT_OR_CDATA.finditer(text):
        pieces.append(text[start : match.start()])
        if b"" in match.group(1, 2, 4):
            return b"".join(pieces), match[0]
        pieces.append((match[3] or b"").replace(b"&", b"&amp;").replace(b"<", b"&lt;"))
        start = match.end()
    return b"".join([*pieces, text[start:]]), b""


def _checked_chunks(parser: expat.XMLParserType, chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Yield each chunk, after expat has found no fault in it."""
    for number, chunk in enumerate(chain(filter(None, chunks), [b""])):
        try:
            # Editors leave blank lines above the declaration, where XML allows none.
            parser.Parse(chunk if number else _DECLARATION.sub(rb"\2\1", chunk), not chunk)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            if reason in _CUT_SHORT:
                fault = "the XML ends before its elements are closed. Was the file cut short? Export it again."
            elif reason.startswith("junk after"):
                fault = "more follows the end of the XML document. Put each document in a file of its own."
            else:
                reason = reason.removeprefix("not well-formed ").strip("()")
                fault = (
                    f"the XML is not well formed at column {error.offset + 1} ({reason}). Look for a wrong tag, "
                    "a bare & or <, a control character or text that is not UTF-8 (give --encoding); "
                    "or export the file again."
                )
            raise InputError(f"{name}, line {error.lineno}: {fault}") from None
        yield chunk


class _Rewriter:
    """Writes the RDF inside an XML document again, with its entities expanded and without its envelope."""

    def __init__(self, name: str, enveloped: bool, has_base: bool) -> None:
        self.pieces: list[tuple[int, bytes]] = []
        self._name = name
        self._enveloped = enveloped
        self._records = None if has_base else RecordUris()
        self._namespaces: list[dict[str, str]] = [{}]
        self._depth = self._documents = self._written = self._text_length = 0
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._entity
        parser.SkippedEntityHandler = lambda entity, _: self._entity(entity, False, None)

    @property
    def _place(self) -> str:
        return f"{self._name}, line {self.parser.CurrentLineNumber}"

    def _entity(self, entity: str, parameter: bool, value: str | None, *_: object) -> None:
        """Allow only what ontology editors write: short names for namespaces."""
        if value is None or parameter:
            fault = "refers to something outside the file, which is never fetched"
        elif len(value) > LONGEST_ENTITY or len(re.findall(r"&(?!#|amp;|lt;|gt;|quot;|apos;)", value)) > 0:
            fault = (
                f"is built from other entities or is over {LONGEST_ENTITY:,} characters, so it could fill the memory"
            )
        else:
            return
        raise InputError(f"{self._place}: the XML entity '{entity}' {fault}. Write its text out in full instead.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._depth:
            if self._enveloped and tag.rpartition(":")[2] != "RDF":
                declared = {key: text for key, text in attributes.items() if key.startswith("xmlns")}
                self._namespaces.append(self._namespaces[-1] | declared)
                return
            attributes = self._namespaces[-1] | attributes
            self._documents += 1
        self._depth += 1
        self._text_length = 0
        if self._records:
            attributes = self._resolved(attributes, self._records)
        self._write(f"<{tag}{''.join(self._attribute(key, text) for key, text in attributes.items())}>")

    def _resolved(self, attributes: dict[str, str], records: RecordUris) -> dict[str, str]:
        uris = {key: text.strip() for key, text in attributes.items() if key.endswith((":about", ":resource"))}
        if self._depth != 2:
            return attributes | {key: records.resolve(uri) for key, uri in uris.items()}
        return attributes | dict.fromkeys(uris, records.begin(next(iter(uris.values()), "")))

    def _attribute(self, key: str, text: str) -> str:
        local = key.rpartition(":")[2]
        if local in ("about", "resource", "datatype"):
            text = text.strip()
        elif local == "nodeID":
            # Each document in an envelope has blank nodes of its own.
            text = f"d{self._documents}-{text}"
        return f' {key}="{text.translate(_ESCAPES)}"'

    def _end(self, tag: str) -> None:
        if self._depth:
            self._depth -= 1
            self._write(f"</{tag}>")
        else:
            self._namespaces.pop()

    def _text(self, text: str) -> None:
        self._text_length += len(text)
        if self._text_length > LONGEST_TERM:
            raise too_long(self._place)
        if self._depth:
            self._write(text if text.isspace() and "\r" not in text else text.translate(_ESCAPES))

    def _write(self, text: str) -> None:
        self._written += len(text)
        if self._written > 10 * self.parser.CurrentByteIndex + 1_000_000:
            raise InputError(
                f"{self._place}: XML entities make the file over ten times as long, and could fill the memory. "
                "Export it again without a DOCTYPE."
            )
        self.pieces.append((self.parser.CurrentLineNumber, text.encode()))
