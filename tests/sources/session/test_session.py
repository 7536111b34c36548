"""Pacing, retries, redirects, the cache and the time limit."""

import json
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from dataclasses import replace
from email.utils import formatdate
from pathlib import Path

import pytest

from clustering.errors import InputError
from sources.services.service import KNOWN_HEADING
from sources.session import Network
from sources.session.cache import Cache
from sources.session.cache import Reply as Stored
from tests.loopback import isni
from tests.loopback.holdings import DVORAK, MELVILLE, ONLY_IN_ISNI
from tests.loopback.messages import Reply
from tests.loopback.server import closed_port
from tests.sources.linking import RecordedProgress, heading, link, linked, number, numbers

CACHE = Path("cache/lookups.sqlite")


@pytest.fixture
def pauses(monkeypatch):
    """The pauses that were due. The clock moves by them alone."""
    due = []

    def sleep(network, seconds):
        network.require_permission(seconds)
        due.extend([seconds] * (seconds > 0))

    monkeypatch.setattr(Network, "sleep", sleep)
    monkeypatch.setattr("sources.session.network.time", type("Clock", (), {"monotonic": lambda: sum(due)}))
    return due


def configure(text):
    Path("bf-reconcile.toml").write_text(text)


def test_user_agent_names_the_program_and_the_contact(services, client):
    client("loc", contact="metadata@example.edu\r\nX-Injected: ü").search([KNOWN_HEADING])
    headers = services.log[0].headers
    assert headers["User-Agent"].startswith("bf-reconcile/")
    assert "metadata@example.edu" in headers["User-Agent"]
    assert "X-Injected" not in headers


def test_requests_keep_the_hosts_pace(client, pauses):
    client("loc", interval=3).search([heading(f"Nemo{letter}, Ida").record for letter in "abc"])
    assert pauses == [3, 3]


def test_hosts_are_worked_side_by_side(services):
    isni_asked, waited = threading.Event(), []

    def alter_reply(request, reply):
        if request.service == "isni":
            isni_asked.set()
        elif "Second" in request.query["q"]:
            waited.append(isni_asked.wait(30))
        return reply

    services.alter_reply = alter_reply
    link("First, Ida", "Second, Ida", services=["loc", "isni"])
    assert waited == [True]


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_obeyed(services, client, pauses, status, as_date):
    wait = Reply(
        status=status, headers={"Retry-After": formatdate(time.time() + 100, usegmt=True) if as_date else "40"}
    )
    services.alter_reply = lambda request, reply: wait if len(services.log) == 1 else reply
    assert client("wikidata").search([KNOWN_HEADING])[0].candidates
    assert 40 <= pauses[0] <= 100


def test_pauses_between_retries_grow_and_vary(services, client, pauses, monkeypatch):
    monkeypatch.setattr("sources.session.service_session.FIRST_PAUSE", 1)
    services.fail("500")
    client("loc").search([KNOWN_HEADING] * 2)
    assert 1 < pauses[0] < 2 < pauses[1] < 3
    assert pauses[:2] != pauses[2:]


@pytest.mark.parametrize(
    ("headers", "said"), [({"Retry-After": "7200"}, "no more requests for 2 h"), ({}, "wants fewer requests")]
)
def test_429_that_means_a_spent_quota_is_not_retried(services, client, headers, said):
    services.replay("viaf", Reply(status=429, headers=headers))
    assert all(said in answer.failure for answer in client("viaf").search([KNOWN_HEADING] * 3))
    assert len(services.log) == 1


def test_last_request_of_the_day_is_kept_and_no_other_is_made(services, client):
    spent = {"ratelimit-remaining": "0", "ratelimit-reset": "36000"}
    services.alter_reply = lambda request, reply: replace(reply, headers=spent)
    last, next_one = client("viaf").fetch([number(MELVILLE, "viaf"), number(DVORAK, "viaf")])
    assert last.candidates
    assert next_one.failure == "VIAF has no quota left for the next 10 h 0 min"
    assert len(services.log) == 1


def test_redirect_to_another_site_is_not_followed(services, client):
    services.replay("viaf", Reply(status=302, headers={"Location": services.urls["isni"]}))
    assert "redirects to another site" in client("viaf").search([KNOWN_HEADING])[0].failure
    assert not services.requests_to("isni")


def test_endless_redirects_and_huge_replies_are_failures(services, client, monkeypatch):
    services.replay("viaf", Reply(status=302, headers={"Location": "/again"}))
    assert "in a circle" in client("viaf").search([KNOWN_HEADING])[0].failure
    monkeypatch.setattr("sources.session.transport._LARGEST_REPLY", 100)
    assert "sent a reply of over" in client("isni").search([KNOWN_HEADING])[0].failure


def test_404_is_a_miss_for_a_record_but_a_failure_for_a_search(services, client):
    services.replay("loc", Reply("No such page", 404))
    loc = client("loc")
    assert loc.fetch([number(MELVILLE, "lc")])[0].failure == ""
    assert "check its URL" in loc.search([KNOWN_HEADING])[0].failure


