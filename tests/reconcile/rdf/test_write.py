import gzip
import random
from concurrent.futures import ThreadPoolExecutor

import pyoxigraph as ox
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from clustering.errors import OutputError
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.terms import literal, term, value
from reconcile.rdf.write import layout
from reconcile.read.rdf_file import read_file
from tests.reconcile.rdf.graphs import canonical, rows, rows_of, stored_rows, write

SHARED_BLANK_NODES = r"""
:w a bf:Work, bf:Text, "odd", [ rdfs:label "class" ] ;
   rdfs:label "a \"b\" \\ <c> & ]]> d\r\n\te ", " ", "", "Война"@ru-Cyrl, "01"^^xsd:integer, "x^^y"^^<urn:a&b> ;
   bf:note [ rdfs:label "twin" ], [ rdfs:label "twin" ], [], _:shared ;
   madsrdf:componentList ( :a [ a bf:Topic ] ( :b ) ), ( "text" ), () ;
   <http://example.org/é#p.1> <bf:Work>, <http://id.loc.gov/ontologies/bibframe/a.> .
:x bf:note _:shared ; bf:a _:twice ; bf:b _:twice .
_:shared bf:title [ bf:mainTitle "shared" ] .
_:ring1 bf:part _:ring2 . _:ring2 bf:part _:ring1 ; bf:title [ bf:mainTitle "ring" ] .
_:self bf:part _:self .
[] a bf:Work ; bf:note _:shared .
[] a bf:Work .
:y bf:part [ rdf:first :a ; rdf:rest rdf:nil ; rdfs:label "more than a list" ], [ rdf:first :a ; rdf:rest :b ] .
"""
GRAPHS = """
:g { :w a bf:Work ; bf:note _:across, [ rdfs:label "inside" ] . _:top bf:code "1" . }
_:name { _:across rdfs:label "elsewhere" . _:top bf:code "2" . }
:w bf:source _:name .
"""


def read_back(path):
    return rows_of(ox.parse(path=path, format=Syntax.of_name(path).format))


def scrambled(table, seed):
    chance = random.Random(seed)
    labels = {node: f"_:n{chance.getrandbits(64)}" for row in table for node in row if node.startswith("_:")}
    return chance.sample([tuple(labels.get(node, node) for node in row) for row in table], len(table))


def test_turtle_reads_as_a_person_would_write_it():
    path = write(
        rows("""
        :a dcterms:isReplacedBy :w .
        :w bf:subject [ madsrdf:componentList ( :x :y ) ] ; bf:originDate "1851"^^xsd:gYear ; rdfs:label "Moby Dick" ;
           bf:contribution [ bf:role :aut ; bf:agent :melville ; a bf:Contribution ] ;
           bf:title [ bf:mainTitle "Moby Dick" ; a bf:Title ] ; a bf:Work, bf:Text ."""),
        "out.ttl",
    )
    header, body = path.read_text().split("\n\n", 1)
    assert [line.split()[1] for line in header.splitlines()] == ["bf:", "dcterms:", "madsrdf:", "rdfs:", "xsd:"]
    assert (
        body.replace("http://example.org/", "")
        == """\
<w> a bf:Text, bf:Work ;
    rdfs:label "Moby Dick" ;
    bf:title [ a bf:Title ; bf:mainTitle "Moby Dick" ] ;
    bf:contribution [ a bf:Contribution ;
        bf:agent <melville> ;
        bf:role <aut> ] ;
    bf:originDate "1851"^^xsd:gYear ;
    bf:subject [ madsrdf:componentList (
            <x>
            <y> ) ] .

<a>
    dcterms:isReplacedBy <w> .
"""
    )


@pytest.mark.parametrize("syntax", Syntax)
def test_every_syntax_keeps_every_statement_once(syntax, monkeypatch, tmp_path):
    monkeypatch.setattr(layout, "ROWS_PER_PART", 9)
    table = rows(SHARED_BLANK_NODES + (GRAPHS if syntax.holds_graphs else ""))
    with ThreadPoolExecutor(2) as executor:
        path = write(table + table, f"out{syntax.suffix}", executor=executor)
    assert canonical(read_back(path)) == canonical(table)
    assert len(read_back(path)) == len(table)
    again = read_file(path, path.name, tmp_path)
    assert again.syntax == syntax
    assert canonical(stored_rows(again)) == canonical(table)
    assert path.read_bytes() == write(scrambled(table, 1), f"again{syntax.suffix}").read_bytes()


