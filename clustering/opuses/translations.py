"""Finds the original of a translation whose record does not name it, among the other works of its author."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, product
from typing import NamedTuple

from clustering.compare.works.title_counts import TitleStatistics
from clustering.findings import Comparison, Finding
from clustering.opuses.evidence import TEXT, OpusEvidence
from clustering.opuses.joining import Link
from clustering.opuses.naming import WorkGroup
from clustering.records import Title
from clustering.text.languages import broader_language
from clustering.text.titles import numbers_in, split_title
from clustering.text.translated_titles import Words, content_words, paired_words, search_keys, translates
from clustering.weights import opuses as weights
from clustering.weights.works import CREATOR_AGREES

_FEW_WORKS = 5
"""With no more originals than this, a cataloguer is offered them all."""
_MOST_OFFERED = 2
_MOST_WITH_A_WORD = 30
_LONGEST_TITLE = 12
_SHARE_OF_WORDS = 0.4
_TIMES_AS_LONG = 2.5


class _Book(NamedTuple):
    """What the described Works of one group say of it."""

    titles: frozenset[tuple[Words, tuple[str, ...]]]
    """The words of each title, with its languages."""
    languages: frozenset[str]
    original_languages: frozenset[str]
    """Those that it was written in, as far as its records show."""
    translated: bool
    """Every record of it is in the language of a translation."""
    named: bool
    """A record gives its uniform or original title."""
    pages: frozenset[int]
    forms: frozenset[str]
    parts: frozenset[str]
    subtitles: frozenset[Words]
    is_collection: bool
    """It lists several works that it contains."""

    @property
    def is_unplaced(self) -> bool:
        return self.translated and not self.named


class Translations:
    """The books that the groups of one person's works stand for. Groups are named by position."""

    def __init__(self, groups: Sequence[WorkGroup], statistics: TitleStatistics) -> None:
        self._groups = groups
        self._statistics = statistics

    def links(self) -> Iterator[Link]:
        """Yield links from each translation that names no original to the likeliest originals."""
        if not any(evidence.features.translated for group in self._groups for evidence in group.works):
            return
        originals = [position for position, book in self._books.items() if not book.is_unplaced]
        for position, book in self._books.items():
            if book.is_unplaced:
                yield from self._links_from(position, originals)

    def conflict(self, a: int, b: int) -> bool:
        """Return whether two groups are different books. Two originals always are."""
        ours, theirs = self._books[a], self._books[b]
        return not (ours.is_unplaced or theirs.is_unplaced) or _differ(ours, theirs)

    def _links_from(self, position: int, originals: Sequence[int]) -> list[Link]:
        book, few = self._books[position], len(originals) <= _FEW_WORKS
        candidates = originals if few else sorted(self._with_a_word_of(book))
        findings = {
            other: _finding(book, self._books[other])
            for other in candidates
            # Works of one title have been compared already, and were parted for a reason.
            if self._groups[other].name != self._groups[position].name and _may_translate(book, self._books[other])
        }
        links = [
            Link(position, other, Comparison.of([finding, CREATOR_AGREES]))
            for other, finding in findings.items()
            if few or finding is not weights.NO_ORIGINAL_TITLE
        ]
        if sure := [link for link in links if not link.comparison.doubted]:
            return sure
        # A word that many of the author's titles have, such as the name of a detective, points to none of them.
        best = max((link.comparison.score for link in links), default=0)
        likeliest = [link for link in links if link.comparison.score == best]
        return links if few else likeliest if len(likeliest) <= _MOST_OFFERED else []

    def _with_a_word_of(self, book: _Book) -> set[int]:
        blocks = (self._originals_by_word.get(key, ()) for key in _keys(book))
        return {position for block in blocks if len(block) <= _MOST_WITH_A_WORD for position in block}

    @cached_property
    def _originals_by_word(self) -> dict[object, list[int]]:
        index = defaultdict(list)
        for position, book in self._books.items():
            for key in () if book.is_unplaced else _keys(book):
                index[key].append(position)
        return index

    @cached_property
    def _books(self) -> dict[int, _Book]:
        described = ([evidence for evidence in group.works if evidence.described] for group in self._groups)
        return {
            position: _read_book(works, self._statistics)
            for position, works in enumerate(described)
            if works and all(self._is_one_text(evidence) for evidence in works)
        }

    def _is_one_text(self, evidence: OpusEvidence) -> bool:
        """Return whether it is a text with a title of its own, and no selection or volume of two works."""
        features = evidence.features
        collected = self._statistics.is_collection(features) or (features.uniform and not evidence.stated)
        several = any(" ; " in title.label.partition(" / ")[0] for title in evidence.work.titles)
        return evidence.medium == TEXT and bool(evidence.stated or (evidence.names and not collected and not several))


