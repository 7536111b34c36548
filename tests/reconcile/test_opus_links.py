"""The Opus is an authority's language-free Hub where one matches. The authorities and their numbers are invented."""

import csv
from pathlib import Path

import pytest
from rdflib import Graph, URIRef

from tests.reconcile.records import BF, PREFIXES, Book, catalogue

AUTHOR = "$aLindqvist, Maren,$d1921-1998."
HUBS = "http://id.loc.gov/resources/hubs/00000000-0000-4000-8000-00000000000"
NOVEL, ENGLISH, POEMS, ANONYMOUS = (f"{HUBS}{number}" for number in range(4))
NAME_TITLE = "http://id.loc.gov/authorities/names/n00000001"


def hub(uri, key):
    return f'<{uri}> a bf:Hub, bf:Work ; bflc:marcKey "{key}" .\n'


AUTHORITIES = (
    hub(NOVEL, f"1001 {AUTHOR}$tSaltvägen")
    + hub(ENGLISH, f"1001 {AUTHOR}$tSaltvägen.$lEnglish")
    + hub(POEMS, f"1001 {AUTHOR}$tPoems")
    + hub(ANONYMOUS, "1300 $aOrmskvida")
)


@pytest.fixture
def enrich(cli):
    """Returns the mapping's row for each record's Work."""

    def run(*books, authorities=AUTHORITIES, source="in.ttl"):
        catalogue(books).serialize("in.ttl")
        Path("hubs.ttl").write_text(PREFIXES + authorities, encoding="utf-8")
        done = cli("enrich", source, "--offline", "--authorities", "hubs.ttl", "-o", "out.ttl", "--mapping", "map.csv")
        assert done.code == 0, done.err
        with Path("map.csv").open(encoding="utf-8-sig") as file:
            return [row for row in csv.DictReader(file) if row["kind"] == "work"]

    return run


def test_a_single_work_is_an_expression_of_the_authoritys_hub(enrich):
    (row,) = enrich(Book(AUTHOR, "Saltvägen", "swe"))
    assert (row["opus_uri"], row["authority_uris"]) == (NOVEL, "")
    assert (URIRef(row["uri"]), BF.expressionOf, URIRef(NOVEL)) in Graph().parse("out.ttl")


def test_a_second_run_keeps_the_opus(enrich):
    enrich(Book(AUTHOR, "Saltvägen", "swe"))
    first = Graph().parse(Path("out.ttl").rename("first.ttl"))
    (row,) = enrich(source="first.ttl")
    assert row["opus_uri"] == NOVEL
    assert len(Graph().parse("out.ttl")) == len(first)


def test_a_translation_keeps_its_hub_and_gains_the_language_free_one(enrich):
    rows = enrich(Book(AUTHOR, "Saltvägen", "swe"), Book(AUTHOR, "The salt road", uniform_title="Saltvägen. English"))
    assert [row["opus_uri"] for row in rows] == [NOVEL, NOVEL]
    assert (URIRef(ENGLISH), None, URIRef(NOVEL)) in Graph().parse("out.ttl")


def test_a_name_title_authority_serves_as_the_hub(enrich):
    authority = f"""<{NAME_TITLE}> a madsrdf:NameTitle, madsrdf:Authority ;
        madsrdf:authoritativeLabel "Lindqvist, Maren, 1921-1998. Saltvägen" ."""
    (row,) = enrich(Book(AUTHOR, "Saltvägen", "swe"), authorities=authority)
    assert "n00000001" in row["opus_uri"]


@pytest.mark.parametrize(
    "book",
    [
        Book(AUTHOR, "Vinterfärjan"),
        Book(AUTHOR, "Poems"),
        Book(AUTHOR, "Saltvägen : a graphic novel"),
        Book(AUTHOR, "Saltvägen : volume 2"),
        Book("$aOkafor, Ben,$d1950-", "Saltvägen"),
        Book("$aOkafor, Ben,$d1950-", "Ormskvida"),
    ],
    ids=lambda book: book.title,
)
def test_a_work_that_no_hub_describes_has_no_opus(enrich, book):
    (row,) = enrich(book)
    assert (row["opus_uri"], row["status"]) == ("", "unmatched")
    assert (None, None, BF.Hub) not in Graph().parse("out.ttl")


def test_a_single_work_whose_lookup_could_not_be_made_is_unchecked(cli):
    catalogue([Book(AUTHOR, "Saltvägen", "swe")]).serialize("in.ttl")
    assert cli("enrich", "in.ttl", "--offline", "--source", "loc", "--link", "works", "--mapping", "map.csv").code == 3
    with Path("map.csv").open(encoding="utf-8-sig") as file:
        assert [row["status"] for row in csv.DictReader(file) if row["kind"] == "work"] == ["unchecked"]


def test_the_authority_does_not_unite_a_novel_and_its_play(enrich):
    rows = enrich(Book(AUTHOR, "Saltvägen : roman"), Book(AUTHOR, "Saltvägen : a play"))
    assert {row["label"].split(": ")[-1]: row["opus_uri"] for row in rows} == {"roman": NOVEL, "a play": ""}
