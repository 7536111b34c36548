"""Brings the ways of writing one letter to one form: Han characters, Arabic and Persian, Cyrillic and Greek.

The result is for comparing and searching, and is never shown.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

from clustering.text.folding import fold
from clustering.text.scripts import script

_HAN = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
# Persian and Urdu keyboards have their own yeh, kaf and heh, and typists often leave the dots off a final letter.
_ARABIC_LETTERS = str.maketrans("یىےکةۀہەٱ", "يييكهههها")
_ARABIC_ARTICLE = re.compile(r"\b(عبد)?ال(?=\w\w)")
_GREEK = re.compile("[\u1f00-\u1fff\u0345]")
_IOTA_SUBSCRIPT = "\u0345"
_WORD_WITH_CYRILLIC = re.compile(r"[^\W\d]*[\u0400-\u04ff][^\W\d]*")
_LATIN_LETTER = re.compile("[A-Za-z]")


@lru_cache(maxsize=1 << 13)
def unify_letters(text: str) -> str:
    """Return the text with each letter in one of its forms. Case, spaces and punctuation stay.

    >>> unify_letters("廣島 広島 广岛"), unify_letters("Чexов") == "Чехов", unify_letters("علی") == "علي"
    ('广岛 广岛 广岛', True, True)
    """
    if max(text, default="") < "\u0370":
        return text
    text = _HAN.sub(lambda found: _simplified(found[0]), text).translate(_ARABIC_LETTERS)
    if _GREEK.search(text):
        # Monotonic spelling drops the iota subscript. `fold` drops the accents and breathings.
        text = unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).replace(_IOTA_SUBSCRIPT, ""))
    return _WORD_WITH_CYRILLIC.sub(lambda found: _all_cyrillic(found[0]), text)


def fold_letters(text: str) -> str:
    """Return the text folded, with its letters unified."""
    return fold(text if text.isascii() else unify_letters(text))


def fold_name(text: str) -> str:
    """Return a personal name folded, with its letters unified and without Arabic articles."""
    folded = fold_letters(text)
    return folded if folded.isascii() else without_arabic_articles(folded)


def without_arabic_articles(text: str) -> str:
    """Return a name without the article "al-", which one catalogue files under and another drops."""
    return _ARABIC_ARTICLE.sub(lambda found: "عبد " if found[1] else "", text)


@cache
def _simplified(character: str) -> str:
    """Return the simplified form of a traditional or Japanese character.

    Each is converted alone, so that its form never depends on its neighbours.
    """
    character = unicodedata.normalize("NFKC", character)
    for conversion in "t2s", "jp2t", "t2s":
        character = _han_converter(conversion)(character)
    return character


@cache
def _han_converter(conversion: str) -> Callable[[str], str]:
    import opencc

    convert: Callable[[str], str] = opencc.OpenCC(conversion).convert
    return convert


def _all_cyrillic(word: str) -> str:
    """Replace the Latin letters in a Cyrillic word by those that look the same, as a typist or a scanner meant them."""
    return _LATIN_LETTER.sub(lambda found: _cyrillic_look_alike(found[0]), word)


@cache
def _cyrillic_look_alike(letter: str) -> str:
    from confusable_homoglyphs.confusables import confusables_data

    look_alikes = (each["c"] for each in confusables_data.get(letter, ()))
    return min((each for each in look_alikes if len(each) == 1 and script(each) == "CYRILLIC"), default=letter)
