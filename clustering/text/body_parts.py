"""Cuts the name of a body into the parts that a title page or a heading strings together."""

import re
from functools import lru_cache

from clustering.records import Heading
from clustering.text.corporate_names import FULL_STOP, CorporateName, name_words
from clustering.text.dates import roman_value
from clustering.text.word_lists import synonyms, word_list

Words = tuple[str, ...]

_BETWEEN_PARTS = re.compile(rf"[,;:\"“”«»]|\s[-–—/]\s|{FULL_STOP}")
_QUALIFIER = re.compile(r"\([^()]*\)?")
_OPENING_NUMERAL = re.compile(r"[IVX]+(?=[.ºe]?\s\w{3})")


@lru_cache(maxsize=1 << 13)
def parts_of(heading: Heading) -> tuple[Words, ...]:
    """Return the words of each part of a name, without its qualifiers. An opening numeral becomes a figure.

    >>> parts_of(Heading("II Peat Symposium, Dept. of Geology (Oulu)"))[0]
    ('2', 'peat', 'symposium')
    """
    label = _QUALIFIER.sub(",", heading.label)
    if numeral := _OPENING_NUMERAL.match(label):
        label = f"{roman_value(numeral[0].lower())}{label[numeral.end() :]}"
    first, _, rest = label.partition(" ")
    label = f"{synonyms('number_words').get(first.lower(), first)} {rest}"
    return tuple(words for part in _BETWEEN_PARTS.split(label) if (words := tuple(name_words(part))))


def units_of(name: CorporateName) -> list[Words]:
    """Return the words of each parent body, and last those of the body itself."""
    return [name.words[start:end] for start, end in zip((0, *name.units), (*name.units, None), strict=True)]


def without_count(words: Words) -> Words:
    """Return the words without the number or year that a title page puts before or after a meeting's name."""
    kept = list(words)
    for end in 0, -1:
        while kept and (kept[end].isdigit() or kept[end] in word_list("body_title_page_words")):
            del kept[end]
    return tuple(kept)


def implies_a_parent(words: Words) -> bool:
    """Return whether a name is that of a department, a ministry or the like, which many parents have."""
    return not word_list("body_unit_words").isdisjoint(words)
