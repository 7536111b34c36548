"""`export`, and the mapping as Parquet and SSSOM. The records are invented."""

import csv
from pathlib import Path

import pandas as pd
import pytest
from lxml import etree
from rdflib import OWL, RDF, RDFS, Graph, Literal, URIRef

import reconcile
from sources.files.marc.mnemonic import to_mnemonic
from tests.marc_records import book, needs_converter, read_marc, save
from tests.reconcile.records import BF, PREFIXES, Book, catalogue

MELVILLE = URIRef("http://id.loc.gov/rwo/agents/n79006936")
DATED = "$aMelville, Herman,$d1819-1891."
TITLE = "Typee, a peep at Polynesian life"
NOVELS = "http://id.loc.gov/authorities/genreForms/gf2015026020"


@pytest.fixture
def enriched(examples):
    """Two records of one Work, each with its own subject, and a third that no RDF/XML can hold."""
    graph = catalogue(
        [Book(DATED, TITLE, subject="Whaling"), Book(DATED, TITLE, subject="Tulips"), Book(DATED, "Omoo")]
    )
    graph.add((URIRef("http://example.org/r2#Instance"), RDFS.comment, Literal("bell \a")))
    options = {"offline": True, "authorities": examples / "authorities.ttl", "provenance": "notes.ttl"}
    return reconcile.enrich(graph, output="out.ttl", **options).mapping.set_index("local_uri").uri


@pytest.mark.parametrize(("format", "suffix"), [(None, "rdf"), ("turtle", "ttl"), ("jsonld", "jsonld")])
def test_a_record_has_its_own_statements_under_the_reconciled_uris(enriched, format, suffix):
    work = URIRef(enriched["http://example.org/r0#Work"])
    with Path("out.ttl").open("a", encoding="utf-8") as file:
        file.write(f'{PREFIXES} <{work}> rdfs:comment "Checked" .')
    reconcile.export("out.ttl", "records", provenance="notes.ttl", format=format)
    record = Graph().parse(f"records/r1.{suffix}")
    assert list(record.subject_objects(BF.hasInstance)) == [(work, URIRef("http://example.org/r1#Instance"))]
    assert list(record.objects(work, BF.subject / RDFS.label)) == [Literal("Tulips")]
    assert list(record.objects(work, BF.adminMetadata / BF.identifiedBy / RDF.value)) == [Literal("r1")]
    assert list(record.objects(work, BF.contribution / BF.agent)) == [MELVILLE]
    assert (MELVILLE, OWL.sameAs, None) in record and (MELVILLE, RDFS.label, None) in record
    assert record.value(work, RDFS.comment) == Literal("Checked")


def test_rdfxml_has_lcs_layout_and_a_record_that_fails_is_set_aside(enriched, cli):
    run = cli("export", "out.ttl", "--provenance", "notes.ttl", "-o", "records", "--jobs", 1)
    assert (run.code, "Exported 2 records" in run.out, "records.rejects.csv" in run.out) == (0, True, True)
    assert sorted(path.name for path in Path("records").iterdir()) == ["r0.rdf", "r1.rdf"]
    assert [etree.QName(top).localname for top in etree.parse("records/r0.rdf").getroot()] == ["Work", "Instance"]
    assert "r2 http://example.org/r2#Instance" in Path("records.rejects.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["-o", "records"], "provenance is missing"), (["-o", "all.ttl"], "name a folder"), (["-o", "."], "missing")],
)
def test_a_mistake_writes_nothing(enriched, cli, arguments, message):
    before = set(Path().iterdir())
    run = cli("export", "out.ttl", *arguments, "--jobs", 1)
    assert (bool(run.code), message in run.err, set(Path().iterdir())) == (True, True, before)


def test_an_id_cannot_leave_the_folder_or_take_another_records_file():
    records = (
        f':i{n} a bf:Instance ; bf:adminMetadata [ bf:identifiedBy [ rdf:value "{id}" ] ] .'
        for n, id in enumerate(["../a", "b", "B"])
    )
    Path("in.ttl").write_text(PREFIXES + "".join(records), encoding="utf-8")
    reconcile.export("in.ttl", "records")
    assert sorted(path.name for path in Path("records").iterdir()) == ["%2Fa.rdf", "B~2.rdf", "b.rdf"]


@needs_converter
def test_marc_records_keep_their_numbers_and_their_own_fields(examples):
    records = [
        book("000123", TITLE, "490  0 $aHarbour classics", f"655   7$aNovels.$2lcgft$0{NOVELS}"),
        book("b/2", TITLE, "700  1 $aHalloran, Edith,$eeditor.", "856  41$uhttps://example.org/typee"),
    ]
    Path("in.mrk").write_text("\n".join(map(to_mnemonic, records)), encoding="utf-8")
    result = reconcile.enrich("in.mrk", offline=True, authorities=examples / "authorities.ttl", output="out.ttl")
    assert result.summary.levels["works"].entities == 1
    for name in "out.xml", "out.mrc", "out.mrk":
        assert reconcile.export("out.ttl", name).warnings == ()
        first, second = read_marc(Path(name))
        assert (first["001"].data, second["001"].data) == ("000123", "b/2")
        own = [
            [field.tag for field in record.get_fields("240", "490", "700", "852", "856")] for record in (first, second)
        ]
        assert own == [["490"], ["700", "856"]]
        assert ("Novels", NOVELS) in [(genre["a"].rstrip("."), genre["0"]) for genre in first.get_fields("655")]
        assert "n79006936" in str(second["100"])


