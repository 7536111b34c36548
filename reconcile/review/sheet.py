"""The review sheet: one row for each candidate, grouped by question."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from clustering.errors import InputError, OutputError
from clustering.findings import Comparison
from clustering.records import Record
from reconcile.resolution import Entity, Question, Resolution
from reconcile.review.authority_text import write_authority
from reconcile.review.decisions import Decisions
from reconcile.review.judgments import is_judged, mark_of, read_row, read_sheet
from reconcile.review.profiles import profile
from reconcile.review.questions import open_questions
from reconcile.review.tickets import Ticket, ticket_for
from sources.files.tables import MissingColumnsError, Row, write_table
from sources.outcomes import Match

COLUMNS = (
    "question", "heading", "candidate", "judgment", "score", "reasons", "kind",
    "records", "dates", "titles", "details", "libraries",
    "candidate_uri", "candidate_records", "candidate_dates", "candidate_titles", "candidate_details",
    "candidate_libraries", "reviewer", "note", "scope", "question_id", "local_uri", "ticket",
)  # fmt: skip

SheetRow = dict[str, str | int]


def sheet_rows(resolution: Resolution, decisions: Decisions) -> list[SheetRow]:
    return question_rows(resolution, open_questions(resolution, decisions))


def question_rows(resolution: Resolution, questions: Iterable[Question]) -> list[SheetRow]:
    rows = []
    for number, question in enumerate(questions, 1):
        entity = resolution.entities[question.entity]
        heading = entity_cells(resolution, entity)
        asked = "Is this heading that authority?" if question.candidates[0].match else "Are these two the same?"
        for place, candidate in enumerate(question.candidates):
            other = candidate.match or resolution.entities[candidate.entity or 0]
            # OpenRefine makes one record of a row and those below it whose first cell is empty.
            opening = "" if place else f"{number}. {asked}"
            ticket = ticket_for(resolution, question, candidate)
            rows.append(sheet_row(opening, heading, candidate_cells(resolution, other), candidate.comparison, ticket))
    return rows


def sheet_row(
    question: str, heading: SheetRow, candidate: SheetRow, comparison: Comparison, ticket: Ticket
) -> SheetRow:
    asked: SheetRow = {"question": question, "question_id": ticket.question, "ticket": ticket.encode()}
    found: SheetRow = {"score": comparison.score, "reasons": comparison.reasons}
    return dict.fromkeys(COLUMNS, "") | asked | heading | candidate | found


def entity_cells(resolution: Resolution, entity: Entity) -> SheetRow:
    libraries = {key.member for member in entity.members for key in resolution.mentions[member].keys}
    return {
        "heading": entity.label,
        "kind": entity.kind.value,
        "local_uri": entity.uri,
        "records": entity.uses,
        "libraries": " | ".join(sorted(libraries)),
        **profile(entity.record)._asdict(),
    }


def candidate_cells(resolution: Resolution, candidate: Entity | Match) -> SheetRow:
    if isinstance(candidate, Entity):
        cells = entity_cells(resolution, candidate)
        return {
            "candidate": candidate.label,
            "candidate_uri": candidate.uri,
            "candidate_records": candidate.uses,
            "candidate_libraries": cells["libraries"],
            **_candidate_profile(candidate.record),
        }
    uri = write_authority(candidate.identifier)
    if not candidate.authority:
        return {"candidate": uri, "candidate_uri": uri}
    return {
        "candidate": candidate.authority.label,
        "candidate_uri": uri,
        **_candidate_profile(candidate.authority.record),
    }


def _candidate_profile(record: Record) -> SheetRow:
    return {f"candidate_{name}": text for name, text in profile(record)._asdict().items()}


def write_sheet(rows: Sequence[SheetRow], path: Path) -> None:
    """The columns for libraries appear only in a catalogue."""
    shared = any(row["libraries"] for row in rows)
    write_table(path, [column for column in COLUMNS if shared or not column.endswith("libraries")], rows)


def refuse_unimported(path: Path, decisions: Decisions) -> None:
    """Raise an error if writing a sheet here would destroy a reviewer's work."""
    if not path.is_file() or not path.stat().st_size:
        return
    try:
        judged = [row for row in read_sheet(path) if is_judged(row)]
    except MissingColumnsError:
        raise OutputError(
            f"{path}: this file is not a review sheet, or has lost its question_id or judgment column, "
            "so it is not overwritten. Move it away, or give the sheet another name."
        ) from None
    except InputError as error:
        raise OutputError(
            f"{error} It may hold judgments, so it is not overwritten: mend it or move it away."
        ) from None
    said = {name for decision in decisions.stored for name in (decision.id, decision.fingerprint, decision.sheet_row)}
    if waiting := [row.number for row in judged if _decides(row) not in said]:
        raise OutputError(
            f"{path}: {len(waiting):,} of its judgments, from row {waiting[0]}, are not in {decisions.name}. "
            f"Run `bf-reconcile review import {path}` first, or move the sheet away."
        )


def _decides(row: Row) -> str | None:
    if not row["ticket"]:
        return mark_of(row)
    try:
        return read_row(row, Ticket.decode(row["ticket"])).decision.fingerprint
    except ValueError:
        return None
