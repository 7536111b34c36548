"""Reads a Wikidata item, as the API and the JSON dump write it: people, bodies and works only."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from clustering.records import Agent, Contributor, Heading, Identifier, Kind, Title, VariantTitle, Work, distinct
from sources.base import Authority
from sources.identifiers import in_scheme

Item = Mapping[str, Any]

PROPERTIES = {
    "lc": "P244", "viaf": "P214", "isni": "P213", "gnd": "P227", "idref": "P269", "bne": "P950", "orcid": "P496",
    "ulan": "P245",
}  # fmt: skip
_CLASS, _PSEUDONYM, _NAMED_AS, _TITLE, _EDITION_OF = "P31", "P742", "P1810", "P1476", "P629"
_AUTHOR, _COMPOSER = "P50", "P86"
_BIRTH, _DEATH, _FOUNDING, _DISSOLUTION = "P569", "P570", "P571", "P576"
_CLASSES = {
    "Q5": Kind.PERSON,
    "Q61002": Kind.PERSON,  # pseudonym
    "Q8436": Kind.FAMILY,
    "Q13417114": Kind.FAMILY,  # noble family
    "Q2020153": Kind.MEETING,  # academic conference
    "Q43229": Kind.ORGANIZATION,
    "Q215380": Kind.ORGANIZATION,  # musical group
    "Q5741069": Kind.ORGANIZATION,  # rock band
    "Q42998": Kind.ORGANIZATION,  # orchestra
    "Q327333": Kind.ORGANIZATION,  # government agency
    "Q4830453": Kind.ORGANIZATION,  # business
    "Q2085381": Kind.ORGANIZATION,  # publisher
    "Q3918": Kind.ORGANIZATION,  # university
    "Q7725634": Kind.HUB,  # literary work
    "Q47461344": Kind.HUB,  # written work
    "Q105543609": Kind.HUB,  # musical work
    "Q58483083": Kind.HUB,  # dramatico-musical work
}
# Editions, articles, films and albums have authors or composers, but are not the work that a Hub names.
_NO_WORK = frozenset({"Q3331189", "Q13442814", "Q191067", "Q11424", "Q5398426", "Q482994", "Q7889"})
# The classes of bodies are too many to list, so what is said of an item tells the rest.
_KIND_BY_PROPERTY = {
    _AUTHOR: Kind.HUB,
    "P1082": Kind.JURISDICTION,  # population
    "P36": Kind.JURISDICTION,  # capital
    "P159": Kind.ORGANIZATION,  # headquarters
    "P1454": Kind.ORGANIZATION,  # legal form
    "P749": Kind.ORGANIZATION,  # parent organisation
    "P213": Kind.ORGANIZATION,
}
_READ = frozenset(
    {*PROPERTIES.values(), *_KIND_BY_PROPERTY, _CLASS, _PSEUDONYM, _TITLE, _EDITION_OF, _COMPOSER}
    | {_BIRTH, _DEATH, _FOUNDING, _DISSOLUTION}
)
_TIME = re.compile(r"\+?(-?)0*(\d{4})-(\d\d)-(\d\d)T.*")
_YEAR_PRECISION = 9


def from_item(item: Item, names: Mapping[str, str] | None = None) -> Authority | None:
    """Return an item as an authority. `names` holds the labels of its `creators`, which a work gives only by id."""
    identifier = in_scheme("wikidata", str(item.get("id", "")))
    if not identifier or not (kind := _kind(item)) or not (label := label_of(item)):
        return None
    forms = {term["value"] for term in _terms(item, "labels").values()}
    forms |= {term["value"] for terms in _terms(item, "aliases").values() for term in terms}
    identifiers = identifiers_of(item)
    description = _terms(item, "descriptions").get("en", {}).get("value", "")
    if kind is Kind.HUB:
        forms |= _texts(title["text"] for title in _values(item, _TITLE))
        people = (
            Contributor("", (names or {}).get(creator, ""), (), True, (Identifier("wikidata", creator),))
            for creator in creators(item)
        )
        work = Work(
            kind,
            titles=(Title(label),),
            variant_titles=distinct(VariantTitle(form) for form in forms - {label}),
            contributors=distinct(people),
            identifiers=identifiers,
            notes=distinct([description]),
        )
        return Authority(identifier, label, work)
    # A pseudonym is an identity of its own, although Wikidata lists it among the aliases.
    pseudonyms = _texts(_values(item, _PSEUDONYM)) - {label}
    forms.update(_lc_headings(item))
    agent = Agent(
        kind,
        (Heading(label),),
        distinct(Heading(form) for form in forms - pseudonyms - {label}),
        identifiers,
        births=_dates(item, _BIRTH if kind is Kind.PERSON else _FOUNDING),
        deaths=_dates(item, _DEATH if kind is Kind.PERSON else _DISSOLUTION),
        related=distinct(pseudonyms),
        citations=distinct([description]),
    )
    return Authority(identifier, label, agent)


def label_of(item: Item) -> str:
    """Return the English label, else the one for all languages, else any."""
    labels = _terms(item, "labels")
    return next((labels[code]["value"] for code in ("en", "mul", *sorted(labels)) if code in labels), "")


def heading_of(item: Item) -> str:
    """Return LC's heading for an author, or else one like it, since a bare name does not show whose work a title is."""
    if established := _lc_headings(item):
        return established[0]
    born, died = (dates[0][:4] if len(dates := _dates(item, name)) == 1 else "" for name in (_BIRTH, _DEATH))
    inverted = ", ".join(reversed(label_of(item).rsplit(" ", 1)))
    return f"{inverted}, {born}-{died}" if born.isdigit() else label_of(item)


