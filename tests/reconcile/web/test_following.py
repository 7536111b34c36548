"""A run that is made on the command line while the server is up."""

import shutil
import time
from contextlib import closing
from pathlib import Path
from threading import Event

import pytest

from reconcile.catalogue import build_catalogue
from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from tests.reconcile.web.serving import MELVILLE, client_of, enriched, send, uri_of


@pytest.fixture
def served(tmp_path, examples):
    with closing(enriched(tmp_path, examples)) as portal:
        yield portal


def settled(client, portal):
    client.get("/api/search")
    while portal.step:
        time.sleep(0.02)
    return client.get("/decisions").text


def test_it_is_announced_and_then_served(served, cli, tmp_path, monkeypatch):
    client, go, load = client_of(served), Event(), ServedFolder.load
    send(client, client.get("/edit", params={"uri": MELVILLE}), action="label", typed="Melville, H.")
    monkeypatch.setattr(ServedFolder, "load", lambda origin: go.wait(60) and load(origin))
    files = "--workspace", tmp_path / "space", "--decisions", served.queue.path, "-o", tmp_path / "new.ttl"
    assert cli("enrich", tmp_path / "graph.ttl", "--offline", "--jobs", 1, *files).code == 0
    assert "A newer run is on its way" in client.get("/").text and uri_of(client, "melville") == MELVILLE
    go.set()
    assert "up to date" in settled(client, served)
    edition, uri = served.snapshot, uri_of(client, "melville")
    assert uri != MELVILLE and "Melville, H." in client.get("/entity", params={"uri": uri, "format": "ttl"}).text
    assert "newer run" not in settled(client, served) and served.snapshot is edition


def test_its_own_name_and_file_of_decisions_are_taken_up(served, cli, tmp_path, examples):
    client = client_of(served)
    shutil.copy(examples / "graph.ttl", "second.ttl")
    files = "--workspace", tmp_path / "space", "--decisions", "others.csv"
    assert cli("enrich", "second.ttl", "--offline", "--jobs", 1, *files).code == 0
    assert "<bdi>second.ttl</bdi>" in settled(client, served) and served.queue.path == Path("others.csv").absolute()


def test_one_that_cannot_be_read_is_pointed_out_and_the_old_one_stays(served, tmp_path):
    client = client_of(served)
    (tmp_path / "space/run.json").write_text("{}")
    assert "could not be loaded" in settled(client, served) and uri_of(client, "melville") == MELVILLE


def test_a_catalogues_new_build_is_served(tmp_path, examples):
    folder = tmp_path / "example"
    shutil.copytree(examples / "catalogue", folder, ignore=shutil.ignore_patterns(".*", "registry", "*.csv", "export"))
    build_catalogue(toml := folder / "catalogue.toml", offline=True)
    with closing(Portal(ServedFolder(folder, toml))) as portal:
        toml.write_text(toml.read_text("utf-8").replace("Three Libraries", "The Coast"), "utf-8")
        build_catalogue(toml, offline=True)
        assert "The Coast" in settled(client_of(portal), portal)
