"""Tells a corrected heading from another that has taken its place in a record. Headings are folded."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from rapidfuzz.distance import OSA

from clustering.records import LEVELS, Kind
from clustering.text.personal_names import is_generation
from clustering.text.word_lists import synonyms, word_list

_SHORTEST_WITH_A_SLIP = 5
_LEAST_SIMILARITY = 0.9
_YEARS_OUT = 2
_SHORTEST_YEAR = 3


def is_correction(kind: Kind, old: tuple[str, str], new: tuple[str, str]) -> bool:
    """Return whether a heading and its title, if it has one, still name the same thing after an edit to their record.

    >>> is_correction(Kind.PERSON, ("quill ada 1931", ""), ("quill ada 1931 2004", ""))
    True
    >>> is_correction(Kind.PERSON, ("smith john", ""), ("smith joan", ""))
    False
    """
    (old_heading, old_title), (new_heading, new_title) = old, new
    if old_title or new_title:
        # A language or a part added to a cited title makes it another work.
        return is_same_person(old_heading, new_heading) and _is_mended(old_title.split(), new_title.split())
    if kind in (Kind.PERSON, Kind.AGENT, Kind.FAMILY):
        # An agent of no stated kind may be a meeting, and another year makes that another meeting.
        dates_fit = kind is not Kind.AGENT or _years_fit(*(re.findall(r"\d+", each[0]) for each in (old, new)))
        return dates_fit and is_same_person(old_heading, new_heading)
    if kind is not Kind.HUB and LEVELS[kind] in (LEVELS[Kind.WORK], LEVELS[Kind.INSTANCE]):
        return _is_same_title(old_heading.split(), new_heading.split())
    # A unit added to a body, or a subdivision to a subject, makes it another. "(Firm)" does not.
    before, after = old_heading.split(), new_heading.split()
    return _is_mended(before, after) or _without_designation(before) == _without_designation(after)


def is_same_person(old: str, new: str) -> bool:
    """Return whether two personal names differ only as a closed date, a mended typo or a fuller form would."""
    if old == new:
        return True
    (old_words, old_years), (new_words, new_years) = _words_and_years(old), _words_and_years(new)
    if not (old_words and new_words) or _distinctions(old_words) != _distinctions(new_words):
        return False
    if not _years_fit(old_years, new_years):
        # One slip in a date is believable only where the name is untouched.
        return old_words == new_words and _is_mended_year(old_years, new_years)
    fewer, more = sorted((old_words, new_words), key=len)
    return _is_mended(old_words, new_words) or _is_fuller(fewer, more)


def _words_and_years(name: str) -> tuple[list[str], list[str]]:
    words = name.split()
    years = [word for word in words if word.isdecimal() and len(word) >= _SHORTEST_YEAR]
    return [word for word in words if word not in years and not (years and _is_date_word(word, words[0]))], years


def _is_date_word(word: str, surname: str) -> bool:
    """Return whether a word is "born", "active" or the like. One letter may be an initial, and a month a forename."""
    return len(word) > 1 and word != surname and synonyms("date_words").get(word, "").isalpha()


def _distinctions(words: Sequence[str]) -> set[str]:
    """Return the words that are there to tell one person from another: "Jr.", "III", "Follower of"."""
    phrases = [*words[1:], *map(" ".join, pairwise(words[1:]))]
    # Initials look like "V" and "d. J.", the younger.
    generations = {phrase for phrase in phrases if max(map(len, phrase.split())) > 1 and is_generation(phrase)}
    return generations | {word for word in words if word.isdecimal() or word in word_list("attribution_words")}


def _years_fit(old: Sequence[str], new: Sequence[str]) -> bool:
    """Return whether dates were only added or dropped."""
    return set(old) <= set(new) or set(new) <= set(old)


def _is_mended_year(old: Sequence[str], new: Sequence[str]) -> bool:
    """Return whether one year is out by a little, has two digits swapped, or has a slip beside a year that agrees."""
    changed = [pair for pair in zip(old, new, strict=False) if pair[0] != pair[1]]
    if len(changed) != 1:
        return False
    [(before, after)] = changed
    slip = OSA.distance(before, after) == 1 and (sorted(before) == sorted(after) or min(len(old), len(new)) > 1)
    return slip or abs(int(before) - int(after)) <= _YEARS_OUT


def _is_fuller(fewer: Sequence[str], more: Sequence[str]) -> bool:
    """Return whether the surname stands, and initials are spelled out or further forenames follow, as in a `$q`."""
    if len(fewer) < 2 or fewer[0] != more[0]:
        return False
    return all(a == b or a == b[0] or b == a[0] for a, b in zip(fewer, more, strict=False))


def _is_same_title(old: Sequence[str], new: Sequence[str]) -> bool:
    """Return whether a record's own title has had a typo mended, or a subtitle added or dropped."""
    fewer, more = sorted((old, new), key=len)
    return bool(fewer) and (_is_mended(fewer, more[: len(fewer)]) or _is_mended(old, new) or _is_retyped(old, new))


def _is_retyped(old: Sequence[str], new: Sequence[str]) -> bool:
    """Return whether a long title differs in a few letters, none of them in a number or a part's letter."""
    numbers = [[word for word in words if re.search(r"\d|^(?:[ivxlc]+|.)$", word)] for words in (old, new)]
    return numbers[0] == numbers[1] and OSA.normalized_similarity(" ".join(old), " ".join(new)) >= _LEAST_SIMILARITY


def _without_designation(words: list[str]) -> list[str]:
    return words[:-1] if words[1:] and words[-1] in word_list("body_designations") else words


def _is_mended(old: Sequence[str], new: Sequence[str]) -> bool:
    """Return whether some words differ only in their spacing, or by a typo in one of them."""
    if "".join(old) == "".join(new):
        return True
    changed = [pair for pair in zip_longest(old, new, fillvalue="") if pair[0] != pair[1]]
    return len(changed) == 1 and _is_typo(*changed[0])


def _is_typo(a: str, b: str) -> bool:
    # Another number, in digits or in Roman numerals, makes it another thing.
    if OSA.distance(a, b) != 1 or re.search(r"\d", a + b) or re.fullmatch("[ivxlc]+", a + b):
        return False
    # Two established names are no slips for each other.
    if any({a, b} <= word_list(names) for names in ("forenames", "surnames")):
        return False
    if sorted(a) == sorted(b):
        return True
    # In a short word one letter makes another word, and a last letter often tells a woman from a man.
    return max(len(a), len(b)) >= _SHORTEST_WITH_A_SLIP and a[-1] == b[-1]
