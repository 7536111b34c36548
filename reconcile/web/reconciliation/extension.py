"""The columns that a client can add from what it has matched."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Literal

from clustering.records import Agent, Work
from clustering.text.dates import parse_dates
from reconcile.decisions.authority_text import write_authority
from reconcile.model.mentions import creator_of
from reconcile.web.reconciliation.matching import ServiceEntity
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


def values(entity: ServiceEntity, column: str) -> list[str]:
    """Return a candidate's distinct, non-empty values for a column. An unknown column has none."""
    if column in _READERS:
        texts = _READERS[column](entity)
    else:
        texts = (number for scheme, number in entity.identifiers if scheme == column)
    return list(dict.fromkeys(filter(None, texts)))


def _other_forms(entity: ServiceEntity) -> list[str]:
    forms = (*getattr(entity.record, "headings", ()), *getattr(entity.record, "variants", ()))
    return [form.label for form in forms if form.label != entity.name]


def _year_of(event: Literal["birth", "death"], entity: ServiceEntity) -> Iterable[str]:
    """Return the exact year in an agent's label, or else the first date that its record states."""
    if not isinstance(entity.record, Agent):
        return []
    span = getattr(parse_dates(entity.name), event)
    if span and span.first == span.last:
        return [str(span.first)]
    stated = entity.record.births if event == "birth" else entity.record.deaths
    return stated[:1]


def _titles(entity: ServiceEntity) -> list[str]:
    return [getattr(title, "label", title) for title in getattr(entity.record, "titles", ())]


_READERS: dict[str, Callable[[ServiceEntity], Iterable[str]]] = {
    "label": lambda entity: [entity.name],
    "uri": lambda entity: [entity.id],
    "variants": _other_forms,
    "birth": partial(_year_of, "birth"),
    "death": partial(_year_of, "death"),
    "title": _titles,
    "creator": lambda entity: [creator_of(entity.record)] if isinstance(entity.record, Work) else [],
    "language": lambda entity: getattr(entity.record, "languages", ()),
    "identifier": lambda entity: map(write_authority, entity.identifiers),
}
