"""Synthetic authority files in each layout. Every identifier is invented."""

import json
from contextlib import closing
from pathlib import Path

from clustering.records import Agent, Heading, Identifier, Kind
from sources.base import Authority
from sources.index import IndexSource
from sources.index.building import build_index
from sources.index.layouts import layout_of
from sources.index.parts import SkippedRecord
from tests.marc_records import record

MADS = "http://www.loc.gov/mads/rdf/v1#"
DIRECTORIES = {"n": "names", "s": "subjects", "g": "genreForms"}


def lccn(number):
    return f"n9999{number:06}"


def lc(number):
    return Identifier("lc", lccn(number))


def lc_uri(token):
    return f"http://id.loc.gov/authorities/{DIRECTORIES[token[0]]}/{token}"


def mads_line(token, label, type="PersonalName", variants=(), cites=(), **properties):
    """One line of LC's MADS dump. A number stands for the LCCN of a name."""
    uri = lc_uri(lccn(token) if isinstance(token, int) else token)
    others = [{"@id": f"_:v{position}", "madsrdf:variantLabel": form} for position, form in enumerate(variants)]
    sources = [{"@id": f"_:s{position}", "madsrdf:citationSource": text} for position, text in enumerate(cites)]
    main = {
        "@id": uri,
        "@type": ["madsrdf:Authority", f"madsrdf:{type}"],
        "madsrdf:variantLabel" if type == "DeprecatedAuthority" else "madsrdf:authoritativeLabel": label,
        "madsrdf:hasVariant": [{"@id": node["@id"]} for node in others],
        "madsrdf:hasSource": [{"@id": node["@id"]} for node in sources],
        **{f"madsrdf:{name}": {"@id": value} for name, value in properties.items()},
    }
    return graph_line(uri, *others, main, *sources)


def graph_line(uri, *nodes):
    path = uri.removeprefix("http://id.loc.gov")
    return json.dumps({"@context": "http://v3/authorities/names/context.json", "@graph": nodes, "@id": path}) + "\n"


def block(number, label):
    uri = lc_uri(lccn(number))
    return (
        f"# BEGIN /authorities/names/{lccn(number)}\n"
        f'_:v <{MADS}variantLabel> "Other, Form" .\n\n'
        f'<{uri}> <{MADS}authoritativeLabel> "{label}" .\n'
        f"<{uri}> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{MADS}PersonalName> .\n"
        f"<{uri}> <{MADS}hasVariant> _:v .\n"
        f"# END /authorities/names/{lccn(number)}\n\n"
    )


def marc_authority(number, *fields, status="n", type="a", differentiated="a"):
    fixed = f"008  200101n| {type}zannaabn          |a a{differentiated}a      "
    return record(f"001  {number}", fixed, f"010    $a{number}", *fields, leader=f"00000{status}z  a2200000n  4500")


def wikidata_item(number, label, **claims):
    def claim(value):
        return {"rank": "normal", "mainsnak": {"datavalue": {"value": value}}}

    return {
        "type": "item",
        "id": f"Q{number}",
        "labels": {"mul": {"value": label}},
        "claims": {name: [claim(value)] for name, value in claims.items()},
    }


