"""Narrows hits by their facets, and counts the results that each value would leave.

A document has one row for each sort of record that it stands for. Filters must all hold for one row, so "German" and
"North Library" find what that library has in German.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import NamedTuple, Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from clustering.errors import UsageError
from clustering.text.folding import fold
from reconcile.model.arrays import Numbers

COUNTED = "kind", "language", "library", "subject", "year", "format"
FILTERS = *COUNTED, "contributor"
OF_DOCUMENTS = "kind", "subject"
"""The facets that hold for all of a document's rows."""
_MOST_SUBJECTS = 40
_ARRAYS, _VALUES = "facets.npz", "facets.json"

Values = Mapping[str, Sequence[str]]
"""The values of some facets."""


class Row(NamedTuple):
    """The facets of one record."""

    language: tuple[str, ...] = ()
    library: tuple[str, ...] = ()
    year: tuple[str, ...] = ()
    decade: tuple[str, ...] = ()
    format: tuple[str, ...] = ()
    contributor: tuple[str, ...] = ()


class _Lists(NamedTuple):
    """Many lists of numbers, end to end."""

    starts: Numbers
    items: Numbers

    @classmethod
    def of(cls, lists: Sequence[Sequence[int]]) -> Self:
        return cls(np.cumsum([0, *map(len, lists)]), np.fromiter(chain.from_iterable(lists), np.int64))

    def expand(self, chosen: Numbers) -> tuple[Numbers, Numbers]:
        """Return all the items of some lists, and before them the place in `chosen` that each came from."""
        lengths = self.starts[chosen + 1] - self.starts[chosen]
        places = np.repeat(np.arange(len(chosen)), lengths)
        shifts = self.starts[chosen] - (np.cumsum(lengths) - lengths)
        return places, self.items[np.arange(len(places)) + shifts[places]]


def write_facets(folder: Path, documents: Iterable[tuple[Values, Iterable[Row]]]) -> None:
    """Store the facets of each document, and those of its rows."""
    numbers: dict[Row, int] = {}
    own_values, rows = [], []
    for values, own_rows in documents:
        own_values.append(values)
        rows.append(sorted({numbers.setdefault(row, len(numbers)) for row in own_rows or [Row()]}))
    texts = {facet: [values.get(facet, ()) for values in own_values] for facet in OF_DOCUMENTS}
    texts |= {facet: [getattr(row, facet) for row in numbers] for facet in Row._fields}
    names = {facet: sorted(set(chain.from_iterable(lists))) for facet, lists in texts.items()}
    lists = {"rows": _Lists.of(rows)}
    for facet, listed in names.items():
        codes = {name: code for code, name in enumerate(listed)}
        lists[facet] = _Lists.of([[codes[name] for name in some] for some in texts[facet]])
    arrays = {f"{name} {part}": array for name, both in lists.items() for part, array in both._asdict().items()}
    np.savez(folder / _ARRAYS, allow_pickle=False, **arrays)
    (folder / _VALUES).write_bytes(msgspec.json.encode(names))


def parse_years(text: str) -> range:
    """Return the years that a filter names.

    >>> parse_years("1851"), parse_years("1990–1999"), parse_years("-1900")
    (range(1851, 1852), range(1990, 2000), range(0, 1901))
    """
    if not (found := re.fullmatch(r"(\d{1,4})?\s*([-–]?)\s*(\d{1,4})?", text.strip())) or (found[3] and not found[2]):
        raise UsageError(f"year: “{text[:40]}” is not a year. Give one such as 1851, or a span such as 1990-1999.")
    first, last = sorted((int(found[1] or 0), int(found[3] or 9999) if found[2] else int(found[1] or 0)))
    return range(first, last + 1)


class Facets:
    """The stored facets. `result_of` gives the result under which each document is listed."""

    def __init__(self, folder: Path, result_of: Numbers) -> None:
        self._result_of = result_of
        self._names = msgspec.json.decode((folder / _VALUES).read_bytes(), type=dict[str, list[str]])
        with np.load(folder / _ARRAYS) as arrays:
            names = "rows", *self._names
            self._lists = {name: _Lists(arrays[f"{name} starts"], arrays[f"{name} items"]) for name in names}

    def narrow(self, documents: Numbers, chosen: Mapping[str, str]) -> tuple[Numbers, dict[str, list[tuple[str, int]]]]:
        """Return the documents that pass every filter, and the counts of each facet under the other filters."""
        places, rows = self._lists["rows"].expand(documents)
        passes = {
            facet: self._has(facet, value, documents)[places]
            if facet in OF_DOCUMENTS
            else self._has(facet, value, rows)
            for facet, value in chosen.items()
            if value
        }

        def passing(but: str = "") -> NDArray[np.bool_]:
            others = [mask for facet, mask in passes.items() if facet != but]
            return np.asarray(np.all([np.ones(len(rows), bool), *others], axis=0))

        counts = {}
        for facet in COUNTED:
            left = passing(but=facet)
            counts[facet] = self._count(facet, documents[places[left]], rows[left])
        return np.unique(documents[places[passing()]]), counts

    def _has(self, facet: str, value: str, owners: Numbers) -> NDArray[np.bool_]:
        places, codes = self._lists[facet].expand(owners)
        found = np.zeros(len(owners), bool)
        found[places[np.isin(codes, list(self._codes(facet, value)))]] = True
        return found

    def _codes(self, facet: str, value: str) -> Iterator[int]:
        if facet == "year":
            years = parse_years(value)
            return (code for code, year in enumerate(self._names[facet]) if int(year) in years)
        names, value = (self._folded_subjects, fold(value)) if facet == "subject" else (self._names[facet], value)
        return (code for code, name in enumerate(names) if name == value)

    @cached_property
    def _folded_subjects(self) -> list[str]:
        return list(map(fold, self._names["subject"]))

    def _count(self, facet: str, documents: Numbers, rows: Numbers) -> list[tuple[str, int]]:
        """Return how many results have each value: the commonest first, but the decades in order."""
        stored = "decade" if facet == "year" else facet
        names = self._names[stored]
        if facet in OF_DOCUMENTS:
            documents = rows = np.unique(documents)
        places, codes = self._lists[stored].expand(rows)
        pairs = np.unique(self._result_of[documents[places]] * len(names) + codes)
        values, counts = np.unique(pairs % max(len(names), 1), return_counts=True)
        order = np.argsort(-values if facet == "year" else -counts, kind="stable")
        order = order[:_MOST_SUBJECTS] if facet == "subject" else order
        return [(names[code], count) for code, count in zip(values[order], counts[order].tolist(), strict=True)]
