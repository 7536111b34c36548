"""Decisions follow a corrected heading, and never pass to a stranger."""

from dataclasses import replace

import pytest

from clustering.records import Kind
from clustering.text.folding import fold
from reconcile.decisions.corrections import is_correction
from reconcile.decisions.decision import Decision, Scope, Verb, side_of
from reconcile.decisions.locating import locate_decisions
from reconcile.model.mentions import MentionKey
from tests.reconcile.review.sample_run import BY

CORRECTED = [
    ("person", "Quill, Ada, 1931-", "Quill, Ada, 1931-2004"),
    ("person", "Quill, Ada, b. 1931", "Quill, Ada, 1931-2004"),
    ("person", "Quill, Ada", "Quill, Ada, active 1960"),
    ("person", "Quill, Ada, 1913-", "Quill, Ada, 1931-"),
    ("person", "Quill, Ada, 1931-2004", "Quill, Ada, 1931-2009"),
    ("person", "Quill, A. M., 1931-", "Quill, A. M. (Ada Mary), 1931-2004"),
    ("person", "Roe, J.", "Roe, Jonathan"),
    ("person", "Li, Wie", "Li, Wei"),
    ("person", "Fosum, Karin", "Fossum, Karin"),
    ("organization", "Harbour Pilots Asociation", "Harbour Pilots Association"),
    ("organization", "Tidewater", "Tidewater (Firm)"),
    ("work", "Peoms", "Poems"),
    ("instance", "Moby Dick", "Moby Dick, or, The whale"),
    ("subject", "Salt marhses", "Salt marshes"),
]
REPLACED = [
    ("person", "Smith, John", "Smith, Joan"),
    ("person", "Rossi, Mario", "Rossi, Maria"),
    ("person", "Smith, August, 1900-", "Smith, May, 1900-"),
    ("person", "Smith, John, 1950-", "Smith, John, 1920-"),
    ("person", "Smith, John", "Smith, John, Jr."),
    ("person", "Smith, John A.", "Smith, John B."),
    ("person", "Smith", "Smith, John"),
    ("person", "Henry VI, King of England", "Henry VII, King of England"),
    ("person", "Bosch, Hieronymus", "Bosch, Hieronymus, Follower of"),
    ("person", "Lindqvist, Maja", "Abara, Chidi"),
    ("organization", "United States. Congress", "United States. Congress. Senate"),
    ("meeting", "Tidal Congress (3rd)", "Tidal Congress (4th)"),
    ("work", "Annual report 2019", "Annual report 2020"),
    ("subject", "Whaling", "Whaling--History"),
]


@pytest.mark.parametrize(("kind", "old", "new"), CORRECTED + REPLACED)
def test_a_correction_is_told_from_a_stranger(kind, old, new):
    expected = (kind, old, new) in CORRECTED
    assert is_correction(Kind(kind), (fold(old), ""), (fold(new), "")) is expected
    assert is_correction(Kind(kind), (fold(new), ""), (fold(old), "")) is expected


def test_a_cited_title_may_be_mended_but_not_given_a_language():
    assert is_correction(Kind.HUB, ("quill ada 1931", "salt marhses"), ("quill ada 1931 2004", "salt marshes"))
    assert not is_correction(Kind.HUB, ("quill ada", "salt marshes"), ("quill ada", "salt marshes french"))


def key(record, heading):
    return MentionKey("", record, Kind.PERSON, heading)


def found(decision, *keys):
    (located,) = locate_decisions([decision], enumerate(keys))
    return [sorted(side) for side in located.sides]


MERGE = Decision(Verb.SAME, (side_of([key("1", "brown ray")]), side_of([key("2", "brown ray 1901")])), BY)


def test_a_decision_follows_a_correction_only_within_its_record():
    assert found(MERGE, key("1", "brown ray"), key("2", "brown ray 1901 1975"), key("3", "brown ray 1901")) == [
        [0],
        [1],
    ]


def test_a_decision_stays_with_its_heading_while_that_is_there():
    assert found(MERGE, key("1", "brown ray"), key("1", "brown ray 1901"), key("2", "brown ray 1901")) == [[0], [2]]


def test_a_decision_does_not_choose_between_two_that_fit():
    assert found(MERGE, key("1", "brown ray a"), key("1", "brown ray b"), key("2", "brown ray 1901")) == [[], [2]]


def test_a_merge_does_not_follow_dates_that_show_it_to_be_wrong():
    assert found(MERGE, key("1", "brown ray 1932 2004"), key("2", "brown ray 1901")) == [[], [1]]
    assert found(replace(MERGE, verb=Verb.DIFFERENT), key("1", "brown ray 1932"), key("2", "brown ray 1901")) == [
        [0],
        [1],
    ]


def test_the_scope_heading_covers_the_old_form_and_the_new():
    decision = Decision(Verb.NO_AUTHORITY, (side_of([key("1", "quill ada 1931")], Scope.HEADING),), BY)
    keys = key("1", "quill ada 1931 2004"), key("2", "quill ada 1931"), key("3", "quill ada 1931 2004")
    assert found(decision, *keys, key("4", "quill ada 1850")) == [[0, 1, 2]]
