"""Copies a MARC file, record by record, with the links added and the headings corrected."""

from collections import Counter
from collections.abc import Iterator, Set
from dataclasses import dataclass, field, replace
from pathlib import Path

from clustering.errors import InputError, OutputError
from clustering.records import Identifier
from reconcile.marc.record_ids import control_number
from reconcile.marc.record_table import read_rows
from reconcile.marc_tools.insertion.changes import ChangeLog
from reconcile.marc_tools.insertion.entities import FieldEntities
from reconcile.marc_tools.insertion.notes import Tally
from reconcile.marc_tools.insertion.practice import Problem, Remark, amend
from reconcile.marc_tools.insertion.updating import HeadingUpdater, HeadingWork
from reconcile.read.inputs import InputFile
from sources.files.atomic import open_for_writing
from sources.files.marc import MarcEntry, MarcFormat, Rejected, form_of, read_entries
from sources.files.marc.amending import MarcWriter, writer_like
from sources.files.marc.entries import DamageError
from sources.files.marc.flavours import Flavour, flavour_of
from sources.files.opening import plain_name, read_head
from sources.progress import Progress

REPORT_COLUMNS = ("number", "001", "problem", "tag", "heading", "authorised_form", "uri", "detail")
_FORMS = {
    ".mrc": MarcFormat.ISO2709,
    ".marc": MarcFormat.ISO2709,
    ".xml": MarcFormat.XML,
    ".marcxml": MarcFormat.XML,
    ".mrk": MarcFormat.MNEMONIC,
    ".ndjson": MarcFormat.JSON_LINES,
    ".jsonl": MarcFormat.JSON_LINES,
    ".json": MarcFormat.JSON,
}


@dataclass(slots=True)
class Insertion:
    """What was added to a file."""

    records: int = 0
    changed: set[int] = field(default_factory=set)
    """Places in the output."""
    added: Counter[str] = field(default_factory=Counter)
    """By `$0`, `$1` and `758`."""
    remarks: list[tuple[int, str, Remark]] = field(default_factory=list)
    """Each with its record's number and 001."""
    tally: Tally = field(default_factory=Tally)
    unchecked: int = 0
    """Headings whose vocabulary was not at hand."""
    used: dict[Identifier, tuple[int, str]] = field(default_factory=dict)
    """The authorities, each with the number and 001 of the first record that uses it."""
    without_001: set[int] = field(default_factory=set)

    def take_notes(self, headings: HeadingWork, place: tuple[int, str]) -> None:
        """Add what was found about the headings of the record with this number and 001."""
        for tag, note in headings.notes:
            self.tally.add(note, tag, *place)
        for identifier in headings.used:
            self.used.setdefault(identifier, place)
        self.unchecked += headings.unchecked
        if not place[1]:
            self.without_001.add(self.records)

    def report(self) -> Iterator[tuple[object, ...]]:
        """Yield the rows of the report."""
        for number, control, remark in self.remarks:
            yield (
                number,
                control,
                remark.problem,
                remark.tag,
                remark.heading,
                remark.authorised,
                remark.uri,
                remark.detail,
            )


def forms_for(source: InputFile, output: Path, encoding: str | None = None) -> tuple[MarcFormat, MarcFormat]:
    """Return the input's format and the output's, which is the same unless its name says otherwise."""
    entries = read_entries(source.path, source.name, encoding)
    if not any(isinstance(entry, MarcEntry) and flavour_of(entry.record) is Flavour.MARC21 for entry in entries):
        raise InputError(
            f"{source.name}: there is no MARC 21 record in it. For UNIMARC, use `enrich --mapping` instead."
        )
    given = form_of(read_head(source.path, source.name))
    assert given
    suffix = plain_name(output).suffix.lower()
    return given, given if suffix == plain_name(Path(source.name)).suffix.lower() else form_named(output, given)


def form_named(path: Path, default: MarcFormat) -> MarcFormat:
    """Return the format that a file's name asks for."""
    return _FORMS.get(plain_name(path).suffix.lower(), default)


