"""How merged Works, Hubs, agents and subjects read. The records are invented."""

from collections import Counter
from pathlib import Path

import pytest
from rdflib import RDF, RDFS, SH, SKOS, Graph, Literal, URIRef

import reconcile
from sources.files.marc.mnemonic import to_mnemonic
from tests.marc_records import book, needs_converter
from tests.reconcile.records import BF, BFLC, MADS, PREFIXES

pytestmark = needs_converter
AUSTEN = "Austen, Jane,$d1775-1817."
NOVEL = "Pride and prejudice"
SUBJECT = "650   0$aCourtship$zEngland"
RECORDS = [
    book("r1", NOVEL, "050   4$aPR4034$b.P7 1990", "490  0 $aHarbour classics", SUBJECT + "$vFiction.", author=AUSTEN),
    book(
        "r2",
        "Pride & prejudice",
        "050   4$aPR4034$b.P7 2003",
        "500    $aIncludes a map.",
        SUBJECT + "$xFiction.",
        "700  1 $aHalloran, Edith,$ewriter of introduction.",
        author=AUSTEN[:-1] + ",$eauthor.",
    ),
    book("r3", "Pride and Prejudice", "700  1 $aThomson, Hugh,$d1860-1920,$4ill", author=AUSTEN),
    book("r4", "Orgueil et préjugés", f"240  10$a{NOVEL}.$lFrench", author=AUSTEN),
    *(
        book(
            number,
            title,
            "880  1 $6100-01/$1$a魯迅,$d1881-1936.",
            author="Lu, Xun,$d1881-1936.",
        )
        for number, title in [("c1", "Na han"), ("c2", "Pang huang")]
    ),
]
RECORDS[3]["008"].data = RECORDS[3]["008"].data.replace("eng", "fre")
for chinese in RECORDS[4:]:
    chinese["100"].add_subfield("6", "880-01", 0)


def instance(record):
    return URIRef(f"http://example.org/{record}#Instance")


