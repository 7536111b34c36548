"""Writes one record's description in an RDF syntax."""

from collections.abc import Iterator
from itertools import count

from pyoxigraph import RdfFormat, parse, serialize

from reconcile.marc.nesting import TURTLE_OPENING, as_turtle
from reconcile.output.export.descriptions import Description
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.write.nested_subjects import NESTED, Statements
from reconcile.rdf.write.rdfxml import RdfXml

SYNTAXES = {"rdfxml": Syntax.RDF_XML, "turtle": Syntax.TURTLE, "ntriples": Syntax.N_TRIPLES, "jsonld": Syntax.JSON_LD}


def as_rdf(description: Description, syntax: Syntax) -> bytes:
    """Return a description as a whole file. RDF/XML has LC's layout: all else is nested in the Work and Instances."""
    if syntax is Syntax.RDF_XML:
        writer = RdfXml()
        body = "".join(writer.subject(*top) for top in description.tops)
        return (writer.opening(writer.prefixes) + body + writer.closing).encode()
    labels = map("_:b{}".format, count(1))
    lines = "".join(dict.fromkeys(line for top in description.tops for line in _lines(*top, labels))).encode()
    if syntax is Syntax.JSON_LD:
        return serialize(parse(lines, RdfFormat.N_TRIPLES, lenient=True), format=RdfFormat.JSON_LD) or b""
    return TURTLE_OPENING + as_turtle(lines) if syntax is Syntax.TURTLE else lines


def _lines(subject: str, statements: Statements, labels: Iterator[str]) -> Iterator[str]:
    for predicate, term, below in statements:
        node = next(labels) if term is NESTED else term
        yield f"{subject} {predicate} {node} .\n"
        yield from _lines(node, below, labels)
