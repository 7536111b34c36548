"""Reads the translators and arrangers out of a statement of responsibility."""

import re
from functools import cache, lru_cache

from clustering.text.folding import fold
from clustering.text.languages import named_languages
from clustering.text.word_lists import word_list

_TOKEN = re.compile(r"[^\s,:&.()\[\]]+\.?|[,&]")
_PARTICLES = frozenset({"de", "del", "la", "van", "von", "der", "den", "di", "da", "af", "ten", "ter"})
_AND = frozenset({"", "and", "und", "et", "y", "e", "i", "og", "och", "ja", "en"})
_SHORTEST_STEM = 6


@lru_cache(maxsize=1 << 13)
def translation_credits(statement: str) -> tuple[str, ...]:
    """Return the folded parts of a statement that credit a translation."""
    return tuple(part for part in map(fold, statement.split(";")) if _translation_words().search(part))


@lru_cache(maxsize=1 << 13)
def translators_in(statement: str) -> tuple[str, ...]:
    """Return the names that a statement gives as translators, folded.

    >>> translators_in("Tove Jansson ; aus dem Schwedischen von Birgitta Kicherer und A. de Vries, Bilder von Jo Berg")
    ('birgitta kicherer', 'a de vries')
    """
    names: list[str] = []
    for position, part in enumerate(statement.split(";")):
        if not translation_credits(part):
            continue
        tokens = _TOKEN.findall(part)
        folded = [fold(token) for token in tokens]
        start = next(
            (index for index in range(len(tokens)) if _translation_words().match(" ".join(folded[index : index + 3]))),
            0,
        )
        names += _names(tokens[start + 1 :]) or (_names(tokens[:start]) if position else [])
    return tuple(names)


@lru_cache(maxsize=1 << 12)
def arrangers_in(statement: str) -> frozenset[str]:
    """Return the folded words of the names that a statement gives as arrangers.

    >>> sorted(arrangers_in("Edvard Grieg ; arranged for band by Ida Thorne"))
    ['ida', 'thorne']
    """
    names = []
    for part in statement.split(";"):
        tokens = _TOKEN.findall(part)
        start = next(
            (index for index, token in enumerate(tokens) if fold(token) in word_list("arrangement_words")), None
        )
        names += [] if start is None else _names(tokens[start + 1 :])
    return frozenset(word for name in names for word in name.split() if len(word) > 1)


def _names(tokens: list[str]) -> list[str]:
    """Return the first run of capitalised words, and those joined to it by "and" or a comma."""
    names: list[str] = []
    run: list[str] = []
    for token in [*tokens, "&"]:
        word = fold(token)
        if (token[0].isupper() and not _is_language(word)) or (run and word in _PARTICLES):
            run.append(word)
            continue
        if len(run) > 1 and run[-1] not in _PARTICLES and run[1] != "von":
            names.append(" ".join(run))
        run = []
        if names and word not in _AND:
            break
    return names


def _is_language(word: str) -> bool:
    return word.startswith("amerikan") or bool(named_languages(word) or named_languages(word.removesuffix("en")))


@cache
def _translation_words() -> re.Pattern[str]:
    """Return a pattern for the words that credit a translation.

    A short entry is an abbreviation, and must be a whole word.
    """
    entries = sorted(word_list("translation_words"))
    stems = (entry if len(entry) >= _SHORTEST_STEM else rf"{entry}\b" for entry in entries)
    return re.compile(rf"\b(?:{'|'.join(stems)})")
