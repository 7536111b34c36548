import html
import re
from contextlib import closing
from pathlib import Path

import pyarrow.parquet as pq
import pytest
import rdflib

from reconcile.web.browse.series_statements import split_statement
from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from tests.reconcile.web.reading_room import BASE
from tests.reconcile.web.serving import client_of, uri_of

TURTLE = {"Accept": "text/turtle"}


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.text.partition("<main")[2])).split())


def described(reader, words, **filters):
    return reader.get("/api/entity", params={"uri": uri_of(reader, words, **filters)}).json()


def served_graph(cli, turtle):
    """Enrich and serve some Turtle, in the current folder."""
    prefixes = "@prefix bf: <http://id.loc.gov/ontologies/bibframe/> . @prefix : <http://example.org/> .\n"
    prefixes += "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
    prefixes += "@prefix bflc: <http://id.loc.gov/ontologies/bflc/> .\n"
    prefixes += "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
    Path("in.ttl").write_text(prefixes + turtle, "utf-8")
    assert cli("enrich", "in.ttl", "--offline", "-o", "out.ttl").code == 0
    return closing(Portal(ServedFolder(Path(".bf-reconcile"))))


def work(number, title, more=""):
    return f"""<http://example.org/{number}#Work> a bf:Work ; bf:title [ bf:mainTitle "{title}" ] ; {more}
        bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; rdf:value "{number}" ] ] .\n"""


def test_what_a_record_only_points_to_is_no_edition(reader):
    tides = described(reader, "tides of the estuary")
    [edition] = tides["instances"]
    holdings = reader.get("/api/entity", params={"uri": edition["uri"]}).json()["holdings"]
    assert [copy["record"] for copy in holdings] == ["n1", "s1"]
    assert "1 edition · 2 libraries" in text_of(reader.get("/entity", params={"uri": tides["uri"]}))


def test_each_described_instance_of_one_work_is_an_edition(cli):
    instances = "".join(
        f""":{name} a bf:Instance ; bf:instanceOf <http://example.org/1#Work> ;
            bf:title [ bf:mainTitle "Tides" ] {more} . """
        for name, more in (
            ("a", '; bf:provisionActivity [ bf:date "1990" ]'),
            ("b", '; bf:provisionActivity [ bf:date "2001" ]'),
            ("c", ""),
        )
    )
    with served_graph(cli, work(1, "Tides") + instances) as portal:
        editions = described(client_of(portal), "tides")["instances"]
    assert [edition["description"] for edition in editions] == ["2001", "1990"]


def test_a_series_is_in_volume_order_and_a_traced_statement_is_no_second_series(reader):
    [series] = described(reader, "tides of the estuary")["series"]
    page = text_of(reader.get(series["href"]))
    assert re.search("no. 2 The X.Y.Z. letters .* IX Über Brücken .* v. 12 Tides of the estuary", page)
    assert "3 works · ISSN 0317-8471" in page
    assert "v. 12 Tides" in text_of(reader.get("/entity", params={"uri": series["uri"]}))
    assert "40 The X.Y.Z. letters" in text_of(reader.get("/series?title=pocket+post"))
    assert reader.get("/series?title=nothing").status_code == 404


def test_an_older_converters_series_have_their_volumes(cli):
    heading = 'bf:hasSeries [ a bf:Hub ; bf:title [ bf:mainTitle "Gulls" ; bflc:title30MarcKey "830 0$aGulls$v10" ] ] ;'
    statement = ':i a bf:Instance ; bf:instanceOf <http://example.org/2#Work> ; bf:title [ bf:mainTitle "Terns" ] ;'
    graph = work(1, "Skuas", heading) + work(2, "Terns") + statement + ' bf:seriesStatement "Gulls 9" .'
    with served_graph(cli, graph) as portal:
        assert re.search("9 Terns .* 10 Skuas", text_of(client_of(portal).get("/series?title=Gulls")))


@pytest.mark.parametrize(
    ("statement", "volume"),
    [("Gulls ; no. 4.", "no. 4"), ("Gulls, nr 4", "nr 4"), ("Gulls [4]", "[4]"), ("Gulls 99-0184541-6", "")],
)
def test_a_statement_is_split_into_title_and_volume(statement, volume):
    assert split_statement(statement) == ("Gulls", volume)


def test_a_subject_has_its_works_in_every_vocabulary(reader):
    subject, genre = described(reader, "tides of the estuary")["subjects"]
    about = reader.get("/api/entity", params={"uri": subject["uri"]}).json()["about"]
    assert [card["title"] for card in about] == ["Tides of the estuary", "Tides"]
    assert subject["description"] == "2 works" and genre["title"] == "Fiction"
    for words in "Quill, Ada, 1931-2004", "Beowulf":
        [other] = (card for card in described(reader, "estuaire")["subjects"] if card["title"] == words)
        assert re.search("Works about.* L'estuaire", text_of(reader.get(other["href"])))


