"""The SPARQL endpoint answers from the dataset that was asked for or not at all, and its tables run no formula."""

import pytest

QUERY = 'SELECT * { VALUES (?a ?b ?c ?d) { ("=1+1" "@x, \\"y\\",=z"@en -5 "a=b") } }'


@pytest.mark.parametrize("parameter", ["default-graph-uri", "named-graph-uri"])
def test_a_dataset_in_a_posted_form_is_refused(client, parameter):
    reply = client.post("/sparql", data={"query": "ASK {}", parameter: "urn:other"})
    assert reply.status_code == 400 and "FROM" in reply.text


@pytest.mark.parametrize(
    ("accept", "row"),
    [
        ("text/csv", '\'=1+1,"\'@x, ""y"",=z",-5,a=b'),
        ("text/tab-separated-values", '"\'=1+1"\t"\'@x, \\"y\\",=z"@en\t-5\t"a=b"'),
    ],
)
def test_a_formula_in_a_table_stays_text(client, accept, row):
    assert client.get("/sparql", params={"query": QUERY}, headers={"Accept": accept}).text.splitlines()[1] == row
