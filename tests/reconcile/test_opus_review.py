"""A cataloguer places a translation in an Opus, or takes it out, and later runs obey. The books are invented."""

import csv
from pathlib import Path

import pytest
from rdflib import Literal, URIRef

from tests.reconcile.records import BF, PREFIXES, Book, catalogue

AUTHOR = "$aLindqvist, Maren,$d1921-1998."
BOOKS = [
    Book(AUTHOR, "Saltvägen", "swe"),
    Book(AUTHOR, "The salt road", uniform_title="Saltvägen. English"),
    Book(AUTHOR, "Sous les tilleuls", "fre"),
]
WORKS = [f"http://example.org/r{number}#Work" for number in range(3)]
HUB = "http://id.loc.gov/resources/hubs/00000000-0000-4000-8000-000000000001"


def read(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def enrich(cli):
    """Returns each Work's Opus, and the rows of the review sheet."""
    graph = catalogue(BOOKS)
    graph.add(
        (
            URIRef("http://example.org/r2#Instance"),
            BF.responsibilityStatement,
            Literal("Maren Lindqvist ; traduit par Anne Rey"),
        )
    )
    graph.serialize("in.ttl")

    def run(*options, source="in.ttl"):
        done = cli(
            "enrich", source, "--offline", "-o", "out.ttl", "--mapping", "map.csv", "--review", "sheet.csv", *options
        )
        assert done.code == 0, done.err
        rows = {row["local_uri"]: row for row in read("map.csv")}
        assert len({rows[work]["uri"] for work in WORKS}) == len(WORKS)
        return [rows[work]["opus_uri"] for work in WORKS], read("sheet.csv")

    return run


def answer(cli, rows, judgment):
    with Path("judged.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys())
        writer.writeheader()
        writer.writerows(row | {"judgment": judgment} for row in rows)
    done = cli("review", "import", "judged.csv")
    assert done.code == 0, done.err


@pytest.mark.parametrize("judgment", ["yes", "no"])
def test_the_answer_places_the_translation_and_is_not_asked_again(cli, enrich, judgment):
    (opus, _, unplaced), rows = enrich()
    assert (len(rows), unplaced) == (1, "")
    assert "a person is asked" in cli("explain", WORKS[2], WORKS[1]).out
    answer(cli, rows, judgment)
    assert enrich() == ([opus, opus, opus if judgment == "yes" else ""], [])


def test_explain_says_that_a_person_gathered_them(cli, enrich):
    answer(cli, enrich()[1], "yes")
    enrich()
    assert "a person put them in one Opus" in cli("explain", WORKS[0], WORKS[2]).out


def test_an_authority_does_not_bring_back_a_work_that_was_taken_out(cli, enrich):
    hub = f'<{HUB}> a bf:Hub, bf:Work ; bflc:marcKey "1001 {AUTHOR}$tSaltvägen" .'
    Path("hubs.ttl").write_text(PREFIXES + hub, encoding="utf-8")
    assert enrich("--authorities", "hubs.ttl")[0][:2] == [HUB, HUB]
    assert cli("review", "decide", "split-opus", WORKS[1]).code == 0
    original, translation, _ = enrich("--authorities", "hubs.ttl")[0]
    assert original == HUB != translation


def test_a_decision_is_undone_when_only_the_enriched_graph_is_left(cli, enrich):
    enrich()
    Path("out.ttl").rename("first.ttl")
    assert cli("review", "decide", "different-opus", WORKS[0], WORKS[1]).code == 0
    original, translation, _ = enrich(source="first.ttl")[0]
    assert not original or original != translation
