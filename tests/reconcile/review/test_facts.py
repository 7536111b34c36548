"""What a reviewer is told of a heading."""

from clustering.findings import Comparison, Finding
from clustering.records import Agent, Heading, Kind
from reconcile.review.facts import doubts, facts_of


def test_a_long_list_shows_first_what_resembles_the_other_side():
    author = Agent(Kind.PERSON, titles=("Alps", "Bees", "Coal", "Dams", "Eels", "Ferns of Wales"))
    assert facts_of(author).titles == "Alps | Bees | Coal | Dams | …"
    other = Agent(Kind.PERSON, subjects=("Ferns",))
    assert facts_of(author, [other]).titles == "Ferns of Wales | Alps | Bees | Coal | …"


def test_dates_come_from_the_heading_where_the_record_states_none():
    assert facts_of(Agent(Kind.PERSON, (Heading("Dumas, Alexandre, 1802-1870"),))).dates == "born 1802; died 1870"
    assert facts_of(Agent(Kind.ORGANIZATION, births=("1901",), years=(1950,))).dates == "from 1901; published 1950"


def test_the_gravest_doubt_comes_first():
    agreeing = Finding("same-name", "same name", 100)
    slight = Finding("undated", "undated", -5)
    heavy = Finding("common", "common", -40)
    rival = Finding("rival", "a rival", doubt=True)
    assert doubts(Comparison.of([agreeing, slight, heavy, rival])) == [rival, heavy, slight]


def test_a_person_is_not_shown_as_their_own_co_contributor():
    author = Agent(Kind.PERSON, (Heading("Quill, Ada"),), co_contributors=("Quill, Ada.", "Nemo, Ida"))
    assert facts_of(author).details == "with: Nemo, Ida"
