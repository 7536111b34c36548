"""Parses the transcribed titles of Works, and compares them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from clustering.compare.works.values import nested
from clustering.findings import Finding, strength
from clustering.records import Title, distinct
from clustering.text.forms import is_label
from clustering.text.subtitles import announces_sequel, names_companion, one_word_apart
from clustering.text.titles import is_filler, is_generic, numbers_in, spelling_key, split_title, title_key, title_words
from clustering.weights import works as weights

_PART = re.compile(r"\b(?:volume|part|book) \d+\b")
_LONG = 6
"""Words in a title that two works are unlikely to share by chance."""
_SHORT = 3
_SIMILAR = 85
_REWORDED = 70
_ABRIDGED = 98
_SHORTEST_MISTYPED = 6
"""Letters in a word. One letter makes another word of a shorter one."""
_DISTINCTIVE_OPENING = 30


class ParsedTitle(NamedTuple):
    """A transcribed title in the forms in which it is compared."""

    key: str
    """The title proper with its parts."""
    main: str
    """The spelling key of `key`."""
    subtitle: str
    """In words; empty if it is a mere label, like "a novel"."""
    whole: str
    """The spelling key of both together, since not every record marks where the subtitle begins."""
    label: str
    generic: bool
    parts: tuple[str, ...]
    """The numbers of the volumes or parts that it names."""


@lru_cache(maxsize=1 << 13)
def parse_title(title: Title) -> ParsedTitle:
    """Return a title parsed for comparing."""
    main, folded_in = split_title(title.main)
    subtitle = title_words(f"{folded_in} {title.subtitle.split(' / ')[0]}") if folded_in or title.subtitle else ""
    parts = [title_words(title.part_number), title_key(title.part_name)] if title.part_number or title.part_name else []
    key = " ".join(filter(None, [title_key(main), *parts]))
    whole = spelling_key(f"{key} {subtitle}".strip())
    label = subtitle if subtitle and is_label(subtitle) and not _PART.search(subtitle) else ""
    subtitle = "" if label else subtitle
    numbered = [*_PART.findall(f"{key} {subtitle}"), *parts[:1]]
    numbers = distinct(numbers_in(" ".join(numbered))) if numbered else ()
    # A number in words that the lists lack still tells one volume from the next.
    numbers = numbers or distinct(map(spelling_key, parts[:1]))
    return ParsedTitle(key, spelling_key(key), subtitle, whole, label, is_generic(f"{key} {subtitle}"), numbers)


def titles_conflict(ours: Sequence[ParsedTitle], theirs: Sequence[ParsedTitle]) -> Finding | None:
    """Return a veto if two Works' titles differ in a part or a subtitle, unless one Work is known by both."""
    for a in ours:
        if a not in theirs:
            for b in theirs:
                if b in ours:
                    continue
                if a.parts and b.parts and set(a.parts).isdisjoint(b.parts):
                    return weights.DIFFERENT_NUMBERS.about(", ".join(sorted(a.parts + b.parts)))
                if a.main == b.main and (conflict := subtitles_conflict(a.subtitle, b.subtitle)):
                    return conflict
    return None


def subtitles_conflict(a: str, b: str) -> Finding | None:
    """Return a veto if two subtitles of one title make two books: a sequel, another number, other words."""
    if a.replace(" ", "") == b.replace(" ", ""):
        return None
    if announces_sequel(a) != announces_sequel(b):
        return weights.DIFFERENT_SUBTITLE
    if not (a and b):
        part = _PART.search(a or b)
        return weights.DIFFERENT_NUMBERS.about(part[0]) if part else None
    ours, theirs = set(numbers_in(a)), set(numbers_in(b))
    if not nested(ours, theirs) or set(_PART.findall(a)) != set(_PART.findall(b)):
        return weights.DIFFERENT_NUMBERS.about(", ".join(sorted(ours ^ theirs)))
    return weights.DIFFERENT_SUBTITLE if fuzz.token_set_ratio(a, b) < _REWORDED or _substitutes(a, b) else None


def _substitutes(a: str, b: str) -> bool:
    """Return whether one subtitle replaces a word of the other.

    In a short subtitle, one word for another is the whole difference: "Adams County" and "Brown County".
    """
    ours, theirs = ({word for word in text.split() if not is_filler(word)} for text in (a, b))
    if max(len(ours), len(theirs)) > _SHORT or nested(ours, theirs):
        return False
    return fuzz.partial_ratio(*sorted(("".join(sorted(ours - theirs)), "".join(sorted(theirs - ours))))) < _REWORDED


def compare_titles(ours: Sequence[ParsedTitle], theirs: Sequence[ParsedTitle]) -> list[Finding]:
    """Return the findings of the best pair of titles, taking each title in its fullest form. Empty if none agree."""
    best: list[Finding] = []
    for a in _fullest(ours):
        for b in _fullest(theirs):
            if a.main == b.main or a.whole == b.whole:
                findings = list(_agreement(a, b))
                if not best or strength(findings) > strength(best):
                    best = findings
    return best