def _read_book(works: Sequence[OpusEvidence], statistics: TitleStatistics) -> _Book:
    originals = [evidence for evidence in works if not statistics.is_translation(evidence.features)]
    written_in = {broader_language(code) for evidence in works for code in evidence.work.original_languages}
    names = [name for evidence in works for name in evidence.names]
    return _Book(
        titles=frozenset(chain.from_iterable(map(_titles, works))),
        languages=frozenset(chain.from_iterable(map(_languages, works))),
        original_languages=frozenset(chain.from_iterable(map(_languages, originals))) or frozenset(written_in),
        translated=not originals,
        named=any(evidence.stated for evidence in works),
        pages=frozenset(count for evidence in works for count in evidence.features.pages) - {0},
        forms=frozenset(form for evidence in works for form in evidence.features.forms),
        parts=frozenset(number for name in names for number in name.parts),
        subtitles=frozenset(content_words(name.subtitle) for name in names),
        is_collection=any(len(evidence.features.listed) > 1 for evidence in works),
    )


def _titles(evidence: OpusEvidence) -> list[tuple[Words, tuple[str, ...]]]:
    """Return the words and languages of a Work's own titles, and the words of those that it gives its original."""
    titles = [(_words(title), _languages(evidence)) for title in evidence.work.titles if evidence.names]
    titles += [(content_words(title.creation.label), ()) for title in evidence.stated]
    return [title for title in titles if 0 < len(title[0]) <= _LONGEST_TITLE]


def _words(title: Title) -> Words:
    return content_words(f"{split_title(title.main)[0]} {title.part_number} {title.part_name}")


def _languages(evidence: OpusEvidence) -> tuple[str, ...]:
    return tuple(map(broader_language, evidence.features.languages))


def _keys(book: _Book) -> set[object]:
    return {key for words, _ in book.titles for word in words for key in search_keys(word)}


def _may_translate(translation: _Book, original: _Book) -> bool:
    """Return whether the languages allow it, and nothing else tells the two apart."""
    ours, theirs = translation.original_languages, original.original_languages
    if (ours and theirs and ours.isdisjoint(theirs)) or (theirs and translation.languages == theirs):
        return False
    return not _differ(translation, original)


def _differ(a: _Book, b: _Book) -> bool:
    """Return whether two books differ in volume or form, or so much in length that one may contain the other."""
    if (a.parts and not a.parts <= b.parts) or (b.parts and not b.named and a.parts != b.parts):
        return True
    if a.forms and b.forms and a.forms.isdisjoint(b.forms):
        return True
    alike = (max(pair) <= _TIMES_AS_LONG * min(pair) for pair in product(a.pages, b.pages))
    return bool(a.pages and b.pages) and not any(alike)


def _finding(translation: _Book, original: _Book) -> Finding:
    """Return what the titles of two books show."""
    pairs = sorted(
        (ours, theirs)
        for ours, our_languages in translation.titles
        for theirs, their_languages in original.titles
        if our_languages != their_languages and numbers_in(" ".join(ours)) == numbers_in(" ".join(theirs))
    )
    for ours, theirs in pairs:
        if translates(ours, theirs) and _adds_nothing(translation, original):
            return weights.TITLE_TRANSLATED.about(f"{' '.join(ours)} / {' '.join(theirs)}")
    share, words = max((_shared(*pair) for pair in pairs), default=(0, ""))
    if share >= _SHARE_OF_WORDS:
        return weights.WORDS_SHARED.about(words).weighing(weights.WORDS_SHARED.weight + int(30 * share))
    return weights.NO_ORIGINAL_TITLE


def _adds_nothing(translation: _Book, original: _Book) -> bool:
    """Return whether nothing but the title proper needs accounting for.

    A subtitle may name a part or a sequel. A collection is often named for one of its stories, and each country's
    publisher makes its own.
    """
    pairs = product(translation.subtitles, original.subtitles)
    subtitle_fits = any(not ours or 2 * _shared(ours, theirs)[0] >= 1 for ours, theirs in pairs)
    return subtitle_fits and not translation.is_collection


def _shared(a: Words, b: Words) -> tuple[float, str]:
    """Return the share of two titles' words that have counterparts, and those of the first title."""
    ours, theirs = paired_words(a, b)
    return (len(ours) + len(theirs)) / (len(a) + len(b)), ", ".join(sorted(ours))
