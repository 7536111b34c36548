"""Parses RDF of any syntax, compression and encoding as a stream, and explains whatever stops it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO, cast

from pyoxigraph import DefaultGraph, Quad, RdfFormat, parse

from clustering.errors import InputError
from sources.files.rdf_json import json_documents
from sources.files.rdf_repairs import (
    BASE,
    UnsupportedTerm,
    is_absolute,
    is_valid_blank_label,
    is_valid_term,
    repair_quad,
)
from sources.files.rdf_sniffing import sniff
from sources.files.rdf_text import LONGEST_JSON_TERM, LONGEST_TERM, ChunkReader, too_long, utf8_chunks
from sources.files.rdf_turtle import checked_turtle
from sources.files.rdf_xml import checked_xml, rewritten_xml

# Each of these reads all that the other does, so a graph name further down is no surprise.
_WIDER = {RdfFormat.TURTLE: RdfFormat.TRIG, RdfFormat.N_TRIPLES: RdfFormat.N_QUADS}


@dataclass(frozen=True)
class RawQuads:
    """A file's statements before `repair_quad`: some IRIs and language tags may be invalid."""

    format: RdfFormat
    quads: Iterator[Quad]


def parse_rdf(
    path: Path, name: str | None = None, context: Path | None = None, encoding: str | None = None
) -> Iterator[Quad]:
    """Yield valid quads, in the file's order. `context` is a JSON-LD context to use in place of any remote one."""
    with open_rdf(path, name, context, encoding) as raw:
        valid: set[object] = {DefaultGraph()}
        for quad in raw.quads:
            for node in quad:
                if node not in valid:
                    text = str(node)
                    if not (is_valid_term(text) or is_valid_blank_label(text)):
                        quad = repair_quad(quad)
                        break
                    if len(valid) > 10_000:
                        valid = {DefaultGraph()}
                    valid.add(node)
            yield quad


@contextmanager
def open_rdf(
    path: Path, name: str | None = None, context: Path | None = None, encoding: str | None = None
) -> Iterator[RawQuads]:
    """Open a file's quads unrepaired, for a reader that checks terms in bulk.

    A fault in the block becomes an `InputError`.
    """
    name = name or str(path)
    with closing(utf8_chunks(path, name, encoding)) as rest:
        head = next(rest, b"")
        format = sniff(head, name)
        chunks = chain([head], rest)
        if format == RdfFormat.JSON_LD:
            quads = _json_quads(chunks, name, context)
        elif format == RdfFormat.RDF_XML:
            quads = _parse(checked_xml(head, chunks, name), format)
        else:
            quads = _parse(checked_turtle(chunks, name), _WIDER.get(format, format))
        try:
            yield RawQuads(format, quads)
        except SyntaxError as error:
            line = _line_of_xml_fault(path, name, encoding) if format == RdfFormat.RDF_XML else error.lineno
            raise _syntax_error(name, line, format, error) from None
        except UnsupportedTerm as error:
            raise InputError(
                f"{name}: it holds {error}, which is RDF 1.2 and cannot be read. Export the graph as RDF 1.1."
            ) from None
        except MemoryError as error:
            if "buffer" not in str(error):
                raise
            raise too_long(name, LONGEST_JSON_TERM if format == RdfFormat.JSON_LD else LONGEST_TERM) from None


def _parse(chunks: Iterable[bytes], format: RdfFormat, rename: bool = False) -> Iterator[Quad]:
    file = cast(IO[bytes], ChunkReader(chunks))
    return parse(file, format, base_iri=BASE, lenient=True, rename_blank_nodes=rename)


def _json_quads(chunks: Iterable[bytes], name: str, context: Path | None) -> Iterator[Quad]:
    for line, document in json_documents(chunks, name, context):
        try:
            # JSON-LD gives no meaning to a key that its context does not define; the lenient parser would.
            for quad in _parse([document], RdfFormat.JSON_LD, rename=True):
                if is_absolute(quad.predicate.value.lstrip()):
                    yield quad
        except SyntaxError as error:
            raise _syntax_error(name, line or error.lineno, RdfFormat.JSON_LD, error) from None


def _line_of_xml_fault(path: Path, name: str, encoding: str | None) -> int | None:
    """Return the line of an RDF/XML error. pyoxigraph gives none, so it is fed the file again a tag at a time."""
    line = None

    def tags(chunks: Iterator[bytes]) -> Iterator[bytes]:
        nonlocal line
        head = next(chunks)
        for pieces in rewritten_xml(head, chain([head], chunks), name):
            for line, tag in pieces:  # noqa: B007
                yield tag

    with closing(utf8_chunks(path, name, encoding)) as chunks, suppress(SyntaxError):
        for _ in _parse(tags(chunks), RdfFormat.RDF_XML):
            pass
        return None
    return line


def _syntax_error(name: str, line: int | None, format: RdfFormat, error: SyntaxError) -> InputError:
    place = f"{name}, line {line}" if line else name
    reason = re.sub(r"[ \t\r\n]+", " ", re.sub(r"^Parser error [^:]*: ", "", error.msg)).strip()[:200]
    reason = "".join(sign if sign.isprintable() else f"U+{ord(sign):04X}" for sign in reason)
    if "UTF-8" in reason.upper():
        return InputError(f"{place}: the text is not UTF-8. Save the file as UTF-8, or name its --encoding.")
    if re.search("unexpected end", reason, re.IGNORECASE):
        return InputError(f"{place}: the file ends in the middle of a statement. Was it cut short? Export it again.")
    return InputError(
        f"{place}: this is not valid {format.name} ({reason}). Correct it there, or export the file again."
    )
