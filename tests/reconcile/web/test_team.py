"""Searching the decisions, "up to date", Apply with services, and signing in behind a proxy."""

import re
from contextlib import closing, contextmanager
from dataclasses import replace
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import httpx
import pytest

from clustering.frozen import changed
from reconcile.decisions.decision import Signature
from reconcile.decisions.storage import add, load_decisions, withdraw
from reconcile.model.resolution import Candidate, Question
from reconcile.review import edits, opus_edits
from reconcile.web.access import Access
from reconcile.web.app import portal_app
from reconcile.web.listening import listen, server_for
from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from tests.loopback.server import serving
from tests.reconcile.records import Book, catalogue
from tests.reconcile.review.sample_run import ALIKE, BY, FILE, LC1, LC2, cells, match, save
from tests.reconcile.review.team_catalogue import Build, write_catalogue
from tests.reconcile.web.serving import HOME, MELVILLE, apply, client_of, fields_of, send, uri_of


@pytest.fixture
def built():
    write_catalogue()
    return Build()


def served():
    return closing(Portal(ServedFolder(Path.cwd(), Path.cwd())))


def test_decisions_are_found_by_words_person_date_kind_and_entity(built):
    resolution, elder = built.resolution, built.person("elder")
    may, june = (
        Signature("Day desk", "preface", "2024-05-06T07:08:09Z"),
        Signature("Night desk", "", "2024-06-01T00:00:00Z"),
    )
    merge, label = (
        edits.merge(resolution, built.person("undated"), elder, may),
        edits.prefer_label(resolution, built.work("french"), "Nuit", june),
    )
    merge, label = (decision.id for decision in add(FILE, [merge, label]))
    with served() as portal:
        for search, expected in [
            ({}, [label, merge]),
            ({"q": "VANDERSLOOT preface"}, [merge]),
            ({"reviewer": "Night desk"}, [label]),
            ({"since": "2024-05-07"}, [label]),
            ({"since": "2024-05-06", "until": "2024-05-06"}, [merge]),
            ({"kind": "same"}, [merge]),
            ({"level": "work"}, [label]),
            ({"entity": elder.uri}, [merge]),
            ({"standing": "Applied"}, []),
        ]:
            page = client_of(portal).get("/decisions", params=search).text
            assert re.findall(r'name="withdraw" value="([^"]+)"', page) == expected


def test_up_to_date_is_shown_only_when_it_is_true(built):
    (label,) = add(FILE, [edits.prefer_label(built.resolution, built.person("elder"), "Vandersloot, I.", BY)])
    Build()
    rows = cells(FILE)
    withdraw(FILE, [label.id])
    with served() as portal:

        def status():
            return " ".join(
                re.search(r'role="status">(.*?)</form>', client_of(portal).get("/decisions").text, re.S)[1].split()
            )

        assert "1 change not yet applied" in status()
        save(FILE, [row | {"value": "Edited by hand"} for row in rows])
        assert "not yet applied" in status()
        save(FILE, rows)
        assert "up to date" in status()
        write_catalogue(elder="$aAbara, Chidi")
        assert "changed since the last run" in status() and "up to date" not in status()
        listed = apply(client_of(portal), portal).text
        assert "1 decision with no effect" in listed and "No effect: <bdi>it no longer finds" in listed


def test_what_is_left_unsorted_is_asked_again_at_the_end(built):
    with served() as portal:
        client = client_of(portal)
        page = client.get("/review")
        untouched = send(client, page, answer="sort", row=["1", "2", "3", "4"])
        assert untouched.status_code == 200 and "Place the records, or skip" in untouched.text
        assert fields_of(untouched)["question"] == fields_of(page)["question"] and not FILE.exists()
        following = send(client, page, answer="sort", row=["1", "2", "3", "4"], **{"place-1": "A", "place-2": "A"})
        assert [decision.verb for decision in load_decisions(FILE)] == ["same", "defer"]
        assert fields_of(following)["question"] != fields_of(page)["question"]
        assert portal.queue.progress(portal.snapshot.index.served.run).questions[-1].id == fields_of(page)["question"]


def test_a_reviewer_may_say_that_the_rivals_are_one_after_all(built):
    with served() as portal:
        progress, client = portal.queue.progress(portal.snapshot.index.served.run), client_of(portal)
        id = next(one.id for one in progress.questions if one.parts[0].entity == built.position("undated"))
        page = client.get("/review", params={"question": id})
        send(client, page, answer="all", offered=re.findall(r'name="offered" value="([^"]*)"', page.text))
    after = Build()
    assert after.person("undated") == after.person("elder") == after.person("younger")


def test_the_clusters_of_one_heading_are_given_their_authorities_in_one_answer(built):
    offered = tuple(
        Candidate(ALIKE, match=match(*each)) for each in ((LC1, "Brown, Ray, 1901-"), (LC2, "Brown, Ray, 1932-"))
    )
    questions = tuple(Question(built.position(f"brown-{name}"), offered, 1) for name in ("tides", "bread"))
    with served() as portal:
        index = portal.snapshot.index
        index.served = replace(
            index.served, run=replace(index.served.run, resolution=changed(index.resolution, questions=questions))
        )
        client = client_of(portal)
        form: dict[str, list[str]] = {"answer": ["sort"], "place-1": ["2"], "rest": ["alone"]}
        for name, value in re.findall(
            r'<input type="hidden" name="([\w-]+)" value="([^"]*)"', client.get("/review").text
        ):
            form.setdefault(name, []).append(value)
        assert "No questions are left" in client.post("/review", data=form, headers={"Origin": HOME}).text
    decided = [(decision.verb, *decision.authorities) for decision in load_decisions(FILE)]
    assert decided == [("link", LC2), ("not-link", LC1), ("not-link", LC2)]


