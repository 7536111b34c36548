"""Rewrites the years of other calendars as Gregorian ones: Hijri, Solar Hijri, Hebrew, Buddhist and East Asian eras."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

from clustering.text.folding import fold

Years = tuple[int, int]
"""The Gregorian years in which a year of another calendar begins and ends."""

_BUDDHIST_ERA = 543
_FIRST_BUDDHIST_YEAR = 2100
"""A smaller number beside "B.E." is taken for a Gregorian year."""
_THAI_NEW_YEAR_MOVED = 1941
"""Before this, the Thai year began in April."""
_REPUBLIC_OF_CHINA = 1911
_LAST_HIJRI_YEAR = 1480
_HEBREW_MILLENNIUM = 5000
_HEBREW_LETTERS = [chr(point) for point in range(0x5D0, 0x5EB) if "FINAL" not in unicodedata.name(chr(point))]

_SOLAR_HIJRI = re.compile(r"(?<![^\W\d])(?:s\.? ?h|h\.? ?s|a\.? ?p|(?:هـ?\.? ?)?ش|شمس[یي])(?!\w)\.?", re.IGNORECASE)
_HIJRI = re.compile(r"(?<![^\W\d])(?:a\.? ?h|h|(?:هـ?\.? ?)?ق|هـ?|هجر[یي]ة?)(?!\w)\.?", re.IGNORECASE)
_BUDDHIST = re.compile(r"(?<![^\W\d])(?:b\.? ?e(?!\w)|พ\.? ?ศ)\.?", re.IGNORECASE)
_HEBREW_YEAR = re.compile(r"(?<!\w)(?:ה['׳])?(ת[א-ת]{0,3}[\"״][א-ת])(?!\w)")
_ERA_YEAR = re.compile(
    r"([^\W\d元〇一二三四五六七八九十百]{2,9}) ?(\d{1,3}|元|gannen|[〇一二三四五六七八九十百]{1,4})(?!\d)"
)
_YEAR = re.compile(r"(?<!\d)\d{3,4}(?!\d)")
_BARE_YEAR = re.compile(r"(?<!\d)(?:2[3-6]|5[2-8])\d\d(?!\d)")


@lru_cache(maxsize=1 << 12)
def in_gregorian(text: str) -> str:
    """Return a date with Gregorian years, if it shows that it is in another calendar.

    A Hijri year must be marked as one, since it looks like a medieval year.

    >>> [in_gregorian(text) for text in ("-922 A.H.", "B.E. 2500-", "昭和45年", 'תש"ח', "1948-")]
    ['-1516 or 1517', '1957-', '1970年', '1947 or 1948', '1948-']
    """
    for mark, convert in (_SOLAR_HIJRI, _solar_hijri), (_HIJRI, _hijri), (_BUDDHIST, _buddhist):
        if mark.search(text) and (years := [int(year) for year in _YEAR.findall(text)]):
            # A date that gives both calendars already has its Gregorian year.
            if convert is not _buddhist and max(years) > _LAST_HIJRI_YEAR:
                return " ".join(_YEAR.sub(_only_if_gregorian, mark.sub("", text)).strip(" /=").split())
            return _convert_each(mark.sub("", text).strip(), convert)
    text = _BARE_YEAR.sub(_unmistakable_year, text)
    text = _HEBREW_YEAR.sub(lambda year: _written(_hebrew(_HEBREW_MILLENNIUM + _hebrew_number(year[1]))), text)
    return _ERA_YEAR.sub(_year_of_era, text)


def _only_if_gregorian(year: re.Match[str]) -> str:
    return year[0] if int(year[0]) > _LAST_HIJRI_YEAR else ""


def _convert_each(text: str, convert: Callable[[int], Years]) -> str:
    return _YEAR.sub(lambda year: _written(convert(max(int(year[0]), 1))), text)


def _written(years: Years) -> str:
    first, last = years
    return str(first) if first == last else f"{first} or {last}"


def _unmistakable_year(found: re.Match[str]) -> str:
    """Convert a year that can only be Buddhist or Hebrew, since it lies far in the future."""
    year = int(found[0])
    return _written(_hebrew(year) if year > _HEBREW_MILLENNIUM else _buddhist(year))


def _hijri(year: int) -> Years:
    from convertdate import islamic

    return islamic.to_gregorian(year, 1, 1)[0], islamic.to_gregorian(year, 12, 29)[0]


def _solar_hijri(year: int) -> Years:
    from convertdate import persian

    first = persian.to_gregorian(year, 1, 1)[0]
    return first, first + 1


def _hebrew(year: int) -> Years:
    from convertdate import hebrew

    first = hebrew.to_gregorian(year, hebrew.TISHRI, 1)[0]
    return first, first + 1


def _buddhist(year: int) -> Years:
    if year < _FIRST_BUDDHIST_YEAR:
        return year, year
    first = year - _BUDDHIST_ERA
    return first, first + (first < _THAI_NEW_YEAR_MOVED)


def _hebrew_number(letters: str) -> int:
    """Add up Hebrew letters, which count the units, the tens and the hundreds in alphabetical order."""
    # Unicode puts the final form of a letter just before the usual one.
    usual = (letter if letter in _HEBREW_LETTERS else chr(ord(letter) + 1) for letter in letters if letter.isalpha())
    return sum((place % 9 + 1) * 10 ** (place // 9) for place in map(_HEBREW_LETTERS.index, usual))


def _year_of_era(found: re.Match[str]) -> str:
    name, number = fold(found[1]), found[2]
    start = _may_be_era(name) and (_eras().get(name) or _eras().get(name[-2:]))
    if not start:
        return found[0]
    if number in ("元", "gannen"):
        return str(start)
    from kanjize import kanji2number

    return str(start - 1 + (int(number) if number.isdigit() else int(kanji2number(number))))


def _may_be_era(name: str) -> bool:
    """Return whether a word could name an era. This spares most dates the time that loading the eras takes."""
    return name >= "\u3400" or name in ("meiji", "taisho", "showa", "heisei", "reiwa", "minguo")


@cache
def _eras() -> dict[str, int]:
    """Return the first year of each era of Japan, by its name in characters and romanised, and that of China's."""
    from japanera import ERA_DATA_GENERAL

    eras = dict.fromkeys(("民國", "民国", "minguo"), _REPUBLIC_OF_CHINA + 1)
    for era in ERA_DATA_GENERAL:
        # The library spells a long o as "ou".
        eras |= dict.fromkeys((era.kanji, era.english.lower().replace("ou", "o")), era.since.year)
    return eras
