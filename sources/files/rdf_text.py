"""Turns an RDF file of any encoding into a stream of UTF-8 that a parser can pull from."""

import codecs
import io
import re
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, BinaryIO

from clustering.errors import InputError
from sources.files.opening import open_binary

CHUNK_SIZE = 1 << 20
# pyoxigraph's buffer holds 16 MiB, of which its JSON parser can use half.
LONGEST_TERM, LONGEST_JSON_TERM = 15_000_000, 8_000_000
DEEPEST_NESTING = 200

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")


def encoding_of(head: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Every syntax opens with ASCII, so its zero bytes show the width and the order.
    for encoding in "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be":
        if re.match("..".encode(encoding).replace(b".", rb"[^\0]"), head):
            return encoding
    declared = found[1].decode() if (found := _DECLARED.match(head)) else "utf-8"
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if declared.lower().startswith(("utf", "us-ascii")):
        return "utf-8"
    try:
        b"<".decode(declared, "ignore")
    except (LookupError, UnicodeError):
        raise InputError(f"{name}, line 1: the encoding {declared} is unknown. Save the file as UTF-8.") from None
    return declared


def utf8_chunks(path: Path, name: str) -> Generator[bytes, None, None]:
    """The file unpacked and in UTF-8, without a byte-order mark."""
    with open_binary(path, name) as file:
        first = file.read(CHUNK_SIZE)
        encoding = encoding_of(first, name)
        if encoding == "utf-8":
            yield from _read_ahead(file, first)
            return
        decoder = codecs.getincrementaldecoder(encoding)()
        line = 1
        try:
            for chunk in _read_ahead(file, first):
                text = decoder.decode(chunk)
                line += text.count("\n")
                yield text.encode()
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].count(b"\n")
            raise InputError(
                f"{name}, line {line}: this is not {encoding.removesuffix('-sig').upper()} text, as the file's "
                "beginning says. Was it cut short? Export it again, as UTF-8."
            ) from None


def _read_ahead(file: BinaryIO, chunk: bytes) -> Iterator[bytes]:
    """Unpack the next chunk on another core while this one is parsed."""
    with ThreadPoolExecutor(1) as thread:
        while len(chunk) == CHUNK_SIZE:
            following = thread.submit(file.read, CHUNK_SIZE)
            yield chunk
            chunk = following.result()
    yield chunk


def too_long(place: str, limit: int = LONGEST_TERM) -> InputError:
    return InputError(
        f"{place}: a single value is longer than the limit of {limit // 1_000_000} MB, or is never closed. "
        "Close, shorten or remove it."
    )


def too_deep(place: str) -> InputError:
    return InputError(
        f"{place}: descriptions are nested more than {DEEPEST_NESTING} levels deep. Export the graph as N-Triples."
    )


class ChunkReader(io.RawIOBase):
    """Chunks as a file. It never reads ahead, so the last chunk taken is the one that its reader is in."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._chunk = io.BytesIO()

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        if data := self._chunk.read(size):
            return data
        self._chunk = io.BytesIO(next(self._chunks, b""))
        return self._chunk.read(size)

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
