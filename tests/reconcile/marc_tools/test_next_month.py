"""`insert-uris` with `index update` and `--authority-records`, against a synthetic id.loc.gov."""

import json
from pathlib import Path

import pytest
from lxml import etree

from sources.files.marc.marcxml import to_element
from tests.loopback.fixtures import running_services, services  # noqa: F401
from tests.loopback.messages import Reply, page
from tests.marc_records import book, needs_converter, read_marc, save, table
from tests.sources.index.feed import Feed
from tests.sources.index.samples import lc_uri, lccn, mads_line, marc_authority, write

pytestmark = needs_converter

NAMES = "Quill, Ada,$d1901-", "Okonedo, Bertram,$d1950-", "Lindqvist, Maja,$d1922-1999"
RECORDS = [marc_authority(lccn(n), f"100  1 $a{name}", "670    $aÉté, 1950") for n, name in enumerate(NAMES, 1)]


@pytest.fixture
def feed(request):
    return Feed(request.getfixturevalue("services"))


@pytest.fixture
def insert(cli):
    save("in.mrc", [book(number, f"Tale {number}", author=name) for number, name in enumerate([*NAMES, NAMES[0]])])
    return lambda source, output, *options: cli(
        "insert-uris", source, "-o", output, "--authorities", "lc.idx", *options
    )


def main_entries(name):
    return [(one["100"]["a"], one["100"]["d"], one["100"].get_subfields("0")) for one in read_marc(Path(name))]


def test_next_month_the_headings_whose_authority_changed_are_corrected_by_their_0(cli, insert, feed):
    cli("index", "build", save("names.mrc", RECORDS), "-o", "lc.idx")
    insert("in.mrc", "first.mrc", "--offline", "--update-headings")
    # Neither new record refers to its old heading, and the first now has another year of birth.
    feed.change(lccn(1), 1, "1001 $aFeather, Ada,$d1911-1980")
    feed.change(lccn(2), 1, "1001 $aOkonedo, Bertram,$d1950-", successor=lccn(7))
    feed.records[lccn(7)] = "1001 $aAdeyemi, Tunde,$d1950-", None
    assert cli("index", "update", "lc.idx", "--records", "first.mrc").code == 0
    assert insert("first.mrc", "second.mrc", "--offline", "--update-headings", "--changed-only").code == 0
    feather, adeyemi = (
        ("Feather, Ada,", "1911-1980.", [lc_uri(lccn(1))]),
        ("Adeyemi, Tunde,", "1950-", [lc_uri(lccn(7))]),
    )
    assert main_entries("second.mrc") == [feather, adeyemi, feather]
    assert lccn(2).encode() not in Path("second.mrc").read_bytes()


def test_a_former_heading_is_one_to_change_and_no_conflict(cli, insert, feed):
    cli("index", "build", save("names.mrc", RECORDS), "-o", "lc.idx")
    feed.change(lccn(1), 1, "1001 $aFeather, Ada,$d1911-1980")
    feed.change(lccn(2), 1, "1001 $aAdeyemi, Tunde,$d1955-")
    assert cli("index", "update", "lc.idx").code == 0
    names = [(NAMES[0], 1), ("Feather, Ada,$d1911-1980", 1), (NAMES[1], 2)]
    books = [book(at, f"Tale {at}", author=f"{name}$0{lc_uri(lccn(n))}") for at, (name, n) in enumerate(names)]
    insert(save("mixed.mrc", books), "out.mrc", "--offline")
    assert [(row["001"], row["problem"], row["authorised_form"]) for row in table("out.headings.csv")] == [
        ("0", "change the heading", "Feather, Ada, 1911-1980"),
        ("2", "change the heading", "Adeyemi, Tunde, 1955-"),
    ]


def test_a_heading_is_not_changed_to_a_form_that_is_known_to_be_out_of_date(cli, insert, feed):
    cli("index", "build", save("names.mrc", RECORDS), "-o", "lc.idx")
    feed.change(lccn(1), 1, "1001 $aQuill, Ada,$d1901-1980")
    cli("index", "update", "lc.idx", "--records", save("others.mrc", [book(1, "Omoo")]))
    insert(
        save("new.mrc", [book(1, "Salt", author="Quill, Ada,$d1901-1980.")]),
        "out.mrc",
        "--offline",
        "--update-headings",
    )
    assert main_entries("out.mrc") == [("Quill, Ada,", "1901-1980.", [])]
    assert "index update" in table("out.reports/not-changed.csv")[0]["detail"]


@pytest.mark.parametrize("name", ["used.mrc", "used.xml"])
def test_each_whole_authority_record_is_written_once_and_a_partial_one_is_named(cli, insert, name):
    unused, partial = marc_authority(lccn(9), "100  1 $aUnused, Una"), mads_line(3, "Lindqvist, Maja, 1922-1999")
    cli("index", "build", save("names.mrc", [*RECORDS[:2], unused]), write(partial), "-o", "lc.idx")
    run = insert("in.mrc", "out.mrc", "--offline", "--authority-records", name, "--json")
    assert json.loads(run.out)["authority_records"] == {"written": 2, "not_written": 1}
    assert [list(map(str, one.fields)) for one in read_marc(Path(name))] == [
        list(map(str, one.fields)) for one in RECORDS[:2]
    ]
    [row] = table("out.headings.csv")
    assert (row["problem"], row["uri"]) == ("authority record not written", lc_uri(lccn(3)))
    assert "only a partial record" in row["detail"]


def test_records_that_the_index_lacks_are_fetched_once_and_a_failure_is_no_miss(cli, insert, request):
    served, asked = dict(zip(map(lccn, (1, 2, 3)), [*RECORDS[:2], RECORDS[0]], strict=True)), []

    def with_marc(request, usual):
        if not request.path.endswith(".marcxml.xml"):
            return usual
        asked.append(number := request.path.rpartition("/")[2].removesuffix(".marcxml.xml"))
        return Reply(etree.tostring(to_element(served[number]))) if served[number] else page("Busy", 500)

    request.getfixturevalue("services").alter_reply = with_marc
    lines = (mads_line(number, name.replace("$d", " ")) for number, name in enumerate(NAMES, 1))
    cli("index", "build", write("".join(lines)), "-o", "lc.idx")
    options = "--source", "loc", "--link", "none", "--authority-records", "used.mrc"
    served[lccn(2)] = None
    assert insert("in.mrc", "out.mrc", *options).code == 3
    assert [one["001"].data for one in read_marc(Path("used.mrc"))] == [lccn(1)]
    served |= {lccn(2): RECORDS[1], lccn(3): RECORDS[2]}
    asked.clear()
    assert insert("in.mrc", "out.mrc", *options).code == 0
    assert (asked, len(list(read_marc(Path("used.mrc"))))) == ([lccn(2), lccn(3)], 3)