@pytest.mark.parametrize("name", ["out.ttl", "out.nt", "out.rdf", "out.jsonld"])
def test_rdflib_reads_the_output(name):
    path = write(rows(SHARED_BLANK_NODES), name)
    graph = rdflib.Graph().parse(path)
    assert len(graph) == len(rows(SHARED_BLANK_NODES))
    assert rdflib.Literal('a "b" \\ <c> & ]]> d\r\n\te ') in set(graph.objects())


NODES = st.sampled_from(["<urn:a>", "<urn:b>", *(f"_:{label}" for label in "cdefgh")])
ROWS = st.tuples(
    NODES,
    st.sampled_from([term("rdf:first"), term("rdf:rest"), term("rdf:type")]),
    NODES | st.just(term("rdf:nil")) | st.text(max_size=4).map(literal),
    st.sampled_from(["", "", "", "<urn:g>", "_:c"]),
)


@settings(max_examples=30)
@given(st.lists(ROWS, max_size=10), st.sampled_from(["out.trig", "out.nq", "out.jsonld"]))
def test_any_shape_of_blank_nodes_survives(table, name):
    path = write(table, name)
    assert canonical(read_back(path)) == canonical(table)
    assert len(read_back(path)) == len(set(table))


@settings(max_examples=30)
@given(st.lists(ROWS, max_size=12), st.sampled_from(["out.trig", "out.nq"]), st.integers(1, 6), st.booleans())
def test_it_does_not_matter_where_chunks_and_parts_are_cut(table, name, size, with_shared):
    table = table + rows(SHARED_BLANK_NODES + GRAPHS) * with_shared
    whole = write(table, name).read_bytes()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layout, "ROWS_PER_CHUNK", size * (1 + 5 * with_shared))
        patch.setattr(layout, "ROWS_PER_PART", size * (1 + 5 * with_shared))
        assert write(table, name).read_bytes() == whole


def test_long_literals_make_smaller_chunks_and_the_same_file(monkeypatch):
    table = rows(" ".join(f':w{number} bf:note [ bf:summary "{"long " * 200}" ] .' for number in range(40)))
    monkeypatch.setattr(layout, "ROWS_PER_CHUNK", 80)
    whole, sizes, store = write(table, "out.ttl").read_bytes(), [], layout.store
    monkeypatch.setattr(layout, "store", lambda chunk, batch: sizes.append(len(batch)) or store(chunk, batch))
    monkeypatch.setattr(layout, "BYTES_PER_CHUNK", 8000)
    assert write(table, "out.ttl").read_bytes() == whole
    assert sum(sizes) == 80 and max(sizes) <= 20


@given(st.text())
def test_a_literal_gives_back_its_text(text):
    assert value(literal(text, language="en")) == text


def test_a_chain_deeper_than_the_limit_is_written_with_labels():
    table = rows(f":w bf:part ( {' '.join(map(str, range(300)))} ) .")
    path = write(table, "out.ttl")
    assert [int(item) for item in _list_in(rdflib.Graph().parse(path))] == list(range(300))


def _list_in(graph):
    return graph.items(next(graph.objects(rdflib.URIRef("http://example.org/w"))))


def test_replaced_subjects_come_last_in_every_graph():
    path = write(rows(":a dcterms:isReplacedBy :z . :g { :z a bf:Agent }"), "out.nq")
    assert "isReplacedBy" in path.read_text().splitlines()[-1]


def test_the_name_chooses_the_compression():
    table = rows(":w a bf:Work .")
    assert gzip.decompress(write(table, "out.ttl.gz").read_bytes()) == write(table, "out.ttl").read_bytes()


@pytest.mark.parametrize(
    ("trig", "name", "message"),
    [
        (":g { :w a bf:Work }", "out.ttl", "Turtle cannot hold named graphs.*TriG"),
        (r':w rdfs:label "a\u001Fb" .', "out.rdf", r"U\+001F.*example.org/w.*\.ttl"),
        (':w <http://example.org/245> "a" .', "out.rdf", r"property <http://example.org/245>.*\.ttl"),
        (':w rdf:li "a" .', "out.rdf", "cannot hold the property"),
    ],
)
def test_what_a_syntax_cannot_hold_is_refused(trig, name, message):
    with pytest.raises(OutputError, match=message):
        write(rows(trig), name)
