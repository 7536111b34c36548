"""Copies a MARC file, record by record, with the links added."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from clustering.errors import InputError, OutputError
from reconcile.marc.record_ids import control_number
from reconcile.marc.record_table import read_rows
from reconcile.marc_tools.insertion.entities import FieldEntities
from reconcile.marc_tools.insertion.practice import Problem, Remark, amend
from reconcile.model.resolution import Resolution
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
    return given, given if suffix == plain_name(Path(source.name)).suffix.lower() else _FORMS.get(suffix, given)


def write_linked(
    source: InputFile,
    table: Path,
    resolution: Resolution,
    target: Path,
    forms: tuple[MarcFormat, MarcFormat],
    progress: Progress,
    encoding: str | None = None,
) -> Insertion:
    """Copy a MARC file to `target` with the links added. A record that cannot be amended is copied as it is.

    `table` is the record table that the conversion of `source` left.
    """
    works = {row.number: row.work for row in read_rows(table) if not row.deleted}
    entities, done = FieldEntities(resolution), Insertion()
    writer = writer_like(forms[1], read_head(source.path, source.name) if forms[0] is forms[1] else b"")
    with open_for_writing(target) as file, progress.step("Writing MARC", len(works)) as advance:
        file.write(writer.opening)
        for entry in read_entries(source.path, source.name, encoding):
            # A harvest's notice of a deletion or an error is no record.
            if not entry.raw:
                continue
            raw = entry.raw if forms[0] is forms[1] else _in_another_form(entry, writer, source.name, forms[0])
            if isinstance(entry, Rejected):
                done.remarks.append((entry.number, "", Remark(Problem.UNCHANGED, detail=entry.reason)))
            elif entry.number in works:
                raw = _amended(entry, raw, works[entry.number], entities, writer, done, encoding)
                advance(1)
            file.write(writer.fit(writer.between + raw if done.records else raw))
            done.records += 1
        file.write(writer.fit(writer.closing))
    return done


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


def _amended(
    entry: MarcEntry,
    raw: bytes,
    work: str,
    entities: FieldEntities,
    writer: MarcWriter,
    done: Insertion,
    encoding: str | None,
) -> bytes:
    """Return a record's bytes with its links added, and count them in `done`."""
    place = entry.number, control_number(entry.record)
    if flavour_of(entry.record) is not Flavour.MARC21:
        done.remarks.append((*place, Remark(Problem.UNCHANGED, detail="it is UNIMARC")))
        return raw
    amendment, remarks = amend(entry.record, work, entities)
    done.remarks += [(*place, remark) for remark in remarks]
    if not amendment.subfields and not amendment.fields:
        return raw
    try:
        raw = writer.amend(raw, replace(amendment, encoding=encoding))
    except DamageError as damage:
        done.remarks.append((*place, Remark(Problem.UNCHANGED, detail=str(damage))))
        return raw
    done.changed.add(done.records)
    done.added.update(f"${code}" for subfields in amendment.subfields.values() for code, _ in subfields)
    done.added.update(new.tag for new in amendment.fields)
    return raw