def are_similar(ours: Sequence[ParsedTitle], theirs: Sequence[ParsedTitle]) -> bool:
    """Return whether one title may be another cut short, mistyped or reworded. Their numbers must agree."""
    for a in ours:
        for b in theirs:
            whole_a, whole_b = f"{a.key} {a.subtitle}", f"{b.key} {b.subtitle}"
            numbers_a, numbers_b = set(numbers_in(whole_a)), set(numbers_in(whole_b))
            cut_short = a.whole.startswith(b.whole) or b.whole.startswith(a.whole)
            if _PART.findall(whole_a) == _PART.findall(whole_b) and (
                (
                    cut_short
                    and (
                        numbers_in(a.key) == numbers_in(b.key) or min(len(a.whole), len(b.whole)) > _DISTINCTIVE_OPENING
                    )
                )
                or (numbers_a == numbers_b and fuzz.ratio(a.whole, b.whole) >= _SIMILAR)
            ):
                return True
    return False


def differ_by_typo(ours: Sequence[ParsedTitle], theirs: Sequence[ParsedTitle]) -> bool:
    """Return whether two long titles differ in one letter of a long word, or one is cut short."""
    return any(_is_near(a, b) for a in ours for b in theirs if not (a.generic or b.generic) and a.parts == b.parts)


def _is_near(a: ParsedTitle, b: ParsedTitle) -> bool:
    ours, theirs = f"{a.key} {a.subtitle}".split(), f"{b.key} {b.subtitle}".split()
    pairs = [(one, other) for one, other in zip(ours, theirs, strict=False) if one != other]
    if numbers_in(" ".join(ours)) != numbers_in(" ".join(theirs)) or min(len(ours), len(theirs)) < _LONG:
        return False
    if len(pairs) != 1:
        return not pairs and min(len(a.whole), len(b.whole)) > _DISTINCTIVE_OPENING
    one, other = pairs[0]
    long = min(len(one), len(other)) >= _SHORTEST_MISTYPED
    return long and len(ours) == len(theirs) and OSA.distance(one, other) == 1


def one_is_cut_short(ours: Sequence[ParsedTitle], theirs: Sequence[ParsedTitle]) -> bool:
    """Return whether one title proper stops where the other runs on, and neither names a part."""
    for a, b in product(ours, theirs):
        short, long = sorted((a.key, b.key), key=len)
        rest = long.removeprefix(f"{short} ")
        if rest != long and not (a.parts or b.parts or announces_sequel(rest) or names_companion(rest)):
            return sum(word.isalpha() and not is_filler(word) for word in rest.split()) > 1
    return False


def one_abridges_subtitle(ours: Sequence[ParsedTitle], theirs: Sequence[ParsedTitle]) -> bool:
    """Return whether one long subtitle leaves out words of the other, and puts none in their place."""
    pairs = ((a, b) for a in ours for b in theirs if a.main == b.main)
    return any(
        min(len(a.subtitle), len(b.subtitle)) > 2 * _DISTINCTIVE_OPENING
        and fuzz.token_set_ratio(a.subtitle, b.subtitle) >= _ABRIDGED
        for a, b in pairs
    )


def _fullest(names: Sequence[ParsedTitle]) -> Sequence[ParsedTitle]:
    """Return the titles, without any that lacks the subtitle which another gives it."""
    if len(names) == 1:
        return names
    subtitled = {name.main for name in names if name.subtitle}
    return [name for name in names if name.subtitle or name.main not in subtitled]


def _is_cut_short(a: ParsedTitle, b: ParsedTitle) -> bool:
    opens = a.whole.startswith(b.whole) or b.whole.startswith(a.whole)
    return opens and not one_word_apart(a.subtitle, b.subtitle)


def _agreement(a: ParsedTitle, b: ParsedTitle) -> Iterator[Finding]:
    """Yield the findings about two titles that agree."""
    same_subtitle = a.whole == b.whole or spelling_key(a.subtitle) == spelling_key(b.subtitle)
    # Any number of works are called "Poems" or "Annual report".
    if a.generic or b.generic:
        yield weights.GENERIC_TITLE
    else:
        yield weights.TITLE_AGREES if a.key == b.key or a.main != b.main else weights.TITLE_RESPELLED
    if same_subtitle:
        if a.subtitle or b.subtitle:
            yield weights.SUBTITLE_AGREES
    # Cataloguers and publishers often drop a subtitle.
    elif not (a.subtitle and b.subtitle) or _is_cut_short(a, b):
        yield weights.SUBTITLE_UNSTATED
    else:
        yield weights.SUBTITLE_VARIES
    length = min(f"{name.key} {name.subtitle if same_subtitle else ''}".strip().count(" ") + 1 for name in (a, b))
    if length >= _LONG and not a.generic and not b.generic:
        yield weights.LONG_TITLE
