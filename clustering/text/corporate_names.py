"""Takes apart the name of a body, a meeting, a jurisdiction or a family."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from clustering.records import Heading
from clustering.text.folding import fold
from clustering.text.letter_forms import fold_letters
from clustering.text.word_lists import synonyms, word_list

_PARENTHESES = re.compile(r"[(<]([^()<>]*)(?:[)>]|$)")
_ORDINAL = re.compile(r"0*(\d+)(?:st|nd|rd|th|d|e|er|re|eme|o|a)?")
_INITIALISM = re.compile(r"\b(?:\w\. ?){1,}\w\b\.?")
FULL_STOP = r"(?<=[^\s.]{2})(?<!\b(?:St|Mt|Dr))\.\s+"
"""One that ends a unit's name, and not an initial or the "St." before a name."""
_UNIT_END = re.compile(rf"{FULL_STOP}|\s+/\s+|\n")
_LONGEST_ACRONYM = 4
_LIBRARY_OF_CONGRESS = ("library", "congress")
"""Made of generic words, yet the name of one body, and in nearly every catalogue."""
_YEAR = re.compile(r"1\d{3}|20\d\d")


class CorporateName(NamedTuple):
    """The parts of a corporate name.

    All words are folded, with abbreviations written out and small words dropped.
    """

    words: tuple[str, ...]
    """Of the body and then of each subordinate unit."""
    qualifier: frozenset[str] = frozenset()
    """The places and other words that were added to tell it from a body of the same name."""
    numbers: frozenset[int] = frozenset()
    """Of a meeting, a congress or a session."""
    years: frozenset[int] = frozenset()
    designated: bool = False
    """It carries a qualifier such as "(Firm)", which says only that it is a body."""
    units: tuple[int, ...] = ()
    """Where among the words each subordinate unit begins."""
    acronym: bool = False
    """The whole name is a few capitals."""
    number_order: tuple[int, ...] = ()
    """Several numbers, as they stand. The 1st battalion of the 2nd regiment is not the 2nd of the 1st."""

    @property
    def key(self) -> str:
        return " ".join(self.words)


def parse_corporate_name(heading: Heading) -> CorporateName:
    """Return the parts of a corporate name.

    It reads the qualifiers of AACR2 and RDA, and those that other rules append after a comma or a full stop.

    >>> first = parse_corporate_name(Heading("Symposium on Peat (3rd : 1998 : Wien)"))
    >>> first == parse_corporate_name(Heading("Symposium on Peat, 3, 1998, Vienna"))
    True
    >>> first.words, set(first.numbers), set(first.qualifier)
    (('symposium', 'peat'), {3}, {'vienna'})
    """
    # The place, date, other information and number of a meeting are in $c, $d, $g and $n.
    named = [value for code, value in heading.subfields if code not in "cdgn"]
    additions = [value for code, value in heading.subfields if code in "cdgn"]
    text = unicodedata.normalize("NFKC", "\n".join(named) or heading.label)
    additions += _PARENTHESES.findall(text)
    words: list[str] = []
    units: list[int] = []
    for unit in _UNIT_END.split(_close_up_initialisms(_PARENTHESES.sub(" ", text).replace("  .", "."))):
        parts, appended = _split_off_additions(unit, is_first=not words)
        additions += appended
        if words and parts:
            units.append(len(words))
        words += name_words(" ".join(parts))
    name = _with_additions(tuple(words) or tuple(fold(heading.label).split()), additions)
    # "(NILS)" after its own name tells the body from no other.
    initials = "".join(word[0] for word in words) if len(words) > 2 else ""
    return name._replace(units=tuple(units), acronym=_is_acronym(words, text), qualifier=name.qualifier - {initials})


def _split_off_additions(unit: str, is_first: bool) -> tuple[list[str], list[str]]:
    """Split a unit at its commas into its name and what is appended: numbers, places, designations and relators."""
    parts = unit.split(",")
    first_number = next((index for index, part in enumerate(parts) if index and _is_numeric(part)), len(parts))
    parts, additions = parts[:first_number], parts[first_number:]
    # The first unit keeps at least one part, since a jurisdiction's whole name is a place.
    while len(parts) > is_first and (_is_place_or_designation(parts[-1]) or _is_relator(parts[-1])):
        additions.append(parts.pop())
    return parts, additions


def _is_acronym(words: list[str], text: str) -> bool:
    if len(words) != 1 or len(words[0]) > _LONGEST_ACRONYM:
        return False
    return words[0].isascii() and words[0].upper() in text.replace(".", "")


def _close_up_initialisms(text: str) -> str:
    """Writes "U.S." and "N. Y." as one word."""
    return _INITIALISM.sub(lambda run: re.sub(r"[. ]", "", run[0]) + " ", text)


def name_words(text: str) -> list[str]:
    """Return the folded words, with abbreviations written out, ordinals as numbers and small words dropped."""
    abbreviations, small = synonyms("body_abbreviations"), word_list("body_small_words")
    words = (abbreviations.get(word, word) for word in fold_letters(re.sub(r"\b[dDlL]['’]", " ", text)).split())
    return [ordinal[1] if (ordinal := _ORDINAL.fullmatch(word)) else word for word in words if word not in small]


def _is_numeric(part: str) -> bool:
    words = fold(part).split()
    return bool(words) and all(_ORDINAL.fullmatch(word) for word in words)


def _is_place_or_designation(part: str) -> bool:
    return all(fold(place) in _places() or fold(place) in word_list("body_designations") for place in part.split(";"))


def is_place(folded: str) -> bool:
    """Return whether a folded text is the name of a well-known country, state or city."""
    return folded in _places()


def is_generic(name: CorporateName) -> bool:
    """Whether the words alone, such as "Historical Society", "ABC" or "Smith family", could name many."""
    words = set(name.words)
    if "family" in words and len(words) == 2:
        return any(words & word_list(surnames) for surnames in ("surnames", "surnames_commonest", "surnames_dominant"))
    return (words <= word_list("body_generic_words") and name.words != _LIBRARY_OF_CONGRESS) or name.acronym


def _is_relator(part: str) -> bool:
    return part.islower() and fold(part) in word_list("name_relators")


@cache
def _places() -> dict[str, str]:
    """Return the usual name of each known place, by its other names."""
    return {place: place for place in word_list("places_plain")} | dict(synonyms("places"))


def _with_additions(words: tuple[str, ...], additions: list[str]) -> CorporateName:
    """Return a name of these words, with the additions sorted into qualifier, numbers and years."""
    qualifier: set[str] = set()
    numbers: list[int] = []
    designated = False
    for part in re.split(r"[,:;()]", _close_up_initialisms(",".join(additions))):
        phrase = fold(part)
        if phrase in _places():
            qualifier.update(name_words(_places()[phrase]))
        elif phrase in word_list("body_designations"):
            designated = True
        elif not _is_relator(part):
            for word in name_words(part):
                if word.isdecimal() and len(word) < 9:
                    numbers.append(int(word))
                else:
                    qualifier.add(word)
    years = frozenset(number for number in numbers if _YEAR.fullmatch(str(number)))
    if "family" in qualifier:
        words = (*words, "family")
    ordinals = tuple(dict.fromkeys(number for number in numbers if number not in years))
    name = CorporateName(words, frozenset(qualifier - {"family"}), frozenset(ordinals), years, designated)
    return name._replace(number_order=ordinals) if len(ordinals) > 1 else name
