"""Carries graphs to and from rdflib without letting it rewrite a literal."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import pyoxigraph
from rdflib import BNode, ConjunctiveGraph, Dataset, Graph, Literal, URIRef
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.term import Node

from clustering.errors import InputError
from reconcile.parallel.muting import muted
from reconcile.rdf.terms import PREFIXES, iri, literal
from sources.files.opening import read_head
from sources.files.rdf import parse_rdf


def save_graph(graph: Graph, path: Path) -> None:
    """Write a Graph or a Dataset as N-Quads."""
    with path.open("w", encoding="utf-8", newline="") as file:
        for name, member in _graphs_in(graph):
            for subject, predicate, value in member.triples((None, None, None)):
                if not isinstance(subject, URIRef | BNode) or not isinstance(predicate, URIRef):
                    raise InputError(
                        f"The graph has a statement that RDF does not allow: {subject!r} {predicate!r}. A subject "
                        "must be a URIRef or a BNode, and a predicate a URIRef."
                    )
                file.write(f"{_term(subject)} {_term(predicate)} {_term(value)} {name}.\n")


def load_graph(path: Path) -> Graph:
    """Return a file as a Graph, or as a Dataset if it has named graphs."""
    dataset = Dataset()
    node = lru_cache(maxsize=100_000)(_node)
    graphs: dict[object, Graph] = {pyoxigraph.DefaultGraph(): dataset.default_graph}
    with _no_complaints():
        for quad in parse_rdf(path) if read_head(path).strip() else ():
            if quad.graph_name not in graphs:
                graphs[quad.graph_name] = dataset.graph(node(quad.graph_name))
            graphs[quad.graph_name].add((node(quad.subject), node(quad.predicate), node(quad.object)))
    graph = dataset if len(graphs) > 1 else Graph(dataset.store, DATASET_DEFAULT_GRAPH_ID)
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace, replace=True)
    return graph


def _graphs_in(graph: Graph) -> Iterator[tuple[str, Graph]]:
    if not isinstance(graph, ConjunctiveGraph):
        yield "", graph
        return
    default = graph.default_graph if isinstance(graph, Dataset) else graph.default_context
    for member in graph.store.contexts():
        yield "" if member.identifier == default.identifier else f"{_term(member.identifier)} ", member


def _term(node: Node) -> str:
    if isinstance(node, URIRef):
        return iri(str(node))
    if isinstance(node, BNode):
        return f"_:b{node.encode().hex()}"
    if not isinstance(node, Literal):
        raise InputError(f"The graph holds {node!r}, which is not an RDF term. Remove that statement.")
    try:
        return literal(str(node), iri(str(node.datatype)) if node.datatype else None, node.language)
    except ValueError:
        raise InputError(
            f"The graph holds {str(node)[:80]!a}, which has half of a surrogate pair. Correct it."
        ) from None


def _node(term: pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.Literal) -> URIRef | BNode | Literal:
    if isinstance(term, pyoxigraph.NamedNode):
        return URIRef(term.value)
    if isinstance(term, pyoxigraph.BlankNode):
        return BNode(term.value)
    if term.language or term.datatype.value == f"{PREFIXES['xsd']}string":
        return Literal(term.value, lang=term.language)
    made = Literal(term.value, datatype=term.datatype.value, normalize=False)
    if str(made) == term.value:
        return made
    # rdflib tidies the spaces in an xsd:token or xsd:normalizedString even when told not to.
    exact = str.__new__(Literal, term.value)
    for slot in Literal.__slots__:
        setattr(exact, slot, getattr(made, slot))
    return exact


@contextmanager
def _no_complaints() -> Iterator[None]:
    """Silence rdflib.

    rdflib logs a traceback for each ill-typed literal, and converters write thousands.
    """
    with muted("rdflib.term"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="rdflib.term")
        yield
