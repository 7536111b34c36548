"""The format of decisions.csv: one row for each heading on each side of a decision."""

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

VERSION = 1
COLUMNS = (
    "id", "decision", "side", "scope", "kind", "heading", "title", "member", "records", "value", "reviewer", "date",
    "note", "replaces", "sheet_row", "evidence", "unicode_copy", "format",
)  # fmt: skip
_REQUIRED = ("decision", "kind", "heading", "records")
_RECORDS_IN_A_CELL = 300
_PLAIN = "".join(character for character in map(chr, range(32, 127)) if character not in "%[]")
_SPELLINGS = {"not-this-link": "not-link", "organisation": "organization", "records": "record"}
_Word = TypeVar("_Word", bound=StrEnum)

Stored = list[tuple[Decision, list[Row]]]


def rows_of(decision: Decision) -> Iterator[dict[str, object]]:
    evidence = json.dumps(decision.evidence._asdict()) if decision.evidence else ""
    for number, side in enumerate(decision.sides, 1):
        for target in side:
            for start in range(0, len(target.records) or 1, _RECORDS_IN_A_CELL):
                records = target.records[start : start + _RECORDS_IN_A_CELL]
                row: dict[str, object] = {
                    "id": decision.id,
                    "decision": decision.verb,
                    "side": number,
                    **target._asdict(),
                    # No spreadsheet takes what is in brackets for a number.
                    "records": " ".join(f"[{quote(record, _PLAIN)}]" for record in records),
                    "value": decision.text or " ".join(map(write_authority, decision.authorities)),
                    "reviewer": decision.by.reviewer,
                    "date": decision.by.date,
                    "note": decision.by.note,
                    "replaces": " ".join(decision.replaces),
                    "sheet_row": decision.sheet_row,
                    "evidence": evidence,
                    "format": VERSION,
                }
                evidence = ""
                fragile = {column: cell for column, cell in row.items() if _in_windows_1252(str(cell)) != str(cell)}
                yield row | {"unicode_copy": json.dumps(fragile) if fragile else ""}


def read_stored(path: Path) -> Stored:
    """Each decision with the rows that state it, wherever in the file they are."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return []
    groups: dict[str | int, list[Row]] = {}
    for row in read_table(path, _REQUIRED):
        if any(cell.startswith(("<<<<<<<", ">>>>>>>")) for cell in row.cells.values()):
            raise _fault(path, row, "version control left a conflict here. Keep both sets of rows, without the marks")
        if (version := _number(row["format"] or str(VERSION))) != VERSION:
            remedy = "Upgrade bf-reconcile to read it" if version > VERSION else "Delete the row if it is no decision"
            raise _fault(path, row, f"format {row['format']} is not format {VERSION}. {remedy}")
        groups.setdefault(row["id"] or row.number, []).append(_mended(row))
    return [(_decision(rows, path), rows) for rows in groups.values()]


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return 0


def _in_windows_1252(text: str) -> str:
    return text.encode("cp1252", "replace").decode("cp1252")


def _mended(row: Row) -> Row:
    """Put back the letters that saving as Windows-1252 lost. A cell that a person rewrote stays as it is."""
    cells = dict(row.cells)
    with suppress(msgspec.DecodeError):
        for column, whole in msgspec.json.decode(row["unicode_copy"] or "{}", type=dict[str, str]).items():
            cell = row[column]
            alike = len(cell) == len(whole) and all(a == b or ord(b) > 255 for a, b in zip(cell, whole, strict=True))
            if (alike and cell == _in_windows_1252(cell)) or re.sub(r"\?+", "?", cell) == re.sub(
                r"\?+", "?", _in_windows_1252(whole)
            ):
                cells[column] = whole
    return Row(row.number, cells)


def _decision(rows: Sequence[Row], path: Path) -> Decision:
    first = rows[0]
    verb, value = _word(Verb, first, "decision", path), first["value"]
    for row in rows[1:]:
        if (_word(Verb, row, "decision", path), row["value"]) != (verb, value):
            raise _fault(path, row, f"it has the id of row {first.number}, but says something else. Make them agree")
    if not value and verb in (Verb.LINK, Verb.NOT_LINK, Verb.LABEL):
        raise _fault(path, first, f"`{verb}` needs a value. Fill it in, or delete the row")
    names_authorities = verb in (Verb.LINK, Verb.NOT_LINK, Verb.SPLIT)
    reviewer, note, date, replaces, evidence = (
        next(filter(None, (row[column] for row in rows)), "")
        for column in ("reviewer", "note", "date", "replaces", "evidence")
    )
    decision = Decision(
        verb,
        _sides(rows, verb, path),
        Signature(reviewer, note, date),
        _authorities(first, path) if names_authorities else (),
        "" if names_authorities else value,
        _evidence(evidence),
        tuple(replaces.split()),
        first["sheet_row"],
    )
    return replace(decision, id=first["id"] or decision.fingerprint)


def _sides(rows: Sequence[Row], verb: Verb, path: Path) -> tuple[Side, ...]:
    sides: list[dict[Target, set[str]]] = [{} for _ in range(verb.sides)]
    for row in rows:
        number = _number(row["side"] or "1")
        if number not in range(1, verb.sides + 1):
            raise _fault(path, row, f"`{verb}` has no side {row['side']}. Write 1{' or 2' if verb.sides > 1 else ''}")
        scope = _word(Scope, row, "scope", path) if row["scope"] else Scope.RECORD
        if not row["records"] and scope is Scope.RECORD:
            raise _fault(path, row, "it names no record. Write the 001 in [brackets], or set scope to `heading`")
        target = Target(row["member"], _word(Kind, row, "kind", path), row["heading"], row["title"], (), scope)
        records = [unquote(record) for record in re.findall(r"\[([^][]*)]", row["records"])]
        sides[int(number) - 1].setdefault(target, set()).update(records or filter(None, [row["records"]]))
    if not all(sides):
        raise _fault(path, rows[0], f"`{verb}` needs rows for side 1 and side 2, with one id. Add or delete a row")
    return tuple(
        tuple(sorted(target._replace(records=tuple(sorted(records))) for target, records in side.items()))
        for side in sides
    )


def _authorities(row: Row, path: Path) -> tuple[Identifier, ...]:
    if whole := read_authority(row["value"]) if row["value"].count("(") < 2 else None:
        return (whole,)
    found = [read_authority(text) or identify(text) for text in row["value"].split()]
    if not all(found):
        raise _fault(path, row, f"`{row['value']}` names no authority. Write its URI, LCCN or Q-id")
    return tuple(filter(None, found))


def _evidence(text: str) -> Evidence | None:
    """Evidence only serves training, so a decision stands without it."""
    try:
        return msgspec.convert(Evidence(**json.loads(text)), Evidence)
    except (ValueError, TypeError, msgspec.ValidationError):
        return None


def _word(words: type[_Word], row: Row, column: str, path: Path) -> _Word:
    word = "-".join(fold(row[column].replace("_", " ")).split())
    try:
        return words(_SPELLINGS.get(word, word))
    except ValueError:
        raise _fault(path, row, f"the {column} `{row[column]}` is unknown. Write one of: {', '.join(words)}") from None


def _fault(path: Path, row: Row, message: str) -> InputError:
    return InputError(f"{path}, row {row.number}: {message}.")
