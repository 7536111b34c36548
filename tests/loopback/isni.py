"""A synthetic ISNI, which declares Latin-1, sends UTF-8, and echoes the caller's address."""

from xml.sax.saxutils import escape

from tests.loopback.messages import NOT_FOUND, Reply

CALLER = "192.0.2.7"


def answer(request, holdings):
    if request.path != "/sru/" or request.query.get("recordSchema") != "isni-b":
        return NOT_FOUND
    index, words = request.cql()
    held = [entry for entry in holdings if entry.isni]
    if index == "pica.isn":
        found = [entry for entry in held if min(words).upper() in (entry.isni, *entry.former)]
    else:
        found = [entry for entry in held if entry.has_words(words)]
    return response(len(found), found[: int(request.query["maximumRecords"])])


def response(total, entries=(), diagnostic=0):
    records = "".join(f"<srw:record><srw:recordData>{_record(each)}</srw:recordData></srw:record>" for each in entries)
    return Reply(
        f"""<?xml version="1.0" encoding="ISO-8859-1"?>
        <srw:searchRetrieveResponse xmlns:srw="http://www.loc.gov/zing/srw/"
            xmlns:diag="http://www.loc.gov/zing/srw/diagnostic/" xmlns:rob="info:srw/extension/2/auth-1.0">
          <srw:numberOfRecords>{total}</srw:numberOfRecords><srw:records>{records}</srw:records>
          <diag:diagnostics><diag:uri>info:srw/diagnostic/1/{diagnostic}</diag:uri></diag:diagnostics>
          <srw:extraResponseData><rob:authenticationToken>{CALLER}</rob:authenticationToken></srw:extraResponseData>
        </srw:searchRetrieveResponse>"""
    )


def _nested(path, content):
    for name in reversed(path.split("/")) if content else ():
        content = f"<{name}>{content}</{name}>"
    return content


def _record(entry):
    surname, _, forename = escape(entry.name).partition(", ")
    born, died = entry.years
    dates = f"{born[:4]}-{died[:4] or '...'}" if born else ""
    titles = "".join(_nested("creativeActivity/titleOfWork/title", f"@{escape(title)}") for title in entry.titles)
    if entry.is_person:
        name = _nested("surname", surname) + _nested("forename", forename) + _nested("marcDate", dates)
        variants = "".join(_nested("personalNameVariant/surname", escape(form)) for form in entry.variants)
        identity = _nested("personOrFiction", _nested("personalName", name) + variants + titles)
    else:
        identity = _nested("organisation/organisationName/mainName", escape(entry.label))
    sources = "".join(
        _nested("sources", _nested("codeOfSource", code) + _nested("sourceIdentifier", number))
        for code, number in (("LCNACO", entry.lc), ("VIAF", entry.viaf), ("BNF", ""))
    )
    page = _nested("externalInformation/URI", entry.wikidata and f"https://www.wikidata.org/wiki/{entry.wikidata}")
    merged = "".join(_nested("mergedISNI", number) for number in entry.former if len(number) == 16)
    metadata = _nested("ISNIMetadata", _nested("identity", identity) + sources + page)
    return _nested("responseRecord/ISNIAssigned", _nested("isniUnformatted", entry.isni) + merged + metadata)
