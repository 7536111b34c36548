import pytest

from reconcile.web.access import Access
from tests.reconcile.web.serving import HOME, client_of, fields_of, send, visitor

TOKEN = "a token long enough"


def test_a_write_needs_our_origin_and_this_browsers_token(client, portal):
    fields = fields_of(client.get("/review")) | {"answer": "yes"}
    theirs = fields_of(visitor(client.app).get("/decisions"))["csrf"]
    for headers, csrf in (
        ({"Origin": "http://elsewhere.example"}, fields["csrf"]),
        ({"Origin": "http://127.0.0.1:9"}, fields["csrf"]),
        ({"Origin": "null"}, fields["csrf"]),
        ({}, fields["csrf"]),
        ({"Origin": HOME, "X-Forwarded-For": "192.0.2.1"}, fields["csrf"]),
        ({"Origin": HOME}, theirs),
        ({"Origin": HOME}, "é"),
    ):
        assert client.post("/review", data=fields | {"csrf": csrf}, headers=headers).status_code == 403
    assert not portal.queue.path.exists()
    assert client.post("/review", data=fields, headers={"Origin": HOME}).status_code == 200


@pytest.mark.parametrize(
    ("access", "host", "status"),
    [
        (Access(), "localhost:8000", 200),
        (Access(), "[::1]:8000", 200),
        (Access(), "rebound.example:8000", 421),
        (Access(), "localhost.rebound.example", 421),
        (Access("0.0.0.0"), "192.0.2.7:8000", 200),
        (Access("0.0.0.0"), "rebound.example", 421),
        (Access(names=("ID.example.org",)), "id.example.org", 200),
    ],
)
def test_the_host_header_is_checked(portal, access, host, status):
    assert client_of(portal, access).get("/", headers={"Host": host}).status_code == status


@pytest.mark.parametrize("access", [Access("0.0.0.0"), Access(names=("id.example.org",)), Access(read_only=True)])
def test_it_is_read_only_where_others_can_reach_it(portal, access):
    client = client_of(portal, access)
    form = client.get("/sign-in")
    assert send(client, form, token="").status_code == 403
    for path in ("/review", "/edit", "/decisions"):
        assert client.get(path).status_code == 403
        assert client.post(path, data=fields_of(form) | {"apply": "y"}, headers={"Origin": HOME}).status_code == 403


def test_the_token_lets_one_browser_edit(portal):
    client = client_of(portal, Access("0.0.0.0", token=TOKEN))
    assert send(client, client.get("/sign-in"), token="wrong").status_code == 403
    assert client.get("/review").status_code == 403
    assert send(client, send(client, client.get("/sign-in"), token=TOKEN), answer="no").status_code == 200
    assert visitor(client.app).get("/review").status_code == 403


def test_only_read_only_data_is_open_to_other_sites(client):
    def is_open(method, path):
        return "access-control-allow-origin" in client.request(method, path).headers

    assert all(is_open(method, path) for method in ("GET", "OPTIONS") for path in ("/reconcile", "/api/search"))
    assert not any(is_open(method, path) for method in ("GET", "OPTIONS") for path in ("/", "/review", "/decisions"))
    assert "frame-ancestors 'none'" in client.get("/review").headers["content-security-policy"]


def test_oversized_requests_are_refused(client):
    assert client.post("/reconcile", data={"queries": "x" * 2**20}).status_code == 413
    assert client.post("/sparql", content=(b"x" * 2**19 for _ in range(3))).status_code == 413
    assert client.get("/sparql", params={"query": "x" * 40_000}).status_code == 414
