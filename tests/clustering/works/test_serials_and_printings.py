"""Serials in several formats, titles in several scripts, and two records of one printing. The titles are invented."""

import pytest

from clustering.records import ORIGINAL_SCRIPT, VariantTitle
from tests.clustering.works.describing import agent, body, groups, work

TOGETHER, APART = [[0, 1]], [[0], [1]]
BOARD = body("Wessex Harbour Board")
PRINTING = {"years": 1921, "publishers": "Harrow & Finch", "extents": "214 p."}


def serial(title, carrier, year, by=BOARD, **fields):
    return work(title, by, issuances="serl", carriers=carrier, years=year, **fields)


@pytest.mark.parametrize("title", ["Tide and silt review", "Annual report"])
@pytest.mark.parametrize("carrier", ["cr", "he"])
def test_a_serial_is_one_work_in_print_and_in_a_later_copy(title, carrier):
    assert groups(serial(title, "nc", 1950), serial(title, carrier, 1996 if title[0] == "T" else 1950)) == TOGETHER


def test_a_generic_title_is_each_bodys_own():
    other = body("Mercia Canal Board")
    serials = [serial("Annual report", carrier, 1950, by) for by in (BOARD, other) for carrier in ("nc", "cr")]
    assert groups(*serials) == [[0, 1], [2, 3]]


def test_a_publishers_generic_titles_stay_apart():
    serials = [serial("Newsletter", carrier, 1950, "", publishers="Harrow & Finch") for carrier in ("nc", "cr")]
    assert groups(*serials) == APART


def test_a_title_that_begins_again_in_print_is_another_serial():
    assert groups(serial("Tide and silt review", "nc", 1950), serial("Tide and silt review", "nc", 1996)) == APART
    assert groups(serial("Tide and silt review", "he", 1950), serial("Tide and silt review", "nc", 1996)) == APART


def test_a_minor_change_of_title_is_forgiven_and_a_major_one_is_not():
    printed = serial("Tides and silt of the western estuary", "nc", 1950)
    assert groups(printed, serial("Western estuary tides and silt", "cr", 1950)) == TOGETHER
    assert groups(printed, serial("Tides and silt of the eastern estuary", "cr", 1950)) == APART


def test_a_generic_title_merges_only_within_one_printing():
    assert groups(work("Report", BOARD, **PRINTING), work("Report", BOARD, **PRINTING)) == TOGETHER
    for other in {"years": 1922}, {"extents": "96 p."}, {"publishers": "Tolland Press"}:
        assert groups(work("Report", BOARD, **PRINTING), work("Report", BOARD, **(PRINTING | other))) == APART


def test_a_title_cut_short_merges_only_within_one_printing():
    short, full = work("Report", BOARD, **PRINTING), "Report of the Wessex Harbour Board"
    assert groups(short, work(full, BOARD, **PRINTING)) == TOGETHER
    assert groups(short, work(full, BOARD, **(PRINTING | {"extents": "96 p."}))) == APART
    assert groups(work("Salt marshes", **PRINTING), work("Salt marshes teacher's workbook", **PRINTING)) == APART


def test_a_title_in_an_880_meets_the_same_title_in_a_245():
    romanised = work("Reki Urala", variant_titles=(VariantTitle("Реки Урала", ORIGINAL_SCRIPT),))
    assert groups(romanised, work("Реки Урала")) == TOGETHER
    assert groups(romanised, work("Горы Урала")) == APART


def test_simplified_and_traditional_characters_are_one_title():
    assert groups(work("臺灣鐵路發展"), work("台湾铁路发展")) == TOGETHER


@pytest.mark.parametrize(("tag", "expected"), [("Harrow Classics", TOGETHER), ("Abridged", APART), ("Part 2", APART)])
def test_a_vendors_tag_is_no_part_of_the_title(tag, expected):
    assert groups(work("The salt marsh"), work(f"The salt marsh ({tag})")) == expected


def test_two_societies_journals_from_one_publisher_stay_apart():
    societies = (agent(name, corporate=True) for name in ("Wessex Field Club", "Mercia Field Club"))
    fields = {"issuances": "serl", "years": 1950, "publishers": "Harrow & Finch"}
    assert groups(*(work("Tideline", "", society, **fields) for society in societies)) == APART


@pytest.mark.parametrize("title", ["Ποιήματα", "مختارات شعرية", "שירים", "詩選"])
def test_a_generic_title_in_another_script_proves_nothing(title):
    assert groups(work(title, years=1950, extents="80 p."), work(title, years=1971, extents="120 p.")) == APART
