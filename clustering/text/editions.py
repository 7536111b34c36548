"""Reads what an edition statement says of the text."""

import re
from functools import lru_cache
from typing import NamedTuple

from clustering.text.folding import fold
from clustering.text.word_lists import synonyms

_NUMBER = re.compile(r"(\d{1,2})(?:st|nd|rd|th|d|e|er|re|eme|a|o|te|de)?")
_NOT_OF_THE_TEXT = re.compile(r"anniversar|aniversar|jubil|print|impr|reimp|oppl|opl|tirage|tryck|nachdr")
_SOFTWARE_VERSION = re.compile(r"\d+(?:\.\d+)+")


class Edition(NamedTuple):
    number: str = ""
    """Empty for a first edition, which most records leave unsaid."""
    revised: bool = False
    abridged: bool = False


@lru_cache(maxsize=1 << 14)
def parse_edition(statement: str) -> Edition:
    """The number of the edition, not of a printing or an anniversary, and whether the text was changed.

    >>> parse_edition("2nd ed., rev.") == parse_edition("Second edition, revised.") == Edition("2", revised=True)
    True
    >>> parse_edition("50th anniversary ed.") == parse_edition("1st Vintage ed., 3rd printing") == Edition()
    True
    """
    statement = statement.split(" / ")[0]
    words = fold(statement).split()
    said = {synonyms("edition_words").get(word) for word in words}
    if version := _SOFTWARE_VERSION.search(statement):
        return Edition(version[0], revised=True)
    return Edition(_number(words), "revised" in said, "abridged" in said)


def _number(words: list[str]) -> str:
    for word, following in zip(words, [*words[1:], ""], strict=False):
        number = figures[1] if (figures := _NUMBER.fullmatch(word)) else synonyms("number_words").get(word)
        if number and not _NOT_OF_THE_TEXT.match(following):
            return "" if int(number) <= 1 else str(int(number))
    return ""
