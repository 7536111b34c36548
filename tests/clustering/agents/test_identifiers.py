from tests.clustering.agents.examples import authority, body, groups, person, verdict


def test_a_shared_identifier_outweighs_a_change_of_name():
    assert groups(
        person("Ashby, Ines K.", ids=["lc:n1"]),
        person("Terpstra, Ines, 1949-", ids=["lc:n1"]),
        person("Terpstra, I. A.", ids=["lc:n1"]),
        person("Terpstra, Ines, 1949-"),
    ) == [[0, 1, 2, 3]]
    assert verdict(body("Heimatverein Au", ids=["gnd:1"]), body("Au Local History Society", ids=["gnd:1"])) == "merge"


def test_one_identifier_under_conflicting_headings_goes_to_review():
    assert (
        verdict(person("Oakes, Jonas, 1804-", ids=["lc:n1"]), person("Oakes, Jonas, 1925-", ids=["lc:n1"])) == "review"
    )
    assert verdict(body("Chile. Senado", ids=["lc:n1"]), body("Chile", ids=["lc:n1"])) == "review"


def test_two_records_in_a_national_file_are_two_agents():
    a, b = (person("Lagerlöf, Selma, 1858-1940", ids=[number, "viaf:7"]) for number in ("gnd:1", "gnd:2"))
    assert verdict(a, b) == "veto"


def test_an_aggregator_may_hold_one_agent_twice():
    a, b = (person("Lagerlöf, Selma, 1858-1940", ids=[number]) for number in ("viaf:1", "viaf:2"))
    assert verdict(a, b) == "merge"


def test_an_aggregator_does_not_unite_a_pseudonym_with_its_bearer():
    a, b = (person(name, ids=["wikidata:Q1"]) for name in ("Rendell, Ruth, 1930-2015", "Vine, Barbara, 1930-2015"))
    assert verdict(a, b) == "review"


def test_numbers_of_different_files_neither_agree_nor_conflict():
    assert verdict(person("Smith, John", ids=["gnd:1"]), person("Smith, John", ids=["noraf:1"])) == "apart"
    assert verdict(person("Smith, John, 1931-", ids=["gnd:1"]), person("Smith, John, 1931-", ids=["lc:n2"])) == "merge"


def test_an_authority_is_not_the_identity_that_it_refers_to():
    rendell = authority("Rendell, Ruth, 1930-2015", variants=["Vine, Barbara"], related=["Vine, Barbara, 1930-2015"])
    assert verdict(person("Vine, Barbara"), rendell) == "veto"
