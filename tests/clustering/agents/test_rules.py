import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.compare.agents import AgentRules
from clustering.compare.name_counts import NameCounts
from clustering.compare.rarity import Rarity
from clustering.engine.linking import choose
from clustering.factory import rules_for_records
from clustering.findings import Strictness, Thresholds
from clustering.pooling import pool
from clustering.records import Kind
from tests.clustering.agents.examples import authority, body, groups, person

RULES = AgentRules()
people = st.builds(
    lambda surname, forenames, addition, dates, year: person(f"{surname}, {forenames}{addition}{dates}", years=year),
    st.sampled_from(["Quarrie", "Quarrie", "Quarry"]),
    st.sampled_from(["J.", "J. R.", "Julian", "Julian R.", "Janet", "J. R. (Janet Rose)"]),
    st.sampled_from(["", "", ", Jr.", ", Sr.", " (Poet)", " (Chemist)", ", Mrs."]),
    st.sampled_from(["", "", ", 1850-", ", 1850-1920", ", 1851-1920", ", 1850-1931", ", -1920", ", ca. 1853-"]),
    st.sampled_from([[], [1840], [1900]]),
)
anything = st.builds(
    person, st.text("Aab IV.,()-19王", max_size=16), st.sampled_from([Kind.PERSON, Kind.AGENT, Kind.MEETING])
)


@given(people | anything, people | anything)
def test_comparison_is_symmetric(a, b):
    assert RULES.compare(a, b) == RULES.compare(b, a)


@given(people | anything, people | anything)
def test_the_short_cut_to_a_veto_agrees_with_the_comparison(a, b):
    assert RULES.conflict(a, b) == RULES.compare(a, b).vetoed


@pytest.mark.parametrize(
    ("one", "partner", "stranger"),
    [
        ("Julian, 1850-1920", "Julian, 1850-", "Julian, 1850-1931"),
        ("Julian R., 1850-1920", "Julian, 1850-1920", "Julian T., 1850-1920"),
        ("Julian, 1850-1920", "J., 1850-1920", "Janet, 1850-1920"),
        ("Julian, Jr., 1850-1920", "Julian, 1850-1920", "Julian, Sr., 1850-1920"),
    ],
)
def test_a_veto_between_members_holds_between_their_clusters(one, partner, stranger):
    a, b, c = (person(f"Quarrie, {name}") for name in (one, partner, stranger))
    assert RULES.thresholds.accepts(RULES.compare(a, b))
    assert RULES.compare(a, c).vetoed and not RULES.compare(b, c).vetoed
    assert RULES.compare(pool([a, b]), c).vetoed


@given(st.lists(people | anything, min_size=1, max_size=6))
def test_no_cluster_holds_a_contradiction(agents):
    for members in groups(*agents):
        assert not any(RULES.compare(agents[a], agents[b]).vetoed for a in members for b in members)


def test_only_a_heading_that_settles_the_matter_collapses():
    assert RULES.collapse_key(person("Smith, John, 1931-")) == RULES.collapse_key(person("SMITH, John, b. 1931"))
    assert RULES.collapse_key(person("Lagerlöf, Selma")) is not None
    assert RULES.collapse_key(person("Smith, John")) is None
    assert AgentRules(Thresholds.at(Strictness.STRICT)).collapse_key(person("Lagerlöf, Selma")) is None


def test_rarity_comes_from_distinct_names_and_not_from_mentions():
    prolific = Rarity.of([NameCounts.of([person("Okonjo, Adaeze")] * 300)])
    clan = Rarity.of(
        [NameCounts.of([person(f"Okonjo, Ada{chr(97 + n % 26)}{chr(97 + n // 26)}x") for n in range(300)])]
    )
    assert (
        clan.bits(["okonjo"], ["ngozi"]) < prolific.bits(["okonjo"], ["ngozi"]) == Rarity().bits(["okonjo"], ["ngozi"])
    )


def test_namesakes_in_an_index_weaken_a_rare_name_and_the_rules_still_pickle():
    agents = [person("Lagerlöf, Selma"), person("Lagerlöf, Selma")]
    rules = pickle.loads(pickle.dumps(rules_for_records(agents, Thresholds(), lambda agent: 3)))
    assert rules.compare(*agents).score < rules.thresholds.accept <= RULES.compare(*agents).score


def test_at_the_strict_setting_the_works_of_a_body_still_count():
    bodies = [body("Deutsche Grammophon", titles=["Songs of the peat cutters"]) for _ in range(2)]
    rules = AgentRules(Thresholds.at(Strictness.STRICT))
    assert rules.thresholds.accepts(rules.compare(*bodies))


def test_the_only_authority_is_not_enough_for_a_name_that_the_input_shows_to_be_shared():
    undated, record = person("Quarrie, Ebenezer"), authority("Quarrie, Ebenezer, 1871-1947")
    namesakes = [person("Quarrie, Ebenezer, 1871-1947"), person("Quarrie, Ebenezer, 1901-1965")]
    assert choose(undated, [record], RULES).link == 0
    assert choose(undated, [record], rules_for_records(namesakes, Thresholds())).link is None
