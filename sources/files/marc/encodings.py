"""Finds a record's encoding from its bytes, since leader/09 and UNIMARC's 100 are so often wrong."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from sources.files.decoding import detect_encoding, guess_remark
from sources.files.marc.character_sets import from_iso_5426, from_marc8, to_marc8
from sources.files.marc.entries import DamageError
from sources.files.marc.flavours import Flavour


@dataclass(frozen=True, slots=True)
class Encoding:
    """How to decode a record's fields."""

    decode: Callable[[bytes], str]
    repair: str | None = None
    """What to tell the user."""
    codec: str = "utf-8"
    """In which to write what is added to the record."""


def _code_page(codec: str, guessed: bool = True) -> Encoding:
    return Encoding(lambda data: data.decode(codec, "replace"), guess_remark(codec) if guessed else None, codec)


UTF8 = Encoding(bytes.decode)
MARC8 = Encoding(from_marc8)
ISO_5426 = Encoding(from_iso_5426)
_BROKEN_UTF8 = Encoding(lambda data: data.decode(errors="replace"))
_WESTERN = _code_page("cp1252")

_ASCII_BYTES = bytes(range(0x80))
_WORD_OF_HIGH_BYTES = re.compile(rb"[\xc0-\xff]{4,}")
_MARC8_ESCAPE = re.compile(rb"\x1b[($),\-gbps]")
# What Latin-1 turns into when it is taken for MARC-8 or ISO 5426: a byte with no meaning, a common accent on a
# letter that never bears it, half a ligature, or a capital inside a word.
_ODDITY = re.compile(
    "[\ufffdǰǩǧȟǍ-ǔǹḱḿṕẃẁẅẍḧẗẑŝĉĥĵĝḟṗḋḃ]|(?<![À-ỹ])[\u0300-\u030c\u0327\u0328\u0324\u0313]"
    "|\ufe20(?!.{1,2}\ufe21)|(?<!\ufe20.)(?<!\ufe20..)\ufe21|\ufe22(?!.\ufe23)|(?<!\x1f)[a-z][ÆĐĲŁØŒÞ]"
)
_ACCENTED = re.compile("(?![ÆÐØÞßæðøþĐđıŁłŒœ×÷])[À-žḀ-ỹ\ufe20\ufe21]")
# Most accents could be a code page's letter and the next: "Pérez" in Latin-1 is "Přez" in MARC-8. These could not.
_SURE_ACCENT = re.compile("[áéóÁÉÓ]|\ufe20.\ufe21")
_LEAST_ACCENTED_WORDS = 8
# In Russian and its neighbours, а, е, и and о are a third of all letters.
_CYRILLIC_VOWELS, _LEAST_SHARE_OF_VOWELS = "аеио", 0.25


class FileHints(NamedTuple):
    """What the 8-bit records of a file, taken together, show when read in their format's own character set."""

    nonsense: bool = False
    """They make no sense in it."""
    accents: bool = False
    """They have accents on letters that bear them, of a kind or number that no code page gives by chance."""


def hints_of(records: Iterable[tuple[bytes, Flavour]]) -> FileHints:
    """Return what some records show of their file's encoding."""
    odd = accented = sure = high = 0
    words: set[str] = set()
    for data, flavour in records:
        if not _is_utf8(data) and not _MARC8_ESCAPE.search(data):
            text = _own_encoding(flavour).decode(data)
            odd += len(_ODDITY.findall(text))
            accented += len(_ACCENTED.findall(text))
            sure += len(_SURE_ACCENT.findall(text))
            high += len(data.translate(None, _ASCII_BYTES))
            words.update(filter(_ACCENTED.search, text.split()))
    is_proved = sure > odd or len(words) >= _LEAST_ACCENTED_WORDS * (1 + odd)
    return FileHints(3 * odd > high, 3 * accented > high and is_proved)


def encoding_of(
    data: bytes, flavour: Flavour, claims_unicode: bool, hints: FileHints, given: str | None = None
) -> Encoding:
    """Return a record's encoding. `given` is the user's word for any record that is not in UTF-8."""
    escapes = _MARC8_ESCAPE.search(data)
    if data.isascii():
        return UTF8 if claims_unicode and not escapes else MARC8
    if _is_utf8(data):
        return UTF8
    if escapes:
        return MARC8
    if given:
        return _code_page(given, guessed=False)
    as_utf8 = _BROKEN_UTF8.decode(data)
    broken = as_utf8.count("\ufffd")
    if sum(character > "\x7f" for character in as_utf8) - broken >= broken:
        return _BROKEN_UTF8
    return _eight_bit_encoding(data, _own_encoding(flavour), claims_unicode, hints)


def _eight_bit_encoding(data: bytes, own: Encoding, claims_unicode: bool, hints: FileHints) -> Encoding:
    """Tell the format's `own` character set from a code page."""
    high, words = data.translate(None, _ASCII_BYTES), _WORD_OF_HIGH_BYTES.findall(data)
    if 2 * sum(map(len, words)) > len(high) > 12:
        return _cyrillic_encoding(b" ".join(words))
    # One accent proves little, so a record with few follows its neighbours.
    odd = len(_ODDITY.findall(own.decode(data)))
    if not odd:
        if hints.nonsense and len(high) < 6:
            return _WESTERN
        return own if hints.accents and not claims_unicode else _in_doubt(own)
    if 3 * odd > len(high) and (odd > 1 or claims_unicode):
        return _WESTERN
    return _WESTERN if hints.nonsense else _in_doubt(own)


def _in_doubt(own: Encoding) -> Encoding:
    """Return a format's own character set, with a remark for a record that may be in some code page instead."""
    name = "MARC-8" if own is MARC8 else "ISO 5426"
    return replace(own, repair=f"read as {name}; if that is wrong, give --encoding or save it as UTF-8")


def encoder_for(data: bytes, given: str | None = None) -> Callable[[str], bytes]:
    """Return the function that encodes text to be added to this MARC 21 record."""
    encoding = encoding_of(data, Flavour.MARC21, data[9:10] == b"a", FileHints(), given)
    if encoding.decode is from_marc8:
        return to_marc8
    return lambda text: text.encode(encoding.codec, "xmlcharrefreplace")


def _cyrillic_encoding(words: bytes) -> Encoding:
    """Return the code page of some words. Greek or Hebrew would decode too, so their vowels must show them Cyrillic."""

    def has_vowels(codec: str) -> bool:
        letters = words.decode(codec, "replace").replace(" ", "")
        return sum(map(letters.count, _CYRILLIC_VOWELS)) >= _LEAST_SHARE_OF_VOWELS * len(letters)

    codec = detect_encoding(words, code_pages=list(filter(has_vowels, ("cp1251", "koi8_r"))))
    if codec not in ("cp1251", "koi8_r"):
        raise DamageError("its text is in an encoding that cannot be told; give --encoding, or export it as UTF-8")
    return _code_page(codec)


def _own_encoding(flavour: Flavour) -> Encoding:
    return ISO_5426 if flavour is Flavour.UNIMARC else MARC8


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True
