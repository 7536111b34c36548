"""Makes a table of nodes from JSON-LD, RDF/XML or quads."""

import re
from collections.abc import Iterable
from xml.parsers import expat

import msgspec
import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat

from sources.formats.nodes import ATTRIBUTES, RdfNode, Term

Statement = tuple[str, str, str, str | None]
"""A subject, an attribute, an object's text, and its language: empty for none, and None if it is no literal."""

# id.loc.gov leaves this attribute, which RDF/XML does not allow, on some elements.
_OWN_ATTRIBUTE = re.compile(rb' lclang="[^"]*"')


class _Document(msgspec.Struct, gc=False):
    nodes: list[RdfNode] = msgspec.field(name="@graph")
    id: str = msgspec.field(default="", name="@id")


_decode = msgspec.json.Decoder(_Document).decode


def parse_rdf_xml(document: bytes) -> list[Quad]:
    """Parse one record. Raises ValueError if it is cut short, declares entities or is not RDF/XML."""

    def refuse(*_: object) -> None:
        raise ValueError("the record declares XML entities")

    # The RDF parser accepts a document that is cut short, and expands entities without limit.
    checker = expat.ParserCreate()
    checker.EntityDeclHandler = refuse
    try:
        checker.Parse(document, True)
        return list(pyoxigraph.parse(_OWN_ATTRIBUTE.sub(b"", document), RdfFormat.RDF_XML, lenient=True))
    except (expat.ExpatError, SyntaxError) as error:
        raise ValueError(f"the record is not RDF/XML ({error})") from None


def statements(quads: Iterable[Quad]) -> Iterable[Statement]:
    """Yield the quads that an `RdfNode` has a place for."""
    for quad in quads:
        if attribute := ATTRIBUTES.get(quad.predicate.value):
            subject, value = quad.subject, quad.object
            name = subject.value if isinstance(subject, NamedNode) else str(subject)
            if isinstance(value, Literal):
                yield name, attribute, value.value, value.language or ""
            elif isinstance(value, NamedNode | BlankNode):
                yield name, attribute, value.value if isinstance(value, NamedNode) else str(value), None


def gather(found: Iterable[Statement]) -> dict[str, RdfNode]:
    """Group statements into nodes, by their subjects."""
    nodes: dict[str, RdfNode] = {}
    for subject, attribute, value, language in found:
        node = nodes.get(subject) or nodes.setdefault(subject, RdfNode(subject))
        term = Term(id=value) if language is None else Term(value=value, language=language) if language else value
        if (held := getattr(node, attribute)) is None:
            setattr(node, attribute, [term])
        else:
            held.append(term)
    return nodes


def decode_line(line: bytes) -> tuple[dict[str, RdfNode], str]:
    """Return the nodes and the `@id` of a document with prefixed keys, read without its context."""
    document = _decode(line)
    return {node.id: node for node in document.nodes}, document.id
