import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reconcile.web.search.facets import FILTERS

TIDES = "Tides of the estuary"


def search(reader, q="", **filters):
    return reader.get("/api/search", params={"q": q, **filters}).json()


def titles(reader, q="", **filters):
    return [hit["title"] for hit in search(reader, q, **filters)["results"]]


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ("978-0-306-40615-7", TIDES),
        ("ISBN 0 306 40615 2", TIDES),
        ("0306406152 estuary", TIDES),
        ("9781234567903", TIDES),
        ("sn90012345", TIDES),
        ("sn 90-12345", TIDES),
        ("LCCN: 90012345", TIDES),
        ("(OCoLC)765432", TIDES),
        ("ocm00765432", TIDES),
        ("0317-8471", "Harbour classics"),
        ("issn 03178471 letters", "The X.Y.Z. letters"),
        ("salt marsh estuary", TIDES),
        ("harbour classics quill tides", TIDES),
        ("pocket post letters", "The X.Y.Z. letters"),
        ("okonedo letters", "The X.Y.Z. letters"),
        ("lock keeper halloran", "Slussen"),
        ("slussen i. halloran", "Slussen"),
        ("amsel", "Slussen"),
        ("inside story", "Roads"),
        ("xyz letters", "The X.Y.Z. letters"),
        ("x y z letters", "The X.Y.Z. letters"),
        ("JR Mueller", "Müller, J. R., 1920-"),
        ("ueber bruecken", "Über Brücken"),
        ("uber brucken", "Über Brücken"),
        ("estuaire", "L'estuaire"),
        ("the tides of estuary", TIDES),
        ("مدينة بعيدة", "al-Madīnah al-baʻīdah : riwāyah"),
        ("المدینه", "al-Madīnah al-baʻīdah : riwāyah"),
        ("madinah baidah", "al-Madīnah al-baʻīdah : riwāyah"),
        ("樓夢", "Hong lou meng yan jiu"),
        ("楼梦研", "Hong lou meng yan jiu"),
        ("研究紅樓", "Hong lou meng yan jiu"),
        ("tides estaury", TIDES),
    ],
)
def test_a_book_is_found_as_people_type(reader, typed, title):
    assert titles(reader, typed)[0] == title


@pytest.mark.parametrize("typed", ["9780306406164", "0306406152 brucken", "halloran schleuse", "楼山"])
def test_every_term_must_hold_for_one_work(reader, typed):
    assert titles(reader, typed) == []


def test_an_exact_title_comes_first_and_then_the_most_widely_held(reader):
    assert titles(reader, "tides") == ["Tides", TIDES]
    assert titles(reader, "tide") == [TIDES, "Tides"]


def test_language_and_library_hold_for_one_work(reader):
    assert titles(reader, "slussen", language="eng", library="south") == ["Slussen"]
    assert titles(reader, "slussen", language="swe", library="south") == []
    assert titles(reader, "lock keeper", language="ger") == []
    found = search(reader, "slussen", library="south")
    assert found["facets"]["language"] == {"eng": 1, "ger": 1}
    assert [len(works) for works in found["matching"].values()] == [2]


def test_subject_year_and_format_narrow(reader):
    assert set(titles(reader, subject="salt marsh ecology--england")) == {TIDES, "Tides"}
    # Only North's record has the subject, but it is the same Work in South.
    assert titles(reader, subject="Salt marsh ecology--England", library="south") == [TIDES]
    assert titles(reader, "quill", year="1970-1979") == titles(reader, "quill", year="1975") == ["The X.Y.Z. letters"]
    assert titles(reader, format="ebook") == titles(reader, year="2005-") == ["Slussen"]
    assert titles(reader, format="ebook", year="1988") == []
    assert "not a year" in reader.get("/?year=soon").text


def test_each_count_is_what_choosing_that_value_gives(reader):
    for chosen in {}, {"library": "north"}, {"language": "eng"}:
        for facet, counts in search(reader, **chosen)["facets"].items():
            assert counts == {value: search(reader, **chosen | {facet: value})["total"] for value in counts}


def test_an_opus_of_one_work_is_one_result_and_one_page_and_an_empty_one_is_none(reader, reading_room):
    [hit] = search(reader, "ebb flow")["results"]
    opus = reader.get("/api/entity", params={"uri": hit["uri"]}).json()["opus"]
    assert hit["kind"] == "Work" and opus not in ("", hit["uri"])
    assert reader.get("/entity", params={"uri": opus}).url.path == hit["href"]
    assert "Hub" in reader.get("/entity", params={"uri": opus, "format": "ttl"}).text
    assert titles(reader, "beowulf") == ["L'estuaire"]
    assert "hub" not in search(reader)["facets"]["kind"]


def test_the_released_keys_are_still_there(reader):
    found = search(reader, "quill")
    assert {"total", "results", "facets", "corrected"} <= found.keys()
    assert {"kind", "language", "library"} <= found["facets"].keys()
    assert {"uri", "href", "kind", "title", "creator", "description"} <= found["results"][0].keys()
    released = "uri kind label status records opus forms links works about instances holdings"
    assert set(released.split()) <= reader.get("/api/entity", params={"uri": found["results"][0]["uri"]}).json().keys()


PIECES = [
    '"',
    "*",
    "NEAR(",
    "OR",
    "name:",
    "-",
    "^",
    "{",
    "a",
    "tides",
    "ال",
    "夢",
    "\0",
    "ISBN",
    "12345",
    "·",
    "№",
    "é",
]


@settings(max_examples=150)
@given(st.one_of(st.text(max_size=20), st.lists(st.sampled_from([*PIECES, " "]), max_size=8).map("".join)))
def test_any_text_is_searched_and_never_obeyed(reading_room, text):
    search = reading_room.snapshot.search
    found = search.find(text, 1000, dict.fromkeys(FILTERS, ""))
    assert found.total == len(set(found.best)) == sum(count for _, count in found.facets["kind"])
    assert set(search.find(text, 5, among={0, 1}).best) <= {0, 1}
