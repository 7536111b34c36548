"""`enrich`, from the command line and from Python."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from rdflib import DCTERMS, OWL, PROV, RDF, RDFS, SKOS, Dataset, Graph, Literal, URIRef

import reconcile
from reconcile.store.workspace import load_run, open_workspace
from tests.reconcile.records import BF, BFLC, DIALECTS, MADS, PREFIXES, Book, catalogue, label_of

MELVILLE = URIRef("http://id.loc.gov/rwo/agents/n79006936")
DATED = "$aMelville, Herman,$d1819-1891."


def local(name):
    return URIRef(f"http://example.org/{name}")


def enrich(turtle, **options):
    Path("in.ttl").write_text(PREFIXES + turtle, encoding="utf-8")
    result = reconcile.enrich("in.ttl", offline=True, **options)
    return result.mapping.set_index("local_uri"), result.graph


@pytest.fixture
def example(examples):
    return shutil.copy(examples / "graph.ttl", "graph.ttl")


def test_the_example_shows_what_it_promises(cli, example, examples):
    run = cli("enrich", example, "--offline", "--authorities", examples / "authorities.ttl", "--mapping", "map.csv")
    assert run.code == 0
    assert "graph.enriched.ttl" in run.out
    with Path("map.csv").open(encoding="utf-8-sig") as file:
        rows = {row["local_uri"].removeprefix("http://example.org/"): row for row in csv.DictReader(file)}
    assert {rows[f"0{number}#Agent100"]["uri"] for number in range(1, 8)} == {str(MELVILLE)}
    assert len({rows[f"{number}#Agent100"]["uri"] for number in (13, 16, 18)}) == 3
    assert rows["18#Agent100"]["status"] == "review"
    assert rows["01#Work"]["uri"] == rows["02#Work"]["uri"] == rows["03#Work"]["uri"] != rows["07#Work"]["uri"]
    assert rows["01#Work"]["opus_uri"] == rows["07#Work"]["opus_uri"] != ""
    assert "Pages choisies" in Path("graph.review.csv").read_text(encoding="utf-8")

    graph = Graph().parse("graph.enriched.ttl")
    assert list(graph.objects(MELVILLE, RDFS.label)) == [Literal("Melville, Herman, 1819-1891")]
    assert len([key for key, _ in graph.predicate_objects(MELVILLE) if key.endswith("Key")]) == 1
    assert (MELVILLE, SKOS.altLabel, Literal("Melville, Herman")) in graph
    assert (MELVILLE, OWL.sameAs, URIRef("http://www.wikidata.org/entity/Q4985")) in graph
    assert graph.value(MELVILLE, MADS.isIdentifiedByAuthority).endswith("authorities/names/n79006936")
    note = graph.value(local("02#Agent100"), BF.note)
    assert "Linked to LC n79006936" in graph.value(note, RDFS.label)
    assert graph.value(graph.value(note, PROV.wasGeneratedBy), RDFS.label).startswith("bf-reconcile")
    work = URIRef(rows["01#Work"]["uri"])
    assert [len(list(graph.objects(work, part))) for part in (BF.contribution, BF.adminMetadata, BF.hasInstance)] == [
        1,
        1,
        3,
    ]


def test_json_summary_counts_mentions_and_entities(cli, example):
    summary = json.loads(cli("enrich", example, "--offline", "--json").out)
    assert summary["levels"]["works"]["mentions"] == summary["levels"]["instances"]["entities"] == 30
    assert summary["levels"]["works"]["entities"] < 30
    assert summary["files"] == {"graph": "graph.enriched.ttl", "review": "graph.review.csv"}


def test_the_workspace_gives_back_the_last_run(examples):
    result = reconcile.enrich(examples / "graph.ttl", offline=True, authorities=examples / "authorities.ttl")
    kept, made = load_run(Path(".bf-reconcile")).resolution, result._resolution
    for table in "files", "mentions", "reasons", "entities", "questions":
        assert getattr(kept, table) == tuple(getattr(made, table))


def test_every_dialect_names_one_author():
    graph = catalogue([Book(DATED, f"Voyage {dialect}", dialect=dialect) for dialect in DIALECTS])
    size = len(graph)
    mapping = reconcile.enrich(graph, offline=True, base_uri="https://data.example.edu").mapping
    (uri,) = set(mapping[mapping.kind == "person"].uri)
    assert uri.startswith("https://data.example.edu/agent/")
    assert len(graph) == size


def test_works_can_be_kept_apart_and_still_share_an_opus():
    mapping = reconcile.enrich(catalogue([Book(DATED, "Typee")] * 2), offline=True, merge_works=False).mapping
    works = mapping[mapping.kind == "work"]
    assert works.uri.equals(works.local_uri)
    assert works.opus_uri.nunique() == 1 and all(works.opus_uri)


def test_provenance_can_go_to_its_own_file():
    result = reconcile.enrich(catalogue([Book(DATED, "Typee"), Book(DATED, "Omoo")]), offline=True, provenance="p.nt")
    assert (None, DCTERMS.isReplacedBy, None) not in result.graph
    assert len(list(Graph().parse("p.nt").subjects(DCTERMS.isReplacedBy))) == 2


def test_records_whose_uris_collide_stay_apart_in_either_order():
    catalogue([Book(DATED, "Typee")]).serialize("a.ttl")
    catalogue([Book("$aVerne, Jules,$d1828-1905.", "Michel Strogoff")]).serialize("b.ttl")
    one, other = (reconcile.enrich(files, offline=True) for files in (["a.ttl", "b.ttl"], ["b.ttl", "a.ttl"]))
    assert one.mapping.equals(other.mapping)
    assert (one.mapping.local_uri.nunique(), one.mapping.uri.nunique()) == (3, 6)
    for work in one.graph.subjects(RDF.type, BF.Work):
        assert len(list(one.graph.objects(work, BF.title))) == len(list(one.graph.objects(work, BF.hasInstance))) == 1


@pytest.mark.parametrize(("author", "records"), [("$aDickinson, Emily,$d1830-1886.", 2), ("$aMelville, H.", 1)])
def test_one_uri_and_one_title_are_two_records_if_the_authors_differ(author, records):
    catalogue([Book(DATED, "Poems")]).serialize("a.ttl")
    catalogue([Book(author, "Poems")]).serialize("b.ttl")
    one, other = (reconcile.enrich(files, offline=True) for files in (["a.ttl", "b.ttl"], ["b.ttl", "a.ttl"]))
    assert set(one.mapping.uri) == set(other.mapping.uri)
    assert one.mapping.query("kind == 'instance'").uri.nunique() == records


def test_an_authority_uri_under_two_headings_keeps_the_dated_one_and_its_key():
    records = "".join(
        f""":w{number} a bf:Work ; bf:title [ bf:mainTitle "{title}" ] ; bf:contribution [ bf:agent <{MELVILLE}> ] .
        <{MELVILLE}> a bf:Person ; rdfs:label "{label_of(key)}" ; bflc:marcKey "1001 {key}" .\n"""
        for number, (title, key) in enumerate([("Typee", "$aMelville, Herman."), ("Omoo", DATED)])
    )
    _, graph = enrich(records)
    assert list(graph.objects(MELVILLE, RDFS.label)) == [Literal("Melville, Herman, 1819-1891")]
    assert list(graph.objects(MELVILLE, BFLC.marcKey)) == [Literal(f"1001 {DATED}")]


def test_a_work_and_its_instance_may_come_in_separate_files():
    Path("parts").mkdir()
    Path("parts/w.ttl").write_text(PREFIXES + ':w a bf:Work ; bf:title [ bf:mainTitle "Typee" ] .')
    Path("parts/i.ttl").write_text(PREFIXES + ':i a bf:Instance ; bf:instanceOf :w ; bf:editionStatement "2nd ed." .')
    reconcile.enrich("parts", offline=True)
    (work,) = load_run(Path(".bf-reconcile")).resolution.mentions
    assert work.record.editions == ("2nd ed.",)


def test_a_heading_uri_becomes_its_real_world_twin():
    mapping, graph = (
        enrich(""":w a bf:Work ; bf:contribution [ bf:agent <https://id.loc.gov/authorities/names/n79006936> ] .
        <https://id.loc.gov/authorities/names/n79006936> a bf:Person ; rdfs:label "Melville, Herman" .""")
    )
    assert list(mapping.uri) == [str(MELVILLE)]
    assert (None, BF.agent, MELVILLE) in graph


