"""Finds entities by the words of any of their names, in any order and without regard to accents."""

import heapq
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, takewhile

from rapidfuzz import process
from rapidfuzz.distance import OSA

from clustering.records import Agent, Concept, Instance, Kind, Work
from clustering.text.folding import fold
from clustering.text.scripts import UNSPACED_CHARACTERS
from reconcile.model.resolution import Entity
from reconcile.web.run_index import RunIndex
from reconcile.web.wording import is_described, sort_of, title

FACETS = ("kind", "language", "library")
_MOST_WORDS = 24
# Scripts that are written without spaces are searched character by character.
_WORD = re.compile(rf"[{UNSPACED_CHARACTERS}]|[^\s{UNSPACED_CHARACTERS}]+")
# What a hit's number of records is multiplied by.
_WHOLE_NAME, _WHOLE_WORDS, _IN_OWN_NAME = 8, 8, 4


@dataclass(frozen=True, slots=True)
class SearchResult:
    """The result of a search."""

    total: int
    best: list[int]
    facets: dict[str, list[tuple[str, int]]]
    """For each facet, how many hits each of its values would leave, the commonest first."""
    corrected: str = ""
    """The words that were searched for instead, when those given found nothing."""


def words(text: str) -> list[str]:
    """Return the folded words of a text.

    >>> words("Dvořák, Antonín"), words("夏目漱石")
    (['dvorak', 'antonin'], ['夏', '目', '漱', '石'])
    """
    return _WORD.findall(fold(text))


def names_of(entity: Entity) -> Iterator[str]:
    """Yield every name and title of an entity and of its authorities."""
    yield title(entity)
    for record in (entity.record, *(link.authority.record for link in entity.links if link.authority)):
        if isinstance(record, Agent | Concept):
            yield from (heading.label for heading in (*record.headings, *record.variants))
        if isinstance(record, Work | Instance):
            yield from (one.label for one in record.titles)
        if isinstance(record, Work):
            yield from (heading.label for heading in record.uniform_titles)
            yield from (variant.text for variant in record.variant_titles)


class SearchIndex:
    """An index of the words in every entity's names."""

    def __init__(self, index: RunIndex) -> None:
        self._index = index
        self._own: dict[str, list[int]] = defaultdict(list)
        self._other: dict[str, list[int]] = defaultdict(list)
        self._whole: dict[str, list[int]] = defaultdict(list)
        self._facets: dict[str, dict[str, set[int]]] = {facet: defaultdict(set) for facet in FACETS}
        self.listed: set[int] = set()
        """What discovery shows: agents, and works as far as no Opus stands for them."""
        self.of_kind: dict[Kind, set[int]] = {kind: set() for kind in Kind}
        self.uses = [self._add(at, entity) for at, entity in enumerate(index.entities)]
        self._vocabulary = sorted(self._own.keys() | self._other.keys())

    def find(
        self, text: str, limit: int, chosen: Mapping[str, str] | None = None, among: set[int] | None = None
    ) -> SearchResult:
        """Search for some words, the last of which may be unfinished. `chosen` holds a value for some facets."""
        among = self.listed if among is None else among
        asked, corrected = words(text)[:_MOST_WORDS], ""
        hits = self._hits(asked, among)
        if (named := self._index.find(text.strip())) is not None:
            hits = {named, self._index.top(named)} & among or hits
        if not hits and (hits := self._hits(mended := list(map(self._nearest, asked)), among)):
            asked, corrected = mended, " ".join(mended)
        filters = {facet: self._facets[facet].get(value, set()) for facet, value in (chosen or {}).items() if value}
        facets = {}
        for facet, values in self._facets.items() if chosen is not None else ():
            left = hits.intersection(*(bearers for other, bearers in filters.items() if other != facet))
            counts = ((value, len(left & bearers)) for value, bearers in values.items())
            facets[facet] = sorted((count for count in counts if count[1]), key=lambda count: (-count[1], count[0]))
        hits = hits.intersection(*filters.values())
        return SearchResult(len(hits), self._ranked(hits, asked, limit), facets, corrected)

    def matched_name(self, at: int, text: str) -> str:
        """Return the other name by which an entity was found, if its label does not show why."""
        index = self._index
        if not (missing := _lacking(index.entities[at].label, words(text))):
            return ""
        names = (name for one in (at, *index.gathered.get(at, ())) for name in names_of(index.entities[one]))
        return next((name for name in names if not _lacking(name, missing)), "")

    def _hits(self, asked: list[str], among: set[int]) -> set[int]:
        hits = among
        for place, word in enumerate(asked, 1):
            # An initial stands for a forename, and a forename finds its initial only through another form.
            spellings = self._completions(word) if place == len(asked) or len(word) == 1 else [word]
            postings = (table.get(one, ()) for one in spellings for table in (self._own, self._other))
            hits = hits & set().union(*postings)
        return hits

    def _completions(self, word: str) -> Iterable[str]:
        following = islice(self._vocabulary, bisect_left(self._vocabulary, word), None)
        return takewhile(lambda other: other.startswith(word), following)

    def _nearest(self, word: str) -> str:
        """Return the indexed word that a misspelt one is likeliest to stand for."""
        if len(word) < 4 or word in self._own:
            return word
        near = process.extract(word, self._vocabulary, scorer=OSA.distance, score_cutoff=1 + (len(word) > 7))
        return min(near, key=lambda one: (one[1], -len(self._own.get(one[0], ()))))[0] if near else word

    def _ranked(self, hits: set[int], asked: list[str], limit: int) -> list[int]:
        whole = set(self._whole.get(_unordered(asked), ()))
        own = hits.intersection(*(self._own.get(word, ()) for word in asked))
        exact = hits.intersection(*(self._own.get(word, []) + self._other.get(word, []) for word in asked))

        def rank(at: int) -> tuple[int, int]:
            boost = _WHOLE_NAME ** (at in whole) * _WHOLE_WORDS ** (at in exact) * _IN_OWN_NAME ** (at in own)
            return -self.uses[at] * boost, at

        return heapq.nsmallest(limit, hits, key=rank)

    def _add(self, at: int, entity: Entity) -> int:
        """Index one entity, and return how many records mention it."""
        index = self._index
        parts = [entity, *(index.entities[one] for one in index.gathered.get(at, ()))]
        names = [words(name) for name in {name for part in parts for name in names_of(part)}]
        own = set().union(*names)
        creator = index.creator(at)
        credits = set(names_of(index.entities[creator])) if creator is not None else ()
        other = {word for name in credits for word in words(name)} - own
        for postings, keys in (self._own, own), (self._other, other), (self._whole, set(map(_unordered, names))):
            for key in keys:
                postings[key].append(at)
        self.of_kind[entity.kind].add(at)
        records = index.records_with(at)
        is_work = index.top(at) == at and (entity.kind is Kind.HUB or is_described(entity))
        if is_work or isinstance(entity.record, Agent):
            self.listed.add(at)
            self._facets["kind"][sort_of(entity).lower()].add(at)
            for language in {code for part in parts for code in getattr(part.record, "languages", ())}:
                self._facets["language"][language].add(at)
            for library in {id.library for id in records}:
                self._facets["library"][library].add(at)
        return len(records)


def _lacking(name: str, asked: list[str]) -> list[str]:
    own = words(name)
    return [word for word in asked if not any(one.startswith(word) for one in own)]


def _unordered(name: list[str]) -> str:
    """Return a key that is equal for "Herman Melville" and "Melville, Herman, 1819-1891"."""
    return " ".join(sorted([word for word in name if not word.isdigit()] or name))
