"""Reads what an edition statement, or a quoted date, says of the text."""

import re
from functools import lru_cache
from typing import NamedTuple

from clustering.text.folding import fold
from clustering.text.word_lists import synonyms

_NUMBER = re.compile(r"(\d{1,2})(?:st|nd|rd|th|d|e|er|re|eme|a|o|te|de)?")
_NOT_OF_THE_TEXT = re.compile(r"anniversar|aniversar|jubil|print|impr|reimp|oppl|opl|tirage|tryck|nachdr")
_YEAR = re.compile(r"(?:19|20)\d\d")
_SOFTWARE_VERSION = re.compile(r"\d+(?:\.\d+)+")


class Edition(NamedTuple):
    """What an edition statement says of the text."""

    number: str = ""
    """Empty for a first edition, which most records leave unsaid."""
    revised: bool = False
    abridged: bool = False


@lru_cache(maxsize=1 << 14)
def parse_edition(statement: str) -> Edition:
    """Return the number of the edition, not of a printing or an anniversary, and whether the text was changed.

    >>> parse_edition("2nd ed., rev.") == parse_edition("Second edition, revised.") == Edition("2", revised=True)
    True
    >>> parse_edition("50th anniversary ed.") == parse_edition("1st Vintage ed., 3rd printing") == Edition()
    True
    """
    statement = statement.split(" / ")[0]
    words = fold(statement).split()
    # A corrected printing is no revised edition.
    said = {
        synonyms("edition_words").get(word)
        for word, following in zip(words, [*words[1:], ""], strict=False)
        if not (word.startswith(("corr", "korr")) and _NOT_OF_THE_TEXT.match(following))
    }
    if version := _SOFTWARE_VERSION.search(statement):
        return Edition(version[0], revised=True)
    return Edition(_number(words), "revised" in said, "abridged" in said)


def _number(words: list[str]) -> str:
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if _YEAR.fullmatch(word) and following in ("ed", "edition", "ausg", "ausgabe"):
            return word
        number = figures[1] if (figures := _NUMBER.fullmatch(word)) else synonyms("number_words").get(word)
        if number and not _NOT_OF_THE_TEXT.match(following):
            return "" if int(number) <= 1 else str(int(number))
    return ""


@lru_cache(maxsize=1 << 14)
def quoted_date(note: str) -> tuple[str, str] | None:
    """Return the date of issue, where a note quotes nothing else: how it is written, and what it says.

    >>> quoted_date('"Sept. 12, 1986"--Cover.'), quoted_date('"7/1/1945."'), quoted_date('"Printed May 1995."')
    (('in words', '9 1986'), ('in figures', '7 1 1945'), None)
    """
    words = fold(note[1:].partition('"')[0]).split()
    if not 1 < len(words) <= 3 or not _YEAR.fullmatch(words[-1]):
        return None
    named = [word for word in words if not word.isdigit()]
    if not named:
        # Figures may give the day or the month first, so they are compared only with figures.
        return ("in figures", " ".join(word.lstrip("0") for word in words)) if len(words) == 3 else None
    month = synonyms("date_words").get(named[0], "") if len(named) == 1 else ""
    return ("in words", f"{month} {words[-1]}") if month.isdigit() else None
