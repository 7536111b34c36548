"""Recognises a language by its code or by its name in a catalogue's own language."""

import re

from clustering.text.folding import fold
from clustering.text.word_lists import synonyms

_UNSTATED = frozenset({"", "und", "zxx", "mul", "mis", "xxx"})
_JOINED = re.compile(r"\s(?:&|and|und|et|y|og|och)\s|[,;/]")
_NORWEGIAN = frozenset({"nob", "nno"})


def language_code(code: str) -> str:
    """Return the MARC code, or nothing where the record names no one language.

    >>> language_code("deu"), language_code("und"), language_code("|||")
    ('ger', '', '')
    """
    folded = fold(code)
    return "" if folded in _UNSTATED or not folded.isalpha() else synonyms("language_names").get(folded, folded)


def named_languages(text: str) -> tuple[str, ...]:
    """Return the codes of the languages that a text names, if it says nothing else.

    >>> named_languages("Español-Inglés"), named_languages("English & Latin."), named_languages("English patient")
    (('eng', 'spa'), ('eng', 'lat'), ())
    """
    names = synonyms("language_names")
    parts = [fold(text)] if fold(text) in names else [fold(part) for part in _JOINED.split(text.replace("-", ","))]
    if all(len(part) > 3 and part in names for part in parts):
        return tuple(sorted({names[part] for part in parts}))
    return ()


def broader_language(code: str) -> str:
    """Return the code that covers this one. Many libraries code both standards of Norwegian as `nor`."""
    return "nor" if code in _NORWEGIAN else code
