from contextlib import closing
from dataclasses import replace

import pytest

from clustering.errors import UsageError
from reconcile.web.served import ServedFolder
from tests.reconcile.web.serving import MELVILLE, apply, client_of, enriched, send, uri_of


def test_a_rerun_refreshes_every_output_and_a_failed_one_changes_nothing(tmp_path, examples):
    with closing(enriched(tmp_path, examples)) as portal:
        client, mapping = client_of(portal), (tmp_path / "mapping.csv").read_bytes()
        earlier_question = client.get("/review")
        send(client, client.get("/edit", params={"uri": MELVILLE}), action="no-authority")

        (tmp_path / "graph.ttl").rename(tmp_path / "moved.ttl")
        failed = apply(client, portal).text
        assert "could not be applied" in failed and "1 change not yet applied" in failed
        assert uri_of(client, "melville") == MELVILLE

        (tmp_path / "moved.ttl").rename(tmp_path / "graph.ttl")
        assert "up to date" in apply(client, portal).text
        assert uri_of(client, "melville") != MELVILLE and (tmp_path / "mapping.csv").read_bytes() != mapping
        assert "Saved." in send(client, earlier_question, answer="yes").text


def test_a_catalogue_shows_libraries_and_marc(catalogue):
    client = client_of(catalogue)
    assert client.get("/api/search?q=undset&kind=person").json()["facets"]["library"] == {"fjord": 1}
    assert "$a</b><bdi>Vingt mille lieues sous les mers" in client.get("/record?library=riviere&id=R2").text
    assert client.get("/record?library=riviere&id=R3").status_code == 404


def test_a_withdrawn_id_is_gone(catalogue, monkeypatch):
    index = catalogue.snapshot.index
    monkeypatch.setattr(index, "served", replace(index.served, withdrawn={"https://id.example.org/agent/999"}))
    assert client_of(catalogue).get("/agent/999").status_code == 410


def test_a_catalogues_workspace_is_not_taken_for_a_plain_run(catalogue):
    with pytest.raises(UsageError, match="serve catalogue"):
        ServedFolder(catalogue.snapshot.index.served.run.folder).load()


def test_sparql_sees_each_statement_once_and_each_librarys_graph(catalogue):
    query = """SELECT (COUNT(*) AS ?libraries) {
        <https://id.example.org/agent/2> a bf:Person . GRAPH ?g { <https://id.example.org/agent/2> a bf:Person }
    }"""
    reply = client_of(catalogue).get("/sparql", params={"query": query}, headers={"Accept": "text/csv"})
    assert reply.text.split() == ["libraries", "3"]