def test_one_uri_under_conflicting_headings_goes_to_review():
    mapping, _ = enrich(f""":w a bf:Work ; bf:contribution [ bf:agent <{MELVILLE}> ], [ bf:agent :other ] .
        <{MELVILLE}> a bf:Person ; rdfs:label "Melville, Herman, 1819-1891", "Verne, Jules, 1828-1905" .
        :other a bf:Person ; rdfs:label "Verne, Jules, 1828-1905" .""")
    assert mapping.status[str(MELVILLE)] == "review"
    assert mapping.uri.is_unique


def test_a_stranger_under_a_uri_draws_no_namesake_to_it():
    mapping, _ = enrich(f""":w a bf:Work ; bf:contribution [ bf:agent <{MELVILLE}> ], [ bf:agent :other ] .
        <{MELVILLE}> a bf:Person ; rdfs:label "Melville, Herman, 1819-1891", "Quillfeather, Ottoline" .
        :other a bf:Person ; rdfs:label "Quillfeather, Ottoline" .""")
    assert mapping.status[str(MELVILLE)] == "review"
    assert mapping.uri.is_unique


def test_a_subdivided_name_and_a_cataloguing_agency_are_not_the_agent():
    mapping, _ = enrich(""":w a bf:Work ; bf:contribution [ bf:agent :author ] ; bf:subject :string ;
            bf:adminMetadata [ bf:agent :agency ] .
        :author a bf:Organization ; bflc:marcKey "1101 $aUnited States.$bCongress." .
        :agency a bf:Organization ; rdfs:label "United States. Congress" .
        :string a bf:Organization ; rdfs:label "United States. Congress" ;
            bflc:marcKey "61010$aUnited States.$bCongress$xEthics." .""")
    assert list(mapping.label) == ["United States. Congress", "United States. Congress--Ethics"]
    assert mapping.uri.is_unique


