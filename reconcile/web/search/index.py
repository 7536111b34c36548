"""Answers searches from a run's kept index."""

import sqlite3
import weakref
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property, partial
from threading import Lock

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from clustering.records import Kind
from reconcile.model.arrays import Numbers
from reconcile.web.kept import SEARCH
from reconcile.web.run_index import RunIndex
from reconcile.web.search.building import DATABASE, NOT_LISTED, RANKS, build_search_index
from reconcile.web.search.facets import Facets
from reconcile.web.search.query import Term, having_all, named_exactly, parse, titled_and_credited
from reconcile.web.search.words import articles, is_unspaced

_NAMES = "{name creator}"


@dataclass(frozen=True, slots=True)
class SearchResult:
    """The result of a search. Entities and series are named by their positions."""

    total: int
    best: list[int]
    facets: dict[str, list[tuple[str, int]]] = field(default_factory=dict)
    """For each facet, how many results each of its values would leave."""
    corrected: str = ""
    """The words that were searched for instead, when those given found nothing."""
    matching: dict[int, list[int]] = field(default_factory=dict)
    """For each of the best, what matched: an Opus's Works, the closest first, or else itself."""


class SearchIndex:
    """The words and facets of a run's entities and series. It is built the first time, and then kept."""

    def __init__(self, index: RunIndex) -> None:
        self._index = index
        folder = index.served.kept.ensure(SEARCH, partial(build_search_index, index))
        self._db = sqlite3.connect(f"{(folder / DATABASE).as_uri()}?immutable=1", uri=True, check_same_thread=False)
        weakref.finalize(self, self._db.close)
        self._lock = Lock()
        with np.load(folder / RANKS) as ranks:
            self._result_of: Numbers = ranks["result_of"]
            self._standing: Numbers = ranks["standing"]
            self._is_heading = ranks["is_heading"]
            self.uses: Numbers = ranks["uses"]
            """How many records mention each entity."""
        self._facets = Facets(folder, self._result_of)
        self._listed = np.flatnonzero(self._result_of != NOT_LISTED)

    @cached_property
    def of_kind(self) -> dict[Kind, set[int]]:
        found: dict[Kind, set[int]] = {kind: set() for kind in Kind}
        for at, entity in enumerate(self._index.entities):
            found[entity.kind].add(at)
        return found

    def find(
        self, text: str, limit: int, chosen: Mapping[str, str] | None = None, among: Set[int] | None = None
    ) -> SearchResult:
        """Search for some words, the last of which may be unfinished. `chosen` holds a value for some filters.

        With `among`, only those entities are searched, by their names alone, and each is a result of its own.
        """
        if among is not None:
            return self._find_among(text, limit, among)
        terms, hits, corrected = self._hits(text)
        is_everything = hits is self._listed and not any((chosen or {}).values())
        hits, facets = self._everything if is_everything else self._facets.narrow(hits, chosen or {})
        results = self._result_of[hits]
        closeness = 2 * self._closeness(terms, hits) - self._is_heading[hits]
        order = np.lexsort((self._standing[results], closeness))[::-1]
        hits, results = hits[order], results[order]
        firsts = np.sort(np.unique(results, return_index=True)[1])
        best = results[firsts[:limit]].tolist()
        matching: dict[int, list[int]] = {result: [] for result in best}
        for hit in hits[np.isin(results, best)].tolist():
            matching[int(self._result_of[hit])].append(hit)
        return SearchResult(len(firsts), best, facets, corrected, matching)

    def works_found(self, opus: int, text: str, chosen: Mapping[str, str]) -> list[int]:
        """Return those of an Opus's Works that a search finds."""
        hits = self._hits(text)[1]
        return list(map(int, self._facets.narrow(hits[self._result_of[hits] == opus], chosen)[0]))

    @cached_property
    def _everything(self) -> tuple[Numbers, dict[str, list[tuple[str, int]]]]:
        return self._facets.narrow(self._listed, {})

    def _hits(self, text: str) -> tuple[list[Term], Numbers, str]:
        """Return the terms that were used, the listed documents that have them, and any corrected words."""
        if (named := self._index.find(text.strip())) is not None:
            index = self._index
            works = [work for one in index.works_embodied(named) or [named] for work in index.works(one)]
            documents = np.array(works or index.works(index.top(named)) or [index.subjects.standing_for(named)])
            if len(documents := documents[self._result_of[documents] != NOT_LISTED]):
                return [], documents, ""
        if not (terms := parse(text)):
            return [], self._listed, ""
        for attempt in terms, *([looser] if (looser := _loosened(terms)) != terms else []):
            if len(hits := self._listed_with(attempt)):
                return attempt, hits, ""
        mended = list(map(self._mended, looser))
        hits = self._listed_with(mended)
        return mended, hits, _spelling(mended) if len(hits) else ""

    def _listed_with(self, terms: Sequence[Term]) -> Numbers:
        hits = self._match(having_all(terms, unfinished=True))
        return np.compress(self._result_of[hits] != NOT_LISTED, hits)

    def _find_among(self, text: str, limit: int, among: Set[int]) -> SearchResult:
        def having(terms: Sequence[Term]) -> list[int]:
            hits = self._match(f"{_NAMES}: ({having_all(terms, unfinished=True)})").tolist() if terms else sorted(among)
            return [at for at in hits if at in among]

        terms, named = parse(text), self._index.find(text.strip())
        found = [] if named is None else sorted({named, self._index.top(named)} & among)
        if not (found := found or having(terms)):
            found = having(terms := list(map(self._mended, _loosened(terms))))
        hits = np.array(found, np.int64)
        order = np.lexsort((hits, -self.uses[hits], -self._closeness(terms, hits)))
        return SearchResult(len(hits), hits[order[:limit]].tolist())

    def _closeness(self, terms: Sequence[Term], hits: Numbers) -> Numbers:
        """Return for each hit the number of the last of these tests that it passes."""
        closeness = np.zeros(len(hits), np.int64)
        if terms and len(hits) > 1:
            tests = (
                having_all(terms),
                f"{_NAMES}: ({having_all(terms, unfinished=True)})",
                f"{_NAMES}: ({having_all(terms)})",
                titled_and_credited(terms),
                named_exactly(terms),
            )
            for number, test in enumerate(filter(None, tests), 1):
                closeness[np.isin(hits, self._match(test))] = number
        return closeness

    def _match(self, expression: str) -> Numbers:
        # One string crosses from SQLite many times faster than a row for each hit.
        [(listed,)] = self._rows("SELECT group_concat(rowid, ' ') FROM words WHERE words MATCH ?", expression)
        return np.fromstring(listed or "", np.int64, sep=" ")

    def _mended(self, term: Term) -> Term:
        """Return the indexed word that a misspelt one is likeliest to stand for."""
        word = term.typed[0]
        if len(word) < 4 or term.is_number or word.isdigit() or len(self._match(having_all([term]))):
            return term
        vocabulary, uses = self._vocabulary
        near = process.extract(word, vocabulary, scorer=OSA.distance, score_cutoff=1 + (len(word) > 7), limit=None)
        return Term((min(near, key=lambda one: (one[1], -uses[one[2]]))[0],)) if near else term

    @cached_property
    def _vocabulary(self) -> tuple[list[str], list[int]]:
        """The indexed words, without the terms for numbers and whole names, and how many documents have each."""
        rows = self._rows("SELECT term, doc FROM vocabulary WHERE term NOT GLOB ?", "[·№0-9]*")
        return [word for word, _ in rows], [uses for _, uses in rows]

    def _rows(self, query: str, parameter: str) -> list[sqlite3.Row]:
        with self._lock:
            return self._db.execute(query, [parameter]).fetchall()


def _loosened(terms: Sequence[Term]) -> list[Term]:
    """Return the terms without articles, and with characters that need not be adjacent: a name may precede a title."""
    kept = [term for term in terms if term.is_number or " ".join(term.typed) not in articles()] or terms
    return [Term(tuple(term.typed[0])) if is_unspaced(term.typed[0]) else term for term in kept]


def _spelling(terms: Sequence[Term]) -> str:
    return " ".join(word for term in terms for word in term.typed)
