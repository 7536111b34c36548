"""Reads an authority record in MADS/RDF or SKOS: LC's, and those of any other file that uses these vocabularies."""

from collections.abc import Iterable

import msgspec
import pyoxigraph

from sources.base import Authority
from sources.formats.mads.records import describe
from sources.formats.node_tables import decode_line, gather, parse_rdf_xml, statements
from sources.formats.nodes import RdfNode

__all__ = ["describe", "from_dump_line", "from_quads", "from_rdf_xml"]


def from_dump_line(line: bytes) -> Authority | None:
    """Read one line of LC's JSON-LD dumps, whose context cannot be fetched. Raises ValueError for a bad one."""
    nodes, uri = decode_line(line)
    return _from_nodes(nodes, "http://id.loc.gov" + uri if uri.startswith("/") else uri or None)


def from_rdf_xml(document: bytes, uri: str | None = None) -> Authority | None:
    """Read the `.rdf` or `.madsrdf.rdf` of id.loc.gov. Raises ValueError if it is not whole, plain RDF/XML."""
    return from_quads(parse_rdf_xml(document), uri)


def from_quads(quads: Iterable[pyoxigraph.Quad], uri: str | None = None) -> Authority | None:
    """Read the record that has this URI, or else the fullest one, from some statements."""
    return _from_nodes(gather(statements(quads)), uri)


def _from_nodes(nodes: dict[str, RdfNode], uri: str | None = None) -> Authority | None:
    """Return the record that has this URI, or else the fullest: a record also describes those that it refers to."""
    if uri is not None:
        node = nodes.get(uri) or nodes.get(uri.replace("https:", "http:", 1))
        return describe(node, nodes) if node else None
    named = [node for node in nodes.values() if not node.id.startswith("_:")]
    named.sort(key=lambda node: (msgspec.structs.astuple(node).count(None), node.id))
    return next(filter(None, (describe(node, nodes) for node in named)), None)
