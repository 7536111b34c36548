"""The columns that a client can add from what it has matched."""

from collections.abc import Iterable

from clustering.records import Agent, Work
from clustering.text.dates import parse_dates
from reconcile.decisions.authority_text import write_authority
from reconcile.model.mentions import creator_of
from reconcile.web.reconciliation.matching import Thing
from sources.identifiers import SCHEMES

_FILES = "lc", "viaf", "isni", "wikidata", "gnd"
COLUMNS = {
    "label": "Preferred label",
    "uri": "URI",
    "variants": "Other forms",
    "birth": "Year of birth",
    "death": "Year of death",
    "title": "Titles",
    "creator": "Creator",
    "language": "Language",
    "identifier": "Authority URIs",
    **{scheme: f"{SCHEMES[scheme].title} identifier" for scheme in _FILES},
}


def values(thing: Thing, column: str) -> list[str]:
    return list(dict.fromkeys(filter(None, _values(thing, column))))


def _values(thing: Thing, column: str) -> Iterable[str]:
    record = thing.record
    match column:
        case "label":
            return [thing.name]
        case "uri":
            return [thing.id]
        case "variants":
            forms = (*getattr(record, "headings", ()), *getattr(record, "variants", ()))
            return (form.label for form in forms if form.label != thing.name)
        case "birth" | "death" if isinstance(record, Agent):
            stated = record.births if column == "birth" else record.deaths
            span = getattr(parse_dates(thing.name), column)
            return [str(span.first)] if span and span.first == span.last else stated[:1]
        case "title":
            return (getattr(title, "label", title) for title in getattr(record, "titles", ()))
        case "creator" if isinstance(record, Work):
            return [creator_of(record)]
        case "language":
            return getattr(record, "languages", ())
        case "identifier":
            return map(write_authority, thing.identifiers)
    return (number for scheme, number in thing.identifiers if scheme == column)
