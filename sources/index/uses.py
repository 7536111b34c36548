"""Finds the authorities that a library's MARC records use, so that `index update` can keep to them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from clustering.records import Agent, Concept, Heading, Identifier, Kind
from sources.base import AuthorityRecord
from sources.files.marc import MarcEntry, read_entries
from sources.formats.access_points import NameTitle, hub
from sources.index.source import IndexSource
from sources.marc_keys import HeadingField, trim
from sources.progress import Progress

_TAGS = ("240", "647", "648", "650", "651", "655", "758", *(a + b for a in "1678" for b in ("00", "10", "11", "30")))


def used_authorities(
    files: Sequence[Path], index: IndexSource, encoding: str | None, progress: Progress
) -> set[Identifier]:
    """Return the identifiers in the records' headings, those of the headings' candidates, and their successors."""
    used: set[Identifier] = set()
    sought: set[AuthorityRecord] = set()
    with progress.step("Reading the records") as advance:
        for entry in (entry for file in files for entry in read_entries(file, encoding=encoding)):
            for field, creator in _headings(entry) if isinstance(entry, MarcEntry) else ():
                used.update(field.identifiers)
                sought.update(() if field.values("0") else _parts(field, creator))
            advance(1)
    with progress.step("Finding their authorities", len(sought)) as advance:
        for record in sought:
            used.update(candidate.identifier for candidate in index.search([record])[0].candidates)
            advance(1)
    unread = list(used)
    for identifier in unread:
        held = index.record(identifier)
        successors = {*filter(None, (held.successor, *held.choices))} - used if held else set()
        used |= successors
        unread += successors
    return used


def _headings(entry: MarcEntry) -> Iterator[tuple[HeadingField, str]]:
    """Yield each heading of a record, with the name that goes before its title."""
    main_entry = ""
    for field in entry.record.get_fields(*_TAGS):
        heading = HeadingField(
            field.tag, field.indicator1, tuple((code, text.strip()) for code, text in field.subfields)
        )
        name = heading.name.label if heading.name else ""
        main_entry = name if field.tag[0] == "1" else main_entry
        yield heading, main_entry if field.tag == "240" else name


def _parts(field: HeadingField, creator: str) -> Iterator[AuthorityRecord]:
    """Yield what a heading may be linked by: its name, its title, its terms, and its whole string."""
    if field.kind and field.name:
        yield Agent(field.kind, (field.name,))
    if field.title:
        yield hub(NameTitle(creator, field.title), (), ())
    if field.tag[0] == "6":
        terms = [creator or trim(" ".join(field.values("ab"))), *field.subdivisions]
        yield Concept(Kind.SUBJECT, "", tuple(map(Heading, (terms[0], "--".join(terms)))))
        yield from (Concept(Kind.SUBJECT, "", (Heading(term, (("x", term),)),)) for term in terms[1:])
