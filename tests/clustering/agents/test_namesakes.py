"""When a namesake, a variant or a copied identifier does not keep a person's mentions apart. The names are invented."""

import pytest

from clustering.engine.linking import choose
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from tests.clustering.agents.examples import authority, groups, person, verdict

NAME = "Trevanion, Isolde"


def test_a_well_attested_person_stays_whole_beside_one_stray_namesake():
    attested = [person(f"{NAME}, 1959-") for _ in range(12)]
    undated, stray = person(NAME), person(f"{NAME}, 1936-")
    assert groups(*attested, undated, stray) == [list(range(13)), [13]]
    assert groups(*attested[:2], undated, stray) == [[0, 1], [2], [3]]


def test_a_namesake_of_another_age_does_not_part_one_publishers_books():
    novels = [person(NAME, years=[year], publishers=["Harrow & Finch"]) for year in (1995, 1997)]
    living = person(f"{NAME}, 1948-", years=[1994], publishers=["Harrow & Finch"])
    assert groups(living, *novels, person(f"{NAME}, 1811-1879")) == [[0, 1, 2], [3]]
    assert groups(living, *novels, person(f"{NAME}, 1951-")) == [[0], [1], [2], [3]]


def test_a_reprint_with_nothing_in_common_is_not_given_to_the_living_namesake():
    living = person(f"{NAME}, 1948-", years=[1994], publishers=["Harrow & Finch"])
    reprint = person(NAME, years=[1996], publishers=["Old Hymns Trust"])
    assert groups(living, reprint, person(f"{NAME}, 1811-1879")) == [[0], [1], [2]]


def test_the_authorised_form_wins_over_another_records_variant():
    heading = f"{NAME}, 1948-"
    candidates = [authority("Carne, Ida, 1948-", variants=[heading]), authority(heading)]
    mention = person(heading)
    assert choose(mention, candidates, rules_for_records([mention], Thresholds())).link == 1


def test_a_bare_name_is_no_authorised_form():
    candidates = [authority("Carne, Ida, 1948-", variants=[NAME]), authority(NAME)]
    mention = person(NAME)
    assert choose(mention, candidates, rules_for_records([mention], Thresholds())).link is None


def test_a_copied_identifier_does_not_hold_a_person_from_her_other_books():
    sister = "Trevanion, Morwenna"
    together = {"records": ["joint book"]}
    mentions = person(NAME, ids=["lc:n1"]), person(sister, ids=["lc:n1"]), person(NAME, **together)
    assert groups(*mentions, person(sister, **together)) == [[0, 2], [1, 3]]


@pytest.mark.parametrize(
    ("name", "dates", "linked"), [(NAME, "", True), (NAME, ", 1902-1979", False), ("Hallett, Peter", "", False)]
)
def test_an_authoritys_occupation_is_forgiven_only_beside_a_rare_undated_name(name, dates, linked):
    mention = person(name + dates)
    choice = choose(mention, [authority(f"{name} (Photographer)")], rules_for_records([mention], Thresholds()))
    assert (choice.link == 0) is linked


def test_a_qualifier_that_names_a_school_is_no_attribution():
    book = {"titles": ["Salt marshes of the west"]}
    assert verdict(person(f"{NAME} (Of Leeds Grammar School)", **book), person(NAME, **book)) == "merge"
    assert verdict(person(f"{NAME} (School of)", **book), person(NAME, **book)) == "veto"
