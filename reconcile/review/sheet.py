"""Makes and writes the review sheet, which has one row for each candidate, grouped by question."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from pathlib import Path

from clustering.errors import InputError, OutputError
from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.records import Concept, Kind, Record
from reconcile.decisions.authority_text import write_authority
from reconcile.decisions.storage import Decisions
from reconcile.model.mentions import MentionKey
from reconcile.model.resolution import Entity, Question, Resolution
from reconcile.review.facts import doubts, facts_of, join_a_few
from reconcile.review.judgments import is_judged, judgment_key, read_row, read_sheet
from reconcile.review.questions import open_questions
from reconcile.review.row_references import RowReference, keys_of, reference_for
from sources.files.tables import MissingColumnsError, Row, write_table
from sources.outcomes import Match

COLUMNS = (
    "question", "heading", "candidate", "judgment", "score", "reasons", "doubts",
    "dates", "candidate_dates", "titles", "candidate_titles", "details", "candidate_details",
    "kind", "records", "candidate_records", "libraries", "candidate_libraries", "record_ids", "candidate_record_ids",
    "candidate_uri", "reviewer", "note", "scope", "question_id", "local_uri", "ticket",
)  # fmt: skip
_KEYS_READ = 50
_QUESTIONS_AT_ONCE = 500

SheetRow = dict[str, str | int]


def sheet_rows(resolution: Resolution, decisions: Decisions) -> list[SheetRow]:
    """Return the rows for all the open questions."""
    return question_rows(resolution, open_questions(resolution, decisions))


def begin_sheet_rows(resolution: Resolution, decisions: Decisions, executor: Executor) -> Iterator[SheetRow]:
    """Have the workers make the rows of `sheet_rows`, and return at once. Reading the rows waits for them."""
    questions, tables = open_questions(resolution, decisions), changed(resolution, questions=())
    batches = [
        executor.submit(question_rows, tables, questions[start : start + _QUESTIONS_AT_ONCE], start + 1)
        for start in range(0, len(questions), _QUESTIONS_AT_ONCE)
    ]
    return (row for batch in batches for row in batch.result())


def question_rows(resolution: Resolution, questions: Iterable[Question], first: int = 1) -> list[SheetRow]:
    """Return a row for each candidate of these questions, which are numbered from `first`."""
    rows = []
    for number, question in enumerate(questions, first):
        entity = resolution.entities[question.entity]
        asked = "Is this heading that authority?" if question.candidates[0].match else "Are these two the same?"
        for rank, candidate in enumerate(question.candidates):
            other = candidate.match or resolution.entities[candidate.entity or 0]
            # OpenRefine makes one record of a row and those below it whose first cell is empty.
            opening = "" if rank else f"{number}. {asked}"
            reference = reference_for(resolution, question, candidate)
            rows.append(sheet_row(resolution, opening, entity, other, candidate.comparison, reference))
    return rows


def sheet_row(
    resolution: Resolution,
    question: str,
    entity: Entity,
    other: Entity | Match,
    comparison: Comparison,
    reference: RowReference,
) -> SheetRow:
    """Return the row that sets an entity beside another entity, or beside an authority."""
    described = other if isinstance(other, Entity) else other.authority
    against = doubts(comparison)
    return {
        **dict.fromkeys(COLUMNS, ""),
        **entity_cells(resolution, entity, [described.record] if described else []),
        **_candidate_cells(resolution, other, entity.record),
        "question": question,
        "question_id": reference.question,
        "ticket": reference.encode(),
        "score": comparison.score,
        "reasons": "; ".join(str(finding) for finding in comparison.findings if finding not in against),
        "doubts": "; ".join(map(str, against)),
    }


def entity_cells(resolution: Resolution, entity: Entity, beside: Sequence[Record] = ()) -> SheetRow:
    """Return the cells that describe an entity. Long lists show what is most like the records `beside`."""
    keys = keys_of(resolution, entity.members)
    cells = facts_of(entity.record, beside)._asdict()
    if isinstance(entity.record, Concept) or any(key.title for key in keys[:1]):
        cells["titles"] = join_a_few(
            f"in: {title}" for key in keys[:_KEYS_READ] if (title := _record_title(resolution, key))
        )
    return {
        "heading": entity.label,
        "kind": entity.kind.value,
        "local_uri": entity.uri,
        "records": entity.uses,
        "libraries": " | ".join(sorted({key.member for key in keys})),
        "record_ids": join_a_few(
            f"{key.member}: {key.record}" if key.member else key.record for key in keys[:_KEYS_READ]
        ),
        **cells,
    }


def _record_title(resolution: Resolution, key: MentionKey) -> str:
    """Return the title of the record that a mention is in.

    A subject, a Hub or a stub has no works of its own to show.
    """
    wanted = key.member, key.record, Kind.INSTANCE
    position = bisect_left(resolution.mentions, wanted, key=lambda mention: mention.key[:3])
    return next(
        (mention.label for mention in resolution.mentions[position : position + 1] if mention.key[:3] == wanted), ""
    )


def _candidate_cells(resolution: Resolution, candidate: Entity | Match, beside: Record) -> SheetRow:
    if isinstance(candidate, Entity):
        cells = entity_cells(resolution, candidate, [beside])
        label, uri = candidate.label, candidate.uri
    else:
        authority, uri = candidate.authority, write_authority(candidate.identifier)
        cells = {**facts_of(authority.record, [beside])._asdict()} if authority else {}
        label = authority.label if authority else uri
    prefixed = {f"candidate_{name}": cell for name, cell in cells.items() if f"candidate_{name}" in COLUMNS}
    return prefixed | {"candidate": label, "candidate_uri": uri}


def write_sheet(rows: Sequence[SheetRow], path: Path) -> None:
    """Write rows as a sheet. The columns for libraries appear only in a shared catalogue."""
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
    imported_keys = decisions.imported_keys()
    if waiting := [row.number for row in judged if _imported_key(row) not in imported_keys]:
        elsewhere = "" if decisions.name == Decisions().name else f" --decisions {decisions.name}"
        raise OutputError(
            f"{path}: {len(waiting):,} of its judgments, from row {waiting[0]}, are not in {decisions.name}. "
            f"Run `bf-reconcile review import {path}{elsewhere}` first, or move the sheet away."
        )


def _imported_key(row: Row) -> str | None:
    """Return the key that the decisions have if this row has been imported, or None if the row cannot be read."""
    if not row["ticket"]:
        return judgment_key(row)
    try:
        return read_row(row, RowReference.decode(row["ticket"])).decision.fingerprint
    except ValueError:
        return None
