"""`check`, on graphs and on MARC."""

from pathlib import Path

import pytest

from tests.marc_records import book, fixed_field, needs_converter, record, save, table

PREFIXES = """@prefix bf: <http://id.loc.gov/ontologies/bibframe/> . @prefix v: <http://id.loc.gov/vocabulary/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."""
ELEMENTS = {
    "no preferred title": 'bf:title [ a bf:Title ; bf:mainTitle "Typee" ]',
    "no creator": 'bf:contribution [ a bf:PrimaryContribution ; bf:agent [ a bf:Person ; rdfs:label "Melville" ] ]',
    "no language": r"bf:language v:languages\/eng",
    "no content type": r"bf:content v:contentTypes\/txt",
}


def graph(lacking="", base="https://data.example.edu/"):
    said = " ; ".join(statement for fault, statement in ELEMENTS.items() if fault != lacking)
    instance = f"<{base}1#Instance> a bf:Instance ; bf:instanceOf <{base}1#Work> ."
    Path("graph.ttl").write_text(f"{PREFIXES} <{base}1#Work> a bf:Work ; {said} . {instance}")
    return "graph.ttl"


def faults(cli, source):
    assert cli("check", source, "-o", "faults.csv", "--jobs", 1).code == 0
    return [(row["record"], row["fault"]) for row in table("faults.csv")]


def test_complete_record_has_no_fault(cli):
    assert "Nothing is amiss" in cli("check", graph()).out
    assert table("graph.check.csv") == []


@pytest.mark.parametrize("fault", ELEMENTS)
def test_missing_element_is_counted_and_listed(cli, fault):
    out = cli("check", graph(fault)).out
    assert f"1  100%  {fault}" in out
    assert out.index(fault) < out.index("graph.check.csv")
    assert [(row["uri"], row["fault"]) for row in table("graph.check.csv")] == [
        ("https://data.example.edu/1#Work", fault)
    ]


def test_converter_s_default_base_is_a_trap(cli):
    assert [fault for _, fault in faults(cli, graph(base="http://example.org/"))] == ["URI on example.org"]


def test_graph_without_works_is_refused(cli):
    Path("graph.ttl").write_text(f"{PREFIXES} <urn:a> a bf:Agent .")
    run = cli("check", "graph.ttl")
    assert (run.code, Path("graph.check.csv").exists()) == (1, False)
    assert "no bf:Work" in run.err


@needs_converter
def test_related_works_are_not_records(cli):
    related = "700  12$aKent, R.$tWilderness.", "776  08$tTypee$w(OCoLC)1$z9780142437247", "830   0$aSea classics."
    untitled = record("001  2", fixed_field(), "100  1 $aKent, R.")
    assert faults(cli, save("in.mrk", [book(1, "Typee", *related), untitled])) == [("2", "no preferred title")]


@needs_converter
def test_uniform_title_must_name_one_work(cli):
    titles = ["Redburn", "Pierre", "Clarel", "Mardi", "Timoleon"]
    books = [book(title, title, "240  10$aOcean narratives") for title in titles]
    books += [book("form", "John Marr", "240  10$aPoems"), book("dated", "Battle-pieces", "240  10$aPoems.$f1866")]
    books += [book(f"ed{n}", f"{word} Typee", "240  10$aTypee") for n, word in enumerate(titles[:4])]
    books[0]["008"].data = fixed_field("1849")[5:]
    books.append(record("001  other", fixed_field("1900"), "100  1 $aKent, R.", "245  10$aWilderness"))
    assert faults(cli, save("in.mrk", books)) == [(id, "generic uniform title") for id in sorted([*titles, "form"])]


@needs_converter
@pytest.mark.parametrize(("first_year", "step", "flagged"), [(1900, 1, 10), (1851, 0, 0)])
def test_one_coded_date_is_a_trap_unless_the_imprints_agree(cli, first_year, step, flagged):
    books = [book(n, "Typee", f"264   1$aLondon :$bMurray,$c{first_year + n * step}.") for n in range(10)]
    assert [fault for _, fault in faults(cli, save("in.mrk", books))] == ["constant 008"] * flagged