@dataclass(frozen=True, slots=True)
class Amender:
    """Amends the records of one run."""

    entities: FieldEntities
    updater: HeadingUpdater | None
    """None if only identifiers are wanted."""
    log: ChangeLog | None
    encoding: str | None

    def amended(self, entry: MarcEntry, raw: bytes, work: str, writer: MarcWriter, done: Insertion) -> bytes:
        """Return a record's bytes with its links added and its headings corrected, and count that in `done`."""
        record, place = entry.record, (entry.number, control_number(entry.record))
        if flavour_of(record) is not Flavour.MARC21:
            done.remarks.append((*place, Remark(Problem.UNCHANGED, detail="it is UNIMARC")))
            return raw
        headings = self.updater.examine(entry, work) if self.updater else HeadingWork(record.fields)
        done.take_notes(headings, place)
        amendment, remarks = amend(record, headings.fields, work, self.entities, headings.in_doubt)
        done.remarks += [(*place, remark) for remark in remarks]
        if not (amendment.subfields or amendment.fields or amendment.replacements):
            return raw
        try:
            raw = writer.amend(raw, replace(amendment, encoding=self.encoding))
        except DamageError as damage:
            done.remarks.append((*place, Remark(Problem.UNCHANGED, detail=str(damage))))
            return raw
        if self.log:
            self.log.add((done.records + 1, place[1]), record.fields, amendment, headings.corrected_by)
        done.changed.add(done.records)
        done.added.update(f"${code}" for subfields in amendment.subfields.values() for code, _ in subfields)
        done.added.update(new.tag for new in amendment.fields)
        return raw


def write_linked(
    source: InputFile,
    table: Path,
    amender: Amender,
    target: Path,
    forms: tuple[MarcFormat, MarcFormat],
    progress: Progress,
) -> Insertion:
    """Copy a MARC file to `target` with its records amended. One that cannot be amended is copied as it is.

    `table` is the record table that the conversion of `source` left.
    """
    works = {row.number: row.work for row in read_rows(table) if not row.deleted}
    done = Insertion()
    writer = writer_like(forms[1], read_head(source.path, source.name) if forms[0] is forms[1] else b"")
    with open_for_writing(target) as file, progress.step("Writing MARC", len(works)) as advance:
        file.write(writer.opening)
        for entry in read_entries(source.path, source.name, amender.encoding):
            # A harvest's notice of a deletion or an error is no record.
            if not entry.raw:
                continue
            raw = entry.raw if forms[0] is forms[1] else _in_another_form(entry, writer, source.name, forms[0])
            if isinstance(entry, Rejected):
                done.remarks.append((entry.number, "", Remark(Problem.UNCHANGED, detail=entry.reason)))
            elif entry.number in works:
                raw = amender.amended(entry, raw, works[entry.number], writer, done)
                advance(1)
            file.write(writer.fit(writer.between + raw if done.records else raw))
            done.records += 1
        file.write(writer.fit(writer.closing))
    return done


def copy_records(source: Path, target: Path, form: MarcFormat, places: Set[int], encoding: str | None) -> None:
    """Copy only the records at some places of a file that `write_linked` wrote."""
    writer, between = writer_like(form, read_head(source)), b""
    with open_for_writing(target) as file:
        file.write(writer.opening)
        for place, entry in enumerate(read_entries(source, encoding=encoding)):
            if place in places:
                file.write(writer.fit(between + entry.raw))
                between = writer.between
        file.write(writer.fit(writer.closing))


def _in_another_form(entry: MarcEntry | Rejected, writer: MarcWriter, name: str, given: MarcFormat) -> bytes:
    """Return a record in the writer's format, or raise `OutputError` if that would lose it."""
    try:
        if isinstance(entry, Rejected):
            raise DamageError(entry.reason)
        return writer.serialise(entry.record)
    except DamageError as damage:
        raise OutputError(
            f"{name}, record {entry.number}: {damage}, so it would be lost in another form. "
            f"Name the output as the input is named, to keep it as {given.value}."
        ) from None
