from pathlib import Path

import pytest
from rdflib import BNode, Dataset, Graph, Literal, URIRef

from clustering.errors import InputError
from reconcile.rdf.rdflib_bridge import load_graph, save_graph
from sources.files.rdf import parse_rdf
from tests.reconcile.rdf.graphs import HEADER, canonical, rows, rows_of

LITERALS = r""":w bf:note [ bf:code "01"^^xsd:integer, "19uu"^^xsd:date, " a  b "^^xsd:token, "maybe"^^xsd:boolean,
    "2020-01-01T00:00:00Z"^^xsd:dateTime, "<a"^^rdf:XMLLiteral, "a\r\n"@en, "" ] ."""


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("trig", "kind"), [(LITERALS, Graph), (f":w a bf:Work . :g {{ {LITERALS} }}", Dataset)])
def test_a_graph_goes_through_rdflib_unchanged_and_in_silence(trig, kind, caplog):
    Path("in.trig").write_text(HEADER + trig)
    graph = load_graph(Path("in.trig"))
    save_graph(graph, Path("out.nq"))
    assert type(graph) is kind
    assert canonical(rows_of(parse_rdf(Path("out.nq")))) == canonical(rows(trig))
    assert not caplog.records


def test_terms_that_only_rdflib_allows_are_repaired():
    save_graph(Graph().add((BNode("a b"), URIRef("urn:p"), URIRef("http://example.org/a b"))), Path("out.nq"))
    assert Path("out.nq").read_text().split()[2:] == ["<http://example.org/a%20b>", "."]


def test_a_literal_as_subject_is_refused():
    with pytest.raises(InputError, match="does not allow"):
        save_graph(Graph().add((Literal("a"), URIRef("urn:p"), Literal("b"))), Path("out.nq"))
