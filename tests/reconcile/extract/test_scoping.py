"""One URI never makes two things one: not across files, not within one, and not when it is relative."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import RDF, RDFS, SKOS, Literal, URIRef

import reconcile
from tests.marc_records import UNIMARC, book, needs_converter, record, save
from tests.reconcile.records import BF, PREFIXES, Book, catalogue

PEOPLE = ["Quill, Ada", "Okonedo, Bertram", "Lindqvist, Maja", "Quill, Bertram", "Ferreira, Ines"]


def enrich(*files, **options):
    return reconcile.enrich(files, offline=True, **options)


def names_of_agents(graph):
    """Return the different sets of people that contributions lead to."""
    agents = set(graph.objects(None, BF.agent))
    texts = (" ".join([*graph.objects(agent, RDFS.label), *graph.objects(agent, SKOS.altLabel)]) for agent in agents)
    return sorted(filter(None, ([name for name in PEOPLE if name in text] for text in texts)))


def converted(number, title, people, extra=""):
    """Return a record in Turtle, with its contributors named by position as a converter names them."""
    uri = f"http://example.org/{number}"
    agents = "".join(
        f"""<{uri}#Work> bf:contribution [ a bf:Contribution ; bf:agent <{uri}#Agent700-{place}> ] .
        <{uri}#Agent700-{place}> a bf:Person ; rdfs:label "{name}, 1931-2004" .\n"""
        for place, name in enumerate(people, 5)
    )
    return f"""{PREFIXES}{agents}<{uri}#Work> a bf:Work ; bf:title [ a bf:Title ; bf:mainTitle "{title}" ] .
        <{uri}#Instance> a bf:Instance ; bf:instanceOf <{uri}#Work> ; {extra}
            bf:title [ a bf:Title ; bf:mainTitle "{title}" ] .\n"""


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def unimarc(number, people):
    fields = [f"702   1$a{name.replace(', ', '$b')}$f1931-2004" for name in people]
    return record(f"001  {number}", f"200  1 $aSalt marsh year {number}", *fields, leader=UNIMARC)


@settings(max_examples=12)
@given(st.data(), st.lists(st.lists(st.sampled_from(PEOPLE), min_size=2, unique=True), min_size=1, max_size=3))
def test_a_record_given_again_in_any_order_joins_no_agents_that_were_apart(data, credits):
    records = [unimarc(number, people) for number, people in enumerate(credits)]
    number = data.draw(st.integers(0, len(records) - 1))
    again = unimarc(number, credits[number])
    again.fields = data.draw(st.permutations(again.fields))
    if data.draw(st.booleans()):
        files = [save("first.mrk", records), save("again.mrk", [again])]
    else:
        files = [save("both.mrk", [*records, again])]
    result = enrich(*data.draw(st.permutations(files)))
    assert names_of_agents(result.graph) == sorted([name] for name in set().union(*credits))
    assert result.mapping.query("kind == 'person'").groupby("uri").label.nunique().max() == 1


def test_a_record_in_two_files_is_one_record_and_is_counted():
    files = [write("a.ttl", converted(1, "Tides", PEOPLE[:3])), write("b.ttl", converted(1, "Tides", PEOPLE[2::-1]))]
    one, other = enrich(*files), enrich(*reversed(files))
    assert names_of_agents(one.graph) == sorted([name] for name in PEOPLE[:3])
    assert len(set(one.graph.subjects(RDF.type, BF.Instance))) == 1
    assert set(one.mapping.uri) == set(other.mapping.uri)
    assert "1 record came twice" in one.summary.warnings[0]


@needs_converter
def test_moved_subjects_and_related_works_stay_apart():
    fields = [
        "650   0$aWhaling.",
        "650   0$aBridges.",
        "700  12$aQuill, Ada.$tPoems.",
        "700  12$aOkonedo, Bertram.$tPoems.",
    ]
    moved = [fields[1], fields[0], fields[3], fields[2]]
    result = enrich(save("a.mrk", [book(1, "Tides", *fields)]), save("b.mrk", [book(1, "Tides", *moved)]))
    labels = result.mapping.query("kind in ('subject', 'hub')").groupby("uri").label.unique().map(list)
    assert sorted(labels) == [["Bridges"], ["Okonedo, Bertram. Poems"], ["Quill, Ada. Poems"], ["Whaling"]]


@pytest.mark.parametrize(
    "other",
    [
        Book("$aSmith, Mary.", "Poems"),
        Book("$aSmith, John.", "Poems", year=2004),
        Book("$aSmith, John.", "Poems", language="fre"),
    ],
)
def test_two_libraries_records_with_one_number_and_one_title_are_two(other):
    catalogue([Book("$aSmith, John.", "Poems")]).serialize("a.ttl")
    catalogue([other]).serialize("b.ttl")
    result = enrich("a.ttl", "b.ttl")
    assert len(set(result.graph.subjects(RDF.type, BF.Instance))) == 2
    assert "1 record had the URI of a different record" in result.summary.warnings[0]


def test_an_earlier_output_does_not_fuse_with_a_new_record_that_reuses_a_number():
    catalogue([Book("$aQuill, Ada,$d1931-2004.", "The salt marsh year")] * 2).serialize("old.ttl")
    enrich("old.ttl", output="old.enriched.ttl")
    new = [Book("$aOkonedo, Bertram,$d1950-", "Bridge engineering"), Book("$aLindqvist, Maja.", "Winter harbours")]
    catalogue(new).serialize("new.ttl")
    graph = enrich("old.enriched.ttl", "new.ttl").graph
    assert names_of_agents(graph) == sorted([name] for name in PEOPLE[:3])
    assert [len(set(graph.objects(one, BF.instanceOf))) for one in graph.subjects(RDF.type, BF.Instance)] == [1] * 4


