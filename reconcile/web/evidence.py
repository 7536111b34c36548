"""Lays two records side by side, with what they have in common first."""

from collections.abc import Iterable
from typing import NamedTuple

from clustering.records import Record
from clustering.text.folding import fold
from reconcile.web.wording import form_name, language_name, role_names, year_span
from sources.identifiers import cite

_SHOWN = 6
_LONGEST = 240
_FIELDS = {
    "headings": "Headings", "variants": "Other forms", "births": "Born", "deaths": "Died", "titles": "Titles",
    "uniform_titles": "Uniform titles", "subject_of": "Subject of", "contributors": "Contributors",
    "statements": "Statements", "years": "Published", "languages": "Languages", "content_types": "Content",
    "editions": "Edition", "publishers": "Publishers", "extents": "Extent", "carriers": "Carrier", "roles": "Roles",
    "co_contributors": "Appears with", "subjects": "Subjects", "series": "Series", "citations": "Sources",
    "related": "Not to be confused with", "identifiers": "Identifiers", "notes": "Notes",
}  # fmt: skip


class Cell(NamedTuple):
    """One side's values for one field."""

    values: list[tuple[str, bool]]
    """Each with whether the other side has it too."""
    more: int


def side_by_side(ours: Record, theirs: Record | None) -> list[tuple[str, Cell, Cell]]:
    """Return a row for each field that either record has: its name, our values and theirs."""
    rows = []
    for field, name in _FIELDS.items():
        left, right = ({fold(text): text for text in _texts(record, field)} for record in (ours, theirs))
        if left or right:
            rows.append((name, _cell(left, right), _cell(right, left)))
    return sorted(rows, key=lambda row: not (row[1].values and row[2].values))


def _cell(own: dict[str, str], other: dict[str, str]) -> Cell:
    keys = sorted(own, key=lambda key: key not in other)
    shown = _SHOWN if other else _SHOWN // 2
    values = [(own[key][:_LONGEST] + "…" * (len(own[key]) > _LONGEST), key in other) for key in keys[:shown]]
    return Cell(values, len(keys) - len(values))


def _texts(record: Record | None, field: str) -> Iterable[str]:
    values = getattr(record, field, ())
    if field == "years":
        return [year_span(values)] if values else []
    if field == "roles":
        return role_names(values)
    if field == "languages":
        return map(language_name, values)
    if field in ("content_types", "carriers"):
        return map(form_name, values)
    if field == "identifiers":
        return map(cite, values)
    if field == "contributors":
        return (", ".join([part.name, *role_names(part.roles)]) for part in values)
    return (getattr(value, "label", value) for value in values)