def test_the_label_that_was_chosen_for_an_opus_is_its_title(built):
    add(FILE, opus_edits.join(built.resolution, built.work("original"), built.work("english"), BY))
    joined = Build()
    opus = next(one for one in joined.resolution.entities if one.uri == joined.work("english").opus)
    add(FILE, [edits.prefer_label(joined.resolution, opus, "Island nights", BY)])
    Build()
    with served() as portal:
        client = client_of(portal)
        assert "<h1><bdi>Island nights</bdi></h1>" in client.get("/entity", params={"uri": opus.uri}).text
        assert client.get("/api/search?q=island+nights").json()["results"][0]["title"] == "Island nights"


def test_merging_two_authorities_is_confirmed_first_and_reported_after(cli):
    write_catalogue(original="$aMarsh, Nora,$d1950-$0http://id.loc.gov/authorities/names/n81000002")
    before, both = Build(), "LC n81000001, LC n81000002"
    quill, marsh = before.person("quill").uri, before.person("original").uri
    assert f"different authorities: {both}." in cli("review", "decide", "same", quill, marsh, "--workspace", ".").out
    FILE.unlink()
    with served() as portal:
        client = client_of(portal)
        asked = send(client, client.get("/edit", params={"uri": quill}), action="merge", other=marsh)
        assert asked.status_code == 409 and both in asked.text and not FILE.exists()
        send(client, asked, anyway="yes")
        assert f"without {both}. Link the right ones" in apply(client, portal).text
    merged = Build()
    add(FILE, [edits.prefer_label(merged.resolution, merged.person("elder"), "Vandersloot, I.", BY)])
    assert [both in warning for warning in Build().warnings] == [True]
    add(FILE, [edits.link(merged.resolution, merged.person("quill"), "n81000001", BY)])
    assert not Build().warnings


def test_apply_asks_the_services_about_a_new_link(cli, monkeypatch):
    catalogue([Book("$aNemo, Ida.", "Soundings")]).serialize("graph.ttl")
    with serving() as services:
        for name, url in services.environment.items():
            monkeypatch.setenv(name, url)
        assert cli("enrich", "graph.ttl", "--jobs", 1).code == 0
        with closing(Portal(ServedFolder(Path.cwd()))) as portal:
            client = client_of(portal)
            send(
                client,
                client.get("/edit", params={"uri": uri_of(client, "nemo", kind="person")}),
                action="link",
                authority="n79006936",
            )
            services.log.clear()
            assert "up to date" in apply(client, portal).text
            assert any("n79006936" in request.path for request in services.requests_to("loc"))
            index = portal.snapshot.index
            assert index.entities[index.find(MELVILLE)].label == "Melville, Herman, 1819-1891"

            Path("graph.ttl").touch()
            assert "up to date" not in client.get("/decisions").text


@contextmanager
def proxied(app, keeps_host):
    """Serve an application behind a reverse proxy for https://id.example.org, and yield the proxy's own address."""

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            headers = {name.lower(): value for name, value in self.headers.items() if name.lower() != "host"}
            headers |= {"x-forwarded-for": "192.0.2.7"} | ({"host": "id.example.org"} if keeps_host else {})
            with closing(HTTPConnection(*listener.getsockname())) as upstream:
                upstream.request(
                    self.command, self.path, self.rfile.read(int(headers.get("content-length", 0))), headers
                )
                reply = upstream.getresponse()
                self.send_response_only(reply.status)
                for header in reply.getheaders():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(reply.read())

        do_POST = do_GET

    with listen("127.0.0.1", 0) as listener, ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        server = server_for(app)
        threads = Thread(target=server.run, args=([listener],)), Thread(target=proxy.serve_forever, args=(0.05,))
        for thread in threads:
            thread.start()
        try:
            yield f"http://127.0.0.1:{proxy.server_port}"
        finally:
            server.should_exit = True
            proxy.shutdown()
            for thread in threads:
                thread.join()


@pytest.mark.parametrize("keeps_host", [True, False])
def test_signing_in_behind_a_proxy(portal, keeps_host):
    app, cookies = portal_app(portal, Access(names=("id.example.org",), token="a token for the tests"), 60), {}

    def ask(path, origin="https://id.example.org", **form):
        # The proxy has taken the HTTPS off, so the cookies are sent as the browser would have sent them.
        headers = {"Accept": "text/html", "Origin": origin, "Cookie": "; ".join(map("=".join, cookies.items()))}
        reply = httpx.request("POST" if form else "GET", address + path, data=form, headers=headers, trust_env=False)
        cookies.update(reply.cookies)
        return reply

    with proxied(app, keeps_host) as address:
        assert ask("/review").status_code == 403
        form = fields_of(ask("/sign-in")) | {"reviewer": "Åsa's desk", "token": "a token for the tests"}
        assert ask("/sign-in", "https://other.example.org", **form).status_code == 403
        signed_in = ask("/sign-in", **form)
        assert signed_in.headers["location"] == "/review" and "Secure" in signed_in.headers["set-cookie"]
        answer = fields_of(ask("/review")) | {"answer": "defer", "reviewer": "Someone else"}
        assert ask("/review", **answer).status_code == 303
    assert [decision.by.reviewer for decision in load_decisions(portal.queue.path)] == ["Åsa's desk"]