def texts(graph, node, path):
    return sorted(map(str, graph.objects(node, path)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("descriptions")
    (folder / "in.mrk").write_text("\n".join(map(to_mnemonic, RECORDS)), encoding="utf-8")
    reconcile.enrich(folder / "in.mrk", offline=True, output=folder / "out.ttl", workspace=folder / "work")
    return folder


@pytest.fixture(scope="module")
def graph(folder):
    return Graph().parse(folder / "out.ttl")


@pytest.fixture
def work(graph):
    (work,) = {graph.value(instance(record), BF.instanceOf) for record in ("r1", "r2", "r3")}
    return work


def test_one_title_is_preferred_and_the_others_are_variants(graph, work):
    titles = {graph.value(one, RDF.type): str(graph.value(one, BF.mainTitle)) for one in graph.objects(work, BF.title)}
    assert titles[BF.Title] == NOVEL
    assert len(list(graph.objects(work, BF.title))) == len(titles)


def test_the_author_is_named_once_in_one_role(graph, work):
    (contribution,) = graph.objects(work, BF.contribution)
    assert (contribution, RDF.type, BF.PrimaryContribution) in graph
    assert texts(graph, contribution, BF.role) == ["http://id.loc.gov/vocabulary/relators/aut"]


@pytest.mark.parametrize(
    ("record", "path", "text"),
    [
        ("r1", BF.relation / BF.associatedResource / BF.title / BF.mainTitle, "Harbour classics"),
        ("r2", BF.contribution / BF.agent / RDFS.label, "Halloran, Edith"),
        ("r2", BF.note / RDFS.label, "Includes a map."),
        ("r3", BF.contribution / BF.agent / RDFS.label, "Thomson, Hugh, 1860-1920"),
        ("r1", BF.classification / BF.itemPortion, ".P7 1990"),
        ("r3", BF.adminMetadata / BF.identifiedBy / RDF.value, "r3"),
    ],
)
def test_what_is_true_of_one_edition_is_on_its_instance(graph, work, record, path, text):
    holders = [node for node in (work, *map(instance, ("r1", "r2", "r3"))) if text in texts(graph, node, path)]
    assert holders == [instance(record)]


def test_each_class_number_and_subject_stands_once(graph, work):
    assert len(list(graph.objects(work, BF.classification))) == 1
    for subject in graph.objects(work, BF.subject):
        assert len(list(graph.objects(subject, MADS.componentList))) == 1


def test_a_translation_reaches_the_opus_through_its_own_hub(graph, work):
    (opus,) = graph.objects(work, BF.expressionOf)
    (hub,) = graph.objects(instance("r4"), BF.instanceOf / BF.expressionOf)
    assert list(graph.objects(hub, BF.expressionOf)) == [opus]
    assert [key.rstrip(".") for key in texts(graph, opus, BFLC.marcKey)] == [f"1001 $a{AUSTEN}$t{NOVEL}"]


def test_a_name_in_another_script_stays_a_tagged_label_and_key(graph):
    (agent,) = graph.objects(instance("c1"), BF.instanceOf / BF.contribution / BF.agent)
    assert "/agent/" in agent
    for predicate in RDFS.label, BFLC.marcKey:
        assert sorted(bool(text.language) for text in graph.objects(agent, predicate)) == [False, True]
    assert (agent, SKOS.altLabel, None) not in graph


def two_editions(first, second, of_instance=""):
    """Enrich two records of one Work, each with some more statements. Return the graph and the Work."""
    records = (
        f""":w{n} a bf:Work, bf:Text ; bf:title [ a bf:Title ; bf:mainTitle "The salt marsh year" ] ; {more}
            bf:language <http://id.loc.gov/vocabulary/languages/eng> ; bf:content :text ;
            bf:adminMetadata [ a bf:AdminMetadata ; bf:identifiedBy [ a bf:Local ; rdf:value "{n}" ] ] ;
            bf:contribution [ a bf:PrimaryContribution ; bf:agent :a{n} ] .
        :a{n} a bf:Person ; rdfs:label "Quill, Ada, 1931-2004" .
        :i{n} a bf:Instance {of_instance} ; bf:instanceOf :w{n} ."""
        for n, more in enumerate((first, second))
    )
    Path("in.ttl").write_text(PREFIXES + "\n".join(records), encoding="utf-8")
    graph = reconcile.enrich("in.ttl", offline=True).graph
    (work,) = set(graph.objects(None, BF.instanceOf))
    return graph, work


def test_one_record_does_not_make_the_work_a_collection():
    graph, work = two_editions("a bf:Collection ;", "")
    assert set(graph.objects(work, RDF.type)) == {BF.Work, BF.Text}


def test_what_every_record_says_stays_on_the_work():
    same = 'bf:note [ rdfs:label "A diary." ] ; bf:contribution [ bf:agent :ed ] ;'
    graph, work = two_editions(same, same)
    assert texts(graph, work, BF.note / RDFS.label) == ["A diary."]
    assert len(list(graph.objects(work, BF.contribution))) == 2


def test_a_title_in_two_scripts_becomes_two_titles():
    graph, work = two_editions('bf:title [ a bf:VariantTitle ; bf:mainTitle "God", "Год"@ru ] ;', "")
    mains = [list(graph.objects(title, BF.mainTitle)) for title in graph.objects(work, BF.title)]
    assert [Literal("Год", "ru")] in mains and set(map(len, mains)) == {1}


def test_a_print_instance_gets_only_metadata_with_a_date_and_an_assigner():
    graph, _ = two_editions("", "", ", bf:Print")
    (admin,) = graph.objects(URIRef("http://example.org/i1"), BF.adminMetadata)
    assert graph.value(admin, BF.assigner) and graph.value(admin, BF.creationDate)
    assert texts(graph, admin, BF.adminMetadata / BF.identifiedBy / RDF.value) == ["1"]


@pytest.mark.parametrize("profile", ["monograph", "serial"])
def test_enriching_adds_no_violation_of_the_profiles(shared, folder, graph, profile):
    pyshacl = pytest.importorskip("pyshacl")
    shapes = Graph().parse(shared / "shapes" / f"{profile}.ttl")

    def violations(data):
        report = pyshacl.validate(data, shacl_graph=shapes)[1]
        results = (one for one in report.objects(None, SH.result) if (one, SH.resultSeverity, SH.Violation) in report)
        return Counter(
            (report.value(one, SH.resultPath), report.value(one, SH.sourceConstraintComponent)) for one in results
        )

    assert not violations(graph) - violations(reconcile.revert(folder / "out.ttl"))
    printed, _ = two_editions("", "", ", bf:Print")
    assert not violations(printed) - violations(Graph().parse("in.ttl"))


def test_a_catalogue_describes_a_merged_work_in_the_same_way(cli):
    members = ""
    for member, records in ("one", RECORDS[:1]), ("two", RECORDS[1:3]):
        Path(f"{member}.mrk").write_text("\n".join(map(to_mnemonic, records)), encoding="utf-8")
        members += f'[[members]]\nid = "{member}"\nname = "{member}"\nfiles = ["{member}.mrk"]\n'
    Path("catalogue.toml").write_text(f'name = "Two"\nbase_uri = "https://example.edu/"\n{members}', encoding="utf-8")
    assert cli("catalogue", "build", "catalogue.toml", "--offline", "--jobs", 1).code == 0
    assert cli("catalogue", "export", "catalogue.toml", "-o", "out", "--format", "turtle").code == 0
    graph = Graph().parse("out/catalogue.ttl")
    (work,) = set(graph.objects(None, BF.instanceOf))
    assert [graph.value(title, RDF.type) for title in graph.objects(work, BF.title)].count(BF.Title) == 1
    assert len(list(graph.objects(work, BF.contribution))) == 1
    assert len(texts(graph, work, BF.hasInstance / BF.contribution)) == 2
