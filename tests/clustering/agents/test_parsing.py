import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.records import Heading, Kind
from clustering.text.dates import parse_dates, parse_edtf
from clustering.text.names import corporate_name, parse_name, personal_name
from clustering.text.personal_names import PersonalName
from tests.clustering.agents.examples import heading


@pytest.mark.parametrize(
    ("text", "birth", "death", "active"),
    [
        ("1949-", "1949", None, None),
        ("b. 1949.", "1949", None, None),
        ("f. 1949", "1949", None, None),
        ("(1802–1870).", "1802", "1870", None),
        ("1802-70", "1802", "1870", None),
        ("1947-....", "1947", None, None),
        ("-1616", None, "1616", None),
        ("d. 1616", None, "1616", None),
        ("*1802 †1870", "1802", "1870", None),
        ("ca. 1480-1521", "1475 to 1485", "1521", None),
        ("1480?-approximately 1521", "1475 to 1485", "1516 to 1526", None),
        ("1666 or 7-1731", "1666 to 1667", "1731", None),
        ("1946 Mar. 8-", "1946-03-08", None, None),
        ("1946-03-08-", "1946-03-08", None, None),
        ("08.03.1946-", "1946-03-08", None, None),
        ("19..-....", "1900 to 1999", None, None),
        ("fl. 1682-1701", None, None, "1682 to 1701"),
        ("active 19th century", None, None, "1800 to 1900"),
        ("15th/16th cent.", None, None, "1400 to 1600"),
        ("4th cent. B.C.", None, None, "-400 to -300"),
        ("384-322 B.C.", "-384", "-322", None),
        ("v384-v322", "-384", "-322", None),
        ("43 B.C.-17 A.D.", "-43", "17", None),
        ("d. 399 B.C.", None, "-399", None),
        ("unknown", None, None, None),
    ],
)
def test_dates_are_intervals(text, birth, death, active):
    assert [span and str(span) for span in parse_dates(text)] == [birth, death, active]


@pytest.mark.parametrize(
    ("text", "span"),
    [("1956-12-14", "1956-12-14"), ("1956-01-01", "1956"), ("1956~", "1951 to 1961"), ("-0383", "-384 to -383"),
     ("[..1700]", "None"), ("soon", "None")],
)  # fmt: skip
def test_stated_dates_are_read_as_edtf(text, span):
    assert str(parse_edtf(text)) == span


@pytest.mark.parametrize(
    ("label", "subfields"),
    [
        ("Auden, W. H. (Wystan Hugh), 1907-1973", "$aAuden, W. H.$q(Wystan Hugh),$d1907-1973"),
        ("Gustav III, King of Sweden, 1746-1792", "$aGustav$bIII,$cKing of Sweden,$d1746-1792"),
        ("Vonnegut, Kurt, Jr., 1922-2007, author", "$aVonnegut, Kurt,$cJr.,$d1922-2007"),
        ("Reid, Alan (Beekeeper)", "$aReid, Alan$c(Beekeeper)"),
        ("Sand, George (1804-1876)", "$aSand, George,$d1804-1876"),
        ("Undset, Sigrid 1882-1949", "$aUndset, Sigrid,$d1882-1949"),
        ("Hildegard, Saint, 1098-1179", "$aHildegard,$cSaint,$d1098-1179"),
        ("Lacey, Dr. Maud, b. 1871", "$aLacey, Maud,$cDr.,$db. 1871"),
    ],
)
def test_a_label_reads_as_its_subfields_do(label, subfields):
    assert personal_name(heading(label)) == personal_name(heading(subfields))


def test_a_meeting_reads_alike_under_old_and_new_rules():
    new = corporate_name(heading("$aCongress of Glaciology$n(3rd :$d1998 :$cWien)"))
    assert new == corporate_name(heading("$aCongress of Glaciology,$n3d,$cVienna,$d1998."))
    assert (new.numbers, new.years) == ({3}, {1998})


@pytest.mark.parametrize(
    ("label", "personal"),
    [("Lagerlöf, Selma", True), ("Selma Lagerlöf", True), ("Royal Society", False), ("Chile. Congreso", False)],
)
def test_an_agent_of_unknown_kind_is_read_by_its_shape(label, personal):
    assert isinstance(parse_name(Heading(label), Kind.AGENT), PersonalName) is personal


@given(st.text("AaIVXd bc.,()-?/19 0²王", max_size=30), st.sampled_from([Kind.PERSON, Kind.MEETING, Kind.AGENT]))
def test_any_text_parses_to_words(text, kind):
    assert all(parse_name(Heading(text), kind).words)
