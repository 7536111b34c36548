import shlex
from pathlib import Path

import pytest

from tests.reconcile.records import Book, catalogue

BOOKS = [
    Book("$aQuarrie, Ebenezer,$d1871-1947.", "Peat and its uses", year=1910),
    Book("$aQuarrie, Ebenezer,$d1874-1965.", "Tides of the firth", year=1912),
    Book("$aQuarrie, Ebenezer.", "Peat and its uses in the tides of the firth", year=1911),
    Book("$aLagerlöf, Selma,$d1858-1940.", "Kejsarn av Portugallien", "swe", subject="Fathers"),
    Book("$aLagerlof, Selma,$d1858-", "The emperor", uniform_title="Kejsarn av Portugallien", subject="Fathers"),
    Book("$aSmith, John.", "Bees"),
    Book("$aSmith, John.", "Stamp duty"),
    Book("$aTaylor, Mary,$d1900-1970.", "Wading birds of the Solway"),
    Book("$aTaylor, Mary,$d1905-1980.", "Wading birds of the Solway"),
    Book("$aTaylor, Mary.", "Wading birds of the Solway"),
]


def node(number, name="Agent100"):
    return f"http://example.org/r{number}#{name}"


@pytest.fixture
def explain(cli):
    catalogue(BOOKS).serialize("graph.ttl")
    assert cli("enrich", "graph.ttl", "--offline").code == 0

    def run(*names):
        result = cli("explain", *names)
        assert result.code == 0, result.err
        return result.out

    return run


def test_an_agent_is_explained_finding_by_finding(explain):
    text = explain("lagerlof, selma")
    assert "person, merged: 3 mentions in 2 records" in text
    assert "+65  birth year agrees (1858)" in text
    assert "They are one entity" in explain(node(3), node(4))


def test_two_agents_are_told_why_they_did_not_meet(explain):
    assert "A veto parts them: different dates of birth (1871 and 1874)" in explain(node(0), node(1))
    assert "the score is 60, and a merge or a link needs 100. They are in review." in explain(node(5), node(6))
    assert "never compared: no name" in explain(node(3), node(5))
    assert "different levels" in explain(node(0), node(0, "Work"))
    held = explain(node(9), node(7))
    assert "A rival holds them apart. They are in review." in held
    assert 'also fits "Taylor, Mary, 1905-1980"' in held


def test_two_headings_of_one_entity_are_told_what_joined_them(explain):
    text = explain("Lagerlöf, Selma, 1858-1940", "Lagerlof, Selma, 1858-")
    assert "They are one entity" in text and " joined " in text
    assert "review decide different" in text and node(3) in text and node(4) in text


def test_one_heading_twice_names_its_two_bearers(explain):
    text = explain("Smith, John", "Smith, John")
    assert node(5) in text
    assert node(6) in text


def test_works_opuses_instances_and_subjects_are_explained(explain):
    works = explain(node(3, "Work"), node(4, "Work"))
    assert "One Opus gathers both" in works
    assert "They are one entity" not in works
    assert "No Opus gathers both" in explain(node(5, "Work"), node(6, "Work"))
    assert "It is an Opus, and gathers:" in explain(node(4, "Hub240"))
    assert "only with --merge-instances" in explain(node(7, "Instance"), node(9, "Instance"))
    assert "subject, merged: 2 mentions" in explain("Fathers")


def test_the_advice_can_be_followed_and_the_decision_is_then_the_reason(explain, cli):
    for pair in (node(5), node(6)), (node(3), node(4)):
        command = explain(*pair).rpartition("bf-reconcile ")[2]
        decided = cli(*shlex.split(command), "--reviewer", "Tester")
        assert decided.code == 0, decided.err
    assert cli("enrich", "graph.ttl", "--offline").code == 0
    assert "by a person's decision" in explain(node(5), node(6))
    assert "A person decided that they are two (Tester" in explain(node(3), node(4))


def test_a_form_that_only_a_decision_brought_in_is_said_to_be_so(explain, cli):
    assert cli("review", "decide", "same", node(0), node(5)).code == 0
    assert cli("enrich", "graph.ttl", "--offline").code == 0
    assert "was merged by a person's decision. The rules alone would find" in explain("Smith, John")


def test_the_thresholds_are_those_of_the_run(explain, cli):
    assert cli("enrich", "graph.ttl", "--offline", "--strictness", "strict").code == 0
    assert "A score of 125 merges" in explain(node(5), node(6))


def test_a_link_is_explained_even_when_its_file_is_gone(cli, examples):
    Path("names.ttl").write_bytes((examples / "authorities.ttl").read_bytes())
    catalogue([Book("$aMelville, Herman,$d1819-1891.", "Typee")]).serialize("graph.ttl")
    assert cli("enrich", "graph.ttl", "--offline", "--authorities", "names.ttl").code == 0
    Path("names.ttl").unlink()
    melville = "https://id.loc.gov/authorities/names/n79006936"
    text = cli("explain", melville).out
    assert "Linked to LC n79006936" in text
    assert "names.ttl, which is gone" in text
    assert "decide not-link" in cli("explain", node(0), melville).out
    assert "was no candidate" in cli("explain", node(0), melville.replace("6936", "0001")).out


def test_an_unknown_name_gets_suggestions(explain, cli):
    result = cli("explain", "Quarry, Ebenezer")
    assert result.code == 1
    assert "Did you mean one of these?\n  Quarrie, Ebenezer" in result.err
    assert cli("explain", "...").code == 1


def test_without_a_run_it_says_what_to_do(cli):
    result = cli("explain", "Smith, John")
    assert result.code == 1
    assert "Run `bf-reconcile enrich`" in result.err