def identifiers_of(item: Item) -> tuple[Identifier, ...]:
    """Return the item's own identifier, one that redirects to it, and those in other files."""
    found = [in_scheme("wikidata", str(number)) for number in (item.get("id"), item.get("redirects", {}).get("from"))]
    for scheme, name in PROPERTIES.items():
        for value in _values(item, name):
            found.append(in_scheme("lcsh" if scheme == "lc" and value.startswith("sh") else scheme, value))
    return distinct(filter(None, found))


def creators(item: Item) -> list[str]:
    """Return the ids of a work's authors, or else of its composers."""
    return _items(item, _AUTHOR) or _items(item, _COMPOSER)


def abridged(item: Item) -> Item:
    """Return only what is read here of an item, which can run to a megabyte."""
    claims = {
        name: [{key: claim[key] for key in ("mainsnak", "rank", "qualifiers") if key in claim} for claim in claims]
        for name, claims in _terms(item, "claims").items()
        if name in _READ
    }
    descriptions = {code: term for code, term in _terms(item, "descriptions").items() if code == "en"}
    kept = {key: item[key] for key in ("id", "redirects", "labels", "aliases") if key in item}
    return {**kept, "descriptions": descriptions, "claims": claims}


def _lc_headings(item: Item) -> list[str]:
    """Return the heading that goes with the item's LC number, unless it unites several of LC's identities."""
    statements = _statements(item, PROPERTIES["lc"])
    named_as = (statements[0].get("qualifiers") or {}).get(_NAMED_AS, ()) if len(statements) == 1 else ()
    return [snak["datavalue"]["value"] for snak in named_as if "datavalue" in snak]


def _terms(item: Item, key: str) -> Mapping[str, Any]:
    # An empty table has been written as an empty list.
    return item.get(key) or {}


def _kind(item: Item) -> Kind | None:
    classes = _items(item, _CLASS)
    claims = _terms(item, "claims")
    if _EDITION_OF in claims or not _NO_WORK.isdisjoint(classes):
        return None
    stated = (kind for name, kind in _CLASSES.items() if name in classes)
    return next(stated, None) or next((kind for name, kind in _KIND_BY_PROPERTY.items() if name in claims), None)


def _statements(item: Item, name: str) -> list[Item]:
    """Return the statements that have a value and are not deprecated; only the preferred ones, if there are any."""
    claims = [
        claim
        for claim in _terms(item, "claims").get(name, ())
        if claim.get("rank") != "deprecated" and "datavalue" in claim["mainsnak"]
    ]
    return [claim for claim in claims if claim.get("rank") == "preferred"] or claims


def _values(item: Item, name: str) -> list[Any]:
    return [claim["mainsnak"]["datavalue"]["value"] for claim in _statements(item, name)]


def _texts(values: Iterable[object]) -> set[str]:
    return {value for value in values if isinstance(value, str)}


def _items(item: Item, name: str) -> list[str]:
    return [value.get("id") or f"Q{value['numeric-id']}" for value in _values(item, name)]


def _dates(item: Item, name: str) -> tuple[str, ...]:
    """Return dates in EDTF. One known only to its decade or century would pass for a year, so it is left out."""
    dates = []
    for value in _values(item, name):
        if (time := _TIME.fullmatch(value["time"])) and value["precision"] >= _YEAR_PRECISION:
            parts = time.groups()[1 : 2 + value["precision"] - _YEAR_PRECISION]
            dates.append(time[1] + "-".join(part for part in parts if part != "00"))
    return distinct(dates)
