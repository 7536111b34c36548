"""Writes what `review export` asks for: selected questions, an audit, or the list for NACO work."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from clustering.errors import InputError, OutputError, UsageError
from clustering.records import Kind
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Entity, Resolution
from reconcile.review.naco import MUCH_USED, names_without_candidates
from reconcile.review.questions import review_questions
from reconcile.review.sheet import RecordUrls, SheetRow, entity_cells, question_rows, refuse_unimported, write_sheet
from sources.files.atomic import pending_files
from sources.files.tables import read_table, write_table

NACO_COLUMNS = (
    "heading", "kind", "records", "dates", "titles", "details", "libraries", "record_ids", "local_uri", "decided_by",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class EntityFilter:
    """The entities that the user asked for. An empty field admits all."""

    kinds: Sequence[Kind] = ()
    libraries: Sequence[str] = ()
    min_records: int = 0

    def entities(self, resolution: Resolution) -> list[int]:
        """Return the positions of the entities that pass."""
        libraries = {key.member for mention in resolution.mentions for key in mention.keys} if self.libraries else set()
        if unknown := set(self.libraries) - libraries:
            if not (known := ", ".join(sorted(libraries - {""}))):
                raise UsageError("--library is for a shared catalogue. Give the catalogue's folder as --workspace.")
            raise UsageError(f"--library {min(unknown)}: the last run's libraries are {known}.")
        return [position for position, entity in enumerate(resolution.entities) if self._admits(resolution, entity)]

    def _admits(self, resolution: Resolution, entity: Entity) -> bool:
        members = (key.member for member in entity.members for key in resolution.mentions[member].keys)
        return (
            entity.uses >= self.min_records
            and (not self.kinds or entity.kind in self.kinds)
            and (not self.libraries or any(member in self.libraries for member in members))
        )


def selected_rows(
    resolution: Resolution,
    decisions: Decisions,
    wanted: EntityFilter,
    asking: str | None = None,
    limit: int | None = None,
    urls: RecordUrls | None = None,
) -> list[SheetRow]:
    """Return the rows of the open questions whose heading, or any entity that they offer, is wanted.

    `asking` keeps only one sort of question: `link`, `same` or `opus`.
    """
    wanted_entities = set(wanted.entities(resolution))
    questions = [
        question
        for question in review_questions(resolution, decisions)
        if not wanted_entities.isdisjoint(question.entities)
        and asking in (None, "link" if question.is_about_links else "opus" if question.parts[0].opus else "same")
    ]
    return question_rows(resolution, questions[:limit], urls=urls)


def write_sheets(rows: Sequence[SheetRow], path: Path, decisions: Decisions, reviewers: int = 1) -> dict[Path, int]:
    """Write a sheet for each reviewer, and return how many questions each has.

    The questions are dealt out in turn, so that each reviewer has a share of those that settle the most records.
    """
    names = [path.with_stem(f"{path.stem}-{n + 1}") for n in range(reviewers)] if reviewers > 1 else [path]
    sheets: dict[Path, list[SheetRow]] = {name: [] for name in names}
    dealt = -1
    for row in rows:
        dealt += bool(row["question"])
        sheets[names[dealt % reviewers]].append(row)
    for name in names:
        refuse_unimported(name, decisions)
    with pending_files() as pending:
        for name, share in sheets.items():
            write_sheet(share, pending.add(name))
    return {name: sum(bool(row["question"]) for row in share) for name, share in sheets.items()}


def write_naco_list(resolution: Resolution, decisions: Decisions, wanted: EntityFilter, path: Path) -> int:
    """Write the headings that have no authority yet, the most used first, and return their number.

    They are those that a person judged new, and the much-used names for which no candidate was found.
    """
    if path.is_file() and path.stat().st_size:
        try:
            read_table(path, ("heading", "decided_by"))
        except InputError:
            raise OutputError(f"{path}: this file holds something else. Give the list another name.") from None
    decided = constraints_for(decisions, resolution.mentions)
    unmatched = names_without_candidates(resolution, wanted.min_records or MUCH_USED)
    rows = []
    entities = [(position, resolution.entities[position]) for position in wanted.entities(resolution)]
    for position, entity in sorted(entities, key=lambda item: -item[1].uses):
        if judged := decided.no_authority.intersection(entity.members):
            rows.append(entity_cells(resolution, entity) | {"decided_by": decided.credits[min(judged)]})
        elif position in unmatched:
            rows.append(entity_cells(resolution, entity))
    write_table(path, NACO_COLUMNS, rows)
    return len(rows)
