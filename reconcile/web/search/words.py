"""Turns names and titles into words, with the other spellings in which people type them."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import blake2b
from itertools import groupby, pairwise
from unicodedata import normalize

from clustering.text.letter_forms import fold_letters
from clustering.text.scripts import UNSPACED_CHARACTERS, UNSPACED_LETTERS
from clustering.text.spelling import without_umlauts
from clustering.text.word_lists import word_lines

_UNSPACED = f"{UNSPACED_CHARACTERS}{UNSPACED_LETTERS}\U00020000-\U0003ffff"
_WORD = re.compile(rf"[{_UNSPACED}]+|[^\s{_UNSPACED}]+")
_UNSPACED_WORD = re.compile(rf"[{_UNSPACED}]")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_UMLAUT = re.compile("[äöüøå\u0308\u030a]", re.IGNORECASE)
_APOSTROPHE = re.compile(r"(?<=\w)['’](?=\w\w)")
_HYPHEN = re.compile(r"(?<=[^\W\d])-(?=[^\W\d])")
_ARABIC = re.compile("[\u0600-\u06ff\ufb50-\ufefc]")
# The article al-, alone or after "and", "with", "like" or "for", is written as part of its noun.
_ARABIC_ARTICLE = re.compile("^(?:[وبكف]?ال|لل)(?=..)")
# ʻAbd and Abū begin names that are written both as one word and as two.
_ARABIC_COMPOUND = re.compile("^(عبد|ابو)(.*)")
_MOST_INITIALS = 6


def words(text: str) -> list[str]:
    """Return the folded words of a text. In a script without spaces, a run of characters is one word.

    >>> words("Dvořák, Antonín"), words("紅樓夢2")
    (['dvorak', 'antonin'], ['红楼梦', '2'])
    """
    return _WORD.findall(fold_letters(text))


def words_spelt_out(text: str) -> list[str]:
    """Return the same words as they are typed without umlauts: Müller as Mueller."""
    return words(normalize("NFC", text).lower().translate(_SPELT_OUT))


def is_unspaced(word: str) -> bool:
    """Return whether a word is in a script that is searched character by character."""
    return word >= _UNSPACED[0] and bool(_UNSPACED_WORD.match(word))


def is_initial(word: str) -> bool:
    return len(word) == 1 and word.isalpha() and not is_unspaced(word)


def without_arabic_article(word: str) -> str:
    return word if word.isascii() else _ARABIC_ARTICLE.sub("", word)


@cache
def articles() -> frozenset[str]:
    """Return the initial articles of the main languages, with those of romanised Arabic and Hebrew."""
    return frozenset(article for line in word_lines("articles") for article in line) | {"al", "ha"}


def index_terms(text: str) -> tuple[str, ...]:
    """Return what a text is indexed under. The characters of an unspaced script stay in order, as one term.

    >>> index_terms("L'étranger"), index_terms("Böll, H. T.")
    (('letranger', 'l', 'etranger'), ('boll', 'h', 't', 'boell', 'ht'))
    >>> index_terms("夏目, 漱石")
    ('夏 目 漱 石',)
    """
    plain = words(text)
    found = []
    for unspaced, run in groupby(plain, is_unspaced):
        some = list(run)
        found += [" ".join("".join(some))] if unspaced else some
    others = [*_other_spellings(text, plain), *_joined_initials(plain)]
    return tuple(dict.fromkeys([*found, *(word for word in others if not is_unspaced(word))]))


def whole_key(name: Iterable[str]) -> str:
    """Return one term for all the words of a name, whatever their order, articles, umlauts and stops.

    No typed word can equal it, since folding drops its first character.

    >>> whole_key(words("The X.Y.Z. of Böll")) == whole_key(words("boell, xyz of"))
    True
    """
    parts = []
    for sort, run in groupby(name, lambda word: is_initial(word) + 2 * is_unspaced(word)):
        some = list(run)
        parts += ["".join(some)] if sort else some
    parts = [part for part in parts if part not in articles()] or parts
    plain = sorted(without_umlauts(without_arabic_article(part)) for part in parts)
    return "·" + blake2b(" ".join(plain).encode(), digest_size=6).hexdigest()


def _other_spellings(text: str, plain: list[str]) -> Iterator[str]:
    if _APOSTROPHE.search(text):
        yield from words(_APOSTROPHE.sub(" ", text))
    if _HYPHEN.search(text):
        yield from words(_HYPHEN.sub("", text))
    if _UMLAUT.search(text):
        yield from words_spelt_out(text)
    if _ARABIC.search(text):
        yield from map(without_arabic_article, plain)
        for word, following in pairwise([*plain, ""]):
            if compound := _ARABIC_COMPOUND.match(word):
                yield from compound.groups() if compound[2] else [word + following]


def _joined_initials(plain: list[str]) -> Iterator[str]:
    """Yield each run of initials as one word, and its parts too: in "A B.B.C. guide" the first is no initial."""
    for initials, run in groupby(plain, is_initial):
        letters = "".join(run)[: 2 * _MOST_INITIALS] if initials else ""
        for start in range(len(letters)):
            yield from (letters[start:end] for end in range(start + 2, len(letters) + 1))
