"""The check for unexplained differences, on invented records. Several are in languages that no word list covers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.differences.tokens import dates_agree, words_agree
from clustering.differences.work_values import volumes
from clustering.engine.linking import choose
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from clustering.frozen import changed
from clustering.records import Element, ElementName, Kind, Use, VariantTitle
from tests.clustering.agents import examples as agents
from tests.clustering.agents.examples import authority, person, verdict
from tests.clustering.works.describing import body, groups, opuses, work

PAINTER = "$aHalloran, Tobias,$d1702-1769"
ISSUED = {"years": 1987, "publishers": "Quill & Gavel", "extents": "96 p."}


def having(record, **elements):
    return changed(record, elements=tuple(Element(ElementName(name), text) for name, text in sorted(elements.items())))


def sale(**elements):
    return having(work("Old clocks and fine barometers", body("Quill & Gavel"), **ISSUED), **elements)


def book(title="Tidal mills of the estuary", **fields):
    return work(title, **ISSUED | fields)


def reasons(a, b):
    return rules_for_records([a, b], Thresholds()).compare(a, b).reasons


def test_another_sale_is_a_veto_that_shows_both_dates():
    a, b = sale(event="Sold 12 March 1924"), sale(event="Sold 3 May 1927")
    assert verdict(a, b) == "veto"
    assert "date of the sale or event differs: Sold 12 March 1924 / Sold 3 May 1927" in reasons(a, b)
    assert verdict(a, sale(event_date="1924-03-12")) == verdict(a, sale()) == "merge"


@pytest.mark.parametrize("qualifier", ["1. print", "(2nd print.)", "3. impr.", "1 : print", "v. 1. print", "2. kötet"])
def test_a_printing_beside_an_isbn_is_no_volume(qualifier):
    is_printing = qualifier in ("1. print", "(2nd print.)", "3. impr.")
    assert bool(volumes(having(book(), isbn_qualifier=qualifier))) is not is_printing


def test_a_record_that_fits_two_sales_joins_neither():
    assert groups(sale(event_date="1987-03-12"), sale(), sale(event_date="1987-10-08")) == [[0], [1], [2]]


def test_a_settling_difference_under_one_number_is_left_to_a_person():
    a, b = (having(book(numbers=["isbn:9781999000011"]), report_number=text) for text in ("TM-4", "TM-9"))
    assert verdict(a, b) == "review"


@pytest.mark.parametrize(
    ("field", "ours", "theirs", "shown"),
    [
        ("editions", "Mwalimu toleo", "Mwanafunzi toleo", "edition differs: Mwalimu toleo / Mwanafunzi toleo"),
        ("statements", "Maren Lindqvist ; itzulpena Ane Goikoa", "Maren Lindqvist ; itzulpena Jon Ugarte", "statement"),
        ("statements", "Maren Lindqvist. 1. kötet", "Maren Lindqvist. 2. kötet", "statement"),
        ("notes", "Leilão n. 212", "Leilão n. 340", "figure in a note differs: Leilão n. 212 / Leilão n. 340"),
        ("series_numbers", "no. 7", "no. 8", "number in the series differs: no. 7 / no. 8"),
    ],
)
def test_a_difference_that_no_word_list_knows_is_a_doubt(field, ours, theirs, shown):
    a, b = book(**{field: ours}), book(**{field: theirs})
    assert verdict(a, b) == "review" and shown in reasons(a, b)
    assert verdict(a, book(**{field: ours}, records="another")) == "merge"


@pytest.mark.parametrize(
    ("field", "ours", "theirs"),
    [
        ("editions", "1st Quill & Gavel ed.", "Large print ed."),
        ("editions", "Teacher's ed.", "Teacher's edition"),
        ("statements", "by Maren Lindqvist ; with notes by Ada Roe", "M. Lindqvist ; illustrated by Ben Ash"),
        ("statements", "Maren Lindqvist [and two others]", "Maren Lindqvist, Ada Roe, Ben Ash"),
        ("notes", "Includes bibliographical references (p. 90-93)", "Includes bibliographical references (p. 88-91)"),
    ],
)
def test_a_harmless_difference_is_explained(field, ours, theirs):
    assert verdict(book(**{field: ours}), book(**{field: theirs})) == "merge"


def test_a_named_edition_differs_from_none_unless_it_is_one_printing():
    named = book(editions="Toleo la mwalimu")
    assert "edition differs: Toleo la mwalimu / none" in reasons(named, book(extents="120 p."))
    assert verdict(named, book()) == "merge"


def test_titles_are_compared_in_each_script():
    a, b = (
        book("Hai yang shi", variant_titles=(VariantTitle(text, "original script"),)) for text in ("海洋史", "海洋诗")
    )
    assert verdict(a, b) == "review" and opuses(a, b) == []


def test_a_title_without_its_subtitle_does_not_chain_two_books():
    north, south = (
        book(f"Tidal mills : a walker's guide to the {side} bank of the estuary") for side in ("north", "south")
    )
    assert all(not {0, 2} <= set(group) for group in groups(north, book("Tidal mills"), south))


def test_one_stray_does_not_break_up_an_opus():
    editions = [having(book(language=code), music_number="op. 3") for code in ("eng", "ger", "fre", "ita")]
    assert opuses(*editions, having(book(language="spa"), music_number="op. 8")) == [[0, 1, 2, 3]]


@pytest.mark.parametrize(
    ("addition", "expected"),
    [
        ("$c(Spirit)", "veto"),
        ("$cWorkshop of", "veto"),
        ("$ckövetője", "review"),
        (" (Mzimu)", "review"),
        ("$cSir", "merge"),
    ],
)
def test_every_addition_to_a_name_counts(addition, expected):
    assert verdict(person(PAINTER), person(PAINTER + addition)) == expected
    assert agents.groups(person(PAINTER), person(PAINTER + addition)) == (
        [[0, 1]] if expected == "merge" else [[0], [1]]
    )


@pytest.mark.parametrize("follower", ["$aFollower of Tobias Halloran", PAINTER + ", naśladowca"])
def test_a_copy_with_the_masters_title_does_not_make_its_painter_the_master(follower):
    titles = ["Avenue with poplars"]
    assert verdict(person(PAINTER, titles=titles), person(follower, titles=titles)) != "merge"


def test_an_attribution_is_never_linked_to_the_master():
    follower = having(person(PAINTER), attribution="Volgeling van")
    rules = rules_for_records([follower], Thresholds())
    assert choose(follower, [authority(PAINTER)], rules)[:2] == (None, ())
    assert choose(person(PAINTER), [authority(PAINTER)], rules).link == 0


@pytest.mark.parametrize("son", ["Valadão Filho, Aristeu", "Valadão, Aristeu Neto", "$aValadão, Aristeu,$cSobrinho"])
def test_a_younger_relative_is_not_merged_on_shared_subjects(son):
    evidence = {"subjects": ["Cacao--Brazil"], "publishers": ["Progresso"], "co_contributors": ["Reis, Zulmira"]}
    assert verdict(person("Valadão, Aristeu", **evidence), person(son, **evidence)) == "review"


@pytest.mark.parametrize("name", ["Anonymous", "Unknown author", "Autores varios", "[s.n.]", "佚名"])
def test_a_placeholder_never_merges(name):
    assert agents.groups(*(person(name, titles=["Songs of the peat cutters"]) for _ in range(2))) == [[0], [1]]


def test_one_identifier_under_other_forenames_is_a_question():
    assert verdict(person("Okoro, Ngozi", ids=["lc:n1"]), person("Okoro, Daniel", ids=["lc:n1"])) == "review"


def test_being_the_only_bearer_counts_by_the_size_of_the_file():
    heading, record = person("Hallett, Peter"), authority("Hallett, Peter, 1931-")
    rules = rules_for_records([heading], Thresholds())
    small, large, national = (
        choose(heading, [record], rules, file_size=size).comparisons[0] for size in (5, 1_000, None)
    )
    assert small.score < large.score < national.score


def test_an_authority_is_given_only_to_the_uses_that_it_allows():
    name = "Ruritania. Sovereign (1880-1901 : Rudolf V)"
    record = authority(name, Kind.ORGANIZATION, not_for=[Use.SUBJECT])
    assert verdict(agents.body(name, subject_of=["A reign remembered"]), record) == "veto"
    assert verdict(agents.body(name, titles=["Proclamations"]), record) == "merge"


texts = st.text("ab1 .-/(海Ж²", max_size=12)


@given(texts, texts)
def test_agreement_does_not_depend_on_order(a, b):
    assert words_agree(a, b) == words_agree(b, a) and dates_agree(a, b) == dates_agree(b, a)


@given(st.sampled_from(list(ElementName)), texts, texts)
def test_any_values_are_compared_alike_in_either_order(name, ours, theirs):
    a, b = (having(book(editions=text, statements=text, notes=text), **{name: text}) for text in (ours, theirs))
    rules = rules_for_records([a, b], Thresholds())
    assert rules.compare(a, b) == rules.compare(b, a)