def test_cache_is_json_without_the_callers_address():
    link(ONLY_IN_ISNI.label)
    with closing(sqlite3.connect(CACHE)) as database:
        stored = [json.loads(value)["_decoded_content"] for (value,) in database.execute("SELECT value FROM responses")]
    assert any("Tagore" in body and "authenticationToken" in body for body in stored)
    assert not any(isni.CALLER in body for body in stored)


@pytest.mark.parametrize("body", [b'{"id": 9999159477794927990009}', "Dvořák".encode(), b"Bront\xeb", b""])
def test_cache_keeps_every_byte(body):
    with closing(Cache(CACHE, 1)) as cache:
        cache.put("question", Stored(200, body))
    with closing(Cache(CACHE, 1)) as cache:
        assert cache.get("question", stale_too=False) == (200, body)


def test_stale_answer_is_asked_for_again_but_serves_offline(services):
    configure("cache_days = 0")
    first = link(MELVILLE.label)
    asked = len(services.log)
    assert link(MELVILLE.label, offline=True) == first
    assert len(services.log) == asked
    assert link(MELVILLE.label) == first
    assert len(services.log) == 2 * asked


def test_stored_reply_that_cannot_be_read_is_asked_for_again():
    link(MELVILLE.label, services=["viaf"])
    with closing(sqlite3.connect(CACHE)) as database, database:
        database.execute("UPDATE responses SET value = replace(value, 'searchRetrieveResponse', 'other')")
    assert linked(link(MELVILLE.label, services=["viaf"])[0]) == numbers(MELVILLE)


def test_damaged_or_newer_cache_is_refused_clearly():
    link(MELVILLE.label)
    with closing(sqlite3.connect(CACHE)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="a newer bf-reconcile"):
        link(MELVILLE.label)
    CACHE.write_text("Not a database. " * 99)
    with pytest.raises(InputError, match=r"lookups\.sqlite: the cache is damaged"):
        link(MELVILLE.label)


def test_offline_gap_in_the_cache_is_a_failure_only_for_a_service_that_was_named(services):
    link(MELVILLE.label)
    services.log.clear()
    known, unknown = link(MELVILLE.label, DVORAK.label, offline=True, progress=(progress := RecordedProgress()))
    assert (linked(known), unknown.failures) == (numbers(MELVILLE), ())
    assert progress.lines == ["Offline: the cache lacks answers for 1 name."]
    assert "offline" in link(DVORAK.label, offline=True, services=["loc"])[0].failures[0]
    assert not services.log


def test_offline_with_nothing_cached_loads_no_http_library(monkeypatch, examples):
    with closed_port() as url:
        monkeypatch.setenv("BF_RECONCILE_LOC_URL", url)
        link(MELVILLE.label, services=["loc"])
    assert not CACHE.exists()
    script = (
        "import sys; from tests.sources.linking import link; "
        "link('Verne, Jules', offline=True); print({'requests', 'requests_cache', 'tenacity'} & set(sys.modules))"
    )
    monkeypatch.setenv("PYTHONPATH", str(examples.parent))
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_time_limit_stops_the_asking_and_the_next_run_goes_on(services, pauses):
    configure("[services.loc]\ninterval = 30")
    names = [heading(f"Nemo{letter}, Ida", uses=uses) for uses, letter in enumerate("abcd")]
    outcomes = link(*names, services=["loc"], max_time=45, progress=(progress := RecordedProgress()))
    late = ("id.loc.gov was not asked within the time allowed",)
    assert [outcome.failures for outcome in outcomes] == [late, late, (), ()]
    assert "Asking stops after 45 s" in progress.lines[0]
    assert progress.lines[1].startswith("The time allowed ran out with 2 names to go.")
    assert not any(outcome.failures for outcome in link(*names, services=["loc"], max_time=45))
    assert len(services.log) == 4


def test_estimate_comes_first_and_counts_only_what_is_not_cached(services, pauses):
    configure("[services.loc]\ninterval = 3")
    link(MELVILLE.label)
    link(MELVILLE.label, DVORAK.label, "Nemo, Ida", progress=(progress := RecordedProgress()))
    assert progress.lines == [
        "Looking up 2 names at id.loc.gov, Wikidata, VIAF, ISNI: about 9 s, since id.loc.gov is asked once in 3 s."
    ]


def test_long_wait_suggests_an_index_and_warns_of_a_quota(services):
    configure("[services.viaf]\ninterval = 25")
    services.fail("403 page")
    link(*[MELVILLE.label] * 1001, services=["viaf"], progress=(progress := RecordedProgress()))
    assert "about 6 h 57 min" in progress.lines[0]
    assert "1,000 a day" in progress.lines[0]
    assert "bf-reconcile index" in progress.lines[0]
