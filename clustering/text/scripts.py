"""Tells which writing system a text is in."""

import unicodedata
from functools import lru_cache

UNSPACED_LETTERS = "\u2e80-\ud7af"
"""The letters of Chinese, Japanese and Korean, as a range for a regular expression. Their words have no spaces."""
UNSPACED_CHARACTERS = "\u0e00-\u0eff\u2e80-\u9fff"
"""Thai, Lao, Chinese and Japanese, as a range. Text in them is searched character by character."""


@lru_cache(maxsize=1 << 12)
def script(letter: str) -> str:
    """Return the writing system of a letter, as Unicode names it: `LATIN`, `CYRILLIC`, `CJK`."""
    return unicodedata.name(letter, "LATIN").partition(" ")[0] if letter > "\u02ff" else "LATIN"


def is_in_other_script(text: str) -> bool:
    """Return whether the text is mostly in a script other than Latin."""
    if text.isascii():
        return False
    latin = [letter < "\u0370" or "\u1e00" <= letter <= "\u1eff" for letter in text if letter.isalpha()]
    return 2 * sum(latin) < len(latin)


def begins_in_latin(text: str) -> bool:
    """Return whether the text begins with a Latin letter, a digit or a common mark."""
    return text < "\u0370"


def begins_in_unspaced_script(text: str) -> bool:
    """Return whether the text begins in a script that puts no space between surname and forename."""
    return text >= UNSPACED_LETTERS[0]
