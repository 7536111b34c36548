import re

import pytest
import rdflib
from rdflib.compare import isomorphic

from tests.reconcile.web.serving import HOSTILE, MELVILLE, uri_of


@pytest.mark.parametrize(
    ("words", "label"),
    [
        ("herman melville", "Melville, Herman, 1819-1891"),
        ("MELVILLE, H.", "Melville, Herman, 1819-1891"),
        ("melv", "Melville, Herman, 1819-1891"),
        ("hermann mellville", "Melville, Herman, 1819-1891"),
        ("n 79-6936", "Melville, Herman, 1819-1891"),
        ("Марк Твен", "Twain, Mark, 1835-1910"),
        ("نجيب محفوظ", "محفوظ، نجيب"),
        ("dvorak", f"Dvořák, {HOSTILE}"),
    ],
)
def test_search_forgives_order_accents_and_slips(client, words, label):
    assert client.get("/api/search", params={"q": words}).json()["results"][0]["title"] == label


def test_a_facet_narrows_the_hits_and_still_counts_its_other_values(client):
    everything = client.get("/api/search?q=verne").json()
    persons = client.get("/api/search?q=verne&kind=person").json()
    assert [hit["kind"] for hit in persons["results"]] == ["Person"]
    assert persons["facets"]["kind"] == everything["facets"]["kind"]
    assert client.get("/api/search?q=verne&language=xyz").json()["total"] == 0


def test_pages_of_hits_do_not_overlap(client):
    first, second, both = (
        client.get(f"/api/search?{paging}").json()["results"] for paging in ("limit=3", "limit=3&offset=3", "limit=6")
    )
    assert first + second == both


def test_an_agent_has_every_form_its_links_and_its_works(client):
    agent = client.get("/api/entity", params={"uri": MELVILLE}).json()
    assert {"Melville, Herman", "Melville, H. (Herman), 1819-1891"} <= {form["label"] for form in agent["forms"]}
    assert "http://viaf.org/viaf/27068555" in [link["uri"] for link in agent["links"]]
    assert any("Moby" in work["title"] for work in agent["works"])


def test_every_entity_and_record_has_a_page_on_which_text_stays_text(client, portal):
    index = portal.snapshot.index
    addresses = [*map(index.href, range(len(index.entities))), "/", "/?q=" + HOSTILE, "/api", "/sparql"]
    addresses += [f"/edit?uri=javascript:alert(2)&q={HOSTILE}", "/reconcile/preview?id=javascript:alert(2)"]
    addresses += [id.href for id in index.records if id.number in ("01", "9&0/")]
    pages = [client.get(address) for address in addresses]
    assert {page.status_code for page in pages} == {200}
    assert sum("&lt;script&gt;" in page.text for page in pages) >= 6
    for page in pages:
        assert HOSTILE not in page.text and '" onfocus="' not in page.text
        assert all(re.match("[/?#]|https?://", link) for link in re.findall(r'href="([^"]*)"', page.text))
        assert all(source.startswith("/static/") for source in re.findall(r'src="([^"]*)"', page.text))


def test_an_entity_answers_in_the_syntax_that_is_asked_for(client):
    def graph(accept, syntax):
        reply = client.get("/entity", params={"uri": MELVILLE}, headers={"Accept": accept})
        assert reply.headers["vary"] == "Accept" and reply.headers["access-control-allow-origin"] == "*"
        return rdflib.Graph().parse(data=reply.text, format=syntax)

    turtle = graph("text/html;q=0.2, text/turtle", "turtle")
    assert str(turtle.value(rdflib.URIRef(MELVILLE), rdflib.RDFS.label)) == "Melville, Herman, 1819-1891"
    for other in (("application/ld+json", "json-ld"), ("application/n-triples", "nt"), ("application/rdf+xml", "xml")):
        assert isomorphic(turtle, graph(*other))


def test_a_literal_keeps_its_form(client):
    assert '"01"' in client.get("/entity", params={"uri": "http://example.org/90#Work", "format": "jsonld"}).text


def test_a_minted_uri_is_its_own_path_and_a_replaced_one_redirects(client):
    assert "Jewett" in client.get(uri_of(client, "jewett").removeprefix("http://example.org")).text
    moved = client.get("/entity", params={"uri": "http://example.org/02#Agent100"})
    assert moved.history[0].status_code == 301 and moved.url.params["uri"] == MELVILLE
    assert client.get("/agent/nobody").status_code == 404


def test_compare_marks_and_explains_each_change(client, portal):
    [id] = (id for id in portal.snapshot.index.records if id.number == "02")
    page = client.get(id.href).text
    for explanation in (
        "Linked to LC n79006936", "Kept as an alternative label", "Now points to the shared entity",
        "Kept in the provenance", "Moved to this record&#39;s Instance", "The same in another authority file",
    ):  # fmt: skip
        assert explanation in page
    assert re.search(r'class="same">\s*<th scope="row">bf:language', page)


@pytest.mark.parametrize("address", ["/?page=0", "/api/search?limit=x", "/entity", "/review?at=-1"])
def test_a_bad_parameter_is_explained(client, address):
    reply = client.get(address, headers={"Accept": "*/*"})
    assert reply.status_code == 400 and reply.json()["message"]
