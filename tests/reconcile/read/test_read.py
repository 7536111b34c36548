import pickle
from pathlib import Path

import pytest

from clustering.errors import InputError
from reconcile.rdf.syntax import Syntax
from reconcile.read import rdf_file as read
from reconcile.read.rdf_file import read_file
from sources.files.rdf import parse_rdf
from tests.reconcile.rdf.graphs import HEADER, canonical, rows, rows_of, stored_rows

XML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:bf="http://id.loc.gov/ontologies/bibframe/"><bf:Work rdf:about="#w">{}</bf:Work></rdf:RDF>"""


def read_text(text, name="graph.ttl", context=None):
    Path(name).write_text(text, encoding="utf-8")
    return read_file(Path(name), name, Path("workspace"), context)


def test_terms_are_split_whatever_a_literal_holds(monkeypatch):
    monkeypatch.setattr(read, "BATCH_SIZE", 2)
    trig = r"""
        :w a bf:Work ; bf:code "a <urn:g>", "b _:g", "c .\n", "\"@x y", "d e"@en, "0 1"^^xsd:int ; bf:note _:n .
        :g { :w bf:code "f g", "h\" <urn:i>"@en ; bf:note _:n } _:n { _:n bf:code 1 }"""
    found = read_text(HEADER + trig)
    assert canonical(stored_rows(found)) == canonical(rows(trig))
    assert (found.syntax, found.count, found.named_graphs) == (Syntax.TRIG, 12, True)
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        ('<bf:p rdf:resource=" http://a.example/b c "/>', "<http://a.example/b%20c>"),
        ('<bf:p rdf:resource="urn:a&gt; b\\&#10;&quot;c"/>', "<urn:a%3E%20b%5C%0A%22c>"),
        ('<bf:p rdf:resource="http://a.example/%zz#b#c"/>', "<http://a.example/%25zz#b%23c>"),
        ('<bf:p xml:lang="en US">a</bf:p>', '"a"@en-us'),
        ('<bf:p xml:lang="">a</bf:p>', '"a"'),
        ('<bf:p rdf:datatype="urn:a b">a</bf:p>', '"a"^^<urn:a%20b>'),
    ],
)
def test_a_repair_leaves_blank_nodes_joined(inside, expected, monkeypatch):
    monkeypatch.setattr(read, "BATCH_SIZE", 2)
    node = f'<bf:q><bf:Note rdf:nodeID="n.1"><bf:code>1</bf:code>{inside}</bf:Note></bf:q><bf:r rdf:nodeID="n.1"/>'
    table = stored_rows(read_text(XML.format(node), "graph.rdf"))
    assert expected in [row[2] for row in table]
    assert len({term for row in table for term in row if term.startswith("_:")}) == 1
    assert canonical(table) == canonical(rows_of(parse_rdf(Path("graph.rdf"))))


def test_two_files_share_no_blank_node():
    first, second = (stored_rows(read_text(f"{HEADER} _:b1 a bf:{kind} .")) for kind in ("Work", "Hub"))
    assert first[0][0] != second[0][0]


def test_the_same_content_is_not_parsed_twice():
    first = read_text(f"{HEADER} [] a bf:Work .")
    second = read_text(f"{HEADER} [] a bf:Work .", "copy.trig")
    assert (first.path, first.count, second.syntax) == (second.path, second.count, Syntax.TRIG)
    label = stored_rows(first)[0][0]
    assert stored_rows(read_text(f"{HEADER} [] a bf:Work ."))[0][0] == label


def test_a_damaged_table_is_made_again():
    read_text(f"{HEADER} :w a bf:Work .").path.write_bytes(b"PAR1")
    assert len(stored_rows(read_text(f"{HEADER} :w a bf:Work ."))) == 1


def test_a_changed_context_is_a_new_table():
    context, tables = Path("context.jsonld"), []
    for name in ("code", "note"):
        context.write_text(f'{{"@context": {{"p": "http://id.loc.gov/ontologies/bibframe/{name}"}}}}')
        tables += stored_rows(read_text('{"@context": "c.jsonld", "@id": "w", "p": "a"}', "graph.json", context))
    assert [row[1][-5:-1] for row in tables] == ["code", "note"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":w a <http://bibframe.org/vocab/Work> .", "BIBFRAME 1.0"),
        (":w a <https://id.loc.gov/ontologies/bibframe/Work> .", "begins with https"),
        (':w skos:prefLabel "Whales" .', "no BIBFRAME.*--authorities"),
        ("# nothing yet", "no RDF statements"),
        (':w a bf:Work {| bf:source "x" |} .', "RDF 1.2"),
        (':w bf:code "a"@ar--rtl .', "RDF 1.2"),
        (":w a bf:Work ; bf:code", "line 2.*cut short"),
    ],
)
def test_what_is_not_bibframe_is_refused_and_not_kept(text, message):
    with pytest.raises(InputError, match=f"^graph.ttl.*{message}"):
        read_text(HEADER + text)
    assert not list(Path("workspace").iterdir())


def test_every_producers_file_is_read_or_truly_refused(shared, tmp_path):
    refusals = {
        "bibframe1": "BIBFRAME 1.0",
        "folio-native": "BIBFRAME Lite",
        "libris-graph": "no BIBFRAME",
        "libris-re": "--context FILE",
    }
    for path in (shared / "samples/dialects").iterdir():
        if message := next((message for start, message in refusals.items() if path.name.startswith(start)), None):
            with pytest.raises(InputError, match=message):
                read_file(path, path.name, tmp_path)
        else:
            assert len(canonical(stored_rows(read_file(path, path.name, tmp_path)))) > 20
