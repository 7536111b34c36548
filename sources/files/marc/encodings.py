"""Finds a record's encoding from its bytes, since leader/09 and UNIMARC's 100 are so often wrong."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sources.files.marc.character_sets import from_iso_5426, from_marc8, to_marc8
from sources.files.marc.entries import DamageError
from sources.files.marc.flavours import Flavour


@dataclass(frozen=True, slots=True)
class Encoding:
    decode: Callable[[bytes], str]
    repair: str | None = None


UTF8 = Encoding(bytes.decode)
MARC8 = Encoding(from_marc8)
ISO_5426 = Encoding(from_iso_5426)
_TWICE = Encoding(lambda data: data.decode().encode("latin-1").decode(), "had been encoded as UTF-8 twice")
_BROKEN_UTF8 = Encoding(lambda data: data.decode(errors="replace"))
_WESTERN = Encoding(lambda data: data.decode("cp1252", "replace"), "read as Windows-1252 (Latin-1)")
_CYRILLIC = Encoding(lambda data: data.decode("cp1251", "replace"), "read as Windows-1251 (Cyrillic)")
_KOI8 = Encoding(lambda data: data.decode("koi8_r"), "read as KOI-8 (basic Cyrillic)")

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


def encoding_of(data: bytes, flavour: Flavour, claims_unicode: bool, windows_file: bool) -> Encoding:
    """One accent proves little, so a record with few follows `windows_file`, the verdict on its neighbours."""
    own = _own_encoding(flavour)
    escapes = _MARC8_ESCAPE.search(data)
    if data.isascii():
        return UTF8 if claims_unicode and not escapes else MARC8
    if _is_utf8(data):
        return _TWICE if _ENCODED_TWICE.search(data) and _decodes(_TWICE, data) else UTF8
    if escapes:
        return MARC8
    as_utf8 = _BROKEN_UTF8.decode(data)
    broken = as_utf8.count("\ufffd")
    if sum(character > "\x7f" for character in as_utf8) - broken >= broken:
        return _BROKEN_UTF8
    high = data.translate(None, _ASCII_BYTES)
    if 2 * sum(map(len, _WORD_OF_HIGH_BYTES.findall(data))) > len(high) > 12:
        return _cyrillic_encoding(high)
    odd = len(_ODDITY.findall(own.decode(data)))
    if not odd:
        return _WESTERN if windows_file and len(high) < 6 else own
    if 3 * odd > len(high) and (odd > 1 or claims_unicode):
        return _WESTERN
    return _WESTERN if windows_file else own


def encoder_for(data: bytes) -> Callable[[str], bytes]:
    """How to write text that is added to this MARC 21 record."""
    encoding = encoding_of(data, Flavour.MARC21, data[9:10] == b"a", windows_file=False)
    if encoding is MARC8:
        return to_marc8
    if encoding is _TWICE:
        return lambda text: text.encode().decode("latin-1").encode()
    codec = {_WESTERN: "cp1252", _CYRILLIC: "cp1251", _KOI8: "koi8_r"}.get(encoding, "utf-8")
    return lambda text: text.encode(codec, "xmlcharrefreplace")


def _cyrillic_encoding(letters: bytes) -> Encoding:
    for encoding in (_CYRILLIC, _KOI8):
        if sum(map(encoding.decode(letters).count, _CYRILLIC_VOWELS)) >= _LEAST_SHARE_OF_VOWELS * len(letters):
            return encoding
    raise DamageError("its text is in an encoding that cannot be told; export it as UTF-8")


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
