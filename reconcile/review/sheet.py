"""Makes and writes the review sheet, which has one row for each candidate, grouped by question."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path

from clustering.errors import InputError, OutputError
from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.records import Concept, Kind, Record
from reconcile.decisions.authority_text import write_authority
from reconcile.decisions.storage import Decisions
from reconcile.model.mentions import MentionKey
from reconcile.model.resolution import Candidate, Entity, Question, Resolution
from reconcile.review.display import label_of
from reconcile.review.facts import doubts, facts_of, join_a_few
from reconcile.review.imported import rows_not_imported
from reconcile.review.judgments import is_judged, read_sheet
from reconcile.review.questions import ReviewQuestion, review_questions
from reconcile.review.row_references import RowReference, keys_of, reference_for
from reconcile.review.sorting import lay_out
from sources.files.tables import MissingColumnsError, write_table
from sources.outcomes import Match

COLUMNS = (
    "question", "heading", "candidate", "judgment", "score", "doubts", "reasons", "alike",
    "dates", "candidate_dates", "titles", "candidate_titles", "details", "candidate_details",
    "kind", "records", "candidate_records", "libraries", "candidate_libraries", "record_ids", "candidate_record_ids",
    "record_url", "candidate_record_url", "candidate_uri", "reviewer", "note", "scope", "question_id", "local_uri",
    "ticket",
)  # fmt: skip
_KEYS_READ = 50
_QUESTIONS_AT_ONCE = 500

SheetRow = dict[str, str | int]
RecordUrls = Mapping[str, Callable[[str], str]]
"""For each member of a catalogue, a function from a record's 001 to its address there, which may be empty."""


def sheet_rows(resolution: Resolution, decisions: Decisions) -> list[SheetRow]:
    """Return the rows for all the open questions."""
    return question_rows(resolution, review_questions(resolution, decisions))


def begin_sheet_rows(
    resolution: Resolution, questions: Sequence[ReviewQuestion], executor: Executor, urls: RecordUrls | None = None
) -> Iterator[SheetRow]:
    """Have the workers make the rows of `question_rows`, and return at once. Reading the rows waits for them."""
    batches = [
        executor.submit(question_rows, resolution, questions[start : start + _QUESTIONS_AT_ONCE], start + 1, urls)
        for start in range(0, len(questions), _QUESTIONS_AT_ONCE)
    ]
    return (row for batch in batches for row in batch.result())


def question_rows(
    resolution: Resolution, questions: Iterable[ReviewQuestion], first: int = 1, urls: RecordUrls | None = None
) -> list[SheetRow]:
    """Return a row for each candidate of these questions, which are numbered from `first`."""
    rows = []
    for number, question in enumerate(questions, first):
        for rank, (part, candidate) in enumerate(_offers(resolution, question)):
            entity = resolution.entities[part.entity]
            other = candidate.match or resolution.entities[candidate.entity or 0]
            # OpenRefine makes one record of a row and those below it whose first cell is empty.
            opening = "" if rank else f"{number}. {_wording(question)}"
            reference = reference_for(resolution, part, candidate, question.id)
            row = sheet_row(resolution, opening, entity, other, candidate.comparison, reference)
            row["alike"] = question.difference and f"{question.alike:,} alike. {question.difference}"
            rows.append(row | dict(_url_cells(reference, urls or {})))
    return rows


def _wording(question: ReviewQuestion) -> str:
    if question.is_about_links:
        return "Is this heading that authority?"
    if question.is_sorting:
        return "Which of these are the same? Answer yes or no, or give one number to the rows whose headings are one."
    return "Are these two versions of one creation?" if question.parts[0].opus else "Are these two the same?"


def _offers(resolution: Resolution, question: ReviewQuestion) -> Iterator[tuple[Question, Candidate]]:
    """Yield what each row of a question sets side by side.

    A cluster that is to be sorted stands beside each entity with another heading, or else beside its best namesake.
    """
    if question.is_about_links or not question.is_sorting:
        yield from ((part, candidate) for part in question.parts for candidate in part.candidates)
        return
    layout, shown = lay_out(resolution, question), set[tuple[int | None, int | None]]()
    for position, candidates in layout.clusters.items():
        known = [candidate for candidate in candidates if candidate.entity in layout.known]
        for candidate in known or [min(candidates, key=lambda each: (each.entity, position) in shown)]:
            shown.add((position, candidate.entity))
            yield changed(question.parts[0], entity=position), candidate


def _url_cells(reference: RowReference, urls: RecordUrls) -> Iterator[tuple[str, str]]:
    """Yield the address of one record of each side, in its library's own catalogue."""
    for column, side in zip(("record_url", "candidate_record_url"), reference.sides, strict=False):
        addresses = (urls[target.member](target.records[0]) for target in side if target.member in urls)
        yield column, next(filter(None, addresses), "")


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
        "heading": label_of(entity),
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
        label, uri = label_of(candidate), candidate.uri
    else:
        authority, uri = candidate.authority, write_authority(candidate.identifier)
        cells = {**facts_of(authority.record, [beside])._asdict()} if authority else {}
        label = authority.label if authority else uri
    prefixed = {f"candidate_{name}": cell for name, cell in cells.items() if f"candidate_{name}" in COLUMNS}
    return prefixed | {"candidate": label, "candidate_uri": uri}


def write_sheet(rows: Sequence[SheetRow], path: Path) -> None:
    """Write rows as a sheet. The columns for libraries and links to records appear only where there are any."""
    optional = ("libraries", "record_url")
    unused = tuple(name for name in optional if not any(row[name] or row[f"candidate_{name}"] for row in rows))
    write_table(path, [column for column in COLUMNS if not column.endswith(unused)], rows)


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
    if waiting := rows_not_imported(judged, decisions):
        elsewhere = "" if decisions.name == Decisions().name else f" --decisions {decisions.name}"
        raise OutputError(
            f"{path}: {len(waiting):,} of its judgments, from row {waiting[0]}, are not in {decisions.name}. "
            f"Run `bf-reconcile review import {path}{elsewhere}` first, or move the sheet away."
        )
