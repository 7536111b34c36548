"""Folds away the differences of spelling that do not make another heading."""

import re
import unicodedata
from functools import lru_cache

_PLAIN_LETTERS = {
    "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ħ": "h", "ı": "i", "ŧ": "t", "&": " and ",
}  # fmt: skip
# Apostrophes, the signs that romanisation puts inside a word, and MARC's marks around a non-filing article.
_SILENT = "'`´‘’ʹʺʻʼʽʾʿـ\x98\x9c"
# Accents and optional vowel points. The marks of Indic scripts and kana spell other letters, so they stay.
_ACCENT = re.compile(
    "[\u0300-\u036f\u0591-\u05c7\u0610-\u061a\u064b-\u065f\u0670\u1ab0-\u1aff\u1dc0-\u1dff\ufe00-\ufe2f]"
)


class _Letters(dict[int, str]):
    """A table for `str.translate` that works out each character when it first meets it."""

    def __missing__(self, point: int) -> str:
        character = chr(point)
        if character in _SILENT:
            folded = ""
        else:
            folded = "".join(
                map(_fold_part, unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold()))
            )
        self[point] = folded
        return folded


def _fold_part(character: str) -> str:
    category = unicodedata.category(character)
    if character in _SILENT or category == "Cf" or _ACCENT.match(character):
        return ""
    if character in _PLAIN_LETTERS:
        return _PLAIN_LETTERS[character]
    if category == "Nd":
        return str(unicodedata.digit(character))
    return character if category[0] in "LMN" or character in "♭♯" else " "


_LETTERS = _Letters()


@lru_cache(maxsize=1 << 14)
def fold(text: str) -> str:
    """Return lower-case words without accents or punctuation, in their own script.

    Mention keys, and so stored decisions and catalogue identifiers, depend on this exact result.

    >>> fold("Dvořák, Antonín, 1841-1904.")
    'dvorak antonin 1841 1904'
    >>> fold("O'Brien & Søn")
    'obrien and son'
    """
    folded = " ".join(text.translate(_LETTERS).split())
    return folded if folded.isascii() else unicodedata.normalize("NFC", folded)
