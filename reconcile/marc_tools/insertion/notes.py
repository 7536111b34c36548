"""Collects what the reports say: a row for each distinct heading, with how often it occurs and where."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

_EXAMPLES = 5


class Listing(StrEnum):
    """The reports, by the names of their files."""

    CHANGED = "changed"
    HELD = "not-changed"
    SPLIT = "split"
    WRONG = "wrong-tag-or-thesaurus"
    PARTLY = "partly-matched"
    UNMATCHED = "unmatched"
    NACO = "naco"


class Note(NamedTuple):
    """One thing to report about a heading."""

    listing: Listing
    heading: str
    detail: str = ""
    authorised: str = ""
    """Several choices are parted by ` | `, as their URIs are."""
    uri: str = ""


@dataclass(slots=True)
class Uses:
    """Where a heading occurs."""

    tags: set[str] = field(default_factory=set)
    records: int = 0
    examples: list[str] = field(default_factory=list)
    """The 001s of the first few records."""
    last_record: int = 0


class Tally(dict[Note, Uses]):
    """The uses of each note."""

    def add(self, note: Note, tag: str, number: int, control_number: str) -> None:
        """Count a note on a field. The fields of one record must be added together."""
        uses = self.setdefault(note, Uses())
        uses.tags.add(tag)
        if uses.last_record != number:
            uses.records, uses.last_record = uses.records + 1, number
            if len(uses.examples) < _EXAMPLES:
                uses.examples.append(control_number or f"(record {number})")

    def of(self, listing: Listing) -> list[tuple[Note, Uses]]:
        """Return one report's rows, the most used heading first."""
        rows = [(note, uses) for note, uses in self.items() if note.listing is listing]
        return sorted(rows, key=lambda row: (-row[1].records, row[0]))
