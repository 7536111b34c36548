"""Reads and writes the rows of `decisions.csv`, which has one for each heading on each side of a decision."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TypeVar
from urllib.parse import quote, unquote

import msgspec

from clustering.errors import InputError
from clustering.learning.evidence import Evidence
from clustering.records import Identifier, Kind
from clustering.text.folding import fold
from reconcile.decisions.authority_text import read_authority, write_authority
from reconcile.decisions.decision import Decision, Scope, Side, Signature, Target, Verb
from sources.files.tables import Row, read_table
from sources.identifiers import identify

VERSION = 2
"""Only a decision about Opuses needs it. Any other row is written as format 1, which every release reads."""
EVIDENCE_VERSION = 2
"""Of the JSON in the column `evidence`. A cell that states none is version 1, which names findings by sentence."""
COLUMNS = (
    "id", "decision", "side", "scope", "kind", "heading", "title", "member", "records", "value", "reviewer", "date",
    "note", "replaces", "sheet_row", "evidence", "unicode_copy", "format",
)  # fmt: skip
_REQUIRED = ("decision", "kind", "heading", "records")
_RECORDS_IN_A_CELL = 300
_UNESCAPED = "".join(character for character in map(chr, range(32, 127)) if character not in "%[]")
_SPELLINGS = {"not-this-link": "not-link", "organisation": "organization", "records": "record"}
_Choice = TypeVar("_Choice", bound=StrEnum)

Stored = list[tuple[Decision, list[Row]]]
"""Each decision with the rows that state it, wherever in the file they are."""


def rows_of(decision: Decision) -> Iterator[dict[str, object]]:
    """Yield the rows that state a decision. Only the first holds its evidence."""
    evidence = _write_evidence(decision.evidence)
    for number, side in enumerate(decision.sides, 1):
        for target in side:
            for records in _record_cells(target.records):
                row: dict[str, object] = {
                    "id": decision.id,
                    "decision": decision.verb,
                    "side": number,
                    **target._asdict(),
                    "records": records,
                    "value": decision.text or " ".join(map(write_authority, decision.authorities)),
                    "reviewer": decision.by.reviewer,
                    "date": decision.by.date,
                    "note": decision.by.note,
                    "replaces": " ".join(decision.replaces),
                    "sheet_row": decision.sheet_row,
                    "evidence": evidence,
                    "format": VERSION if decision.verb.is_about_opuses else 1,
                }
                evidence = ""
                yield row | {"unicode_copy": _unicode_copy(row)}


def _record_cells(records: Sequence[str]) -> Iterator[str]:
    """Yield the record ids in as many cells as a spreadsheet needs, and at least one."""
    for start in range(0, len(records) or 1, _RECORDS_IN_A_CELL):
        # No spreadsheet takes what is in brackets for a number.
        yield " ".join(f"[{quote(record, _UNESCAPED)}]" for record in records[start : start + _RECORDS_IN_A_CELL])


def _write_evidence(evidence: Evidence | None) -> str:
    return json.dumps({"version": EVIDENCE_VERSION, **evidence._asdict()}) if evidence else ""


def _unicode_copy(row: dict[str, object]) -> str:
    """Return, as ASCII JSON, the cells that would lose letters if the file were saved as Windows-1252."""
    at_risk = {column: cell for column, cell in row.items() if _in_windows_1252(str(cell)) != str(cell)}
    return json.dumps(at_risk) if at_risk else ""


def read_stored(path: Path) -> Stored:
    """Read the decisions in a file, with their rows. An absent or empty file holds none."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return []
    rows_by_id: dict[str | int, list[Row]] = {}
    for row in read_table(path, _REQUIRED):
        _check_row(row, path)
        rows_by_id.setdefault(row["id"] or row.number, []).append(_with_letters_restored(row))
    return [(_read_decision(rows, path), rows) for rows in rows_by_id.values()]


def _check_row(row: Row, path: Path) -> None:
    """Raise an error for a merge conflict, or for a row in another format."""
    if any(cell.startswith(("<<<<<<<", ">>>>>>>")) for cell in row.cells.values()):
        raise _row_error(path, row, "version control left a conflict here. Keep both sets of rows, without the marks")
    version = _number(row["format"] or str(VERSION))
    if version not in (1, VERSION):
        remedy = "Upgrade bf-reconcile to read it" if version > VERSION else "Delete the row if it is no decision"
        raise _row_error(path, row, f"format {row['format']} is not format 1 or {VERSION}. {remedy}")


