import pytest

from clustering.records import Kind
from tests.clustering.agents.examples import body, verdict


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("$aCanada.$bDept. of Fisheries.", "Canada. Department of Fisheries"),
        ("Harland & Wolff Ltd.", "Harland and Wolff"),
        ("$aSalem (Or.).$bCity Council.", "$aSalem (Oregon)$bCity Council"),
        ("Scuola di restauro (Firenze)", "Scuola di restauro. Florenz"),
        ("Conservatoire (Lausanne)", "Conservatoire de Lausanne"),
        ("$aCongress of Glaciology$n(3rd :$d1998 :$cOslo, Norway)", "Congress of Glaciology, 3, 1998, Oslo"),
        ("Penhallow (Family : 1720-1911 : Devon, England)", "Penhallow (Family : 1720-1911 : Devon, England)"),
    ],
)
def test_forms_of_one_body(a, b):
    assert verdict(body(a), body(b)) == "merge"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("$aUppsala universitet.", "$aUppsala universitet.$bFysiska institutionen."),
        ("Salem (Or.). City Council", "Salem (Mass.). City Council"),
        ("Congress of Glaciology (3rd : 1998 : Oslo)", "Congress of Glaciology (4th : 2001 : Oslo)"),
        ("United States. Congress (101st : 1989-1990)", "United States. Congress (102nd : 1991-1992)"),
        ("Penhallow (Family : 1720-1911 : Devon, England)", "Penhallow (Family : 1852-1960 : Otago, N.Z.)"),
    ],
)
def test_bodies_that_cannot_be_one(a, b):
    assert verdict(body(a), body(b)) == "veto"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("Yale University. Department of Physics", "Yale University. Department of Psychology"),
        ("Washington University", "University of Washington"),
        ("Congress of Glaciology", "Congress of Glaciology (4th : 2001 : Oslo)"),
        ("Historical Society", "Historical Society"),
        ("United States. Army. Infantry Regiment, 24th", "United States. Army. Infantry Regiment, 25th"),
    ],
)
def test_names_that_are_not_enough(a, b):
    assert verdict(body(a), body(b)) != "merge"


def test_a_place_with_a_qualifier_is_not_the_place_without():
    shared = {"kind": Kind.JURISDICTION, "subjects": ["Law"], "publishers": ["Parliament"], "series": ["Statutes"]}
    assert verdict(body("Luxembourg", **shared), body("Luxembourg (Province)", **shared)) != "merge"


def test_a_meeting_may_be_tagged_as_a_body():
    name = "Congress of Glaciology (4th : 2001 : Oslo)"
    assert verdict(body(name), body(name, Kind.MEETING)) == "merge"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("United States. Congress. Senate", "United States. Congress (90th, 1st session : 1967). Senate"),
        ("United States. Congress (90th : 1967-1968)", "United States. Congress (90th, 1st session : 1967)"),
        ("Ontario. Committee on Special Funds", "Ontario. Special Committee on Funds"),
    ],
)
def test_no_evidence_from_the_works_merges_what_was_named_apart(a, b):
    shared = {"titles": ["Hearings on the peat industry"], "co_contributors": ["Aaltonen, Veikko"]}
    assert verdict(body(a, **shared), body(b, **shared)) != "merge"


def test_a_body_that_one_record_punctuates_in_two_ways_is_one():
    names = "$aCanada.$bSenate.$bCommittee on Peat", "$aCanada.$bSenate Committee on Peat"
    assert verdict(*(body(name, records=["1"]) for name in names)) == "merge"


def test_a_generic_name_is_not_enough_in_other_languages():
    assert verdict(body("Ministerstwo Kultury"), body("Ministerstwo Kultury")) == "review"
    assert verdict(body("Library of Congress"), body("Library of Congress")) == "merge"


def test_an_identifier_from_an_aggregator_does_not_join_bodies_of_two_places():
    assert verdict(*(body(f"Peat Laboratory ({place})", ids=["viaf:1"]) for place in ("Oslo", "Bergen"))) == "review"