HUB_URI = "http://id.loc.gov/resources/hubs/00000000-0000-0000-0000-000000000001"
HUB = graph_line(
    HUB_URI,
    {
        "@id": HUB_URI,
        "@type": ["bf:Work", "bf:Hub"],
        "bflc:aap": "Quill, Ada, 1901-1980. Salt roads. French",
        "bf:title": [{"@id": "_:t"}, {"@id": "_:v"}],
        "bf:contribution": {"@id": "_:c"},
        "bf:language": {"@id": "http://id.loc.gov/vocabulary/languages/fre"},
    },
    {"@id": "_:t", "@type": "bf:Title", "bf:mainTitle": "Salt roads"},
    {"@id": "_:v", "@type": "bf:VariantTitle", "bf:mainTitle": "Routes du sel"},
    {"@id": "_:c", "@type": "bf:PrimaryContribution", "bf:agent": {"@id": f"http://id.loc.gov/rwo/agents/{lccn(1)}"}},
)
WIKIDATA = "[\n{}\n]\n".format(
    ",\n".join(
        map(
            json.dumps,
            [
                wikidata_item(
                    901, "Ada Quill", P31={"id": "Q5"}, P244=lccn(1), P569={"time": "+1901-00-00T0", "precision": 9}
                ),
                wikidata_item(902, "Quillwort", P31={"id": "Q16521"}),
                wikidata_item(903, "Salt Roads", P31={"id": "Q7725634"}, P50={"id": "Q901"}),
                wikidata_item(904, "Harbour Press", P31={"id": "Q2085381"}),
            ],
        )
    )
)
VIAF_CLUSTERS = "".join(
    f'{number}\t<ns2:VIAFCluster xmlns:ns2="http://viaf.org/viaf/terms#"><ns2:viafID>{number}</ns2:viafID>'
    f"<ns2:nameType>Personal</ns2:nameType><ns2:sources><ns2:source>LC|{lccn(number - 900)}</ns2:source></ns2:sources>"
    f"<ns2:mainHeadings><ns2:data><ns2:text>{name}</ns2:text></ns2:data></ns2:mainHeadings></ns2:VIAFCluster>\n"
    for number, name in ((901, "Quill, Ada, 1901-1980"), (902, "Reed, Bo"))
)
VIAF_LINKS = "".join(
    f"http://viaf.org/viaf/{number}\t{link}\n"
    for number, link in ((901, f"LC|{lccn(1)}"), (901, "WKP|Q901"), (901, "XX|1"), (902, f"LC|{lccn(2)}"))
)
ISNIS = "000000000000001X", "0000000000000028", "0000000000000036"
ISNI_XML = "".join(
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:schema="http://schema.org/">'
    f'<schema:Person rdf:about="https://isni.org/isni/{isni}"><schema:alternateName>{name}</schema:alternateName>'
    "<schema:birthDate>1901</schema:birthDate></schema:Person></rdf:RDF>\n"
    for isni, name in zip(ISNIS, ("Quill, Ada", "Reed, Bo"), strict=False)
)
ISNI_JSON = "".join(
    "\x1e" + json.dumps({"@graph": [{"@id": f"https://isni.org/isni/{isni}", **said}]}) + "\n"
    for isni, said in (
        (ISNIS[0], {"schema:alternateName": ["Ada Quill", "Quill, Ada"], "isni:hasDeprecatedISNI": ISNIS[2]}),
        (ISNIS[1], {"@type": "schema:Organization", "schema:alternateName": "Harbour Press"}),
    )
)
SKOS = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <https://terms.example.org/boats/> .
@prefix skosxl: <http://www.w3.org/2008/05/skos-xl#> .
:scheme a skos:ConceptScheme ; skos:prefLabel "Boats" .
:1 a skos:Concept ; skos:prefLabel "Segelboote"@de, "Sailboats"@en ; skos:hiddenLabel "Sail boats" ; skos:narrower :2 .
:2 a skos:Concept ; skosxl:prefLabel [ skosxl:literalForm "Ketches" ] ; skos:broader :1 .
"""
TABLE = (
    "uri,label,variants,dates\n"
    'https://names.example.org/1,"Quill, Ada","Quill, A. M.|Квилл, Ада",1901-1980\n'
    'https://names.example.org/2,"Reed, Bo",,active 1850\n'
)


def write(content, name="authorities"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(name)


def read(path):
    """Return the layout's name, the authorities and the skipped records."""
    layout = layout_of(path)
    results = list(layout.read(path))
    authorities = [each for each in results if isinstance(each, Authority)]
    return layout.name, authorities, [each for each in results if isinstance(each, SkippedRecord)]


def indexed(*contents, folder=Path()):
    """Return an index of files with these contents, to open with `with`."""
    files = [write(content, folder / f"file{position}") for position, content in enumerate(contents)]
    build_index(files, folder / "test.idx")
    return closing(IndexSource(folder / "test.idx"))


def labels_in(index):
    with closing(IndexSource(Path(index))) as source:
        return [each.label for each in source.store.authorities(range(1, 100))]


def agent(label, kind=Kind.PERSON, **evidence):
    return Agent(kind, (Heading(label),), **evidence)


def candidates(source, sought):
    """Return the labels that a search finds."""
    return [authority.label for authority in source.search([sought])[0].candidates]
