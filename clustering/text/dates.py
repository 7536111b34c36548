"""Reads the dates of a name as intervals: `1949-`, `b. 1949`, `-1616`, `ca. 1480-1521`, `active 19th cent.`"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from clustering.text.calendars import in_gregorian
from clustering.text.folding import fold
from clustering.text.word_lists import synonyms

_ABOUT = 5
"""How many years "approximately" allows either way."""


class Span(NamedTuple):
    """The years within which something happened. Years before the common era are negative."""

    first: int
    last: int
    month: int = 0
    day: int = 0

    @property
    def exact(self) -> bool:
        return self.first == self.last

    def gap(self, other: "Span") -> int:
        """Return the years between two spans; 0 if they overlap."""
        return max(0, self.first - other.last, other.first - self.last)

    def __str__(self) -> str:
        if self.exact:
            return "-".join([str(self.first), *(f"{part:02}" for part in (self.month, self.day) if part)])
        return f"{self.first} to {self.last}"


class Dates(NamedTuple):
    """The dates of a person's life. It is false if none is known."""

    birth: Span | None = None
    death: Span | None = None
    active: Span | None = None

    def __bool__(self) -> bool:
        return any(self)


_DASH = re.compile(r"\s*[-‐‑‒–—―−~～]+\s*")
_ISO_DAY = re.compile(r"\b(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)\b")
_DOTTED_DAY = re.compile(r"\b([0-3]?\d)\.([01]?\d)\.(\d{4})\b")
_BEFORE_CHRIST = re.compile(r"\bb\.? ?c\b|\bbce\b|\bv\.? ?chr|\bav\.? ?j|\ba\. ?c\b|\bf\.? ?kr|\bp\.n\.e|\bv(?=\d)|前")
_ALTERNATIVE = re.compile(r"(\d{2,4})\s*(?:/|or|ou|oder|o|eller|[اأ]و|или)\s*(\d{1,4})\b")
_ROMAN_CENTURY = re.compile(r"\b[xvi]+(?=e?\b)")
_OPEN_DIGITS = re.compile(r"\b(\d\d)(\d|[x.?u])[x.?u](?![a-z\d])")
_EDTF = re.compile(r"(-?)(\d{2}[\dXxu]{2}|\d{2,3})(?:-?(\d\d)(?:-?(\d\d))?)?(?:T.*)?")
_ROMAN = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}


def roman_value(numeral: str) -> int:
    """Return the value of a lower-case Roman numeral.

    >>> roman_value("xiv")
    14
    """
    values = [_ROMAN[letter] for letter in numeral]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))


@lru_cache(maxsize=1 << 13)
def parse_dates(text: str) -> Dates:
    """Return the dates in a heading's `$d`. What cannot be read is left out.

    >>> parse_dates("b. 1949") == parse_dates("1949-") == Dates(birth=Span(1949, 1949))
    True
    >>> [str(span) for span in parse_dates("ca. 1480-1521")]
    ['1475 to 1485', '1521', 'None']
    """
    text = _normalise(text)
    keywords = _keywords(text)
    halves = _DASH.split(text.strip(" ,;:()[]"), maxsplit=1)
    start, end = _start_and_end(halves, "century" in keywords)
    if "active" in keywords or "century" in keywords:
        known = [span for span in (start, end) if span]
        return Dates(active=Span(known[0].first, max(span.last for span in known))) if known else Dates()
    if len(halves) > 1:
        return Dates(start) if start and end and end.last < start.first else Dates(start, end)
    if "died" in keywords:
        return Dates(death=start)
    if "born" in keywords:
        return Dates(birth=start)
    # A bare year is most often a birth that lost its hyphen, but it may be any year of the life.
    return Dates(active=start)


def _normalise(text: str) -> str:
    """Rewrite dates so that a dash stands only between the start and the end. A month becomes `m` and its number."""
    text = in_gregorian(unicodedata.normalize("NFKC", text)).casefold().replace("*", " born ").replace("†", " died ")
    text = _DOTTED_DAY.sub(r"\3 m\2 \1", _ISO_DAY.sub(r"\1 m\2 \3", text))
    return re.sub(r"(?<=\d)(\W*\bdied\b)", r"-\1", text).replace("-talet", "s").replace("-luku", "s")


def _start_and_end(halves: list[str], names_century: bool) -> tuple[Span | None, Span | None]:
    """Read the text before the dash, and any after it. A closing "B.C." holds for both."""
    before_christ = bool(_BEFORE_CHRIST.search(halves[-1]))
    start = _span(halves[0], names_century and not re.search(r"\d{3}", halves[0]), before_christ)
    end = _span(halves[1], "century" in _keywords(halves[1]), False) if len(halves) > 1 else None
    # "1819-91" leaves out the century of the second year.
    if start and end and start.first > 999 and end.exact and 0 <= end.first < 100:
        year = start.first // 100 * 100 + end.first
        end = Span(year, year) if year >= start.first else None
    return start, end


