"""Cuts a dump into parts of whole records, so that several processes can read it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pymarc import Record

from clustering.errors import InputError
from sources.base import Authority
from sources.files.rdf_text import utf8_chunks

LONGEST_RECORD = 64 << 20


class SkippedRecord(NamedTuple):
    """A record that could not be read: where it is in its file, and why."""

    place: str
    reason: str


class Repair(NamedTuple):
    """What had to be assumed to read one record, worded to follow "3 records"."""

    remark: str


ReadResult = Authority | Record | SkippedRecord | Repair
"""A MARC record follows the authority that was read from it."""
ReadResults = Iterator[ReadResult]


class DumpPart(NamedTuple):
    """Some whole records of a dump, with the number of their first line."""

    first_line: int
    text: bytes

    def lines(self) -> Iterator[tuple[int, bytes]]:
        """Return the lines that hold anything, with their numbers in the file."""
        numbered = enumerate(self.text.split(b"\n"), self.first_line)
        return ((number, line) for number, line in numbered if line and not line.isspace())


@dataclass(frozen=True, slots=True)
class Dump:
    """The reader of a layout that keeps each record on a line, or in a block of lines."""

    read_part: Callable[[DumpPart], ReadResults]
    opening: bytes = b""
    """What the first line of a block begins with."""

    def __call__(self, path: Path) -> ReadResults:
        for part in parts_of(path, self.opening):
            yield from self.read_part(part)


def parts_of(path: Path, opening: bytes = b"") -> Iterator[DumpPart]:
    """Yield a file in parts, each cut before a line that begins with `opening`."""
    line, size = 1, 0
    pending: list[bytes] = []
    for chunk in utf8_chunks(path, str(path)):
        if end := chunk.rfind(b"\n" + opening) + 1:
            part = DumpPart(line, b"".join((*pending, memoryview(chunk)[:end])))
            yield part
            line += part.text.count(b"\n")
            pending, size = [], 0
        pending.append(chunk[end:])
        size += len(pending[-1])
        if size > LONGEST_RECORD:
            raise InputError(
                f"{path}, line {line:,}: a record runs over {LONGEST_RECORD >> 20} MB. "
                "Have its line ends been lost? Download the file again."
            )
    yield DumpPart(line, b"".join(pending))


def read_or_skip(
    line: int, text: bytes, read: Callable[[bytes], Iterable[Authority | None]]
) -> list[Authority | SkippedRecord]:
    """Return the authorities in one record's text, or the reason why it is skipped."""
    try:
        return list(filter(None, read(text)))
    except (ValueError, SyntaxError, RecursionError) as error:
        return [SkippedRecord(f"line {line:,}", str(error)[:200])]
