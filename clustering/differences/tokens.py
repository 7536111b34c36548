"""Compares two texts as sets of words and figures, which needs no vocabulary of their language.

A word list is consulted only to explain a difference, so a gap in one costs a question and never a false merge.
"""

import re
from collections.abc import Set
from functools import lru_cache
from itertools import pairwise

from clustering.compare.works.values import nested
from clustering.text.folding import fold
from clustering.text.scripts import UNSPACED_CHARACTERS
from clustering.text.spelling import one_typo_apart, sound
from clustering.text.titles import is_filler, spelling_key, title_words
from clustering.text.word_lists import synonyms

_TOKEN = re.compile(rf"\d+|[{UNSPACED_CHARACTERS}]|[^\s\d{UNSPACED_CHARACTERS}]+")
_SHORTENED = re.compile(r"(\w+)\.(?=.)")
_ISO_DATE = re.compile(r"(\d{4})-(0[1-9]|1[0-2])(?:-(\d\d))?(?!\d)")
_MOST_WORDS_ALIKE = 12
_MONTHS = range(1, 13)

Words = tuple[str, ...]


@lru_cache(maxsize=1 << 14)
def tokens(text: str) -> Words:
    """Return the words and figures of a text, without articles and the like. A script without spaces gives characters.

    >>> tokens("The A.B.C. of bees. Vol. II"), tokens("唐代史")
    (('abc', 'bees', '2'), ('唐', '代', '史'))
    """
    found = [token for token in _TOKEN.findall(title_words(text)) if token != "etc"]
    # A lone letter at the end is no article: "Series A", "Vitamin E".
    kept = (token for token in found[:-1] if not is_filler(token))
    last = [token for token in found[-1:] if len(token) == 1 or not is_filler(token)]
    return tuple(dict.fromkeys(token.lstrip("0") or "0" for token in (*kept, *last)))


def figures(text: str) -> Words:
    """Return the numbers in a text, in order, however they are written."""
    return tuple(token.lstrip("0") or "0" for token in re.findall(r"\d+", title_words(text)))


def words_only_in(text: str, other: str, ignored: Set[str] = frozenset()) -> list[str]:
    """Return the tokens of a text that the other has in no form: respelt, abbreviated, or spaced differently.

    >>> words_only_in("Dept. of colour photography, north", "Department of Color Photo-graphy, south")
    ['north']
    """
    theirs = tokens(other)
    unmatched = [token for token in tokens(text) if token not in theirs and token not in ignored]
    if not unmatched:
        return unmatched
    shortened = {fold(word) for word in _SHORTENED.findall(f"{text} {other}")}
    forms = _spellings(other)
    return [
        token
        for token in unmatched
        if token.isdigit()
        or not (
            spelling_key(token) in forms
            or not forms.isdisjoint(_joined_with_neighbours(token, tokens(text)))
            or any(_abbreviates(token, word, shortened) or _abbreviates(word, token, shortened) for word in theirs)
        )
    ]


def words_agree(a: str, b: str) -> bool:
    """Return whether one text is the other, or a fuller form of it: only one has words of its own."""
    return not (words_only_in(a, b) and words_only_in(b, a))


def are_worded_alike(a: str, b: str) -> bool:
    """Return whether two short texts have at least half of their words in common.

    >>> are_worded_alike("Poziom podstawowy", "Poziom rozszerzony"), are_worded_alike("Cover title", "With a map")
    (True, False)
    """
    ours, theirs = tokens(a), tokens(b)
    longest = max(len(ours), len(theirs))
    return 0 < longest <= _MOST_WORDS_ALIKE and 2 * len(set(ours).intersection(theirs)) >= longest


def differ_by_typos(a: str, b: str) -> bool:
    """Return whether each word that only one of two texts has is a letter away from one of the other's."""
    fewer, more = sorted((words_only_in(a, b), words_only_in(b, a)), key=len)
    return bool(fewer) and all(any(one.isalpha() and one_typo_apart(one, other) for other in more) for one in fewer)


def names_agree(a: str, b: str, ignored: Set[str]) -> bool:
    """Return whether two texts agree as `words_agree` has it, allowing for romanisation and for initials."""
    ours, theirs = (
        {sound(word) for word in words_only_in(one, other, ignored) if len(word) > 2 or not word.isascii()}
        for one, other in ((a, b), (b, a))
    )
    return nested(ours, theirs)


def figures_agree(a: str, b: str) -> bool:
    """Return whether the numbers of one text are all among the other's, in the same order.

    >>> figures_agree("Vol. 14, no. 3", "v. XIV, no. 3, p. 61"), figures_agree("v. 1, no. 3", "v. 3, no. 1")
    (True, False)
    """
    fewer, more = sorted((figures(a), figures(b)), key=len)
    remaining = iter(more)
    return all(figure in remaining for figure in fewer)


def dates_agree(a: str, b: str) -> bool:
    """Return whether one date is the other, or a fuller form of it, in whatever order each is written.

    >>> dates_agree("1987-10-08", "Held Oct. 8-9, 1987"), dates_agree("3 May 1927", "5 March 1927")
    (True, False)
    """
    (our_months, ours), (their_months, theirs) = _date_parts(a), _date_parts(b)
    if our_months and their_months:
        return nested(our_months, their_months) and nested(ours, theirs)
    # A date in figures alone does not say which is the month.
    return nested(our_months | ours, their_months | theirs)


@lru_cache(maxsize=1 << 12)
def _date_parts(text: str) -> tuple[frozenset[int], frozenset[int]]:
    """Return the months that a text names, and its other numbers."""
    if iso := _ISO_DATE.match(text):
        return frozenset({int(iso[2])}), frozenset(int(part) for part in (iso[1], iso[3]) if part)
    meanings = (synonyms("date_words").get(word, "") for word in fold(text).split() if word.isalpha())
    months = frozenset(int(meaning) for meaning in meanings if meaning.isdigit() and int(meaning) in _MONTHS)
    return months, frozenset(int(figure) for figure in figures(text) if len(figure) < 10)


@lru_cache(maxsize=1 << 12)
def _spellings(text: str) -> frozenset[str]:
    """Return the spelling key of each word of a text, and of each two neighbours run together."""
    words = fold(text).split()
    return frozenset(map(spelling_key, (*tokens(text), *map("".join, pairwise(words)))))


def _joined_with_neighbours(token: str, words: Words) -> list[str]:
    at = words.index(token)
    pairs = words[max(at - 1, 0) : at + 1], words[at : at + 2]
    return [spelling_key("".join(pair)) for pair in pairs if len(pair) == 2]


def _abbreviates(short: str, word: str, shortened: Set[str]) -> bool:
    """Return whether a word that ends in a full stop has the other's first letter, and some of the rest in order."""
    if short not in shortened or len(short) >= len(word) or short[0] != word[0] or word.isdigit():
        return False
    letters = iter(word)
    return all(letter in letters for letter in short)
