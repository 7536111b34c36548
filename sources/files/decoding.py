"""Turns bytes into text. Every reader finds its encoding here, with charset-normalizer, and repairs text with ftfy."""

import codecs
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO, NamedTuple, TextIO

from clustering.errors import InputError, UsageError

# With more code pages to choose from, the library misreads Western names: one in eight with Windows-1250.
CODE_PAGES = {
    "cp1252": "Windows-1252 (Latin-1)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "koi8_r": "KOI-8 (basic Cyrillic)",
}
"""The 8-bit encodings that are guessed, the likeliest first."""
UNREADABLE = "with characters that cannot be read, shown as \ufffd; if the encoding is wrong, give --encoding"
REPAIRED = "with UTF-8 that another program had read in the wrong encoding, now repaired; no --encoding is needed"
_UNICODE = ["utf_8", "utf_16", "utf_32"]
_UNICODE_WITHOUT_MARK = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
_TIE = 0.15
"""Readings whose charset-normalizer "chaos" scores are this close are equally good. On a few names they are noisy."""
# A sample ends before four bytes that, in UTF-8, UTF-16 and UTF-32 alike, cannot be the rest of a character.
_WHOLE_CHARACTERS = re.compile(rb"(?:.{4})*(?=[\0-\x7f]{4})", re.DOTALL)
_SAMPLE = 1 << 16
# MARC puts these controls around an article that is not filed on. ftfy would take them for letters of Windows-1252.
_NON_FILING_MARK = re.compile("(?<![\x80-\xff])\xc2?([\x88\x89\x98\x9c])")


class EncodingGuess(UserWarning):
    """A file's encoding had to be guessed, or its text repaired."""


class Decoded(NamedTuple):
    """Some text, and how it was decoded."""

    text: str
    guess: str = ""
    """The code page that had to be guessed, if one was."""

    @property
    def remarks(self) -> tuple[str, ...]:
        """What to tell the user about a record that has this text."""
        remarks = [guess_remark(self.guess)] if self.guess else []
        return (*remarks, UNREADABLE) if "\ufffd" in self.text else tuple(remarks)


def detect_encoding(data: bytes, given: str | None = None, code_pages: Sequence[str] = ()) -> str | None:
    """Return the encoding of some text, or None if none fits.

    It is a form of Unicode if the text is valid as that; else the `given` one; else the best of the `code_pages`.
    """
    # Some encodings, such as ISO-2022-JP, use only the bytes of ASCII.
    if given and data.isascii():
        return given
    # Only UTF-16 and UTF-32 put a zero byte so early.
    if 0 not in data[:4] and data.decode(errors="ignore").encode() == data:
        return "utf_8"
    from charset_normalizer import from_bytes

    candidates = _UNICODE + (_UNICODE_WITHOUT_MARK if 0 in data[:4] else [] if given else list(code_pages))
    matches = from_bytes(data, cp_isolation=candidates, threshold=99, preemptive_behaviour=False, enable_fallback=False)
    disorder = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    least = min(disorder.values(), default=0)
    return next((name for name in candidates if disorder.get(name, 99) <= least + _TIE), given)


def encoding_of_stream(head: bytes, given: str | None = None) -> str:
    """Return the encoding of a file that must be in Unicode, or in the `given` encoding, from its first bytes."""
    whole = _WHOLE_CHARACTERS.match(head[:_SAMPLE])
    encoding = detect_encoding(whole[0] if whole and whole[0] else head[:_SAMPLE], given) or "utf_8"
    return "utf_8_sig" if encoding == "utf_8" and head.startswith(codecs.BOM_UTF8) else encoding


def decode(data: bytes, given: str | None = None) -> Decoded:
    """Return the text of a whole file or record. Raise `UnicodeError` if it is damaged UTF-16 or UTF-32.

    A file that two programs have written to can hold lines of UTF-8 among lines in a code page.
    """
    if not given and data.isascii() and 0 not in data[:4]:
        return Decoded(data.decode())
    if encoding := detect_encoding(data, given):
        return Decoded(data.decode(encoding, "replace").removeprefix("\ufeff"))
    if 0 in data[:4]:
        raise UnicodeError("its text is damaged")
    lines = data.splitlines(keepends=True)
    not_utf8 = dict.fromkeys(line for line in lines if not line.isascii() and detect_encoding(line) != "utf_8")
    guess = detect_encoding(b"".join(not_utf8), code_pages=list(CODE_PAGES)) or "cp1252"
    return Decoded("".join(line.decode(guess if line in not_utf8 else "utf_8", "replace") for line in lines), guess)


def decode_file(data: bytes, name: object, given: str | None = None) -> str:
    """Return the text of a file, with an `EncodingGuess` warning if its encoding had to be guessed."""
    try:
        text, guess = decode(data, given)
    except UnicodeError:
        raise InputError(f"{name}: the text is damaged or cut short. Save it again, as UTF-8.") from None
    if guess:
        warnings.warn(f"{name}: {guess_remark(guess)}.", EncodingGuess, stacklevel=2)
    if given and "\ufffd" in text and "\ufffd".encode() not in data:
        raise InputError(f"{name}: this is not {given} text. Give another --encoding, or save it as UTF-8.")
    return text


def repair_text(text: str) -> str:
    """Return text as it was before some program took its UTF-8 for another encoding.

    >>> repair_text("DvoÅ™Ã¡k"), repair_text("SÃO PAULO")
    ('Dvořák', 'SÃO PAULO')
    """
    if text.isascii():
        return text
    from ftfy import fix_encoding

    pieces = _NON_FILING_MARK.split(text)
    pieces[::2] = [fix_encoding(piece, fix_c1_controls=False) for piece in pieces[::2]]
    return "".join(pieces)


def guess_remark(code_page: str) -> str:
    """Return the words that tell the user of a guess."""
    return f"read as {CODE_PAGES[code_page]}; if that is wrong, give --encoding or save it as UTF-8"


def open_lines(file: BinaryIO) -> TextIO:
    """Open a file whose records are each decoded apart. Bytes that are not Unicode survive, for `original_bytes`."""
    encoding = encoding_of_stream(file.read(_SAMPLE))
    file.seek(0)
    return io.TextIOWrapper(file, encoding, errors="surrogateescape" if encoding.startswith("utf_8") else "replace")


def original_bytes(text: str) -> bytes:
    """Return what `open_lines` read, in UTF-8 or else as the file had it."""
    return text.encode(errors="surrogateescape")


def as_utf8(chunks: Iterable[bytes], encoding: str, name: str) -> Iterator[bytes]:
    """Yield a stream in UTF-8. One that is so already passes unchecked, since its parser checks it."""
    if encoding == "utf_8":
        yield from chunks
        return
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text.encode()
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object[: error.start].count(b"\n")
        shown = encoding.removesuffix("_sig").upper().replace("_", "-")
        raise InputError(
            f"{name}, line {line}: this is not {shown} text. Was it cut short? Export it again, as UTF-8."
        ) from None


def is_text_encoding(name: str) -> bool:
    """Return whether Python knows an encoding of text by this name."""
    try:
        b"<".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return True


def require_encoding(name: str | None) -> str | None:
    """Return the value of `--encoding`, or raise `UsageError` if it names no encoding."""
    if name is not None and not is_text_encoding(name):
        raise UsageError(f"--encoding {name}: there is no such encoding. Give a name such as cp1250 or iso-8859-7.")
    return name
