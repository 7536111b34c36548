"""Tells whether a title in one language is a word-for-word translation of a title in another."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache

from rapidfuzz.distance import Levenshtein, Prefix

from clustering.text.spelling import sound
from clustering.text.titles import is_filler, title_key
from clustering.text.word_lists import word_lines

_ELISION = re.compile(r"\b(?:d|l|dell|all|nell|sull)['’](?=\w)", re.IGNORECASE)
# Of plurals, cases and articles that are written as endings.
_ENDING = re.compile(r"s|e|n|a|t|x|es|en|er|et|em|ns|ts|ar|or|na|ne|ens|ets|ene|ane|rna|rne|erna|arna|orna|erne")
_LONGEST_ENDING = 4
_SHORTEST_STEM = 3
_SHORTEST_COGNATE = 6
_ALIKE = 0.75

Words = tuple[str, ...]


@lru_cache(maxsize=1 << 13)
def content_words(title: str) -> Words:
    """Return the words of a title proper that a translation would keep.

    >>> content_words("Le crime de l'Orient-Express : roman")
    ('crime', 'orient', 'express')
    """
    return tuple(word for word in title_key(_ELISION.sub("", title)).split() if not is_filler(word))


def translates(a: Words, b: Words) -> bool:
    """Return whether every word of each title has its counterpart in the other, in any order.

    >>> translates(("winterreise",), ("voyage", "hiver")), translates(("winterreise",), ("voyage", "ete"))
    (True, False)
    """
    ours, theirs = paired_words(a, b)
    return bool(a) and ours == set(a) and theirs == set(b)


def paired_words(a: Words, b: Words) -> tuple[set[str], set[str]]:
    """Return the words of each title that have a counterpart in the other. A compound has two."""
    pairs = [(one, other) for one in a for other in b if _correspond(one, other)]
    ours, theirs = {one for one, _ in pairs}, {other for _, other in pairs}
    for compounds, words, paired, others in (a, b, ours, theirs), (b, a, theirs, ours):
        for compound in compounds:
            if parts := _counterparts_of_halves(compound, words):
                paired.add(compound)
                others.update(parts)
    return ours, theirs


@lru_cache(maxsize=1 << 13)
def search_keys(word: str) -> frozenset[str | int]:
    """Return keys of which a word and its counterpart nearly always share one."""
    meanings = (meaning for halves in _halves(word) if all(map(_meanings, halves)) for meaning in _meanings(halves[0]))
    return frozenset((sound(word)[:4], *_meanings(word), *meanings))


def _counterparts_of_halves(compound: str, words: Words) -> Words:
    for halves in _halves(compound) if len(words) > 1 else ():
        first = next((word for word in words if _correspond(halves[0], word)), None)
        if first and (second := next((word for word in words if word != first and _correspond(halves[1], word)), None)):
            return first, second
    return ()


def _halves(word: str) -> Iterator[tuple[str, str]]:
    return ((word[:cut], word[cut:]) for cut in range(_SHORTEST_STEM, len(word) - _SHORTEST_STEM + 1))


@lru_cache(maxsize=1 << 16)
def _correspond(a: str, b: str) -> bool:
    """Return whether two words have one meaning in the word list, or are spelled alike."""
    ours, theirs = _meanings(a), _meanings(b)
    if a == b or ours & theirs:
        return True
    # Two short words that look alike, or two with known meanings, do so by chance.
    a, b = sound(a), sound(b)
    if (ours and theirs) or not (a + b).isalpha() or min(len(a), len(b)) < _SHORTEST_COGNATE:
        return False
    opening = Prefix.similarity(a, b)
    same_stem = opening >= _SHORTEST_COGNATE and 3 * opening >= 2 * max(len(a), len(b))
    return same_stem or Levenshtein.normalized_similarity(a, b) >= _ALIKE


@lru_cache(maxsize=1 << 14)
def _meanings(word: str) -> frozenset[int]:
    """Return the lines of the word list that have a word, or else its stem."""
    cuts = range(len(word) - 1, max(_SHORTEST_STEM, len(word) - _LONGEST_ENDING) - 1, -1)
    stems = (word, *(word[:cut] for cut in cuts if _ENDING.fullmatch(word[cut:])))
    return next(filter(None, map(_vocabulary().get, stems)), frozenset())


@cache
def _vocabulary() -> Mapping[str, frozenset[int]]:
    lines: defaultdict[str, frozenset[int]] = defaultdict(frozenset)
    for number, words in enumerate(word_lines("title_vocabulary")):
        for word in words:
            lines[word] |= {number}
    return dict(lines)
