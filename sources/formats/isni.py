"""Reads an ISNI record, as the SRU service writes it."""

import re
from collections import Counter

from clustering.records import Agent, Heading, Identifier, Kind, distinct
from sources.base import Authority
from sources.formats.trees import Tree, at, text, texts
from sources.identifiers import in_scheme, recognise
from sources.marc_keys import trim

_SCHEMES = {"LCNACO": "lc", "LC": "lc", "VIAF": "viaf", "WKD": "wikidata", "WKP": "wikidata"}


def from_tree(tree: Tree) -> Authority | None:
    """Return the authority in an SRU record, or None if it has no ISNI yet. Merged ISNIs are among its identifiers."""
    if not at(tree, "responseRecord"):
        raise ValueError("it is not an ISNI record in the schema isni-b")
    assigned = next(iter(at(tree, "responseRecord/ISNIAssigned")), None)
    if not (identifier := in_scheme("isni", text(assigned, "isniUnformatted"))):
        return None
    people = at(assigned, "ISNIMetadata/identity/personOrFiction")
    identities = people or at(assigned, "ISNIMetadata/identity/organisation")
    element, read = ("personalName", _personal_name) if people else ("organisationName", _corporate_name)
    names = [name for identity in identities for name in at(identity, element)]
    votes = Counter(heading for name in names if (heading := read(name)))
    if not votes:
        return None
    heading = _preferred(votes, [read(name) for name in names if {"LCNACO", "LC"} & set(texts(name, "source"))])
    variants = [read(name) for identity in identities for name in at(identity, f"{element}Variant")]
    record = Agent(
        Kind.PERSON if people else Kind.ORGANIZATION,
        (heading,),
        distinct(form for form in (*votes, *variants) if form and form != heading),
        distinct((identifier, *_other_identifiers(assigned))),
        titles=_titles(identities),
    )
    return Authority(identifier, heading.label, record)


def _preferred(votes: Counter[Heading], from_lc: list[Heading | None]) -> Heading:
    """Return LC's form, else a dated one, else the one that most sources give."""
    return max(votes, key=lambda form: (form in from_lc, "d" in dict(form.subfields), votes[form], form))


def _titles(identities: list[Tree]) -> tuple[str, ...]:
    """Return the titles of an identity's works, without the `@` that shows where filing starts."""
    titles = (title for identity in identities for title in texts(identity, "creativeActivity/titleOfWork/title"))
    return distinct(title.replace("@", "", 1) for title in titles)


def _personal_name(name: Tree) -> Heading | None:
    """Return a personal name as a heading. `surname` may hold the whole name."""
    if not (entry := ", ".join(filter(None, (trim(text(name, "surname")), trim(text(name, "forename")))))):
        return None
    dates = re.sub(r"\.{2,}", "", text(name, "marcDate")).strip()
    parts = [("a", entry), ("b", text(name, "numeration")), ("c", text(name, "nameTitle")), ("d", dates)]
    subfields = tuple(part for part in parts if part[1])
    return Heading("".join((" " if code == "b" else ", ") + value for code, value in subfields)[2:], subfields)


def _corporate_name(name: Tree) -> Heading | None:
    units = [trim(unit) for unit in (*texts(name, "mainName"), *texts(name, "subdivisionName"))]
    return Heading(". ".join(units)) if units else None


def _other_identifiers(assigned: Tree) -> list[Identifier]:
    found = [in_scheme("isni", number) for number in texts(assigned, "mergedISNI")]
    for source in at(assigned, "ISNIMetadata/sources"):
        if scheme := _SCHEMES.get(text(source, "codeOfSource")):
            found.append(in_scheme(scheme, text(source, "sourceIdentifier")))
    found += map(recognise, texts(assigned, "ISNIMetadata/externalInformation/URI"))
    return [identifier for identifier in found if identifier]
