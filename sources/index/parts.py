"""Cuts a dump into parts of whole records, which can be read apart and so on several cores."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from clustering.errors import InputError
from sources.base import Authority
from sources.files.rdf_text import utf8_chunks

LONGEST_RECORD = 64 << 20


class Skipped(NamedTuple):
    place: str
    reason: str


Reading = Iterator[Authority | Skipped]


class DumpPart(NamedTuple):
    first_line: int
    text: bytes

    def lines(self) -> Iterator[tuple[int, bytes]]:
        """The lines that hold anything, with their numbers in the file."""
        numbered = enumerate(self.text.split(b"\n"), self.first_line)
        return ((number, line) for number, line in numbered if line and not line.isspace())


@dataclass(frozen=True, slots=True)
class Dump:
    """A layout that keeps each record on a line, or in a block of lines."""

    read_part: Callable[[DumpPart], Reading]
    opening: bytes = b""
    """What the first line of a block begins with."""

    def __call__(self, path: Path) -> Reading:
        for part in parts_of(path, self.opening):
            yield from self.read_part(part)


def parts_of(path: Path, opening: bytes = b"") -> Iterator[DumpPart]:
    line, size = 1, 0
    held: list[bytes] = []
    for chunk in utf8_chunks(path, str(path)):
        if end := chunk.rfind(b"\n" + opening) + 1:
            part = DumpPart(line, b"".join((*held, memoryview(chunk)[:end])))
            yield part
            line += part.text.count(b"\n")
            held, size = [], 0
        held.append(chunk[end:])
        if (size := size + len(held[-1])) > LONGEST_RECORD:
            raise InputError(
                f"{path}, line {line:,}: a record runs over {LONGEST_RECORD >> 20} MB. "
                "Have its line ends been lost? Download the file again."
            )
    yield DumpPart(line, b"".join(held))


def attempt(line: int, text: bytes, read: Callable[[bytes], Iterable[Authority | None]]) -> list[Authority | Skipped]:
    """Read one record, or say why it is skipped."""
    try:
        return list(filter(None, read(text)))
    except (ValueError, SyntaxError, RecursionError) as error:
        return [Skipped(f"line {line:,}", str(error)[:200])]
