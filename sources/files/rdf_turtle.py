"""Checks Turtle, TriG, N-Triples and N-Quads as they stream by, for what a lenient parser would swallow."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from urllib.parse import quote_from_bytes

from clustering.errors import InputError
from sources.files.rdf_text import LONGEST_TERM, too_long

_WELL_FORMED = re.compile(
    rb"""(?:
        [^"'<\#\\]++
      | <[^\x00-\x20<>\\]*+>
      | (?: "(?!"") [^"\\\r\n]*+ (?:\\.[^"\\\r\n]*+)*+ "
          | "{3} (?:[^"\\]++|\\.|"(?!""))*+ "{3}
          | '(?!'') (?:[^'\\\r\n]++|\\.)*+ '
          | '{3} (?:[^'\\]++|\\.|'(?!''))*+ '{3} )
      | \#[^\r\n]*+[\r\n]
      | \\.
    )*+""",
    re.VERBOSE | re.DOTALL,
)
_IRI = re.compile(rb"<([^<>\r\n]*)>")
_ILLEGAL = re.compile(rb"[\x00-\x20]|\\(?!u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})")


def checked_turtle(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Yield the same lines with their IRIs trimmed, once every string and IRI in them is known to be closed."""
    line, rest = 1, b""
    for chunk in chain(filter(None, chunks), [b""]):
        text = rest + (chunk or b"\n")
        end = max(map(text.rfind, (b"\n", b"\r", b" "))) + 1
        pieces, done = _well_formed_part(text, end)
        line += text.count(b"\n", 0, done)
        rest = text[done:]
        if done < end and not (chunk and _may_close_later(rest)):
            # The parser may find an earlier fault in what came before.
            yield b"".join(pieces)
            raise InputError(f"{name}, line {line}: {_fault(rest)}")
        if len(rest) > LONGEST_TERM:
            raise too_long(f"{name}, line {line}")
        yield b"".join(pieces) if chunk else b"".join(pieces).removesuffix(b"\n")


def _may_close_later(rest: bytes) -> bool:
    return rest.startswith((b'"""', b"'''")) or not re.search(rb"[\r\n]", rest)


def _well_formed_part(text: bytes, end: int) -> tuple[list[bytes], int]:
    """Return the text as far as all its strings and IRIs are closed, in pieces, and where that ends."""
    pieces, start = [], 0
    while True:
        match = _WELL_FORMED.match(text, start, end)
        assert match
        pieces.append(match[0])
        iri = _IRI.match(text, match.end(), end)
        if not iri:
            return pieces, match.end()
        pieces.append(b"<%b>" % _ILLEGAL.sub(lambda illegal: quote_from_bytes(illegal[0]).encode(), iri[1].strip()))
        start = iri.end()


def _fault(rest: bytes) -> str:
    if rest.startswith(b"<<"):
        return "<< opens a triple term, which is RDF 1.2 and cannot be read. Export the graph as RDF 1.1."
    what = "an IRI" if rest.startswith(b"<") else "a string"
    return f"{what} is never closed. Was the file cut short? Correct the line, or export it again."
