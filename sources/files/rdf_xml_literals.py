"""Turns the markup under `rdf:parseType="Literal"` into a typed literal before the RDF parser sees it.

pyoxigraph would write every namespace of the file into each outer tag, and some of them twice.
"""

import re
from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape

from lxml import etree

from sources.files.rdf_text import LONGEST_TERM

_MARK = re.compile(rb"""\s([\w.-]+):parseType\s*=\s*["']Literal["']""")
_TAG = re.compile(rb"""<(/?)([^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*?(/?)>""")
_DECLARATION = re.compile(rb"""\s(xmlns(?::[\w.-]+)?)\s*=\s*("[^"]*"|'[^']*')""")
_DATATYPE = b':datatype="http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral"'


def with_xml_literals(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the XML with each such element's content as text, in the canonical form that RDF/XML asks for.

    The chunks must be well formed together, end with a whole tag, and have no comments.
    """
    converter, rest = _Converter(), b""
    for chunk in chunks:
        ready, rest = converter.convert(rest + chunk)
        yield ready
    yield rest


class _Converter:
    """Remembers the namespaces that the markup may use: the document's own, and else the latest of each prefix."""

    def __init__(self) -> None:
        self._of_root: dict[bytes, bytes] = {}
        self._latest: dict[bytes, bytes] = {}

    def convert(self, text: bytes) -> tuple[bytes, bytes]:
        """Return the text that is ready, and any element at its end that is not yet closed."""
        if not self._of_root and (root := _TAG.search(text, text.find(b"?>") + 1)):
            self._of_root = dict(_DECLARATION.findall(root[0]))
        pieces, done = [], 0
        for opening in _openings(text) if b"Literal" in text else ():
            if opening.start() < done:
                continue
            pieces.append(text[done : opening.start()])
            self._latest |= _prefixes(pieces[-1])
            done = opening.start()
            if closing := _closing(text, opening):
                namespaces = self._latest | self._of_root | dict(_DECLARATION.findall(opening[0]))
                pieces.append(_MARK.sub(rb" \1" + _DATATYPE, opening[0], count=1))
                pieces.append(_as_text(text[opening.end() : closing.start()], namespaces))
                done = max(opening.end(), closing.start())
            elif len(text) - done < LONGEST_TERM:
                return b"".join(pieces), text[done:]
        self._latest |= _prefixes(text[done:])
        return b"".join([*pieces, text[done:]]), b""


def _openings(text: bytes) -> Iterator[re.Match[bytes]]:
    """Yield the tags that have the attribute. The same words may also stand in somebody's text."""
    for mark in _MARK.finditer(text):
        tag = _TAG.match(text, max(0, text.rfind(b"<", 0, mark.start())))
        if tag and tag.end() > mark.end():
            yield tag


def _prefixes(text: bytes) -> dict[bytes, bytes]:
    return {name: uri for name, uri in _DECLARATION.findall(text) if name != b"xmlns"} if b"xmlns:" in text else {}


def _closing(text: bytes, opening: re.Match[bytes]) -> re.Match[bytes] | None:
    """Return the tag that closes an element, if the text reaches it. An empty element closes itself."""
    depth = 0
    for tag in _TAG.finditer(text, opening.start()):
        depth += -1 if tag[1] else 0 if tag[3] else 1
        if not depth:
            return tag
    return None


def _as_text(content: bytes, namespaces: dict[bytes, bytes]) -> bytes:
    declared = b" ".join(b"%s=%s" % declaration for declaration in namespaces.items())
    try:
        holder = etree.fromstring(b"<x %s>%s</x>" % (declared, content))
    except etree.XMLSyntaxError as error:
        raise SyntaxError(f"the markup of a literal cannot be read ({error.msg})") from None
    pieces = [escape(holder.text or "")]
    for child in holder:
        pieces += [etree.tostring(child, method="c14n", exclusive=True).decode(), escape(child.tail or "")]
    return escape("".join(pieces)).encode()
