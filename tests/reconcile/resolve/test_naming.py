import pytest

import reconcile
from reconcile.resolve.naming import FALLBACK_BASE, base_uri
from tests.reconcile.records import Book, catalogue


@pytest.mark.parametrize(
    ("given", "usual", "expected"),
    [
        ("https://a.example/id", "https://b.example/", "https://a.example/id/"),
        ("urn:library:", "", "urn:library:"),
        (None, "https://b.example/", "https://b.example/"),
        (None, "", FALLBACK_BASE),
    ],
)
def test_the_users_base_goes_before_that_of_the_records(given, usual, expected):
    assert base_uri(given, usual) == expected


def agent_uris(*authors, first=0):
    graph = catalogue([Book(author, f"Volume {n}") for n, author in enumerate(authors)], first=first)
    mapping = reconcile.enrich(graph, offline=True, base_uri="https://a.example/").mapping
    return list(mapping[mapping.kind == "person"].sort_values("record").uri)


def test_a_merged_agent_gets_a_minted_uri_that_a_reconversion_does_not_change():
    author = "$aQuarrie, Ebenezer,$d1871-1947."
    one, other = agent_uris(author, author)
    assert one == other and one.startswith("https://a.example/agent/")
    assert agent_uris(author, author, first=50) == [one, one]


def test_an_authoritys_uri_goes_before_a_minted_one():
    author = "$aQuarrie, Ebenezer,$d1871-1947."
    uris = agent_uris(author, author + "$0http://id.loc.gov/authorities/names/n00000001")
    assert set(uris) == {"http://id.loc.gov/rwo/agents/n00000001"}
