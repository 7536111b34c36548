"""Finds the key and the serial, opus and thematic numbers in the folded words of a musical title."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from clustering.text.folding import fold
from clustering.text.titles import title_words
from clustering.text.word_lists import synonyms

SERIAL, OPUS = "no", "op"
GAP = "|"
"""Stands where a key or a number was taken out."""

_PITCHES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11, "h": 11}
_PITCHES |= {"do": 0, "re": 2, "mi": 4, "fa": 5, "sol": 7, "la": 9, "si": 11}
_ORDINAL = re.compile(r"(?:^(\d{1,3})\.(?=\s*[^\W\d])|\b(\d{1,3})(?:st|nd|rd|th|e|er|re|[eè]re|[eè]me|te|[ºª°])(?= ))")
_RANGE = re.compile(r"(?<=\d)\s*(?:[-–]|à|bis)\s*(?=\d)")
_SHARP_SIGN = re.compile(r"(?<=[^\W\d])#")
_JOINED_NUMBER = re.compile(r"\b([a-z]+)(?=\d)")
_ROMAN = r"[ivx]{1,7}"
_FIGURE = r"\d+[a-z]?(?: to \d+)?"


class Key(NamedTuple):
    """A key, as semitones above C and a mode. The mode is empty where a title says only "in F"."""

    pitch: int
    mode: str

    def fits(self, other: "Key") -> bool:
        return self.pitch == other.pitch and (self.mode == other.mode or not (self.mode and other.mode))


class Number(NamedTuple):
    """A serial number, an opus number, or a number in a thematic catalogue."""

    scheme: str
    value: str
    within: str = ""
    """The number of one piece within it: the 2 of "op. 27, no. 2"."""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.scheme, self.value, self.within and f"no {self.within}")))


def music_words(text: str) -> str:
    """Return a title folded, with its signs, ranges and ordinal figures in words.

    >>> music_words("5. Sonate, C# minor, BWV1001-1006")
    'no 5 sonate c sharp minor bwv 1001 to 1006'
    """
    text = _SHARP_SIGN.sub("♯", text).replace("#", " no ").replace("♯", " sharp ").replace("♭", " flat ")
    text = _ORDINAL.sub(lambda match: f"no {match[1] or match[2]} ", _RANGE.sub(" to ", text))
    return _JOINED_NUMBER.sub(r"\1 ", fold(text))


def take_keys(words: str) -> tuple[str, list[Key]]:
    """Return the words without their keys, and the keys.

    >>> take_keys("sonate en ut diese mineur")[1] == take_keys("sonate cis moll")[1] == [Key(1, "minor")]
    True
    """
    return _key_pattern().sub(GAP, words), [_key(match) for match in _key_pattern().finditer(words)]


def take_numbers(words: str, any_catalogue: bool = False) -> tuple[str, list[Number]]:
    """Return the words without their numbers, and the numbers. In a `$n`, any word may name a catalogue.

    >>> [str(number) for number in take_numbers("quartett nr 62 opus 76 3 hob iii 77")[1]]
    ['no 62', 'op 76 no 3', 'hob iii 77']
    """
    pattern = _number_pattern(any_catalogue)
    return pattern.sub(GAP, words), [number for match in pattern.finditer(words) for number in _numbers(match)]


def _any_of(*meanings: str) -> str:
    words = (word for word, meaning in synonyms("music_words").items() if meaning in meanings)
    return f"(?:{'|'.join(sorted(words, key=lambda word: (-len(word), word)))})"


@cache
def _key_pattern() -> re.Pattern[str]:
    note = rf"(?P<note>{_any_of('do', 're', 'mi', 'fa', 'sol', 'la', 'si')}|[a-h])"
    sign = rf"(?P<sign> {_any_of('flat', 'sharp')}|iss?|e?ss?|b)?"
    mode = rf" (?P<mode>{_any_of('major', 'minor', 'dur', 'moll')})"
    # With no mode, "in A" is a key only where no other word of the title follows it.
    ending = rf"(?=$| {_any_of('no', 'op', 'for')} | \w+ \d)"
    return re.compile(rf"\b(?P<in>{_any_of('in')} )?{note}{sign}(?:{mode}\b|(?(in){ending}|(?!)))")


def _key(match: re.Match[str]) -> Key:
    meanings = synonyms("music_words")
    note = match["note"] if match["note"] in _PITCHES else meanings[match["note"]]
    sign, mode = (match["sign"] or "").strip(), meanings.get(match["mode"] or "", "")
    step = 0 if not sign else 1 if meanings.get(sign) == "sharp" or sign.startswith("is") else -1
    # Where the modes are Dur and Moll, B is B flat, and H is B.
    if note == "b" and not sign and mode in ("dur", "moll"):
        step = -1
    return Key((_PITCHES[note] + step) % 12, {"dur": "major", "moll": "minor"}.get(mode, mode))


@cache
def _number_pattern(any_catalogue: bool) -> re.Pattern[str]:
    no = _any_of("no")
    listed = "|".join(sorted(synonyms("music_catalogues")))
    catalogue = r"[a-z]+" if any_catalogue else rf"{listed}|[a-z]{{1,4}}wv"
    serial = rf"{no} (?P<serial>{_FIGURE}|{_ROMAN})(?P<more>(?: (?:(?:and|und|et|e|y) )?\d{{1,2}}\b(?! [^\W\d]{{4}}))*)"
    value = rf"(?:(?:anh|app|{_ROMAN}[a-z]?) )?{_FIGURE}(?: [a-h] \d+\b)?"
    within = rf"(?: (?:{no} )?(?P<within>\d{{1,2}}(?: to \d+| (?:and|und|et) \d+)?|{_ROMAN}))?"
    scheme = rf"(?P<scheme>{_any_of('op')}|{catalogue})(?: posth\w*)?"
    return re.compile(rf"\b(?:{serial}|{scheme} (?P<value>{value}){within})\b")


def _numbers(match: re.Match[str]) -> Iterator[Number]:
    if match["serial"]:
        for figure in match["serial"], *re.findall(r"\d+", match["more"]):
            yield Number(SERIAL, _in_figures(figure))
        return
    scheme, value = match["scheme"], match["value"]
    if synonyms("music_words").get(scheme) == OPUS:
        scheme = OPUS
    # Hoboken's numbers, which American libraries cite as "H.", begin with a Roman numeral.
    elif scheme == "h" and not value[0].isdigit():
        scheme = "hob"
    yield Number(synonyms("music_catalogues").get(scheme, scheme), value, _in_figures(match["within"] or ""))


def _in_figures(figure: str) -> str:
    return title_words(f"part {figure}").removeprefix("part").strip()
