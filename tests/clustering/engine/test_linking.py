from clustering.compare.agents import AgentRules
from clustering.engine.linking import choose
from clustering.factory import rules_for_records
from tests.clustering.agents.examples import authority, person

RULES = AgentRules()
NAMESAKES = [
    authority("Taylor, Mary, 1901-1968"),
    authority("Taylor, Mary, 1952-", citations=["Her Wading birds of the Solway, 1998: t.p."]),
]


def test_nothing_is_chosen_from_nothing():
    assert choose(person("Taylor, Mary"), [], RULES) == (None, (), ())


def test_dates_choose_among_namesakes():
    assert choose(person("Taylor, Mary, 1901-"), NAMESAKES, RULES).link == 0


def test_a_cited_title_chooses_among_namesakes():
    choice = choose(person("Taylor, Mary", titles=["Wading birds of the Solway : a guide"]), NAMESAKES, RULES)
    assert choice.link == 1
    assert "cites the title" in choice.comparisons[1].reasons


def test_namesakes_that_fit_equally_go_to_a_person():
    candidates = [authority("Quarrie, Ebenezer, 1871-1947"), authority("Quarrie, Ebenezer, 1874-1965")]
    choice = choose(person("Quarrie, Ebenezer"), candidates, RULES)
    assert (choice.link, choice.doubtful) == (None, (0, 1))


def test_the_only_candidate_is_not_enough_for_a_very_common_name():
    assert choose(person("Smith, John"), [authority("Smith, John, 1952-")], RULES).link is None


def test_the_only_candidate_is_enough_for_a_less_common_name():
    assert choose(person("Hartley, Irene"), [authority("Hartley, Irene, 1952-")], RULES).link == 0


def test_a_list_cut_short_needs_more_than_a_name():
    candidates = [authority("Quarrie, Ebenezer, 1871-1947")]
    assert choose(person("Quarrie, Ebenezer"), candidates, RULES, incomplete=True)[:2] == (None, (0,))
    assert choose(person("Quarrie, Ebenezer, 1871-"), candidates, RULES, incomplete=True).link == 0


def test_an_undifferentiated_authority_is_only_offered():
    candidates = [authority("Quarrie, Ebenezer", undifferentiated=True)]
    assert choose(person("Quarrie, Ebenezer"), candidates, RULES)[:2] == (None, (0,))


def test_a_variant_leads_to_its_heading():
    candidates = [authority("Chaĭkovskiĭ, Petr, 1840-1893", variants=["Tchaikovsky, Peter Ilich"])]
    assert choose(person("Tchaikovsky, Peter Ilich"), candidates, RULES).link == 0


def test_namesakes_in_a_reply_count_as_those_in_an_index_do():
    mention = person("Quarrie, Isolde", subjects=["Lichens"], publishers=["Saltings"], roles=["ill"])
    bearers = [authority("Quarrie, Isolde, 1901-", subjects=["Lichens"]), authority("Quarrie, Isolde, 1952-")]
    indexed = rules_for_records([mention], RULES.thresholds, lambda agent: 2)
    replied, local = choose(mention, bearers, RULES), choose(mention, bearers, indexed)
    assert [one.score for one in replied.comparisons] == [one.score for one in local.comparisons]
    assert replied.link is None
