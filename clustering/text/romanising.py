"""Tells whether a text in Latin letters is a romanisation of one in another script."""

import re
from functools import lru_cache

from anyascii import anyascii
from rapidfuzz import fuzz

from clustering.text.folding import fold
from clustering.text.scripts import is_in_other_script, script
from clustering.text.spelling import sound

_WITHOUT_VOWELS = ("ARABIC", "HEBREW")
_ARTICLE = re.compile(r"\b(?:al|el) |\bال(?=\w\w)")
_DOUBLED = re.compile(r"(.)\1+")
# The consonants that schemes of romanisation spell differently.
_SPELLINGS = {
    "shch": "s", "sch": "s", "sh": "s", "zh": "s", "dh": "d", "th": "t", "ph": "p", "gh": "g", "kh": "k", "ch": "k",
    "ts": "k", "tz": "k", "x": "ks", "c": "k", "q": "k", "z": "s", "f": "p",
}  # fmt: skip
_SPELLING = re.compile("|".join(_SPELLINGS))
# Arabic and Hebrew leave vowels out, or write them with the letters for w and y. A final h is often silent.
_UNRELIABLE = re.compile(r"[aeiouyjwv]|h\b|[^a-z\d]")
_LIKE_SPELLING = 80


@lru_cache(maxsize=1 << 14)
def consonants(folded: str) -> str:
    """Return a key that a folded text shares with its romanisations.

    Indexes store it, so raise their `KEYS_VERSION` if it changes.

    >>> consonants("al sanhuri abd al razzaq"), consonants("السنهوري عبد الرزاق")
    ('snhrbdrsk', 'snhrbdrsk')
    """
    # Romanisation doubles a consonant that Arabic and Hebrew write once.
    letters = _DOUBLED.sub(_once_if_a_letter, _ARTICLE.sub("", folded))
    latin = letters if letters.isascii() else anyascii(letters.replace("ظ", "z").replace("ב", "b")).lower()
    return _UNRELIABLE.sub("", _SPELLING.sub(lambda found: _SPELLINGS[found[0]], latin))


def _once_if_a_letter(run: re.Match[str]) -> str:
    return run[1] if run[1].isalpha() and run[1] < "\u0590" else run[0]


def romanise(folded: str) -> str:
    """Return a folded text in Latin letters, by a scheme of no catalogue. It is for comparing only."""
    return fold(anyascii(folded))


@lru_cache(maxsize=1 << 13)
def is_romanisation(a: str, b: str) -> bool:
    """Return whether one of two folded texts is in another script, and the other is the same in Latin letters.

    >>> is_romanisation("zhdanova nina", "жданова нина"), is_romanisation("zhdanov nino", "жиденева нуна")
    (True, False)
    """
    latin, original = sorted((a, b), key=is_in_other_script)
    if is_in_other_script(latin) or not is_in_other_script(original) or consonants(latin) != consonants(original):
        return False
    writing = script(max(original))
    if writing in _WITHOUT_VOWELS:
        return True
    ours, theirs = (text.replace(" ", "") for text in (latin, romanise(original)))
    # Pinyin has one spelling, and another vowel makes another name.
    return ours == theirs if writing == "CJK" else fuzz.ratio(sound(ours), sound(theirs)) >= _LIKE_SPELLING