def _keywords(text: str) -> set[str]:
    """Return the meanings of the date words in a text: "born", "century", the number of a month."""
    words = synonyms("date_words")
    text = re.sub(r"\ba\. ?d\b\.?", " ", _BEFORE_CHRIST.sub(" ", text))
    return {words[word] for word in re.findall(r"[^\W\d]+", fold(text)) if word in words}


def _span(text: str, century: bool, before_christ: bool) -> Span | None:
    span = _centuries(text) if century else _years(text)
    if span and (before_christ or _BEFORE_CHRIST.search(text)):
        return Span(-span.last, -span.first)
    return span


def _centuries(text: str) -> Span | None:
    numbers = [int(number) for number in re.findall(r"(?<!\d)\d{1,2}(?!\d)", text)]
    numbers = numbers or [roman_value(numeral) for numeral in _ROMAN_CENTURY.findall(text)]
    return Span(max(numbers) * 100 - 200 + 100 * (len(numbers) == 1), max(numbers) * 100) if numbers else None


def _years(text: str) -> Span | None:
    """Return the years that one date may stand for."""
    if unknown := _OPEN_DIGITS.search(text):
        width = 10 if unknown[2].isdigit() else 100
        first = int(unknown[1]) * 100 + (int(unknown[2]) * 10 if width == 10 else 0)
        # "19.." and "19XX" say too little to tell anyone apart, yet they do exclude other centuries.
        return Span(first, first + width - 1)
    numbers = re.findall(r"(?<![\dm])\d{1,4}(?!\d)", text)
    if not numbers:
        return None
    year = int(max(numbers, key=len))
    keywords = _keywords(text)
    return _uncertain_year(text, year, keywords) or _exact_date(text, year, numbers, keywords)


def _uncertain_year(text: str, year: int, keywords: set[str]) -> Span | None:
    """Return the span of "1666 or 7", "1890s", "before 1500" or "ca. 1480"; or None for a certain year."""
    if either := _ALTERNATIVE.search(text):
        years = int(either[1]), int(either[1][: -len(either[2])] + either[2])
        return Span(min(years), max(years))
    if re.search(r"0s\b", text):
        return Span(year, year + (99 if year % 100 == 0 else 9))
    if "before" in keywords or "after" in keywords:
        return Span(year - 30, year) if "before" in keywords else Span(year, year + 30)
    if "approximately" in keywords or "?" in text or "頃" in text:
        return Span(year - _ABOUT, year + _ABOUT)
    return None


def _exact_date(text: str, year: int, numbers: list[str], keywords: set[str]) -> Span:
    """Return a year, with its month and day if the text has them."""
    months = [*re.findall(r"\bm(\d\d?)\b", text), *(word for word in sorted(keywords) if word.isdigit())]
    days = [int(number) for number in numbers if len(number) <= 2 and int(number) != year]
    return Span(year, year, int(months[0]), days[0] if days else 0) if months else Span(year, year)


@lru_cache(maxsize=1 << 13)
def parse_edtf(text: str) -> Span | None:
    """Return a date stated apart from the heading, as in an authority's 046.

    >>> print(parse_edtf("19580808"), parse_edtf("1946-03"), parse_edtf("[1666,1667]"), parse_edtf("196X"), sep="; ")
    1958-08-08; 1946-03; 1666 to 1667; 1960 to 1969
    """
    parts = [part for part in re.split(r"\.\.|[,/]", text.strip("[]{}() +")) if part]
    spans = [span for part in parts if (span := _edtf_part(part.strip()))]
    if not spans or text.strip("[]").startswith("..") or text.strip("[]").endswith(".."):
        return None
    return spans[0] if len(spans) == 1 else Span(min(spans).first, max(span.last for span in spans))


def _edtf_part(text: str) -> Span | None:
    date = _EDTF.fullmatch(text.rstrip("?~%Z"))
    if not date:
        return None
    digits = date[2] + "XX" if len(date[2]) == 2 else date[2]
    first, last = (int(re.sub(r"\D", filler, digits)) for filler in "09")
    if date[1]:
        # EDTF counts a year zero and many cataloguers do not.
        return Span(-last - 1, -first)
    if text[-1] in "?~%":
        return Span(first - _ABOUT, last + _ABOUT)
    month, day = int(date[3] or 0), int(date[4] or 0)
    # Databases write the first of January where they know only the year.
    return Span(first, last) if month > 12 or (month, day) == (1, 1) else Span(first, last, month, day)