def _number(cell: str) -> float:
    """Read a number as any spreadsheet may have rewritten it, such as `1,0`. Other text gives 0."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return 0


def _in_windows_1252(text: str) -> str:
    return text.encode("cp1252", "replace").decode("cp1252")


def _with_letters_restored(row: Row) -> Row:
    """Put back the letters that saving as Windows-1252 lost. A cell that a person rewrote stays as it is."""
    cells = dict(row.cells)
    with suppress(msgspec.DecodeError):
        for column, original in msgspec.json.decode(row["unicode_copy"] or "{}", type=dict[str, str]).items():
            if _is_lossy_copy(row[column], original):
                cells[column] = original
    return Row(row.number, cells)


def _is_lossy_copy(cell: str, original: str) -> bool:
    """Return whether a cell is the original with other letters, or question marks, for those beyond Windows-1252."""
    if re.sub(r"\?+", "?", cell) == re.sub(r"\?+", "?", _in_windows_1252(original)):
        return True
    if len(cell) != len(original) or cell != _in_windows_1252(cell):
        return False
    return all(saved == letter or ord(letter) > 255 for saved, letter in zip(cell, original, strict=True))


def _read_decision(rows: Sequence[Row], path: Path) -> Decision:
    first = rows[0]
    verb, value = _read_choice(Verb, first, "decision", path), first["value"]
    for row in rows[1:]:
        if (_read_choice(Verb, row, "decision", path), row["value"]) != (verb, value):
            raise _row_error(
                path, row, f"it has the id of row {first.number}, but says something else. Make them agree"
            )
    if not value and verb.plain in (Verb.LINK, Verb.NOT_LINK, Verb.LABEL):
        raise _row_error(path, first, f"`{verb}` needs a value. Fill it in, or delete the row")
    names_authorities = verb in (Verb.LINK, Verb.NOT_LINK, Verb.SPLIT)
    decision = Decision(
        verb=verb,
        sides=_read_sides(rows, verb, path),
        by=Signature(_first_filled(rows, "reviewer"), _first_filled(rows, "note"), _first_filled(rows, "date")),
        authorities=_read_authorities(first, path) if names_authorities else (),
        text="" if names_authorities else value,
        evidence=_read_evidence(_first_filled(rows, "evidence")),
        replaces=tuple(_first_filled(rows, "replaces").split()),
        sheet_row=first["sheet_row"],
    )
    # To say that a Work is the same as a Hub is to put it into that Hub's Opus.
    kinds = {frozenset(target.kind for target in side) for side in decision.sides}
    joins_opus = verb is Verb.SAME and kinds == {frozenset([Kind.WORK]), frozenset([Kind.HUB])}
    return replace(decision, id=first["id"] or decision.fingerprint, verb=Verb.SAME_OPUS if joins_opus else verb)


def _first_filled(rows: Sequence[Row], column: str) -> str:
    return next((row[column] for row in rows if row[column]), "")


def _read_sides(rows: Sequence[Row], verb: Verb, path: Path) -> tuple[Side, ...]:
    sides: list[dict[Target, set[str]]] = [{} for _ in range(verb.sides)]
    for row in rows:
        number = _number(row["side"] or "1")
        if number not in range(1, verb.sides + 1):
            allowed = "1 or 2" if verb.sides > 1 else "1"
            raise _row_error(path, row, f"`{verb}` has no side {row['side']}. Write {allowed}")
        sides[int(number) - 1].setdefault(_read_heading(row, path), set()).update(_read_records(row["records"]))
    if not all(sides):
        raise _row_error(path, rows[0], f"`{verb}` needs rows for side 1 and side 2, with one id. Add or delete a row")
    return tuple(
        tuple(sorted(target._replace(records=tuple(sorted(records))) for target, records in side.items()))
        for side in sides
    )


def _read_heading(row: Row, path: Path) -> Target:
    """Return the heading that a row names, as yet without its records."""
    scope = _read_choice(Scope, row, "scope", path) if row["scope"] else Scope.RECORD
    if not row["records"] and scope is Scope.RECORD:
        raise _row_error(path, row, "it names no record. Write the 001 in [brackets], or set scope to `heading`")
    return Target(row["member"], _read_choice(Kind, row, "kind", path), row["heading"], row["title"], (), scope)


def _read_records(cell: str) -> list[str]:
    """Return the record ids in a cell. One that was typed in may lack its brackets."""
    bracketed = [unquote(record) for record in re.findall(r"\[([^][]*)]", cell)]
    return bracketed or ([cell] if cell else [])


def _read_authorities(row: Row, path: Path) -> tuple[Identifier, ...]:
    """Return the authorities in a row's value: one, which may hold spaces, or several parted by spaces."""
    value = row["value"]
    if value.count("(") < 2 and (only := read_authority(value)):
        return (only,)
    authorities = [read_authority(text) or identify(text) for text in value.split()]
    if not all(authorities):
        raise _row_error(path, row, f"`{value}` names no authority. Write its URI, LCCN or Q-id")
    return tuple(filter(None, authorities))


def _read_evidence(cell: str) -> Evidence | None:
    """Return the evidence in a cell, or None if it cannot be read. Only training needs it, so the decision stands."""
    try:
        fields = {**json.loads(cell)}
        version = fields.pop("version", 1)
        # msgspec checks the fields of a plain tuple, but would take an `Evidence` on trust.
        evidence = msgspec.convert(tuple(Evidence(**fields)), Evidence)
    except (ValueError, TypeError, msgspec.ValidationError):
        return None
    if version == 1:
        return evidence.from_version_1()
    return evidence if version == EVIDENCE_VERSION else None


def _read_choice(choices: type[_Choice], row: Row, column: str, path: Path) -> _Choice:
    """Return the member of an enumeration that a cell names, in any case or usual spelling."""
    word = "-".join(fold(row[column].replace("_", " ")).split())
    try:
        return choices(_SPELLINGS.get(word, word))
    except ValueError:
        raise _row_error(
            path, row, f"the {column} `{row[column]}` is unknown. Write one of: {', '.join(choices)}"
        ) from None


def _row_error(path: Path, row: Row, message: str) -> InputError:
    return InputError(f"{path}, row {row.number}: {message}.")