def test_the_identifier_of_a_name_title_heading_is_not_the_persons():
    hub = URIRef("http://id.loc.gov/authorities/names/no2012990104")
    mapping, graph = enrich(f""":w a bf:Work ; bf:contribution [ bf:agent :a ] ; bf:hasPart <{hub}> .
        :a a bf:Person ; bflc:marcKey "1001 {DATED}" .
        <{hub}> a bf:Hub, bf:Person ; rdfs:label "Melville, Herman, 1819-1891" ; bf:title [ bf:mainTitle "Omoo" ] ;
            bflc:marcKey "70012{DATED}$tOmoo.$0{hub}" ; bf:contribution [ bf:agent <{hub}> ] .""")
    person = graph.value(graph.value(hub, BF.contribution), BF.agent)
    assert str(person) == mapping.uri["http://example.org/a"] != str(hub)
    assert set(graph.objects(hub, RDF.type)) == {BF.Hub}


def test_a_format_relation_that_would_loop_moves_to_the_instances():
    graph = catalogue([Book(DATED, "Redburn, his first voyage")] * 2)
    graph.add((local("r0#Work"), BF.otherPhysicalFormat, local("r1#Work")))
    after = reconcile.enrich(graph, offline=True).graph
    assert list(after.subject_objects(BF.otherPhysicalFormat)) == [(local("r0#Instance"), local("r1#Instance"))]


def test_subjects_link_whole_or_by_their_components():
    Path("lcsh.ttl").write_text("""@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
        <http://id.loc.gov/authorities/subjects/sh99990001> a skos:Concept ; skos:prefLabel "Whaling" ;
            skos:altLabel "Whale fisheries" .""")
    whaling = URIRef("http://id.loc.gov/authorities/subjects/sh99990001")
    mapping, graph = enrich(
        """:w a bf:Work ; bf:subject :plain, :divided, :other .
        :plain a bf:Topic ; rdfs:label "Whale fisheries." ; bf:source <http://id.loc.gov/authorities/subjects> .
        :other a bf:Topic ; rdfs:label "Whaling" ; bf:source <http://id.loc.gov/vocabulary/subjectSchemes/mesh> .
        :divided a bf:Topic ; rdfs:label "Whaling--Humor." ; bf:source <http://id.loc.gov/authorities/subjects> ;
            madsrdf:componentList
            ([ madsrdf:authoritativeLabel "Whaling" ] [ madsrdf:authoritativeLabel "Humor" ]) .""",
        authorities="lcsh.ttl",
    )
    assert set(graph.objects(local("w"), BF.subject)) == {whaling, local("divided"), local("other")}
    assert mapping.status["http://example.org/plain"] == "linked"
    first = graph.value(graph.value(local("divided"), MADS.componentList), RDF.first)
    assert graph.value(first, MADS.isIdentifiedByAuthority) == whaling


def test_named_graphs_stay_and_are_refused_for_turtle(cli):
    dataset = Dataset()
    dataset.graph(local("g")).parse(data=catalogue([Book(DATED, "Typee"), Book(DATED, "Omoo")]).serialize())
    dataset.serialize("in.trig", format="trig")
    refused = cli("enrich", "in.trig", "--offline", "-o", "out.ttl")
    assert (refused.code, "out.trig" in refused.err, Path("out.ttl").exists()) == (1, True, False)
    assert cli("enrich", "in.trig", "--offline").code == 0
    named = Dataset().parse("in.enriched.trig").graph(local("g"))
    assert len(list(named.subjects(BFLC.name00MatchKey))) == len(list(named.subjects(RDF.type, BF.Work))) == 2


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["-o", "graph.ttl"], 1, "also an input"),
        (["-o", "x.csv", "--mapping", "x.csv"], 1, "two outputs"),
        (["--review", "decisions.csv"], 1, "also an input"),
        (["-o", "graph.ttl.zip"], 2, "cannot be written as .zip"),
        (["--base-uri", "not a uri"], 2, "whole URI"),
        (["--link", "everything"], 2, "choose from"),
        (["--max-time", "soon"], 2, "30m"),
        (["missing.ttl"], 1, "no such file"),
    ],
)
def test_a_mistake_gets_one_clear_line_and_nothing_is_written(cli, example, arguments, code, message):
    run = cli("enrich", example, "--offline", *arguments)
    assert (run.code, message in run.err) == (code, True)
    assert {path.name for path in Path().iterdir()} <= {"graph.ttl", ".bf-reconcile"}


def test_a_second_run_in_one_workspace_is_refused(cli, example):
    with open_workspace(Path(".bf-reconcile")):
        assert "another run is using" in cli("enrich", example, "--offline").err
