"""Subjects, genres and places through `enrich`, and the order of an index and the services. All data is synthetic."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from rdflib import RDFS, Literal, URIRef
from rdflib.compare import isomorphic

import reconcile
from sources.index.building import build_index
from tests.reconcile.records import BF, MADS, PREFIXES, Book, catalogue
from tests.sources.index import samples
from tests.sources.index.samples import lc_uri, lccn, mads_line, write

SUBDIVISIONS = "http://id.loc.gov/authorities/subjects/collection_Subdivisions"
WHALING, HISTORY, AS_SUBDIVISION, ALPS, WHOLE, OLD, HUMOR = (f"sh9999000{number}" for number in range(1, 8))
SEA_STORIES = "gf9999000001"
SUBJECTS = (
    mads_line(WHALING, "Whaling", "Topic", ["Whale fisheries"])
    + mads_line(HISTORY, "History", "Topic", ["Annals"])
    + mads_line(AS_SUBDIVISION, "History", "Topic", isMemberOfMADSCollection=SUBDIVISIONS)
    + mads_line(ALPS, "Alps", "Geographic")
    + mads_line(WHOLE, "Whaling--Fiction", "ComplexSubject")
    + mads_line(OLD, "Whalery", "DeprecatedAuthority", useInstead=lc_uri(WHALING))
    + mads_line(HUMOR, "Humor", "Topic")
    + mads_line(SEA_STORIES, "Sea fiction", "GenreForm", ["Sea stories"])
)
NAMES = (
    mads_line(1, "Myanmar", "Geographic", ["Burma"])
    + mads_line(2, "Alpine Preservation Society", "CorporateName", ["ALPS", "Whaling"])
    + mads_line(3, "Texas", "Geographic", ["Tex."])
    + mads_line(4, "Paris (Tex.)", "Geographic")
    + mads_line(5, "Delaware", "Geographic")
    + mads_line(6, "Quill, Ada, 1901-1980")
    + mads_line(7, "Reed, Bo", isMemberOfMADSCollection="http://id.loc.gov/collection_NamesUndifferentiated")
)
LISTED = """; madsrdf:componentList ( [ a madsrdf:Topic ; madsrdf:authoritativeLabel "Whaling" ]
    [ a madsrdf:Topic ; madsrdf:authoritativeLabel "History." ] )"""
# Each heading with the authority that it must get.
HEADINGS = [
    ("Topic", "Whaling.", "lcsh", WHALING),
    ("Topic", "Whale fisheries", "lcsh", WHALING),
    ("Topic", "Whalery", "lcsh", WHALING),
    ("Topic", "History", "lcsh", HISTORY),
    ("Topic", "Whaling -- Fiction.", "lcsh", WHOLE),
    ("Topic", "Whaling", "mesh", None),
    ("Topic", "Whaling", "", None),
    ("Topic", "Sea stories", "lcsh", None),
    ("Topic", "Sail boats", "boats", "https://terms.example.org/boats/1"),
    ("Topic", "Sailboats", "lcsh", None),
    ("GenreForm", "Sea stories.", "lcgft", SEA_STORIES),
    ("GenreForm", "Whaling", "lcgft", None),
    ("Place", "Burma", "lcsh", lccn(1)),
    ("Place", "Alps", "lcsh", ALPS),
    ("Topic", "Alps", "lcsh", ALPS),
    ("Place", "Paris", "lcsh", None),
]
DIVIDED = {
    "Whaling--History": [WHALING, AS_SUBDIVISION],
    "Whaling--Humor": [WHALING, HUMOR],
    "Whaling--Annals": [WHALING, None],
    "Burma--History--1900-1999": [lccn(1), AS_SUBDIVISION, None],
    "Whaling--Delaware": [WHALING, lccn(5)],
    "Whaling--Texas--Paris--History": [WHALING, lccn(3), lccn(4), AS_SUBDIVISION],
    "Whaling--Texas--Delaware": [WHALING, lccn(3), None],
    "Quill, Ada, 1901-1980--History": [lccn(6), AS_SUBDIVISION],
    "Reed, Bo--History": [None, AS_SUBDIVISION],
}


def heading(name, type, label, scheme="lcsh", more=""):
    source = f'; bf:source [ bf:code "{scheme}" ]' if scheme else ""
    return f':w a bf:Work ; bf:subject :{name} . :{name} a bf:{type} ; rdfs:label "{label}" {source} {more} .\n'


def enrich(turtle, folder=Path(), **options):
    files = [write(text, folder / name) for name, text in (("n", NAMES), ("s", SUBJECTS), ("b", samples.SKOS))]
    options = {"authorities": files, "offline": True, "workspace": folder / "workspace", **options}
    return reconcile.enrich(write(PREFIXES + turtle, folder / "in.ttl"), **options)


def components(graph, label):
    [parts] = graph.objects(graph.value(None, RDFS.label, Literal(label), any=False), MADS.componentList)
    return [graph.value(part, MADS.isIdentifiedByAuthority, any=False) for part in graph.items(parts)]


def uris(*tokens):
    return [token and URIRef(lc_uri(token)) for token in tokens]


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    turtle = [heading(f"h{at}", *case[:3]) for at, case in enumerate(HEADINGS)]
    turtle += [heading(f"d{at}", "Topic", label) for at, label in enumerate(DIVIDED)]
    return enrich("".join(turtle), tmp_path_factory.mktemp("subjects"))


@pytest.mark.parametrize("case", HEADINGS, ids=lambda case: " ".join(case[:3]))
def test_a_heading_links_by_its_label_within_its_scheme(result, case):
    row = result.mapping.set_index("local_uri").loc[f"http://example.org/h{HEADINGS.index(case)}"]
    token = case[3] or ""
    assert row.authority_uris == (lc_uri(token) if token.isalnum() else token)
    assert row.uri == row.authority_uris or not token


@pytest.mark.parametrize("label", DIVIDED)
def test_a_subdivided_heading_stays_whole_and_its_parts_are_linked(result, label):
    assert components(result.graph, label) == uris(*DIVIDED[label])
    assert result.mapping.set_index("label").loc[label].status == "unmatched"


@pytest.mark.parametrize("lists", [("", ""), (LISTED, ""), (LISTED, LISTED)], ids=["none", "one", "both"])
def test_merged_headings_have_one_list_however_often_they_are_enriched(lists):
    first = enrich("".join(heading(f"d{at}", "Topic", "Whaling--History", more=one) for at, one in enumerate(lists)))
    assert components(first.graph, "Whaling--History") == uris(WHALING, AS_SUBDIVISION)
    assert isomorphic(reconcile.enrich(first.graph, authorities=["n", "s", "b"], offline=True).graph, first.graph)


def test_subdivisions_are_read_from_a_marc_key():
    key = '; bflc:marcKey "650  0 $a Whaling $z Texas."'
    assert components(enrich(heading("d", "Topic", "Whaling Texas.", more=key)).graph, "Whaling Texas.") == uris(
        WHALING, lccn(3)
    )


def test_a_place_and_its_government_both_keep_their_authority():
    author = ':w bf:contribution [ bf:agent :a ] . :a a bf:Jurisdiction ; rdfs:label "Myanmar" .'
    graph = enrich(heading("p", "Place", "Myanmar") + author).graph
    government = URIRef(f"http://id.loc.gov/rwo/agents/{lccn(1)}")
    assert list(graph.objects(government, MADS.isIdentifiedByAuthority)) == uris(lccn(1))
    assert list(graph.objects(None, BF.subject)) == uris(lccn(1))


def test_a_childrens_heading_is_not_lcsh():
    also = "; madsrdf:isMemberOfMADSScheme <http://id.loc.gov/authorities/subjects>"
    mapping = enrich(heading("h", "Topic", "Whaling", "lcshac", also)).mapping
    assert list(mapping.status) == ["unmatched"]


@pytest.fixture
def asked(monkeypatch):
    """The queries put to a synthetic id.loc.gov that knows "History", as a heading and as a subdivision."""
    queries = []
    hits = [
        {"uri": lc_uri(token), "aLabel": "History", "more": {"rdftypes": ["Topic"], "collections": collections}}
        for token, collections in ((HISTORY, []), (AS_SUBDIVISION, [SUBDIVISIONS]))
    ]

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            queries.extend(parse_qs(urlsplit(self.path).query).get("q", [self.path]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps({"hits": hits if queries[-1] == "History" else []}).encode())

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        monkeypatch.setenv("BF_RECONCILE_LOC_URL", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield queries
        server.shutdown()


def test_subjects_link_at_id_loc_gov_too(asked):
    turtle = heading("h", "Topic", "History") + heading("d", "Topic", "Tulips--History")
    result = enrich(turtle, authorities=[], offline=False, sources="loc", link="subjects")
    assert result.mapping.set_index("label").loc["History"].uri == lc_uri(HISTORY)
    assert components(result.graph, "Tulips--History") == uris(None, AS_SUBDIVISION)


def test_the_index_goes_first_and_the_services_get_the_remainder(asked):
    build_index([write(NAMES), write(samples.VIAF_LINKS.replace(lccn(1), lccn(6)), "links")], Path("names.idx"))
    graph = catalogue([Book("$aQuill, Ada,$d1901-1980.", "Salt roads"), Book("$aUnindexed, Una.", "Tides")])
    mapping = reconcile.enrich(graph, authorities="names.idx", sources="loc").mapping.set_index("label")
    assert "http://viaf.org/viaf/901" in mapping.loc["Quill, Ada, 1901-1980"].authority_uris.split()
    assert asked and all("unindexed" in query.lower() for query in asked)


def test_namesakes_in_the_index_make_a_name_too_common_to_merge_on():
    graph = catalogue([Book("$aSzalonek, Wiesława.", "Salt roads"), Book("$aSzalonek, Wiesława.", "Tides", "pol")])
    namesakes = write("".join(mads_line(year, f"Szalonek, Wiesława, {year}-") for year in (1920, 1940, 1960)))

    def persons(**options):
        return reconcile.enrich(graph, offline=True, **options).mapping.query("kind == 'person'").uri.nunique()

    assert (persons(), persons(authorities=namesakes)) == (1, 2)
