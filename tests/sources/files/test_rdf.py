import bz2
import gzip
import lzma
from pathlib import Path

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.errors import InputError
from sources.files import rdf_text, rdf_turtle, rdf_xml
from sources.files.rdf import open_rdf, parse_rdf
from sources.files.rdf_repairs import repair_iri, repair_language

NAMESPACES = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://example.org/"'
SAID = '<http://example.org/w> <http://example.org/p> "Brontë"'


def xml(inside="<e:p>Brontë</e:p>"):
    return f'<rdf:RDF {NAMESPACES}>\n<rdf:Description rdf:about="w">\n{inside}\n</rdf:Description>\n</rdf:RDF>\n'


DOCUMENTS = {
    "Turtle": "@prefix e: <http://example.org/> .\n# it's \"odd\n<w> e:p 'Brontë' . # no line end",
    "N-Triples": f"{SAID} .\n",
    "RDF/XML": f'<?xml version="1.0" encoding="UTF-8"?>\n{xml()}',
    "JSON-LD": '{\n"@id": "w",\n"http://example.org/p": "Brontë", "undefined": 1\n}\n',
}


def parse(content, name="graph", context=None):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return list(parse_rdf(Path(name), context=context))


def texts(content):
    return [quad.object.value for quad in parse(content)]


@pytest.mark.parametrize("syntax", DOCUMENTS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: f"\n\n{text}".encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32-le"),
        lambda text: text.encode("utf-32-be"),
        lambda text: gzip.compress(text.encode("utf-16")),
        lambda text: bz2.compress(text.encode()),
        lambda text: lzma.compress(text.encode()),
    ],
)
def test_a_file_is_read_however_it_was_saved(syntax, save):
    assert list(map(str, parse(save(DOCUMENTS[syntax])))) == [SAID]


@pytest.mark.parametrize("syntax", DOCUMENTS)
@pytest.mark.parametrize("name", ["graph.xml", "graph.jsonld", "graph.nt", "graph.txt"])
def test_content_wins_over_a_misleading_name(syntax, name):
    assert list(map(str, parse(DOCUMENTS[syntax], name))) == [SAID]
    with open_rdf(Path(name)) as raw:
        assert raw.format.name == syntax


@pytest.mark.parametrize("name", ["graph.nt", "graph.ttl", "graph.nq", "graph"])
def test_a_file_may_begin_as_one_of_the_turtle_family_and_go_on_as_another(name):
    start = f"{SAID} .\n" * 300
    assert len(parse(f"{start}{SAID} <urn:g> .\n", name.replace("ttl", "nq"))) == 301
    assert len(parse(f"{start}{SAID} .\n", name)) == 301


def test_xml_is_read_in_the_encoding_that_it_declares():
    assert texts(f'<?xml version="1.0" encoding="ISO-8859-1"?>{xml()}'.encode("latin-1")) == ["Brontë"]
    assert texts(f'<?xml version="1.0" encoding="utf-16"?>{xml()}'.encode()) == ["Brontë"]


@pytest.mark.parametrize("size", [200, 201, 207, 1 << 20])
def test_text_is_exact_wherever_a_chunk_ends(size, monkeypatch):
    monkeypatch.setattr(rdf_text, "CHUNK_SIZE", size)
    element = "<e:p> a<!-- <b> -->b<![CDATA[<&>\r\n]]>c&#13;\r\n</e:p>"
    assert texts(xml(element * 60)) == [" ab<&>\nc\r\n"] * 60
    statement = '<w> <p> """a "b" <c\n# d""", "", \'e " f\', < urn:g h > . # it\'s <i\n'
    assert texts(statement * 60) == ['a "b" <c\n# d', "", 'e " f', "urn:g%20h"] * 60


def test_documents_in_an_envelope_keep_their_blank_nodes_apart():
    record = (
        '<record><id>1</id><rdf:RDF><rdf:Description rdf:nodeID="b"><e:p>a</e:p></rdf:Description></rdf:RDF></record>'
    )
    quads = parse(f"<bib>\n<records {NAMESPACES}>{record * 2}</records></bib>")
    assert len({quad.subject for quad in quads}) == 2


def test_json_lines_keep_their_blank_nodes_apart():
    assert len({quad.subject for quad in parse('{"@id": "_:b", "urn:p": 1}\n\n' * 2)}) == 2


def test_entities_may_name_namespaces():
    document = "<!DOCTYPE rdf:RDF [<!ENTITY e 'urn:e:'>]>" + xml('<e:p rdf:resource="&e;a"/><e:p>&e;&lt;</e:p>')
    assert texts(document) == ["urn:e:a", "urn:e:<"]


