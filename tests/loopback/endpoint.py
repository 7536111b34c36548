"""A synthetic Reconciliation Service API 0.2 endpoint for the GND, which calls every candidate a match."""

import json

from clustering.text.folding import fold
from tests.loopback.messages import NOT_FOUND, as_json

_MANIFEST = {
    "versions": ["0.2"],
    "name": "Synthetic GND",
    "identifierSpace": "https://d-nb.info/gnd/",
    "schemaSpace": "https://d-nb.info/standards/elementset/gnd#",
}


def answer(request, holdings):
    if request.path != "/":
        return NOT_FOUND
    if "queries" not in request.query:
        return as_json(_MANIFEST)
    queries = json.loads(request.query["queries"])
    return as_json({key: {"result": _candidates(query, holdings)} for key, query in queries.items()})


def _candidates(query, holdings):
    words = set(fold(query["query"]).split())
    found = [
        {
            "id": entry.gnd,
            "name": entry.name,
            "description": "{}-{}| Synthetic".format(*entry.years) if entry.years[0] else "",
            "score": 100,
            "match": True,
            "type": [{"id": "Person" if entry.is_person else "CorporateBody" if entry.field.kind else "Topic"}],
        }
        for entry in holdings
        if entry.gnd and entry.has_words(words)
    ]
    return [each for each in found if query.get("type") in (None, each["type"][0]["id"])][: query["limit"]]
