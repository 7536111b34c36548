"""Finds the original title of a translation in its record."""

import re
from functools import lru_cache

from clustering.records import Work
from clustering.text.folding import fold
from clustering.text.word_lists import word_list

_LONGEST_PHRASE = 8
_OPENING = 8
_YEAR = re.compile(r" in \d{4}(?= )")
_WORD = re.compile(r"[^\s:]+:?|:")
# An imprint, a statement or a further sentence may follow the title.
_AFTER_TITLE = re.compile(r"\s/\s|\.?\s[-–—]{1,2}\s|(?<=[^\s.]{4})\.\s+(?![Pp]art\b|[Vv]ol|\d)|,\s+\d{4}|\s\(")
_ORIGINAL_RELATIONS = frozenset({"translationof"})


def original_titles(work: Work) -> list[str]:
    """Return the titles that a 765 or its like, a 246 or a note gives as the original's."""
    phrases = word_list("original_title_phrases")
    titles = [
        relation.title
        for relation in work.relations
        if relation.type in _ORIGINAL_RELATIONS or fold(relation.remark.split("(")[0]) in phrases
    ]
    titles += [variant.text for variant in work.variant_titles if fold(variant.remark) in phrases]
    titles += (original_in_note(note) for note in work.notes if _opening(note[:14]) in _openings())
    return [title for title in titles if title]


@lru_cache(maxsize=1 << 13)
def original_in_note(note: str) -> str:
    """Return the title that a note gives as the original's, if it does.

    >>> original_in_note("Traducción de: The drowned world. London : Gollancz, 1962.")
    'The drowned world'
    >>> original_in_note("Translated from the Norwegian."), original_in_note("Traducción de Ana Ruiz")
    ('', '')
    """
    phrases, end = word_list("original_title_phrases"), 0
    for _, word in zip(range(_LONGEST_PHRASE), _WORD.finditer(note), strict=False):
        phrase = _YEAR.sub("", fold(note[: word.end()]))
        # Without a colon, "translated from" and "traducción de" go on to a language or a translator.
        if phrase in phrases and (word[0].endswith(":") or "tit" in phrase or phrase.endswith(" as")):
            end = word.end()
    return _AFTER_TITLE.split(note[end:], maxsplit=1)[0].strip(' .:"“”«»') if end else ""


@lru_cache(maxsize=1 << 12)
def _opening(text: str) -> str:
    return fold(text).partition(" ")[0][:_OPENING]


@lru_cache(maxsize=1)
def _openings() -> frozenset[str]:
    return frozenset(phrase.split()[0][:_OPENING] for phrase in word_list("original_title_phrases"))
