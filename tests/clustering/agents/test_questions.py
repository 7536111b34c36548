import pytest

from clustering.engine.merging import cluster
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from clustering.records import Kind
from tests.clustering.agents.examples import person, verdict


def asked_about(name):
    agents = [
        person(f"{name}, 1802-1870", titles=["Salt marshes"]),
        person(f"{name}, 1824-1895", titles=["Winter ferries"]),
        person(name, titles=["Lichen hunting"]),
    ]
    found = cluster(agents, rules_for_records(agents, Thresholds()))
    assert len(found.clusters) == 3
    return [(doubt.left, doubt.right) for doubt in found.doubts]


def test_an_undated_name_is_offered_each_of_its_dated_bearers():
    assert asked_about("Quarrie, Julian") == [(2, 0), (2, 1)]


def test_nobody_is_asked_which_john_smith_it_is():
    assert not asked_about("Smith, John")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Isolde Quarrie ; translated by Edith Rook", Kind.AGENT),
        ("$aQuarrie, Isolde,$cand ROOK (Edith)", Kind.PERSON),
    ],
)
def test_a_heading_that_goes_on_to_a_second_person_is_a_question(text, kind):
    evidence = {"titles": ["Salt marshes of Essex"]}
    assert verdict(person(text, kind, **evidence), person("Quarrie, Isolde", **evidence)) == "review"
    assert verdict(person(text, kind), person(text, kind)) == "merge"
    assert verdict(person(text, kind), person(text.replace("Edith", "Conrad").replace("ROOK", "VANE"), kind)) != "merge"


def test_a_later_forename_needs_a_date_or_a_title():
    def pair(**evidence):
        return person("Quarrie, Tancred Osbert", **evidence), person("Quarrie, Osbert", **evidence)

    assert verdict(*pair(co_contributors=["Rook, Edith"])) == "review"
    assert verdict(*pair(titles=["Salt marshes of Essex"])) == "merge"
