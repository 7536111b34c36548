"""Decodes MARC-8 and ISO 5426, in both of which a diacritic comes before its letter."""

import re
import unicodedata
from functools import cache

from pymarc.marc8_mapping import CODESETS, ODD_MAP

_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|(\$?[(,]|\$)!?([1-4BENQS])|\$?[)\-]!?([1-4BENQS]))")
_REFERENCE = re.compile(r"&#(?:[xX]([0-9A-Fa-f]{2,5})|(\d{2,6}));")
_UNKNOWN = (0xFFFD, False)
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}

# ISO 5426 from A0 to FF, a row of sixteen to a line.
_ISO_5426 = (
    "\xa0¡„£$¥†§′‘“«♭©℗®"
    "ʻʼ‚���‡·″’”»♯ʹʺ¿"
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0312\u030b\u031b\u030c"
    "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d�\ufe20\ufe21\ufe23"
    "�ÆĐ���Ĳ�ŁØŒ�Þ���"
    "�æđð�ıĳ�łøœßþ���"
)
_FROM_ISO_5426 = dict.fromkeys(range(0x80, 0xA0), "�") | _CONTROLS | dict(enumerate(_ISO_5426, 0xA0))
_MARKS_THEN_LETTER = re.compile("([\u0300-\u036f\ufe20-\ufe23]+)([^\x1e\x1f])")
_LETTER_THEN_MARKS = re.compile(".[\u0300-\u036f\ufe20-\ufe23]*")
_WITH_HORN = re.compile("[OUou]\u031b")
_HALVES = {"\u0361": "\ufe20\ufe21", "\u0360": "\ufe22\ufe23"}
_OVER_TWO_LETTERS = re.compile("([\u0360\u0361])(\\w)")


def from_iso_5426(data: bytes) -> str:
    r"""Return the text of bytes in ISO 5426.

    >>> from_iso_5426(b"Mis\xc2erables")
    'Misérables'
    """
    text = data.decode("latin-1").translate(_FROM_ISO_5426)
    return unicodedata.normalize("NFC", _MARKS_THEN_LETTER.sub(r"\2\1", text))


def from_marc8(data: bytes) -> str:
    r"""Return the text of one field. A byte with no meaning becomes U+FFFD, where pymarc would leave a space.

    >>> from_marc8(b"Dvo\xe9r\xe2ak, \x1b(NmIR\x1b(B")
    'Dvořák, Мир'
    """
    plain = data.isascii() and b"\x1b" not in data
    return unicodedata.normalize("NFC", without_references(data.decode("ascii") if plain else _marc8_characters(data)))


def without_references(text: str) -> str:
    """Return text with letters for the references that stand in for what MARC-8 lacks, and often outlive it.

    >>> without_references("&#x0106;opi&#263;")
    'Ćopić'
    """
    return _REFERENCE.sub(_referred_to, text)


def to_marc8(text: str) -> bytes:
    r"""Return text in MARC-8: Latin in ANSEL, and anything else as the character references that MARC 21 allows.

    >>> to_marc8("Dvořák М")
    b'Dvo\xe9r\xe2ak &#x041C;'
    """
    ansel = {chr(point): chr(byte) for byte, (point, _) in CODESETS[_ANSEL].items()}

    def spelled(letter: re.Match[str]) -> str:
        if all(part.isascii() or part in ansel for part in letter[0]):
            return "".join(ansel.get(part, part) for part in letter[0][1:] + letter[0][0])
        return "".join(part if part.isascii() else f"&#x{ord(part):04X};" for part in letter[0])

    # ANSEL has letters with a horn but no horn of its own, and writes a mark over two letters in halves.
    text = _WITH_HORN.sub(lambda horned: unicodedata.normalize("NFC", horned[0]), unicodedata.normalize("NFD", text))
    text = _OVER_TWO_LETTERS.sub(lambda pair: pair[2].join(_HALVES[pair[1]]), text)
    return _LETTER_THEN_MARKS.sub(spelled, text).encode("latin-1")


def _referred_to(reference: re.Match[str]) -> str:
    point = int(reference[1], 16) if reference[1] else int(reference[2])
    if point < 0x20:
        return " " if chr(point) in "\t\n\r" else ""
    return "" if 0xD800 <= point <= 0xDFFF or point in (0xFFFE, 0xFFFF) else chr(point)


@cache
def _seven_bit(character_set: int) -> dict[int, tuple[int, int]]:
    """Return a character set by seven-bit codes, since any set may be called into either half of the code table."""
    return {code & 0x7F7F7F: meaning for code, meaning in CODESETS[character_set].items() if code & 0x7F > 0x20}


def _marc8_characters(data: bytes) -> str:
    """Decode MARC-8, putting each diacritic after its letter."""
    low, high = _ASCII, _ANSEL
    characters: list[str] = []
    marks: list[str] = []
    position = 0
    while position < len(data):
        if data[position] == 0x1B:
            escape = _ESCAPE.match(data, position)
            position = escape.end() if escape else position + 1
            low, high = _switch_sets(escape, low, high) if escape else (low, high)
            characters += [] if escape else ["�"]
        elif data[position] == 0x1F:
            # A subfield code is ASCII whichever set is in use.
            characters += [*marks, data[position : position + 2].decode("latin-1")]
            marks.clear()
            position += 2
        else:
            point, combines, width = _character_at(data, position, high if data[position] > 0x7F else low)
            position += width
            if combines:
                marks.append(chr(point))
            else:
                characters += [chr(point), *marks]
                marks.clear()
    return "".join(characters + marks)


def _switch_sets(escape: re.Match[bytes], low: int, high: int) -> tuple[int, int]:
    """Return the character sets of the lower and the upper half after an escape sequence."""
    if escape[4]:
        return low, escape[4][0]
    return _ASCII if escape[1] == b"s" else (escape[1] or escape[3])[0], high


def _character_at(data: bytes, position: int, character_set: int) -> tuple[int, int, int]:
    """Return a character's code point, whether it is a diacritic, and how many bytes it takes."""
    byte = data[position]
    if byte <= 0x20 or byte in _CONTROLS:
        return ord(_CONTROLS.get(byte, chr(byte))), 0, 1
    if character_set != _EAST_ASIAN:
        return *_seven_bit(character_set).get(byte & 0x7F, _UNKNOWN), 1
    width = len(data[position : position + 3].partition(b"\x1f")[0])
    code = int.from_bytes(data[position : position + width]) & 0x7F7F7F
    return *(_seven_bit(character_set).get(code) or (ODD_MAP.get(code, 0xFFFD), 0)), width
