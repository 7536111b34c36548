"""Records that LC's converter would take for secondary Instances. They are invented."""

from pathlib import Path

import pytest
from rdflib import RDF, RDFS, Graph, Literal, URIRef

import reconcile
from reconcile.marc import stylesheet
from reconcile.marc.convert import convert_file
from tests.marc_records import book, fixed_field, needs_converter, record, save
from tests.reconcile.records import BF

pytestmark = needs_converter

BASE = "http://example.org/"
SPLIT = "958    $aSplitMARC"
SUBJECT = "650   0$aWhaling."


def instance_of(uri, opening=""):
    return f"758    {opening}$4{BF.instanceOf}$1{uri}"


def converted(*fields, base=BASE):
    convert_file(save("in.mrc", [book(1, "Typee", SUBJECT, *fields)]), "in.mrc", Path("out.nt"), base_uri=base)
    return Graph().parse("out.nt")


def entities(records, kind):
    mapping = reconcile.enrich(save("in.mrc", records), offline=True).mapping
    return mapping[mapping.kind == kind].uri.nunique()


@pytest.mark.parametrize(
    "fields",
    [
        [instance_of(f"{BASE}1#Work")],
        [f"758    $1{BASE}1#Instance", instance_of(f"{BASE}work/7")],
        [instance_of(f"https://proxy.example.net/?url={BASE}work/7")],
        [instance_of(f"{BASE}work/7"), "880  10$6245-01$a白鯨"],
        [SPLIT],
    ],
    ids=["own", "second", "within", "with 880", "958 alone"],
)
def test_record_keeps_its_work_and_headings(fields):
    graph, work = converted(*fields), URIRef(f"{BASE}1#Work")
    assert list(graph.subject_objects(BF.instanceOf)) == [(URIRef(f"{BASE}1#Instance"), work)]
    assert list(graph.objects(URIRef(f"{BASE}1#Instance"), RDF.type)) == [BF.Instance]
    assert list(graph.objects(work, BF.contribution / BF.agent / RDFS.label)) == [
        Literal("Melville, Herman, 1819-1891")
    ]
    assert list(graph.objects(work, BF.subject / RDFS.label)) == [Literal("Whaling")]


@pytest.mark.parametrize(
    ("base", "uri", "opening"),
    [
        (BASE, f"{BASE}work/7", ""),
        (BASE, f"{BASE}work/7", "$4http://rdaregistry.info/Elements/m/P30135"),
        (BASE, "https://other.example.net/7", ""),
        ("urn:library:", "urn:library:7", ""),
    ],
)
def test_758_is_kept_as_a_relation(base, uri, opening):
    graph = converted(instance_of(uri, opening), base=base)
    [relation] = graph.objects(URIRef(f"{base}1#Work"), BF.relation)
    assert (relation, BF.relationship, BF.instanceOf) in graph
    assert list(graph.objects(relation, BF.associatedResource)) == [URIRef(uri)]


@pytest.mark.parametrize("uri", [f"{BASE}work/7", f"{BASE}1#Work"])
def test_shared_758_does_not_merge_two_works(uri):
    assert entities([book(1, "Typee", instance_of(uri)), book(2, "Omoo", instance_of(uri))], "work") == 2


def test_a_piece_of_a_split_record_is_an_instance_of_that_records_work():
    pieces = [
        record(f"001  {n}-01", fixed_field(), "245  00$a[Electronic resource]", instance_of(f"{BASE}{n}#Work"), SPLIT)
        for n in (1, 2)
    ]
    assert entities([book(1, "Typee"), book(2, "Omoo"), *pieces], "work") == 2


def test_exported_marc_can_be_enriched_again():
    records = [book(1, "Typee", SUBJECT), book(2, "Typee"), book(3, "Omoo")]
    first = reconcile.enrich(save("in.mrc", records), output="out.ttl", provenance="notes.ttl", offline=True).mapping
    reconcile.export("out.ttl", "again.mrc", provenance="notes.ttl")
    second = reconcile.enrich("again.mrc", offline=True).mapping
    assert second.groupby("kind").uri.nunique().to_dict() == first.groupby("kind").uri.nunique().to_dict()


def test_inserting_uris_links_the_headings_and_leaves_the_758(cli, examples):
    path = save("in.mrk", [book(1, "Typee", instance_of(f"{BASE}work/7"))])
    cli("insert-uris", path, "--offline", "--authorities", examples / "authorities.ttl", "-o", "linked.mrk")
    linked = Path("linked.mrk").read_text(encoding="utf-8")
    assert "$0http://id.loc.gov/authorities/names/n79006936" in linked
    assert f"$4{BF.instanceOf}$1{BASE}work/7\n" in linked


def test_conversion_cached_by_an_earlier_revision_is_not_used(monkeypatch):
    records = [book(1, "Typee", instance_of(f"{BASE}work/7"))]
    with monkeypatch.context() as earlier:
        earlier.setattr(stylesheet, "_REVISION", 0)
        earlier.setattr(stylesheet, "hide_split_marks", lambda collection, base: None)
        assert entities(records, "person") == 0
    assert entities(records, "person") == 1
