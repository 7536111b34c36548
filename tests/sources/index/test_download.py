"""`index download`, against a synthetic server on this machine."""

import gzip
import random
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from tests.sources.index.samples import mads_line

DUMP = gzip.compress(mads_line(1, "Quill, Ada", cites=[random.Random(1).randbytes(200_000).hex()]).encode())
NAME = "genreForms.madsrdf.jsonld.gz"
MODIFIED = "Mon, 05 Jan 2026 00:00:00 GMT"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site, start = self.server, 0
        site.requests.append((self.path, self.headers.get("Range")))
        step = site.script.pop(0) if site.script else None
        if isinstance(step, int):
            return self.send_error(step)
        if self.headers.get("If-Modified-Since") == MODIFIED:
            return self.send_error(304)
        if site.resumes and self.headers.get("If-Range") == site.etag:
            start = int(self.headers["Range"].removeprefix("bytes=").removesuffix("-"))
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(site.body) - 1}/{len(site.body)}")
        for name, value in ("ETag", site.etag), ("Last-Modified", MODIFIED), ("Content-Length", len(site.body) - start):
            self.send_header(name, value)
        self.end_headers()
        return self.wfile.write(site.body[start : start + (1 << 16) if step == "drop" else None])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def site(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        vars(server).update(requests=[], script=[], body=DUMP, etag='"1"', resumes=True)
        monkeypatch.setenv("BF_RECONCILE_LOC_URL", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def download(cli, site):
    return lambda: cli("index", "download", "lc-genres", "-o", "dumps")


def downloaded():
    return {path.name: path.read_bytes() for path in Path("dumps").iterdir() if path.suffix != ".lock"}


def test_a_dump_is_fetched_once_and_can_be_built(cli, site, download):
    run = download()
    assert site.requests == [(f"/download/authorities/{NAME}", None)]
    assert "Downloading" in run.err and downloaded() == {NAME: DUMP}
    assert cli(*run.out.partition("Next: bf-reconcile ")[2].split()).code == 0
    assert "already the newest" in download().out


def test_a_dropped_connection_is_resumed(site, download):
    site.script = ["drop", 503, "drop"]
    assert download().code == 0 and downloaded() == {NAME: DUMP}
    assert [extent for _, extent in site.requests] == [None, "bytes=65536-", "bytes=65536-", "bytes=131072-"]


@pytest.mark.parametrize(
    "change", [{}, {"resumes": False}, {"etag": '"2"', "body": gzip.compress(b"newer")}], ids=["same", "whole", "newer"]
)
def test_a_later_run_resumes_but_never_joins_two_editions(site, download, change):
    site.script = ["drop", 503, 503, 503]
    failed = download()
    assert failed.code == 1 and "65,536 bytes are kept" in failed.err and NAME not in downloaded()
    vars(site).update(change)
    assert download().code == 0 and downloaded() == {NAME: site.body}
    assert site.requests[-1][1] == "bytes=65536-"


def test_a_refusal_is_not_retried(site, download):
    site.script = [403]
    assert "answered 403" in download().err and len(site.requests) == 1


def test_a_web_page_is_not_taken_for_the_dump(site, download):
    site.body = b"<html>Please prove that you are human</html>"
    assert "not a gzip file" in download().err and downloaded() == {}
