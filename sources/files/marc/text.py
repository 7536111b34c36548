"""Opens the text forms of MARC in the encoding that their first bytes show."""

import codecs
import io
from typing import BinaryIO, TextIO


def encoding_by_mark(head: bytes) -> str:
    return "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"


def open_text(file: BinaryIO) -> TextIO:
    """Bytes that are not UTF-8 survive as surrogates, so that `original_bytes` can have them back."""
    encoding = encoding_by_mark(file.read(2))
    file.seek(0)
    return io.TextIOWrapper(file, encoding, errors="replace" if encoding == "utf-16" else "surrogateescape")


def original_bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def repaired(text: str) -> str:
    """Text that is not UTF-8 was saved by a Windows editor."""
    try:
        return original_bytes(text).decode()
    except UnicodeDecodeError:
        return original_bytes(text).decode("cp1252", "replace")
