"""Names in other scripts and calendars. The names are invented."""

import pytest

from clustering.compare.name_counts import NameCounts
from clustering.compare.rarity import Rarity
from clustering.text.calendars import in_gregorian
from clustering.text.dates import Span, parse_dates
from clustering.text.letter_forms import fold_name
from clustering.text.romanising import consonants
from tests.clustering.agents.examples import person, verdict


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("陳廣義, 1921-1990", "陈广义, 1921-1990"),
        ("澤田國廣, 1921-1990", "沢田国広, 1921-1990"),
        ("کاظمی، یحیی, 1921-1990", "كاظمي، يحيى, 1921-1990"),
        ("البغدادي، عبدالرحمن, 1921-1990", "بغدادي، عبد الرحمن, 1921-1990"),
        ("Кopoлeнкo, Пётр, 1921-1990", "Короленко, Петр, 1921-1990"),
        ("Ῥᾳδιώτης, Ἠλίας, 1921-1990", "Ραδιώτης, Ηλίας, 1921-1990"),
    ],
)
def test_two_ways_of_writing_the_letters_are_one_name(a, b):
    assert verdict(person(a), person(b)) == "merge"


def test_another_character_with_the_same_sound_is_another_name():
    assert verdict(person("Li, Ming", variants=["李明"]), person("Li, Ming", variants=["黎明"])) == "veto"


@pytest.mark.parametrize(
    ("latin", "original"),
    [
        ("Zabolotskiĭ, Gerasim", "Заболоцкий, Герасим"),
        ("Qarḍāwī, Ṣāliḥ ibn Nāṣir", "القرضاوي، صالح بن ناصر"),
        ("Stamatakos, Nikiforos", "Σταματάκος, Νικηφόρος"),
        ("Luo, Zhenbang", "罗振邦"),
    ],
)
def test_a_romanisation_merges_only_with_other_evidence(latin, original):
    assert verdict(person(latin), person(original)) != "merge"
    assert verdict(person(f"{latin}, 1902-1977"), person(f"{original}, 1902-1977")) == "merge"
    assert verdict(person(f"{latin}, 1902-1977"), person(f"{original}, 1931-2004")) == "veto"


def test_a_title_in_both_scripts_is_such_evidence():
    latin = person("Zabolotskiĭ, Gerasim", titles=["Reki severnogo Urala"])
    assert verdict(latin, person("Заболоцкий, Герасим", titles=["Реки северного Урала"])) == "merge"
    assert verdict(latin, person("Заболоцкий, Герасим", titles=["Озера южного Алтая"])) != "merge"


def test_the_same_dates_do_not_make_another_name_a_romanisation():
    assert verdict(person("Zabolotskiĭ, Gerasim, 1902-1977"), person("Заболотный, Глеб, 1902-1977")) == "apart"


def test_an_880_that_differs_outweighs_a_romanisation():
    latin = person("Luo, Zhenbang, 1902-1977", variants=["骆镇邦"])
    assert verdict(latin, person("罗振邦, 1902-1977")) != "merge"


@pytest.mark.parametrize(
    ("date", "gregorian"),
    [
        ("1405 H.", "1984 or 1985"),
        ("١٤٠٥ هـ", "1984 or 1985"),
        ("1370 ش", "1991 or 1992"),
        ("1370 S.H.", "1991 or 1992"),
        ("5748", "1987 or 1988"),
        ('תשמ"ח', "1987 or 1988"),
        ("พ.ศ. 2541", "1998"),
        ("B.E. 2470", "1927 or 1928"),
        ("Shōwa 45", "1970"),
        ("平成元年", "1989年"),
        ("大正十二年", "1923年"),
        ("民國62年", "1973年"),
        ("1405 H. = 1985", "1985"),
    ],
)
def test_a_year_of_another_calendar_is_converted(date, gregorian):
    assert in_gregorian(date) == gregorian


@pytest.mark.parametrize("date", ["1405", "1819-1891", "b. 1949", "c1985", "19th cent.", "March 12, 1990", "20世紀"])
def test_a_gregorian_date_is_left_alone(date):
    assert in_gregorian(date) == date


def test_both_years_of_a_life_are_converted():
    assert parse_dates("1265-1323 A.H.")[:2] == (Span(1848, 1849), Span(1905, 1906))


def test_rarity_is_judged_among_the_names_of_one_script():
    forenames = [f"Ив{first}{second}" for first in "абвгд" for second in "клмнопрс"]
    latin = [person(f"Surname{number:c}x, Ann") for number in range(0x100, 0x180)]
    crowded = Rarity.of([NameCounts.of([*(person(f"Тюленев, {name}") for name in forenames), *latin])])
    assert crowded.bits(["тюленев"], ["герасим"]) < Rarity().bits(["тюленев"], ["герасим"]) - 6
    assert Rarity().bits(["иванов"], ["владимир"]) < Rarity().bits(["заболоцкии"], ["герасим"]) - 6


def test_the_consonant_keys_that_indexes_store_do_not_change():
    names = ["Melville Herman", "Мелвилл Герман", "al-Ṭabarī Muḥammad", "الطبري محمد", "罗振邦"]
    assert [consonants(fold_name(name)) for name in names] == ["mllhrmn", "mllgrmn", "tbrmhmd", "tbrmhmd", "lsnbng"]


def test_an_880_that_was_linked_to_the_wrong_field_joins_nobody():
    original = {"variants": ["Заболоцкий, Герасим"]}
    translator = person("Zabolotskiĭ, Gerasim", **original)
    assert verdict(translator, person("Thorne, Ida, 1832-1888", **original)) == "review"
    assert verdict(translator, person("Sabolozki, Gerassim", **original)) == "merge"


@pytest.mark.parametrize(("dates", "expected"), [("", "veto"), (", 1962-", "review")])
def test_other_characters_after_a_surname_of_two_are_another_name(dates, expected):
    a, b = (person(f"Ouyang, Weiling{dates}", variants=[name]) for name in ("歐陽偉玲", "歐陽蔚齡"))
    assert verdict(a, b) == expected


def test_dates_in_hebrew_letters_are_no_addition_to_the_name():
    assert verdict(person('$aTrevanion, Isolde,$dתרס"ה-תשמ"ח'), person("Trevanion, Isolde, 1905-1988")) == "merge"
