"""Streams an RDF or XML file as UTF-8, in chunks that a parser can pull from, and states the limits on its size."""

import io
import re
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, BinaryIO

from clustering.errors import InputError
from sources.files.decoding import as_utf8, encoding_of_stream, is_text_encoding
from sources.files.opening import open_binary

CHUNK_SIZE = 1 << 20
# pyoxigraph's buffer holds 16 MiB, of which its JSON parser can use half.
LONGEST_TERM, LONGEST_JSON_TERM = 15_000_000, 8_000_000
DEEPEST_NESTING = 200

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")


def encoding_of(head: bytes, name: str, given: str | None = None) -> str:
    """Return the encoding of a file from its first bytes. The user's word goes before an XML declaration's."""
    declared = match[1].decode() if (match := _DECLARED.match(head)) else "utf-8"
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if given or declared.lower().startswith(("utf", "us-ascii")):
        return encoding_of_stream(head, given)
    if not is_text_encoding(declared):
        raise InputError(f"{name}, line 1: the encoding {declared} is unknown. Save the file as UTF-8.")
    return encoding_of_stream(head, declared)


def utf8_chunks(path: Path, name: str, encoding: str | None = None) -> Generator[bytes, None, None]:
    """Yield a file unpacked and in UTF-8, without a byte-order mark."""
    with open_binary(path, name) as file:
        yield from utf8_chunks_of(file, name, encoding)


def utf8_chunks_of(file: BinaryIO, name: str, encoding: str | None = None) -> Iterator[bytes]:
    """Return the chunks of an open file in UTF-8, without a byte-order mark."""
    first = file.read(CHUNK_SIZE)
    return as_utf8(_read_ahead(file, first), encoding_of(first, name, encoding), name)


def _read_ahead(file: BinaryIO, chunk: bytes) -> Iterator[bytes]:
    """Unpack the next chunk on another core while this one is parsed."""
    with ThreadPoolExecutor(1) as thread:
        while len(chunk) == CHUNK_SIZE:
            following = thread.submit(file.read, CHUNK_SIZE)
            yield chunk
            chunk = following.result()
    yield chunk


def too_long(place: str, limit: int = LONGEST_TERM) -> InputError:
    """Return the error for a value past the limit of length."""
    return InputError(
        f"{place}: a single value is longer than the limit of {limit // 1_000_000} MB, or is never closed. "
        "Close, shorten or remove it."
    )


def too_deep(place: str) -> InputError:
    """Return the error for nesting past the limit."""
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