def test_a_local_context_stands_in_for_a_remote_one():
    Path("context.json").write_text('{"@context": {"p": "http://example.org/p"}}', encoding="utf-8-sig")
    for context in ('"c.jsonld"', '["c.jsonld", {"q": "urn:q"}]', '{"@import": "c.jsonld"}'):
        document = f'{{"@id": "w", "p": "Brontë", "@context": {context}}}'
        assert list(map(str, parse(document, context=Path("context.json")))) == [SAID]
        with pytest.raises(InputError, match=r"c\.jsonld.*never fetched.*--context FILE"):
            parse(document)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", ": the file is empty"),
        (b"\xef\xbb\xbf \r\n", ": the file is empty"),
        ("<!DOCTYPE html><html><body>Sign in", r": this is a web page \(HTML\)"),
        ("<html>\n<head>", r": this is a web page \(HTML\)"),
        ("00714cam a2200205 a 4500001", ": this is MARC.*convert"),
        ("<collection><record><leader>00714cam</leader></record></collection>", ": this is MARC"),
        ('[{"leader": "00714cam", "fields": []}]', ": this is MARC"),
        ("<mods><titleInfo/></mods>", r": this is XML \(<mods>\), but not RDF"),
        ("uri,label\r\nurn:a,Whales", ": this is a table"),
        (b"PK\x03\x04\x14\0", ": this is a ZIP"),
        (f'{SAID} .\n<w> <p> "a .\n<w> <p> "b .\n', ", line 2: a string is never closed"),
        (f'{SAID} .\n<w> <p> """a .\n\n', ", line 2: a string is never closed"),
        (f"{SAID} .\n<w> <p> <a .\n<w> <p> <b> .\n", ", line 2: an IRI is never closed"),
        (f"{SAID} .\n<w> <p> <a>", ", line 2: .*cut short"),
        (f"{SAID} .\n<w> e:p <a> .", r", line 2: this is not valid Turtle \(.*e:"),
        (f"<w> a <b> .\n{SAID} .".encode("cp1252"), ", line 2: the text is not UTF-8"),
        (f"<w> a <b> .\n{SAID} .".encode("utf-16")[:-1], ", line 2: this is not UTF-16"),
        ("<w> <p>\n<<( <a> <b> <c> )>> .", ", line 2: .*RDF 1.2"),
        (xml().removesuffix("</rdf:RDF>\n"), ", line 5: .*cut short"),
        (xml("<e:p>a & b</e:p>"), ", line 3: the XML is not well formed"),
        (xml("<!--\n-->\n<e:p><e:A/><e:B/></e:p>"), ", line 5: this is not valid RDF/XML"),
        (xml("<f:p>a</f:p>"), ", line 3: this is not valid RDF/XML"),
        (xml() * 2, ", line 6: more follows the end"),
        (gzip.compress(xml().encode(), mtime=0)[:-12], ": the archive ends too early"),
        ('<!DOCTYPE r [<!ENTITY a SYSTEM "other.txt">]>' + xml("<e:p>&a;</e:p>"), ", line 1: .*never fetched"),
        ('<!DOCTYPE r SYSTEM "other.dtd">' + xml("<e:p>&a;</e:p>"), ", line 3: .*never fetched"),
        ('<!DOCTYPE r [<!ENTITY a "a"><!ENTITY b "&a;&a;">]>' + xml(), ", line 1: .*fill the memory"),
        (f'<!DOCTYPE r [<!ENTITY a "{"a" * 999}">]>' + xml(f"<e:p>{'&a;' * 5000}</e:p>"), ", line 3: .*the memory"),
        ('{\n"@id": "w",\n"urn:p": [', ", line 3: .*cut short"),
        ('{"@id": "w"}\n{"@id": "x"}\n{"@id": ', ", line 3: .*cut short"),
        ('{"urn:p":' * 5000 + "1" + "}" * 5000, ": .*more than 200 levels"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(content, message):
    with pytest.raises(InputError, match=f"^graph{message}"):
        parse(content)


@pytest.mark.parametrize("content", [f'<w> <p> "{"a " * 2000}" .', xml(f"<e:p>{'a' * 4000}</e:p>")], ids=["ttl", "xml"])
def test_a_value_past_the_limit_is_refused(content, monkeypatch):
    monkeypatch.setattr(rdf_text, "CHUNK_SIZE", 500)
    for module in (rdf_turtle, rdf_xml):
        monkeypatch.setattr(module, "LONGEST_TERM", 1000)
    with pytest.raises(InputError, match="longer than the limit"):
        parse(content)


def test_deep_turtle_and_xml_need_no_limit():
    assert len(parse("<w> <p> " + "[ <p> " * 20_000 + "1" + "]" * 20_000 + ".")) == 20_001
    assert len(parse(xml('<e:p rdf:parseType="Resource">' * 5000 + "</e:p>" * 5000))) == 5000


@given(
    st.sampled_from(["", "http://", "urn:", " http://a/", "//", "a:/"]),
    st.text("a1:/?#[]@%. \n\\é\ue000\xa0") | st.text(),
)
def test_any_text_becomes_a_valid_iri_and_stays_so(start, text):
    repaired = repair_iri(start + text)
    assert repair_iri(ox.NamedNode(repaired).value) == repaired


@given(st.text("aZ1-_ x") | st.text())
def test_any_language_tag_becomes_valid_or_none(tag):
    repaired = repair_language(tag)
    assert (ox.Literal("", language=repaired or None).language or "") == repair_language(repaired) == repaired
