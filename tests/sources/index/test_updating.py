"""`index update`, against a synthetic change feed in front of the stand-in for id.loc.gov."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest

from sources.index import IndexSource
from sources.index.building import build_index
from sources.index.feed import parse_page
from tests.marc_records import book, save
from tests.sources.index.feed import Feed, days_ago
from tests.sources.index.samples import labels_in, lc, lc_uri, lccn, mads_line, write

NAMES = ["Quill, Ada", "Reed, Bo", "Sand, Cy", "Tarn, Di"]


@pytest.fixture
def feed(services):
    return Feed(services)


@pytest.fixture
def index():
    dump = write("".join(mads_line(number, name) for number, name in enumerate(NAMES, 1)), "names")
    os.utime(dump, (0, (date.today() - date(1970, 1, 1) - timedelta(30)).total_seconds()))
    build_index([dump], Path("names.idx"))
    return Path("names.idx")


@pytest.fixture
def busy_month(feed):
    """Each name gains a date, on three pages."""
    for number, name in enumerate(NAMES, 1):
        feed.change(lccn(number), 20 - number, f"1001 $a{name},$d1950-")
    feed.change(lccn(9), 90, "1001 $aOld, News")
    return feed


def held(index, number):
    with closing(IndexSource(index)) as source:
        return source.record(lc(number))


def all_dated(index):
    return sorted(labels_in(index)) == [f"{name}, 1950-" for name in NAMES]


def test_changes_are_followed_once_from_where_the_index_stopped(cli, index, feed):
    feed.change(lccn(1), 9, "1001 $aQuill, Ada,$d1901-1980")
    feed.change(lccn(2), 8, "1001 $aReed, Bo", successor=lccn(6), kind="Remove")
    feed.records[lccn(6)] = "1001 $aReed, Boaz", None
    feed.change(lccn(3), 7, None, kind="Remove")
    feed.change(lccn(4), 6, None)
    feed.change(lccn(5), -400, "1001 $aNew, Eve", kind="Add")
    feed.change(lccn(7) + "-781", 5, None)
    for number in range(10, 20):
        feed.change(lccn(number), 90, "1001 $aOld, News")
    run = cli("index", "update", index)
    assert run.code == 0 and "fetched 5 records, of which 2 cancelled" in run.out
    assert (held(index, 1).label, held(index, 1).former) == ("Quill, Ada, 1901-1980", ("Quill, Ada",))
    assert (held(index, 2).successor, held(index, 6).label, held(index, 5).label) == (lc(6), "Reed, Boaz", "New, Eve")
    assert (held(index, 3).deprecated, held(index, 4).deprecated, held(index, 10)) == (True, False, None)
    assert feed.pages_read() == [1, 2, 3, 4]
    assert f"read up to {days_ago(5)}, with 1 change not fetched" in cli("index", "info", index).out

    feed.forget_requests()
    feed.change(lccn(4), 2, "1001 $aTarn, Diana")
    assert cli("index", "update", index).code == 0
    assert (feed.records_read(), held(index, 4).label) == ([lccn(4)], "Tarn, Diana")
    before = index.stat().st_mtime_ns
    assert "fetched 0 records" in cli("index", "update", index).out
    assert index.stat().st_mtime_ns == before
    assert [path.name for path in Path().glob(".*") if path.suffix != ".lock"] == []


@pytest.mark.parametrize("new_release", [False, True])
def test_a_page_that_fails_is_read_by_the_next_run(cli, index, busy_month, new_release):
    busy_month.failing = "feed/2.json"
    run = cli("index", "update", index)
    assert run.code == 3 and "Not finished: the change feed of LC" in run.out
    assert f"read up to {days_ago(33)}" in cli("index", "info", index).out
    busy_month.failing = "feed/3.json"
    assert cli("index", "update", index).code == 3
    busy_month.failing = None
    busy_month.forget_requests()
    if new_release:
        busy_month.change(lccn(1), 1, "1001 $aQuill, Ada,$d1950-")
    assert cli("index", "update", index).code == 0
    assert busy_month.pages_read() == ([1, 2, 3] if new_release else [1, 3])
    assert busy_month.records_read() == [lccn(1)] * new_release
    assert all_dated(index)


def test_a_record_that_fails_holds_up_no_other(cli, index, busy_month):
    busy_month.failing = f"{lccn(2)}.madsrdf.rdf"
    run = cli("index", "update", index)
    assert run.code == 3 and f"LC {lccn(2)}" in run.out and "fetched 3 records" in run.out
    busy_month.failing = None
    assert "fetched 1 record," in cli("index", "update", index).out
    assert all_dated(index)


def test_a_killed_update_goes_on_without_asking_again(cli, index, busy_month):
    before = index.read_bytes()
    with subprocess.Popen([sys.executable, "-m", "reconcile", "index", "update", index]) as process:
        busy_month.on_request = lambda path: lccn(3) in path and process.kill()
    assert process.returncode < 0 and index.read_bytes() == before
    busy_month.on_request = None
    busy_month.forget_requests()
    assert "fetched 4 records" in cli("index", "update", index).out
    assert busy_month.records_read() == [lccn(3), lccn(4)]
    assert all_dated(index)


def test_it_keeps_to_the_library_s_authorities_and_remembers_the_rest(cli, index, busy_month):
    books = [book(1, "Salt", "600  10$aReed, Bo$xTravel.", author=f"Feather, A.$0{lc_uri(lccn(1))}")]
    run = cli("index", "update", index, "--records", save("ours.mrk", books))
    assert busy_month.records_read() == [lccn(1), lccn(2)] and "2 changes to authorities" in run.out
    with closing(IndexSource(index)) as source:
        assert [source.store.is_out_of_date(lc(number)) for number in (2, 3)] == [False, True]
    assert cli("index", "update", index).code == 0
    assert busy_month.records_read() == list(map(lccn, range(1, 5))) and all_dated(index)


def test_a_long_update_advises_a_dump_and_stops_in_time(cli, index, busy_month):
    write("[services.loc]\ninterval = 9000\n", "bf-reconcile.toml")
    run = cli("index", "update", index, "--max-time", "1h")
    assert run.code == 3 and run.err.count("a new dump would be quicker") == 1
    assert (busy_month.pages_read(), busy_month.records_read()) == ([1], [])


def test_a_new_dump_moves_the_starting_day_and_so_does_since(cli, index, busy_month):
    cli("index", "update", index)
    cli("index", "add", index, "names")
    assert cli("index", "update", index).code == 0 and all_dated(index)
    assert cli("index", "update", index, "--since", days_ago(100)).code == 0
    assert held(index, 9).label == "Old, News"


def test_an_index_of_the_first_release_can_be_updated(cli, feed):
    with closing(sqlite3.connect("old.idx")) as db:
        db.executescript(Path(__file__).with_name("format-1.sql").read_text("utf-8"))
    feed.change(lccn(1), 2, "1001 $aQuill, Ada,$d1901-1981")
    assert cli("index", "update", "old.idx", "--since", days_ago(5)).code == 0
    assert (held(Path("old.idx"), 1).label, held(Path("old.idx"), 2).label) == (
        "Quill, Ada, 1901-1981",
        "Harbour Press",
    )


def test_an_index_without_lc_s_records_is_refused(cli):
    cli("index", "build", write("uri,label\nurn:x:1,Quill\n"))
    assert "only LC has a change feed" in cli("index", "update", "authorities.idx").err


def test_lc_s_own_page_is_read(shared):
    page = parse_page((shared / "services/recordings/loc/feed_names_page_1_first_3.json").read_bytes())
    assert page.changes[0] == (("lc", "no2026038416"), "2026-04-09", False)
    assert page.next_page == "/authorities/names/activitystreams/feed/2"
