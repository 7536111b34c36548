"""Reads a row of a library's own list: `uri, label, variants, dates`, and optionally `kind` and `scheme`."""

import re

from clustering.records import Agent, Concept, Heading, Kind, distinct
from sources.base import Authority
from sources.files.tables import Row
from sources.formats.identifiers import subject_scheme
from sources.identifiers import NO_NAMES, identify

REQUIRED = ("uri", "label")
ALIASES = {
    "url": "uri", "iri": "uri", "name": "label", "heading": "label", "preflabel": "label", "variant": "variants",
    "altlabel": "variants", "date": "dates", "type": "kind", "alt_label": "variants", "pref_label": "label",
}  # fmt: skip
_KINDS = {kind.value: kind for kind in Kind if kind not in (Kind.WORK, Kind.HUB, Kind.INSTANCE)}
_KINDS |= {"": Kind.AGENT, "organisation": Kind.ORGANIZATION}
_SPAN = re.compile(r"(\d{4}(?:-\d\d-\d\d)?)?\s*[-–—/]\s*(\d{4}(?:-\d\d-\d\d)?)?")


def _tidy(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f]+", " ", text).strip()


def from_row(row: Row) -> Authority:
    """Return the authority in a row. Raises ValueError for a row that cannot be used."""
    if (uri := row["uri"].strip("<>")).lower().startswith(NO_NAMES):
        raise ValueError(f"{row['uri'][:80]!r} is a script or a local file, not an authority's URI")
    if not (identifier := identify(uri)):
        raise ValueError(f"{row['uri'][:80]!r} is not a URI" if row["uri"] else "it has no URI")
    if not (label := _tidy(row["label"])):
        raise ValueError("it has no label")
    if not (kind := _KINDS.get(row["kind"].lower())):
        raise ValueError(f"the kind {row['kind'][:40]!r} is none of {', '.join(filter(None, _KINDS))}")
    # A semicolon may belong to a heading, so it parts variants only where nothing else does.
    forms = re.split(r"[|\n]" if re.search(r"[|\n]", row["variants"]) else ";", row["variants"])
    variants = distinct(Heading(text) for form in forms if (text := _tidy(form)) and text != label)
    if kind in (Kind.SUBJECT, Kind.GENRE, Kind.PLACE):
        scheme = subject_scheme(identifier) or row["scheme"].lower()
        concept = Concept(kind, scheme, (Heading(label),), variants, (identifier,))
        return Authority(identifier, label, concept)
    # "n.d." or "unknown" would be read as part of the name.
    dates = row["dates"] if re.search(r"\d", row["dates"]) else ""
    span = _SPAN.fullmatch(dates)
    # Dates in words ("active 1850", "ca. 1480-1521") mean what they would in a heading.
    heading = Heading(f"{label}, {dates}" if dates and not span and dates not in label else label)
    births, deaths = (distinct([span[1]]), distinct([span[2]])) if span else ((), ())
    return Authority(identifier, label, Agent(kind, (heading,), variants, (identifier,), births, deaths))
