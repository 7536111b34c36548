"""A synthetic VIAF, with the oddities of JSON that was made from XML."""

from tests.loopback.messages import NOT_FOUND, Reply, as_json, page

_INDEXES = {"local.personalNames": "Personal", "local.corporateNames": "Corporate"}


def answer(request, holdings):
    if request.headers.get("Accept") != "application/json":
        return page("VIAF")
    held = [entry for entry in holdings if entry.viaf]
    number = request.path.removeprefix("/viaf/")
    if number == "search":
        return _search(request, held)
    for entry in held:
        if number == entry.viaf:
            return as_json(_converted({"VIAFCluster": _cluster(entry)}, "ns1"))
        if number in entry.former:
            return Reply(status=301, headers={"Location": f"/viaf/{entry.viaf}"})
    return NOT_FOUND


def _type(entry):
    return "UniformTitleWork" if entry.field.title else "Personal" if entry.is_person else "Corporate"


def _search(request, held):
    index, words = request.cql()
    wanted = _INDEXES.get(index, "UniformTitleWork")
    found = [entry for entry in held if (index == "local.names" or _type(entry) == wanted) and entry.has_words(words)]
    records = [
        {"recordData": _converted({"VIAFCluster": _cluster(entry)}, f"ns{position}")}
        for position, entry in enumerate(found[: int(request.query["maximumRecords"])], 2)
    ]
    response = {"numberOfRecords": {"content": len(found)}}
    if records:
        response["records"] = {"record": records if len(records) > 1 else records[0]}
    return as_json({"searchRetrieveResponse": response})


def _cluster(entry):
    def datafield(key, subfields):
        parts = [{"code": code, "content": text} for code, text in subfields]
        return {"datafield": {"dtype": "MARC21", "tag": key[:3], "ind1": key[3], "subfield": parts}}

    lc = f"{entry.lc[:1]}  {entry.lc[1:]}" if entry.lc.startswith("n") else ""
    sources = {"LC": lc, "ISNI": entry.isni, "WKP": entry.wikidata, "NLA": "000035"}
    born, died = entry.years
    return {
        "viafID": entry.viaf,
        "Document": {"about": f"http://viaf.org/viaf/{entry.viaf}/"},
        "nameType": _type(entry),
        "sources": {"source": [{"nsid": 1.5e22, "content": f"{code}|{n}"} for code, n in sources.items() if n]},
        "mainHeadings": {
            "data": [{"text": entry.label, "sources": {"s": [code for code, n in sources.items() if n]}}],
            "mainHeadingEl": [datafield(entry.key, entry.field.subfields)],
        },
        "x400s": {"x400": [datafield("4" + entry.key[1:], [("a", form)]) for form in entry.variants]},
        "birthDate": born[:4] or "0",
        "deathDate": died[:4] or "0",
        "dateType": "lived",
        "titles": {"work": [{"title": title} for title in entry.titles]},
    }


def _converted(value, prefix):
    """Return the value as VIAF's JSON has it: elements get a prefix, a list of one collapses, digits become numbers."""
    if isinstance(value, dict):
        attributes = ("content", "about", "code", "tag", "ind1", "dtype", "nsid")
        return {key if key in attributes else f"{prefix}:{key}": _converted(v, prefix) for key, v in value.items()}
    if isinstance(value, list):
        members = [_converted(member, prefix) for member in value]
        return members[0] if len(members) == 1 else members
    return int(value) if isinstance(value, str) and value.isascii() and value.isdigit() else value