def test_a_parquet_mapping_has_each_id_as_it_is():
    graph = catalogue([Book(DATED, "May 1968")])
    graph.set((graph.value(None, RDF.value, Literal("r0")), RDF.value, Literal("000123")))
    result = reconcile.enrich(graph, offline=True, mapping="map.parquet")
    stored = pd.read_parquet("map.parquet")
    assert stored.to_dict("records") == result.mapping.to_dict("records")
    assert set(stored.record) == {"000123"}


def test_sssom_has_a_row_for_each_heading_and_authority(examples):
    options = {"offline": True, "authorities": examples / "authorities.ttl", "mapping": "links.sssom.tsv"}
    mapping = reconcile.enrich(examples / "graph.ttl", **options).mapping
    lines = Path("links.sssom.tsv").read_text(encoding="utf-8").splitlines()
    prefixes = {line[3:].partition(":")[0]: line.split('"')[1] for line in lines if line.startswith("#  ")}
    rows = list(csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"))

    def expanded(curie):
        prefix, _, rest = curie.partition(":")
        return prefixes[prefix] + rest

    links = {(row.local_uri, uri) for row in mapping.itertuples() for uri in row.authority_uris.split()}
    assert {(expanded(row["subject_id"]), expanded(row["object_id"])) for row in rows} == links != set()
    assert {expanded(row["predicate_id"]) for row in rows} == {"http://www.w3.org/2004/02/skos/core#exactMatch"}
    assert any(line.startswith("#license: ") for line in lines)


@needs_converter
def test_a_linked_heading_that_has_no_marc_key_keeps_its_text():
    names, hubs = "http://id.loc.gov/rwo/agents/n9900000", "http://id.loc.gov/resources/hubs/0"
    Path("in.ttl").write_text(
        f"""{PREFIXES} :i a bf:Instance ; bf:instanceOf :w . :w a bf:Work, bf:Text ; bf:expressionOf <{hubs}> ;
            bf:contribution [ a bf:Contribution, bf:PrimaryContribution ; bf:agent <{names}1> ],
                [ a bf:Contribution ; bf:agent <{names}2> ] ;
            bf:subject <http://id.loc.gov/authorities/subjects/sh99990001> .
        <{names}1> a bf:Agent, bf:Person ; bflc:name00MarcKey "1001 $aQuill, Ada,$d1931-2004." .
        <{names}2> a bf:Agent, bf:Organization ; rdfs:label "Harbour Society" .
        <{hubs}> a bf:Hub ; bf:title [ bf:mainTitle "Marsh year" ] ; bf:contribution [ bf:agent <{names}1> ] .
        <http://id.loc.gov/authorities/subjects/sh99990001> a bf:Topic ; rdfs:label "Salt marshes--History" .""",
        encoding="utf-8",
    )
    assert reconcile.export("in.ttl", "out.xml").warnings == ()
    (record,) = read_marc(Path("out.xml"))
    found = [record[tag][code].rstrip(".,") for tag, code in [("100", "d"), ("240", "a"), ("650", "x"), ("710", "a")]]
    assert found == ["1931-2004", "Marsh year", "History", "Harbour Society"]


@needs_converter
def test_marc_repeats_no_link_and_no_imprint():
    imprint = 'bf:provisionActivity [ a bf:ProvisionActivity, bf:Publication ; bflc:simpleAgent "Harbour Press" ] ;'
    Path("in.ttl").write_text(
        f"""{PREFIXES} :w a bf:Work . :i a bf:Instance ; bf:instanceOf :w ; {imprint * 2}
            bf:electronicLocator :one, :two ; bf:hasItem [ a bf:Item ; bf:electronicLocator :one ] .""",
        encoding="utf-8",
    )
    reconcile.export("in.ttl", "out.xml")
    (record,) = read_marc(Path("out.xml"))
    assert sorted(field["u"][-3:] for field in record.get_fields("856")) == ["one", "two"]
    assert len(record.get_fields("264")) == 1


def test_a_later_note_stays_out_of_a_citation_and_a_later_title_is_reported():
    graph = catalogue([Book(DATED, TITLE)] * 2)
    cited = URIRef("http://example.org/r1#Work")
    graph.add((URIRef("http://example.org/r0#Work"), BF.otherPhysicalFormat, cited))
    graph = reconcile.enrich(graph, offline=True).graph
    (work,) = set(graph.objects(None, BF.instanceOf))
    graph.add((work, BF.note, Literal("Checked")))
    graph.set((graph.value(work, BF.title), BF.mainTitle, Literal("Typee")))
    (warning,) = reconcile.export(graph, "records").warnings
    assert warning.startswith("<graph>: 1 of") and "is not exported" in warning
    assert list(Graph().parse("records/r0.rdf").subjects(BF.note)) == [work]


@needs_converter
def test_an_empty_240_is_counted_among_the_headings_with_no_text(cli):
    path = save("in.mrc", [book(1, "Typee", author="Melville, Herman.$tTypee")])
    reconcile.enrich(path, output="out.ttl", provenance="notes.ttl", offline=True)
    run = cli("export", "out.ttl", "--provenance", "notes.ttl", "-o", "records.mrk", "--jobs", 1)
    assert "=240  10\n" in Path("records.mrk").read_text(encoding="utf-8")
    assert "1 heading" in run.out + run.err
