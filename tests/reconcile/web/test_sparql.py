import socket

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clustering.errors import UsageError
from reconcile.web.graph import queries
from tests.reconcile.web.serving import MELVILLE, client_of

JSON = "application/sparql-results+json"
EVERY_PAIR = "?a ?b ?c . ?d ?e ?f"


@pytest.fixture
def evaluate(portal, monkeypatch):
    """In this process, which is quicker, and so without the limit on memory."""
    monkeypatch.setattr(queries, "_limit_memory", lambda: None)
    store = portal.snapshot.graph.wait("store")
    return lambda query, table=JSON: queries.evaluate(store, query, table, "application/n-triples", {})


def test_a_query_is_answered_by_each_method_of_the_protocol(client):
    query, csv = f"SELECT ?name {{ <{MELVILLE}> rdfs:label ?name }}", {"Accept": "text/csv"}
    found = client.get("/sparql", params={"query": query}, headers={"Accept": "*/*"}).json()
    assert found["results"]["bindings"] == [{"name": {"type": "literal", "value": "Melville, Herman, 1819-1891"}}]
    direct = client.post("/sparql", content=query, headers=csv | {"Content-Type": "application/sparql-query"})
    assert direct.text.splitlines() == ["name", '"Melville, Herman, 1819-1891"']
    assert "<bdi>Melville, Herman, 1819-1891" in client.post("/sparql", data={"query": query}).text


def test_a_slow_query_is_stopped(portal):
    query = f"SELECT (COUNT(*) AS ?n) {{ {EVERY_PAIR} . ?g ?h ?i . ?j ?k ?l }}"
    reply = client_of(portal, seconds=0.3).get("/sparql", params={"query": query}, headers={"Accept": JSON})
    assert reply.status_code == 503 and "stopped" in reply.json()["message"]


@pytest.mark.parametrize(
    ("limit", "rows", "truncated"), [(0, 0, False), (50, 50, False), (51, 50, True), (10**9, 50, True)]
)
def test_rows_are_limited(evaluate, monkeypatch, limit, rows, truncated):
    monkeypatch.setattr(queries, "MOST_ROWS", 50)
    table = evaluate(f"SELECT * {{ {EVERY_PAIR} }} LIMIT {limit}", "text/tab-separated-values")
    assert (table.content.count(b"\n") - 1, table.truncated) == (rows, truncated)
    graph = evaluate(f"CONSTRUCT {{ [] ?b ?f }} {{ {EVERY_PAIR} }} LIMIT {limit}")
    assert (graph.content.count(b"\n"), graph.truncated) == (rows, truncated)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { sErViCe SILENT<URL>{} }",
        "PREFIX : <URL> ASK { SERVICE:x {} }",
        "ASK { FILTER(1<2)SERVICE#>\n<URL> {} }",
        "ASK { \\u0053ERVICE <URL> {} }",
        "ASK { FILTER EXISTS { SERVICE <URL> {} } }",
        "LOAD <URL>",
    ],
)
def test_no_query_reaches_another_server(evaluate, query):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with pytest.raises(UsageError, match="refused"):
            evaluate(query.replace("URL", f"http://127.0.0.1:{listener.getsockname()[1]}/"))
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_word_service_may_be_searched_for(evaluate):
    query = 'PREFIX service: <urn:service:> SELECT ?service { BIND("Civil service" AS ?service) ?s ?p ?o } LIMIT 1'
    assert evaluate(query, "text/csv").content == b"service\r\nCivil service\r\n"


def test_updates_and_deep_nesting_are_refused(client, evaluate):
    assert client.post("/sparql", data={"update": "CLEAR ALL"}).status_code == 403
    with pytest.raises(UsageError, match="nested"):
        evaluate("ASK " + "{" * 50_000)


@settings(max_examples=40)
@given(st.lists(st.sampled_from(["ASK", "SELECT *", "{", "}", "?s ?p 1", "#", "\n", '"', "\\u0041", "\\", "é"])))
def test_any_text_is_answered_or_refused(evaluate, pieces):
    try:
        assert evaluate(" ".join(pieces)).content
    except UsageError as error:
        assert str(error)


def test_what_xml_cannot_hold_is_refused_and_not_sent_broken(client):
    def status(path, accept, **params):
        return client.get(path, params=params, headers={"Accept": accept}).status_code

    assert status("/entity", "application/rdf+xml", uri="http://example.org/90#Work") == 406
    assert status("/sparql", "application/rdf+xml", query="DESCRIBE <http://example.org/90#Work>") == 406
    assert status("/sparql", "application/sparql-results+xml", query=r'SELECT ("\u001F" AS ?x) {}') == 406
    assert status("/sparql", "application/sparql-results+xml", query='SELECT ("<" AS ?x) {}') == 200
