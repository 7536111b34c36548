"""Chooses between a page and RDF for a published URI, and writes the RDF."""

from typing import Literal, get_args

from fastapi import Request, Response
from pyoxigraph import RdfFormat

from reconcile.web.graph.statements import Descriptions, written_as
from reconcile.web.graph.xml_check import require_readable
from reconcile.web.rendering import HTML, preferred

Suffix = Literal["ttl", "jsonld", "nt", "rdf"]
SUFFIXES = get_args(Suffix)
_SYNTAXES = {
    "text/turtle": RdfFormat.TURTLE,
    "application/ld+json": RdfFormat.JSON_LD,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/rdf+xml": RdfFormat.RDF_XML,
    "application/json": RdfFormat.JSON_LD,
}


def wanted_syntax(request: Request, suffix: str | None) -> RdfFormat | None:
    """Return the syntax that `format=` or else the Accept header asks for, or None for a page."""
    return RdfFormat.from_extension(suffix) if suffix else _SYNTAXES.get(preferred(request, [HTML, *_SYNTAXES]))


def rdf_reply(descriptions: Descriptions, syntax: RdfFormat) -> Response:
    """Return some statements as a reply that any site may read."""
    content = written_as(descriptions, syntax)
    require_readable(content, syntax.media_type)
    headers = {"Vary": "Accept", "Access-Control-Allow-Origin": "*"}
    return Response(content, media_type=syntax.media_type, headers=headers)
