"""Lays out what is known of the sides of a question, with what differs first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from clustering.findings import Comparison, Finding
from clustering.records import Agent, Heading, Record
from clustering.text.folding import fold
from reconcile.review.display import heading_text, role_names, transcribed_titles
from reconcile.review.facts import doubts, long_words
from reconcile.web.run_index import RecordId, RunIndex
from reconcile.web.wording import form_name, language_name, year_span
from sources.identifiers import cite

_SHOWN = 6
_LONGEST = 240
_RECORDS_SHOWN = 4
_NAMES_SHOWN = 3
_FIELDS = {
    "headings": "Headings", "variants": "Other forms", "births": "Born", "deaths": "Died", "titles": "Titles",
    "uniform_titles": "Uniform titles", "variant_titles": "Other titles", "subject_of": "Subject of",
    "contributors": "Contributors", "statements": "Statements", "years": "Published", "languages": "Languages",
    "original_languages": "Translated from", "content_types": "Content", "editions": "Edition", "places": "Places",
    "publishers": "Publishers", "extents": "Extent", "carriers": "Carrier", "scales": "Scale", "roles": "Roles",
    "co_contributors": "Appears with", "subjects": "Subjects", "genres": "Genres", "series": "Series",
    "citations": "Sources", "related": "Not to be confused with", "identifiers": "Identifiers", "notes": "Notes",
}  # fmt: skip
_IN_BRIEF = (
    "Born", "Died", "Published", "Titles", "Subject of", "Statements", "Roles", "Appears with", "Subjects", "Edition",
    "Publishers", "Extent", "Languages", "Sources", "Identifiers",
)  # fmt: skip


class Cell(NamedTuple):
    """One side's values for one field."""

    values: list[tuple[str, bool]]
    """Each with whether the other side has it too."""
    more: int


class EvidenceRow(NamedTuple):
    """One field of two records."""

    name: str
    ours: Cell
    theirs: Cell
    agrees: bool


class RecordLink(NamedTuple):
    """A record in which an entity stands."""

    title: str
    year: str
    library: str
    id: RecordId
    others: str
    """Other names in the record, where its title alone may say little: in a review, or an anthology."""


def side_by_side(ours: Record, theirs: Record | None) -> list[EvidenceRow]:
    """Return a row for each field: first those that differ, then those that only one has, and last the equal ones."""
    left, right = _values(ours), _values(theirs)
    rows = []
    for name in left | right:
        own, other = left.get(name, {}), right.get(name, {})
        rows.append(EvidenceRow(name, _cell(own, other), _cell(other, own), own.keys() == other.keys()))
    return sorted(rows, key=lambda row: (row.agrees, not (row.ours.values and row.theirs.values)))


def in_brief(record: Record | None, beside: Iterable[Record | None] = (), shown: int = 4) -> list[tuple[str, Cell]]:
    """Return the chief fields of a record, each with first the values that the records `beside` it have too."""
    own, others = _values(record), list(map(_values, beside))
    return [
        (name, _cell(own[name], {key: "" for other in others for key in other.get(name, ())}, shown))
        for name in _IN_BRIEF
        if name in own
    ]


def findings_in_order(comparison: Comparison) -> list[Finding]:
    """Return what speaks against a pair, the gravest first, and then what speaks for it."""
    against = doubts(comparison)
    return against + [finding for finding in comparison.findings if finding not in against]


def record_links(index: RunIndex, at: int) -> tuple[list[RecordLink], int]:
    """Return a few of an entity's records, from as many libraries as may be, and how many others there are."""
    ids = index.records_with(at)
    one_each = {id.library: id for id in reversed(ids)}.values()
    shown = list(dict.fromkeys([*one_each, *ids[:_RECORDS_SHOWN]]))[:_RECORDS_SHOWN]
    links = [
        RecordLink(index.record_title(id), _year(index, id), index.library_name(id.library), id, _others(index, id, at))
        for id in shown
    ]
    return links, len(ids) - len(links)


def _others(index: RunIndex, id: RecordId, at: int) -> str:
    """Return a few other agents of a record, for an entity whose own evidence names nobody."""
    record = index.entities[at].record
    if getattr(record, "co_contributors", ()) or getattr(record, "contributors", ()):
        return ""
    entities = (
        index.entities[other] for mention in index.records.get(id, ()) if (other := index.entity_of[mention]) != at
    )
    agents = sorted((entity for entity in entities if isinstance(entity.record, Agent)), key=lambda agent: -agent.uses)
    return "; ".join(list(dict.fromkeys(agent.label for agent in agents))[:_NAMES_SHOWN])


def _year(index: RunIndex, id: RecordId) -> str:
    return year_span(getattr(index.mentions[index.own_work[id]].record, "years", ())) if id in index.own_work else ""


def _values(record: Record | None) -> dict[str, dict[str, str]]:
    """Return each field's values, by their folded form."""
    texts: dict[str, list[str]] = defaultdict(list)
    for field, name in _FIELDS.items():
        texts[name] += _texts(record, field)
    for element, text in getattr(record, "elements", ()):
        texts[element.replace("_", " ").capitalize().replace("Isbn", "ISBN")].append(text)
    for relation in getattr(record, "relations", ()):
        texts["Related works"].append(". ".join(filter(None, (relation.creator, relation.title))))
    return {name: {fold(text): text for text in values} for name, values in texts.items() if any(values)}


def _cell(own: dict[str, str], other: dict[str, str], shown: int = _SHOWN) -> Cell:
    """Return a few values. Of a long list, take those most like the other side's, since a title is seldom equal."""
    keys: Sequence[str] = list(own)
    if len(own) > shown:
        words = frozenset().union(*map(long_words, other))
        keys = sorted(own, key=lambda key: (key not in other, -len(words.intersection(key.split()))))
    values = [(own[key][:_LONGEST] + "…" * (len(own[key]) > _LONGEST), key in other) for key in keys[:shown]]
    return Cell(sorted(values, key=lambda value: value[1]), len(keys) - len(values))


def _texts(record: Record | None, field: str) -> Iterable[str]:
    values: Any = transcribed_titles(record) if field == "titles" else getattr(record, field, ())
    if field == "years":
        return [year_span(values)] if values else []
    if field == "roles":
        return role_names(values)
    if field.endswith("languages"):
        return map(language_name, values)
    if field in ("content_types", "carriers"):
        return map(form_name, values)
    if field == "identifiers":
        return map(cite, values)
    if field == "contributors":
        return (", ".join([part.name, *role_names(part.roles)]) for part in values)
    return map(_text, values)


def _text(value: Any) -> str:
    return heading_text(value) if isinstance(value, Heading) else getattr(value, "label", getattr(value, "text", value))
