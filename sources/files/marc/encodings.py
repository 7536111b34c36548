"""Finds a record's encoding from its bytes, since leader/09 and UNIMARC's 100 are so often wrong."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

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
_TWICE = Encoding(lambda data: data.decode().encode("latin-1").decode(), "had been encoded as UTF-8 twice")
_BROKEN_UTF8 = Encoding(lambda data: data.decode(errors="replace"))
_WESTERN = _code_page("cp1252")

_ASCII_BYTES = bytes(range(0x80))
_ENCODED_TWICE = re.compile(rb"\xc3[\x82-\x85\x88\x8e-\x91\xa2]\xc2[\x80-\xbf]")
_WORD_OF_HIGH_BYTES = re.compile(rb"[\xc0-\xff]{4,}")
_MARC8_ESCAPE = re.compile(rb"\x1b[($),\-gbps]")
# What Latin-1 turns into when it is taken for MARC-8 or ISO 5426: a byte with no meaning, a common accent on a
# letter that never bears it, half a ligature, or a capital inside a word.
_ODDITY = re.compile(
    "[\ufffdǰǩǧȟǍ-ǔǹḱḿṕẃẁẅẍḧẗẑŝĉĥĵĝḟṗḋḃ]|(?<![À-ỹ])[\u0300-\u030c\u0327\u0328\u0324\u0313]"
    "|\ufe20(?!.{1,2}\ufe21)|(?<!\ufe20.)(?<!\ufe20..)\ufe21|\ufe22(?!.\ufe23)|(?<!\x1f)[a-z][ÆĐĲŁØŒÞ]"
)
# In Russian and its neighbours, а, е, и and о are a third of all letters.
_CYRILLIC_VOWELS, _LEAST_SHARE_OF_VOWELS = "аеио", 0.25


def is_windows_text(records: Iterable[tuple[bytes, Flavour]]) -> bool:
    """Whether these records, taken together, make no sense in their format's own 8-bit character set."""
    odd = high = 0
    for data, flavour in records:
        if not _is_utf8(data) and not _MARC8_ESCAPE.search(data):
            odd += len(_ODDITY.findall(_own_encoding(flavour).decode(data)))
            high += len(data.translate(None, _ASCII_BYTES))
    return 3 * odd > high


def encoding_of(
    data: bytes, flavour: Flavour, claims_unicode: bool, windows_file: bool, given: str | None = None
) -> Encoding:
    """Return a record's encoding. `given` is the user's word for any record that is not in UTF-8."""
    escapes = _MARC8_ESCAPE.search(data)
    if data.isascii():
        return UTF8 if claims_unicode and not escapes else MARC8
    if _is_utf8(data):
        return _TWICE if _ENCODED_TWICE.search(data) and _decodes(_TWICE, data) else UTF8
    if escapes:
        return MARC8
    if given:
        return _code_page(given, guessed=False)
    as_utf8 = _BROKEN_UTF8.decode(data)
    broken = as_utf8.count("\ufffd")
    if sum(character > "\x7f" for character in as_utf8) - broken >= broken:
        return _BROKEN_UTF8
    return _eight_bit_encoding(data, _own_encoding(flavour), claims_unicode, windows_file)


def _eight_bit_encoding(data: bytes, own: Encoding, claims_unicode: bool, windows_file: bool) -> Encoding:
    """Tell the format's `own` character set from a code page."""
    high, words = data.translate(None, _ASCII_BYTES), _WORD_OF_HIGH_BYTES.findall(data)
    if 2 * sum(map(len, words)) > len(high) > 12:
        return _cyrillic_encoding(b" ".join(words))
    # One accent proves little, so a record with few follows `windows_file`, the verdict on its neighbours.
    odd = len(_ODDITY.findall(own.decode(data)))
    if not odd:
        return _WESTERN if windows_file and len(high) < 6 else own
    if 3 * odd > len(high) and (odd > 1 or claims_unicode):
        return _WESTERN
    return _WESTERN if windows_file else own


def encoder_for(data: bytes, given: str | None = None) -> Callable[[str], bytes]:
    """Return the function that encodes text to be added to this MARC 21 record."""
    encoding = encoding_of(data, Flavour.MARC21, data[9:10] == b"a", windows_file=False, given=given)
    if encoding is MARC8:
        return to_marc8
    if encoding is _TWICE:
        return lambda text: text.encode().decode("latin-1").encode()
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
    return _decodes(UTF8, data)


def _decodes(encoding: Encoding, data: bytes) -> bool:
    try:
        encoding.decode(data)
    except UnicodeError:
        return False
    return True
