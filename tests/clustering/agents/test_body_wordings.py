"""Bodies and meetings as title pages name them. The names are invented."""

import pytest

from clustering.engine.linking import choose
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from clustering.records import Kind
from tests.clustering.agents.examples import authority, body, groups, verdict

MEETING = "Peatland Drainage Symposium (10th : 1987 : Oulu, Finland)"
BOOK = {"titles": ["Seaweeds of the outer harbour"]}


def links(name, heading, **evidence):
    mention = body(name, **evidence)
    return (
        choose(mention, [authority(heading, Kind.ORGANIZATION)], rules_for_records([mention], Thresholds())).link == 0
    )


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("Tidal Research Unit, University of Wessex", "University of Wessex. Tidal Research Unit"),
        ("Republic of Kenya, Fisheries Department", "Kenya. Fisheries Department"),
        ("Ministry of Roads, Ports and Canals, Ghana", "Ghana. Ministry of Roads, Ports and Canals"),
        ("Harbour Seal Trust, HST", "Harbour Seal Trust"),
        ("Kittiwake Marine Laboratory", "University of Wessex. Kittiwake Marine Laboratory"),
        ("Kittiwake Marine Laboratory, University of Wessex", "Kittiwake Marine Laboratory"),
        ("Univ. of Wessex. Dept. of Agric. Sci.", "University of Wessex. Department of Agricultural Science"),
        ("10th Annual Peatland Drainage Symposium", MEETING),
        ("Tenth Peatland Drainage Symposium, Oulu, 1987", MEETING),
        ("X Peatland Drainage Symposium", MEETING),
        ("Peatland Drainage Symposium 1987", MEETING),
    ],
)
def test_a_wording_of_the_heading_is_linked(name, heading):
    assert links(name, heading)


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("9th Peatland Drainage Symposium", MEETING),
        ("Peatland Drainage Symposium", MEETING),
        ("Ministry of Roads and Canals", "Ghana. Ministry of Roads and Canals"),
        ("Ministry of Roads and Canals, Kenya", "Ghana. Ministry of Roads and Canals"),
        ("Kittiwake Marine Laboratory, Fisheries Division", "Kittiwake Marine Laboratory"),
        ("Kittiwake Marine Laboratory, Fototeca", "Kittiwake Marine Laboratory"),
        ("University of Wessex, Kittiwake Marine Laboratory", "University of Wessex"),
        ("Friends of the Kittiwake Marine Laboratory", "Kittiwake Marine Laboratory"),
        ("Niger. Tidal Research Unit", "Nigeria. Tidal Research Unit"),
        ("Wessex University", "University of Wessex"),
        ("Musée des vieux métiers (Lyon, France)", "Lille (France). Musée des vieux métiers"),
        ("Musée des vieux métiers", "Lille (France). Musée des vieux métiers"),
        ("Ghana. Fisheries Division, Kittiwake Marine Laboratory", "Ghana. Kittiwake Marine Laboratory"),
        ("Ghana. Northern Region. Forest Health Unit", "Ghana. Forest Health Unit"),
        ("Ghana. Ministry of Ports. Office of Dredging Ports", "Ghana. Ministry of Ports. Office of Dredging"),
        ("Ghana. Navy Department. Bureau of Ships", "Ghana. Department of the Navy. Bureau of Ships"),
    ],
)
def test_another_body_or_a_doubtful_one_is_not(name, heading):
    assert not links(name, heading)


def test_a_meeting_held_once_is_linked_to_the_book_that_followed_it():
    heading = "Workshop on Peatland Drainage (1987 : Oulu, Finland)"
    assert links("Workshop on Peatland Drainage", heading, years=[1988])
    assert not links("Workshop on Peatland Drainage", heading, years=[1995])


def test_a_name_without_its_parent_merges_only_on_evidence():
    full, bare = "University of Wessex. Kittiwake Marine Laboratory", "Kittiwake Marine Laboratory"
    assert verdict(body(full), body(bare)) == "review"
    assert groups(body(full, **BOOK), body(bare, **BOOK)) == [[0, 1]]


def test_a_name_without_its_parent_does_not_join_the_units_of_two_parents():
    names = ["Ghana. Kittiwake Marine Laboratory", "Kittiwake Marine Laboratory", "Kenya. Kittiwake Marine Laboratory"]
    assert groups(*(body(name, **BOOK) for name in names)) == [[0], [1], [2]]


def test_the_imprint_supplies_the_place_that_a_heading_lacks():
    qualified, name = body("Tolland Museum of Ropes (Bridport, England)"), "Tolland Museum of Ropes"
    assert verdict(qualified, body(name, publishers=[name], places=["Bridport"])) == "merge"
    assert verdict(qualified, body(name, publishers=[name], places=["Hull"])) == "review"
    assert verdict(qualified, body(name, publishers=["Harrow & Finch"], places=["Bridport"])) == "review"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Tidal Research Unit, University of Wessex", "University of Wessex. Tidal Research Unit"),
        ("Northern Institute of Lichen Studies (NILS)", "Northern Institute of Lichen Studies"),
    ],
)
def test_two_wordings_merge_though_their_works_have_nothing_in_common(a, b):
    assert verdict(body(a, titles=["Estuary currents"]), body(b, titles=["Orkney mosses"])) == "merge"


def test_the_order_of_a_hierarchys_numbers_counts():
    names = "Fusilier Regiment, 2nd. Battalion, 1st", "Fusilier Regiment, 1st. Battalion, 2nd"
    assert groups(*map(body, names)) == [[0], [1]]
