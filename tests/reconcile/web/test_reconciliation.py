import json
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft7Validator
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT7

from clustering.findings import Thresholds
from reconcile.web.access import Access
from reconcile.web.app import authorities_app
from reconcile.web.reconciliation.over_files import FileMatcher
from sources.index import open_authorities
from tests.reconcile.web.serving import visitor


@pytest.fixture(scope="module")
def over_files(examples, tmp_path_factory):
    with closing(open_authorities(examples / "authorities.ttl", tmp_path_factory.mktemp("index"))) as index:
        yield visitor(authorities_app(FileMatcher([index], Thresholds()), Access()))


@pytest.fixture(params=["client", "over_files"])
def service(request):
    return request.getfixturevalue(request.param)


def ask(service, text, type=None, **properties):
    query = {"query": text, "type": type, "type_strict": "should"}
    query["properties"] = [{"pid": pid, "v": value} for pid, value in properties.items()]
    return service.post("/reconcile", data={"queries": json.dumps({"q0": query})}).json()["q0"]["result"]


def matched(results):
    """As OpenRefine does it."""
    best = max(reversed(results), key=lambda result: result["score"], default=None)
    assert sum(result["match"] for result in results) == bool(best and best["match"])
    return best["name"] if best and best["match"] else None


@pytest.mark.parametrize(
    ("text", "type", "properties", "name"),
    [
        ("Melville, Herman, 1819-1891", None, {}, "Melville, Herman, 1819-1891"),
        ("Alexandre Dumas", "person", {"dates": "1802-1870"}, "Dumas, Alexandre, 1802-1870"),
        ("Darwin, Charles", "person", {"birth": 1809, "death": [1882.0]}, "Darwin, Charles, 1809-1882"),
        ("Твен, Марк, 1835-1910", "agent", {}, "Twain, Mark, 1835-1910"),
        ("", "person", {"identifier": {"id": "n79064013", "name": "Verne"}}, "Verne, Jules, 1828-1905"),
        ("n 79064013", None, {}, "Verne, Jules, 1828-1905"),
        ("https://id.loc.gov/authorities/names/n79064013.html", "person", {}, "Verne, Jules, 1828-1905"),
        ("Q4985", None, {}, None),
        ("Melville, Herman", "person", {"birth": 1950}, None),
        ("Melville, Herman, 1819-1891", "organization", {}, None),
        ("Melville", "person", {}, None),
        ("?!", None, {}, None),
    ],
)
def test_a_match_needs_the_evidence_that_a_link_needs(service, text, type, properties, name):
    assert matched(ask(service, text, type, **properties)) == name


def test_namesakes_are_offered_and_a_title_tells_them_apart(client):
    results = ask(client, "Dumas, Alexandre", "person")
    assert matched(results) is None and len(results) == 3
    assert matched(ask(client, "Dumas, Alexandre", "person", title="La dame aux camélias")).endswith("1824-1895")


def test_a_work_is_matched_with_its_creator(client):
    assert "Moby" in matched(ask(client, "Moby Dick", creator="Melville, Herman"))
    assert matched(ask(client, "Moby Dick", creator="Twain, Mark, 1835-1910")) is None


def test_suggest_preview_view_and_extend_agree(service):
    [found, *_] = service.get("/reconcile/suggest/entity?prefix=melv&type=person").json()["result"]
    preview = service.get("/reconcile/preview", params={"id": found["id"]})
    assert found["name"] in preview.text and "frame-ancestors" not in preview.headers["content-security-policy"]
    view = service.get("/reconcile/view", params={"id": found["id"]}, follow_redirects=False)
    assert "n79006936" in view.headers["location"]
    asked = {"ids": [found["id"], "unknown"], "properties": [{"id": "birth"}, {"id": "viaf"}]}
    assert service.post("/reconcile", data={"extend": json.dumps(asked)}).json()["rows"] == {
        found["id"]: {"birth": [{"str": "1819"}], "viaf": [{"str": "27068555"}]},
        "unknown": {"birth": [], "viaf": []},
    }


def test_replies_fit_the_specifications_schemas(service, shared):
    folder = shared / "services/recordings/reconciliation-api/0.2/schemas"
    schemas = {path.stem: json.loads(path.read_text("utf-8")) for path in folder.glob("*.json")}
    registry = Registry().with_resource(schemas["type"]["$id"], Resource(schemas["type"], DRAFT7))
    extension = {"ids": ["n79006936"], "properties": [{"id": "variants"}, {"id": "uri"}]}
    for schema, path, parameters in (
        ("manifest", "", {}),
        ("reconciliation-result-batch", "", {"queries": '{"q0": {"query": "Dumas, Alexandre", "limit": 3}}'}),
        ("suggest-entities-response", "/suggest/entity", {"prefix": "d"}),
        ("suggest-types-response", "/suggest/type", {"prefix": "p"}),
        ("suggest-properties-response", "/suggest/property", {"prefix": "d"}),
        ("data-extension-property-proposal", "/properties", {"type": "person"}),
        ("data-extension-response", "", {"extend": json.dumps(extension)}),
    ):
        reply = service.get("/reconcile" + path, params=parameters).json()
        Draft7Validator({**schemas[schema], "$schema": DRAFT7.name}, registry=registry).validate(reply)


def test_jsonp_takes_only_a_functions_name(service):
    assert service.get("/reconcile?callback=jQuery1_2").text.startswith('/**/jQuery1_2({"versions"')
    assert service.get("/reconcile?callback=alert(1)").status_code == 400


def test_an_index_alone_has_a_front_page_and_nothing_to_edit(over_files):
    assert "/reconcile</code>" in over_files.get("/").text
    assert over_files.get("/review").status_code == 404


@pytest.mark.parametrize("queries", ["{", "[]", '{"q": {"query": {}}}', '{"q": {"x": ' + "[" * 100_000])
def test_a_malformed_batch_is_refused(client, queries):
    assert client.post("/reconcile", data={"queries": queries}).status_code == 400


_VALUES = st.text(max_size=12) | st.integers(-(10**20), 10**20) | st.booleans() | st.sampled_from(["Twain, M.", "1835"])


@settings(max_examples=40)
@given(
    st.text(max_size=20) | st.sampled_from(["Twain", ", ,", "1851"]),
    st.sampled_from([None, "person", "meeting", "hub", "work", "place", "Q5"]),
    st.dictionaries(st.sampled_from(["dates", "birth", "title", "creator", "language", "identifier"]), _VALUES),
)
def test_any_cell_gets_an_answer(service, text, type, properties):
    assert all(result["score"] >= 0 for result in ask(service, text, type, **properties))


def test_a_list_of_ones_own_matches_subjects_by_scheme_and_knows_every_id_that_it_gives(tmp_path):
    (table := tmp_path / "list.csv").write_text("uri,label,kind,scheme\nark:/99999/t1,Whaling,subject,local\n")
    with closing(open_authorities(table, tmp_path)) as index:
        service = visitor(authorities_app(FileMatcher([index], Thresholds()), Access()))
        assert [matched(ask(service, "Whaling", scheme=code)) for code in ("Local", "lcsh", "")] == [
            "Whaling",
            None,
            None,
        ]
        [found] = ask(service, "Whaling", "subject")
        assert "Whaling" in service.get("/reconcile/preview", params={"id": found["id"]}).text
