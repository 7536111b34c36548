"""A synthetic Wikidata, whose items have no English label and whose errors come as HTTP 200."""

from clustering.text.folding import fold
from tests.loopback.messages import NOT_FOUND, as_json

NEVER_MINTED = "Q999999999999"


def answer(request, holdings):
    if request.path != "/w/api.php":
        return NOT_FOUND
    action = {"wbsearchentities": _search, "wbgetentities": _get, "query": _statements}[request.query["action"]]
    return action(request.query, [entry for entry in holdings if entry.wikidata])


def error(code):
    return as_json({"error": {"code": code, "info": "Synthetic"}})


def _label(entry):
    if entry.field.title:
        return entry.field.title.label
    return " ".join(reversed(entry.name.split(", ", 1))) if entry.is_person else entry.label


def _numbers(entry):
    numbers = {"P244": "" if "-" in entry.lc else entry.lc, "P214": entry.viaf, "P213": entry.isni, "P227": entry.gnd}
    return {name: number for name, number in numbers.items() if number}


def _search(query, held):
    wanted, limit = fold(query["search"]), int(query["limit"])
    found = [entry for entry in held if fold(_label(entry)).startswith(wanted)]
    hits = [{"id": entry.wikidata, "match": {"text": _label(entry)}} for entry in found[:limit]]
    return as_json({"search": hits} | ({"search-continue": limit} if len(found) > limit else {}))


def _statements(query, held):
    if len(query["srsearch"]) > 300:
        return error("cirrussearch-query-too-long")
    wanted = {tuple(each.split("=")) for each in query["srsearch"].removeprefix("haswbstatement:").split("|")}
    hits = [{"ns": 0, "title": entry.wikidata} for entry in held if wanted & _numbers(entry).items()]
    return as_json({"query": {"searchinfo": {"totalhits": len(hits)}, "search": hits}})


def _get(query, held):
    numbers = query["ids"].split("|")
    if len(numbers) > 50 or NEVER_MINTED in numbers:
        return error("toomanyvalues" if len(numbers) > 50 else "no-such-entity")
    entities = {number: {"id": number, "missing": ""} for number in numbers}
    for entry in held:
        for number in entities.keys() & {entry.wikidata, *entry.former}:
            redirects = {"redirects": {"from": number, "to": entry.wikidata}} if number != entry.wikidata else {}
            entities[number] = _item(entry) | redirects
    return as_json({"entities": entities})


def claim(value, rank="normal"):
    return {"mainsnak": {"snaktype": "value", "datavalue": {"value": value}}, "rank": rank}


def _item(entry):
    values = _numbers(entry)
    values["P31"] = {"id": "Q7725634" if entry.field.title else "Q5" if entry.is_person else "Q43229"}
    for name, year in zip(("P569", "P570"), entry.years, strict=True):
        if year:
            values[name] = {"time": f"+{year[:4]}-00-00T00:00:00Z", "precision": 9}
    if entry.author:
        values["P50"] = {"id": entry.author}
    return {
        "id": entry.wikidata,
        "labels": {"mul": {"value": _label(entry)}},
        "aliases": [],
        "claims": {name: [claim(value)] for name, value in values.items()},
    }