def test_a_uri_with_two_headings_in_one_file_is_named_and_bridges_nobody():
    text = converted(1, "Tides", PEOPLE[:1]) + converted(1, "Bridges", PEOPLE[1:2])
    result = enrich(write("joined.ttl", text + converted(2, "Eelgrass", PEOPLE[:2])))
    assert not result.mapping.local_uri.str.contains("/1#").any()
    assert "joined.ttl: 3 URIs with two different headings" in result.summary.warnings[0]
    assert "1#Agent700-5" in result.summary.warnings[0]


@pytest.mark.parametrize("second", ['a bf:Title ; bf:mainTitle "Bridges"', "a bf:Contribution"])
def test_joined_graphs_that_share_blank_node_labels_are_refused(second):
    text = f""":a a bf:Work ; bf:title _:b0 . _:b0 a bf:Title ; bf:mainTitle "Tides" .
        :b a bf:Work ; bf:title _:b0 . _:b0 {second} ."""
    with pytest.raises(reconcile.ReconcileError, match=r"joined\.ttl: one blank node label .* Were two graphs joined"):
        enrich(write("joined.ttl", PREFIXES + text))


def test_converted_files_can_be_joined(cli):
    for number in range(2):
        cli("convert", save(f"{number}.mrk", [unimarc(number, [PEOPLE[number]])]), "-o", f"{number}.nt")
    result = enrich(write("joined.nt", Path("0.nt").read_text() + Path("1.nt").read_text()))
    assert result.mapping.query("kind == 'person'").record.tolist() == ["0", "1"]


def as_xml(works):
    records = "".join(
        f"""<bf:Work rdf:about="{uri}"><bf:contribution><bf:Contribution><bf:agent>
        <bf:Person rdf:about="#Agent100-4"><rdfs:label>{name}</rdfs:label></bf:Person>
        </bf:agent></bf:Contribution></bf:contribution></bf:Work>"""
        for uri, name in works
    )
    return f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns:bf="{BF}">{records}</rdf:RDF>'


def as_json(works):
    def work(uri, name):
        agent = {"@id": "#Agent100-4", "@type": "Person", str(RDFS.label): name}
        return {"@id": uri, "@type": "Work", "contribution": {"agent": agent}}

    return json.dumps({"@context": {"@vocab": str(BF)}, "@graph": [work(*each) for each in works]})


@pytest.mark.parametrize("written", [as_xml, as_json])
def test_a_relative_positional_uri_belongs_to_its_record(written):
    names = [f"{PEOPLE[number]}, 1931-2004" for number in (0, 1, 0)]
    result = enrich(write("graph", written([(f"http://e.org/w{n}#Work", name) for n, name in enumerate(names)])))
    assert names_of_agents(result.graph) == [[PEOPLE[1]], [PEOPLE[0]]]
    assert set(result.mapping.local_uri) == {f"http://e.org/w{number}#Agent100-4" for number in range(3)}


@pytest.mark.parametrize("heading_first", [True, False])
def test_a_relative_uri_that_is_described_outside_its_record_keeps_its_description(heading_first):
    parts = [
        {"@id": "#Agent100-4", str(RDFS.label): "Quill, Ada"},
        {"@id": "http://e.org/w1", "@type": "Work", "contribution": {"agent": {"@id": "#Agent100-4"}}},
    ]
    document = {"@context": {"@vocab": str(BF)}, "@graph": parts if heading_first else parts[::-1]}
    assert names_of_agents(enrich(write("graph", json.dumps(document))).graph) == [["Quill, Ada"]]


def credited(number, agent):
    return f"""<http://e.org/w{number}> a bf:Work ; bf:title [ bf:mainTitle "Tides {number}" ] ;
        bf:contribution [ a bf:Contribution ; bf:agent {agent} ] .\n"""


def test_other_relative_uris_are_local_and_belong_to_their_file():
    def graph(number, name):
        uri = f"<agents/{number % 2}>"
        return credited(number, uri) + f'{uri} a bf:Person ; rdfs:label "{name}, 1931-2004" .'

    first = write("a.ttl", PREFIXES + graph(0, PEOPLE[0]) + graph(1, PEOPLE[0]))
    result = enrich(first, write("b.ttl", PREFIXES + graph(2, PEOPLE[1])))
    assert names_of_agents(result.graph) == [[PEOPLE[1]], [PEOPLE[0]]]


def test_an_agent_typed_in_as_text_is_linked_but_a_publisher_is_left_alone():
    write("names.csv", 'uri,label,kind\nhttps://names.example.edu/1,"Quill, Ada, 1931-2004",person\n')
    text = "".join(credited(number, '"Quill, Ada, 1931-2004"@en') for number in range(2))
    text += ':i a bf:Instance ; bf:provisionActivity [ bf:agent "Harbour Press" ] .'
    graph = enrich(write("graph.ttl", PREFIXES + text), authorities="names.csv").graph
    assert set(graph.objects(None, BF.agent)) == {URIRef("https://names.example.edu/1"), Literal("Harbour Press")}


def test_what_was_renamed_apart_stays_apart_when_the_output_is_enriched_again():
    moved = converted(1, "Tides", PEOPLE[1::-1]) + converted(2, "Bridges", PEOPLE[2:3])
    first = write("a.ttl", converted(1, "Tides", PEOPLE[:2]) + converted(2, "Eelgrass", PEOPLE[4:]))
    once = enrich(first, write("b.ttl", moved), output="once.ttl")
    twice = enrich("once.ttl")
    assert names_of_agents(twice.graph) == names_of_agents(once.graph)
    assert set(twice.mapping.uri) == set(once.mapping.uri)
