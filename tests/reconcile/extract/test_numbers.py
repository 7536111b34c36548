import pytest

from clustering.records import Identifier
from reconcile.extract.numbers import LocalUris, isbn13

LOCAL = LocalUris(["https://library.example/id/1#Instance"])


@pytest.mark.parametrize(
    ("node", "identifier"),
    [
        ("<http://id.loc.gov/rwo/agents/n79006936>", Identifier("lc", "n79006936")),
        ("<https://names.example/person/12>", Identifier("https://names.example/person/", "12")),
        ("<https://library.example/id/person/12>", None),
        ("<http://example.org/1#Agent100-4>", None),
        ("_:b1", None),
    ],
)
def test_only_a_uri_from_outside_the_library_is_an_identifier(node, identifier):
    assert LOCAL.identifier(node) == identifier


@pytest.mark.parametrize("text", ["0-8044-2957-X", "080442957x (v. 1)", "978 0 8044 2957 3"])
def test_every_spelling_of_an_isbn_is_one(text):
    assert isbn13(text) == "9780804429573"


def test_a_price_is_no_isbn():
    assert isbn13("$12.95") == ""
