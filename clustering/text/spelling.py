"""Makes keys that are equal for the different spellings and romanisations of a name."""

import re
from functools import lru_cache

from rapidfuzz.distance import DamerauLevenshtein

_UMLAUT = re.compile(r"(?<=[aou])e|(?<=a)a")
# The sounds that the romanisations and orthographies of Europe write differently.
_SOUNDS = {
    "schtsch": "s", "shch": "s", "tsch": "c", "tch": "c", "sch": "s", "sh": "s", "sz": "s", "ch": "c", "cz": "c",
    "kh": "c", "zh": "s", "ts": "c", "tz": "c", "ph": "f", "th": "t", "ck": "c", "ou": "u", "mac": "mc", "x": "cs",
    "k": "c", "q": "c", "w": "v", "ff": "v", "y": "i", "j": "i", "z": "s",
}  # fmt: skip
_SOUND = re.compile("|".join(_SOUNDS))
_DOUBLED = re.compile(r"(.)\1+")


@lru_cache(maxsize=1 << 14)
def without_umlauts(word: str) -> str:
    """Return one key for a folded word whose ä, ö, ü or å was written out and one whose accent was dropped.

    >>> without_umlauts("boell") == without_umlauts("boll")
    True
    """
    return _UMLAUT.sub("", word)


def run_together(words: tuple[str, ...]) -> str:
    """Return one key for folded words, however they are spaced and their umlauts written."""
    return without_umlauts("".join(words))


@lru_cache(maxsize=1 << 14)
def sound(word: str) -> str:
    """Return one key for the usual romanisations of a folded word.

    >>> sound("tchaikovsky") == sound("tschaikowski") == sound("cajkovskij")
    True
    """
    plain = _SOUND.sub(lambda letters: _SOUNDS[letters[0]], without_umlauts(word))
    return _DOUBLED.sub(r"\1", plain).replace("ie", "e")


def one_typo_apart(a: str, b: str) -> bool:
    """Whether two words, long enough for it to be no accident, differ by one letter."""
    return min(len(a), len(b)) >= 5 and DamerauLevenshtein.distance(a, b, score_cutoff=1) <= 1
