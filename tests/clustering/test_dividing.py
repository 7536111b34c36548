"""Counts that are added up in parts give what they give whole."""

from dataclasses import astuple

import pytest

from clustering.compare.name_counts import NameCounts
from clustering.compare.rarity import Rarity
from clustering.compare.works import TitleCounts, TitleStatistics
from tests.clustering.agents.examples import person
from tests.clustering.works.describing import work

WORDS = ["amber", "birch", "cedar", "delta", "ember", "fjord", "grove", "heath", "inlet", "jetty", "knoll", "larch"]


def added_in_parts(kind, records, count):
    totals = [kind() for _ in range(count)]
    for record in records:
        for total, part in zip(totals, kind.of([record]).divided(count), strict=True):
            total.update(part)
    return totals


@pytest.mark.parametrize("count", [2, 7])
def test_rarity(count):
    people = [
        person(f"{surname}, {forename}, {born}-".title(), subjects=["Whaling"])
        for surname in WORDS[:5]
        for forename in WORDS
        for born in (1850, 1920)
    ]
    whole = Rarity.of([NameCounts.of(people)], lambda _: 2)
    assert all(astuple(whole))
    assert astuple(Rarity.of(added_in_parts(NameCounts, people, count), lambda _: 2)) == astuple(whole)


@pytest.mark.parametrize("count", [2, 7])
def test_title_statistics(count):
    works = []
    for word in WORDS:
        first, second, by = f"Salt {word}", f"Winter {word}", f"{word.title()}, Maren"
        works += [work(first, by, numbers=[f"oclc:{word}"], language=code) for code in ("eng", "eng", "swe")]
        works += [work(second, by, original_languages="swe"), work(f"{first} and {second}", by)]
    whole = TitleStatistics.of([TitleCounts.of(works)])
    assert whole.translations and whole.collections and whole.miscoded
    assert TitleStatistics.of(added_in_parts(TitleCounts, works, count)) == whole