def test_a_person_has_publishers_subjects_co_authors_and_a_timeline(reader):
    page = reader.get("/entity", params={"uri": uri_of(reader, "ada quill")})
    for shown in (
        "2 dated editions", "Okonedo, Bertram, 1948- writer of preface · 1 work", "Salt marsh ecology--England 1",
        "Harbour Press 1", "Gull Books 1",
    ):  # fmt: skip
        assert shown in text_of(page)
    [bar] = re.findall(r'href="([^"]*)" title="1975: 1 edition"', page.text)
    assert "1 result Work The X.Y.Z. letters" in text_of(reader.get(html.unescape(bar)))


def test_a_title_is_shown_in_its_own_script_and_romanised(reader):
    found = described(reader, "madinah")
    assert found["own_script"] == found["instances"][0]["own_script"] == "المدينة البعيدة : رواية"
    assert "المدينة البعيدة : رواية al-Madīnah al-baʻīdah" in text_of(reader.get("/?q=madinah"))


def test_a_record_is_shown_alone_though_it_shares_a_uri(reader):
    def page(library, id):
        # The heading and the reason of a section name the shared entity, and its partner in the merge.
        reply = reader.get("/record", params={"library": library, "id": id})
        return "".join(re.findall(r'<th scope="row">[^<]*</th>\s*<td>(.*?)</td>', reply.text, re.DOTALL))

    arabic, english, swedish = page("north", "n 4/a"), page("north", "n9"), page("north", "n3")
    assert "Ḥaddād, Samīr" in arabic and "حداد" in arabic and "Sameer" not in arabic
    assert "Haddad, Sameer" in english and "Samīr" not in english and "حداد" not in english
    assert "Slussen" in swedish and "English" not in swedish and "south/s2" not in swedish
    assert "north/n3" not in page("south", "s2")


def test_a_records_own_metadata_is_shown_to_move_to_its_instance(reader):
    page = reader.get("/record?library=north&id=n1").text.partition("</section>")[0]
    rows = re.findall(r'<th scope="row">bf:adminMetadata</th>.*?</tr>', page, re.DOTALL)
    assert rows and all("Moved to this record&#39;s Instance" in row for row in rows)


def test_without_marc_what_cannot_be_told_apart_is_not_shown_as_the_records_own(cli):
    hub = "<http://www.wikidata.org/entity/Q880078>"
    graph = "".join(
        work(number, title, f"bf:expressionOf {hub} ;")
        + f"""{hub} a bf:Hub ; bf:title [ bf:mainTitle "Slussen. {title}" ] ;
            bf:contribution [ bf:agent <http://example.org/{number}#Agent240> ] .
        <http://example.org/{number}#Agent240> a bf:Person ; rdfs:label "Lindqvist, Ebba" ."""
        for number, title in ((1, "Swedish"), (2, "English"))
    )
    with served_graph(cli, graph) as portal:
        page = text_of(client_of(portal).get("/record?library=in.ttl&id=1"))
    assert "example.org/1#Agent240" in page and "example.org/2#" not in page
    assert "does not say which of them made 2 further statements" in page


def test_every_published_uri_answers_as_a_page_and_in_rdf(reader, reading_room):
    graph = " ".join(map(str, pq.read_table(reading_room.snapshot.index.served.graph).to_pylist()))
    uris = sorted(set(re.findall(rf"<({re.escape(BASE)}[^>]*)>", graph)))
    assert {"agent", "member", "holding", "record", "graph"} <= {uri.split("/")[4] for uri in uris}
    for address in {uri.partition("#")[0] for uri in uris}:
        path = address.removeprefix("https://id.example.org")
        assert reader.get(path).status_code == 200, path
        reply = reader.get(path, headers=TURTLE)
        assert reply.headers["content-type"].startswith("text/turtle") and reply.text, path
    assert reader.get("/data/holding/north/nothing").status_code == 404


def test_libraries_holdings_and_records_have_pages_of_their_own(reader):
    assert "South Library 4 records of 3 works" in text_of(reader.get("/data/member/south"))
    assert "Held by North Library · Record n 4/a" in text_of(reader.get("/data/holding/north/n%204%2Fa"))
    assert reader.get("/data/record/north/n1").url.params["id"] == "n1"
    holding = rdflib.Graph().parse(data=reader.get("/holding/north/n1", headers=TURTLE).text, format="turtle")
    assert rdflib.URIRef(f"{BASE}member/north") in set(holding.objects())


def test_every_address_in_the_manifest_answers(reader):
    manifest = reader.get("/reconcile").json()
    services = [*manifest["suggest"].values(), manifest["extend"]["propose_properties"]]
    ids = uri_of(reader, "quill"), uri_of(reader, "ebb flow"), manifest["defaultTypes"][0]["id"], "birth"
    addresses = [service["service_url"] + service["service_path"] for service in services]
    addresses += [manifest[what]["url"].replace("{{id}}", id) for what in ("view", "preview") for id in ids]
    addresses += [space := manifest["identifierSpace"].removeprefix("https://id.example.org")]
    assert {reader.get(address).status_code for address in addresses} == {200}
    assert "sparqlEndpoint" in reader.get(space, headers=TURTLE).text
    assert "sparqlEndpoint" in reader.get("/", headers=TURTLE).text
