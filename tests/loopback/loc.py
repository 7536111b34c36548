"""A synthetic id.loc.gov."""

import re
from xml.sax.saxutils import escape

from clustering.text.folding import fold
from tests.loopback.messages import NOT_FOUND, Reply, as_json

_TYPES = {"00": "PersonalName", "10": "CorporateName", "11": "ConferenceName", "50": "Topic", "51": "Geographic"}
_NAMESPACES = (
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:m="http://www.loc.gov/mads/rdf/v1#" '
    'xmlns:bf="http://id.loc.gov/ontologies/bibframe/" xmlns:bflc="http://id.loc.gov/ontologies/bflc/"'
)
_UNDIFFERENTIATED = "http://id.loc.gov/authorities/names/collection_NamesUndifferentiated"


def answer(request, holdings):
    directory, _, name = request.path.rpartition("/")
    held = [entry for entry in holdings if entry.lc and _directory(entry.lc) == directory]
    if name == "suggest2":
        return _suggest(request.query, held)
    entry = next((entry for entry in held if name in (f"{entry.lc}.rdf", f"{entry.lc}.madsrdf.rdf")), None)
    if entry and "-" in entry.successor:
        return Reply(status=301, headers={"Location": f"{directory}/{entry.successor}.rdf"})
    return Reply(f"<rdf:RDF {_NAMESPACES}>{_record(entry)}</rdf:RDF>") if entry else NOT_FOUND


def _directory(number):
    names = {"sh": "/authorities/subjects", "gf": "/authorities/genreForms", "sj": "/authorities/childrensSubjects"}
    return "/resources/hubs" if "-" in number else names.get(number[:2], "/authorities/names")


def _uri(number):
    return f"http://id.loc.gov{_directory(number)}/{number}"


def _type(entry):
    return "Hub" if entry.field.title else _TYPES.get(entry.key[1:3], "GenreForm")


def _suggest(query, held):
    if not query.get("q"):
        return Reply("No query", 404)
    held = [entry for entry in held if query.get("rdftype") in (None, _type(entry))]
    if query.get("searchtype") == "keyword":
        words = set(fold(query["q"]).split())
        # The best fit comes last, since the rank says nothing about it.
        found = [(entry, entry.label) for entry in reversed(held) if entry.has_words(words)]
    else:
        forms = ((entry, form) for entry in held for _, form in entry.forms)
        found = [(entry, form) for entry, form in forms if form.lower().startswith(query["q"].lower())]
        found.sort(key=lambda hit: hit[1])
    size, offset = int(query.get("count", 10)), int(query.get("offset", 0))
    hits = [_hit(*hit) for hit in found[offset : offset + size]]
    # LC counts its hits before it removes the repeats.
    return as_json({"q": query["q"], "count": len(found) + 2 * bool(found), "pagesize": size, "hits": hits})


def _hit(entry, form):
    label = "" if entry.cancelled else entry.label
    more = {
        "marcKeys": [entry.key],
        "rdftypes": [_type(entry), "Authority"],
        "variantLabels": entry.variants,
        "birthdates": [entry.born] * bool(entry.born),
        "deathdates": [entry.died] * bool(entry.died),
        "sources": [f"found : {title}" for title in entry.titles],
        "collections": [_UNDIFFERENTIATED] * entry.undifferentiated,
    }
    return {
        "suggestLabel": form if form == label else f"{form} (USE {label})" if label else f"{form} (DEPRECATED)",
        "uri": _uri(entry.lc),
        "aLabel": label,
        "vLabel": "" if form == label else form,
        "more": {key: values for key, values in more.items() if values},
    }


def _record(entry):
    def element(name, text):
        return f"<{name}>{escape(text)}</{name}>" if text else ""

    def link(name, uri):
        return f'<{name} rdf:resource="{uri}"/>'

    uri, key = _uri(entry.lc), element("bflc:marcKey", entry.key)
    if entry.field.title:
        return f'<bf:Hub rdf:about="{uri}">{key}{element("bflc:aap", entry.label)}</bf:Hub>'
    parts = [link("rdf:type", f"http://www.loc.gov/mads/rdf/v1#{_type(entry)}"), key]
    if entry.cancelled:
        parts += [element("m:variantLabel", entry.label)]
        parts += [link("m:useInstead", _uri(entry.successor))] * bool(entry.successor)
        return f'<m:DeprecatedAuthority rdf:about="{uri}">{"".join(parts)}</m:DeprecatedAuthority>'
    others = {
        "http://viaf.org/viaf/": entry.viaf,
        "https://isni.org/isni/": entry.isni,
        "http://www.wikidata.org/entity/": entry.wikidata,
    }
    life = element("m:birthDate", entry.born) + element("m:deathDate", entry.died)
    parts += [
        element("m:authoritativeLabel", entry.label),
        link("m:hasExactExternalAuthority", "http://viaf.org/en/viaf/LC%7C" + re.sub(r"(\d+)", r"++\1", entry.lc)),
        f'<m:identifiesRWO><m:RWO rdf:about="http://id.loc.gov/rwo/agents/{entry.lc}">{life}</m:RWO></m:identifiesRWO>',
        *(link("m:identifiesRWO", space + number) for space, number in others.items() if number and entry.lc_cites),
        *[link("m:isMemberOfMADSCollection", _UNDIFFERENTIATED)] * entry.undifferentiated,
        *(
            f"<m:hasVariant><m:Variant>{element('m:variantLabel', form)}</m:Variant></m:hasVariant>"
            for form in entry.variants
        ),
        *(
            f"<m:hasSource><m:Source>{element('m:citationSource', title)}</m:Source></m:hasSource>"
            for title in entry.titles
        ),
    ]
    return f'<m:Authority rdf:about="{uri}">{"".join(parts)}</m:Authority>'
