"""Turns the judgments in a review sheet into stored decisions: all of them, or none if any row is at fault."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from clustering.errors import InputError
from reconcile.decisions.authority_text import write_authority
from reconcile.decisions.conflicts import Conflict
from reconcile.decisions.decision import Decision
from reconcile.decisions.storage import ContradictionError, add, load_decisions
from reconcile.model.mentions import MentionKey
from reconcile.model.resolution import Candidate, Question, Resolution
from reconcile.review.audit import PrecisionEstimate, estimate_precision
from reconcile.review.judgments import JudgedRow, is_judged, judgment_key, read_row, read_sheet
from reconcile.review.questions import question_id
from reconcile.review.row_references import RowReference, cluster_digest, keys_of, reference_for
from sources.files.tables import Row

_FAULTS_SHOWN = 50


@dataclass(frozen=True, slots=True)
class ImportResult:
    """What importing a sheet did."""

    added: Sequence[Decision]
    repeated: int
    """Judgments that said what a decision already says."""
    unjudged: int
    checked: bool
    """Whether a run was at hand that holds the sheet's headings, to show that their clusters are unchanged."""
    audit: Mapping[str, PrecisionEstimate]


def import_sheet(
    sheet: Path,
    decisions: Path,
    resolution: Resolution | None,
    reviewer: str = "",
    overrule: bool = False,
    encoding: str | None = None,
) -> ImportResult:
    """Add a sheet's judgments to the decisions file, or raise `InputError` with every faulty row.

    With `overrule`, judgments replace earlier decisions, and hold for the records shown even if clusters have changed.
    """
    rows = read_sheet(sheet, encoding)
    answered = list(filter(is_judged, rows))
    run = _LastRun(resolution or Resolution((), (), (), (), ()))
    earlier = load_decisions(decisions)
    imported_keys = earlier.imported_keys()
    judged, faults = _read_judgments(answered, run, imported_keys, reviewer)
    checked = any(run.has_headings(row.reference) for row in judged)
    if checked and not overrule:
        faults |= _changed_clusters(judged, run, imported_keys)
    try:
        added = add(decisions, [row.decision for row in judged], overrule=overrule, dry_run=bool(faults))
    except ContradictionError as error:
        faults |= _contradictions(error.conflicts, judged, {decision.id for decision in earlier.stored})
    if faults:
        raise InputError(_fault_report(sheet, faults))
    repeated, unjudged = len(answered) - len(added), len(rows) - len(answered)
    return ImportResult(added, repeated, unjudged, checked, estimate_precision(judged))


def _read_judgments(
    rows: Sequence[Row], run: "_LastRun", imported_keys: set[str], reviewer: str
) -> tuple[list[JudgedRow], dict[int, str]]:
    """Return the rows that can be read, and the fault of each other row by its number."""
    judged, faults = [], {}
    for row in rows:
        try:
            if row["ticket"]:
                judged.append(read_row(row, RowReference.decode(row["ticket"]), reviewer))
            elif judgment_key(row) not in imported_keys:
                judged.append(read_row(row, run.reference(row), reviewer))
        except ValueError as error:
            faults[row.number] = str(error)
    return judged, faults


def _changed_clusters(judged: Sequence[JudgedRow], run: "_LastRun", imported_keys: set[str]) -> dict[int, str]:
    """Return a fault for each new judgment about a cluster that is no longer as the reviewer saw it."""
    faults = {}
    for row in judged:
        if row.decision.fingerprint not in imported_keys and run.has_changed(row.reference):
            sides = row.reference.sides
            faults[row.row] = (
                f"the cluster of {sides[0][0]}{' or of its candidate' if len(sides) > 1 else ''} has "
                "changed since the sheet was made. Clear the judgment and answer the question in a new sheet, "
                "or give --overrule to apply it to the records that were shown"
            )
    return faults


@dataclass
class _LastRun:
    """The last run, indexed for checking a sheet against it."""

    resolution: Resolution

    def __post_init__(self) -> None:
        self._digests: dict[int, str] = {}

    @cached_property
    def _entities(self) -> dict[MentionKey, list[int]]:
        """The positions of the entities that have each mention key."""
        index: dict[MentionKey, list[int]] = {}
        for position, entity in enumerate(self.resolution.entities):
            for member in entity.members:
                for key in self.resolution.mentions[member].keys:
                    index.setdefault(key, []).append(position)
        return index

    def has_headings(self, reference: RowReference) -> bool:
        """Return whether the run has any of the mentions that a row is about."""
        return any(key in self._entities for side in reference.sides for target in side for key in target.keys)

    def has_changed(self, reference: RowReference) -> bool:
        """Return whether the cluster on either side of a row has gained or lost a mention."""
        return any(
            digest not in map(self._digest, self._entities.get(side[0].keys[0], ()))
            for side, digest in zip(reference.sides, reference.clusters, strict=True)
        )

    def _digest(self, position: int) -> str:
        if position not in self._digests:
            self._digests[position] = cluster_digest(
                keys_of(self.resolution, self.resolution.entities[position].members)
            )
        return self._digests[position]

    def reference(self, row: Row) -> RowReference:
        """Make the reference again for a row whose `ticket` cell is lost, or raise `ValueError`."""
        questions = self._questions.get(row["question_id"].lower(), ())
        offered = [(question, candidate) for question in questions for candidate in question.candidates]
        if len(offered) == 1 and "candidate_uri" not in row.cells:
            return reference_for(self.resolution, *offered[0])
        for question, candidate in offered:
            if self._uri_of(candidate) == row["candidate_uri"]:
                return reference_for(self.resolution, question, candidate)
        raise ValueError(
            "it has no ticket, and the last run does not ask this question of this candidate_uri. "
            "Put the ticket column back, or answer the question in a new sheet"
        )

    def _uri_of(self, candidate: Candidate) -> str:
        if candidate.match:
            return write_authority(candidate.match.identifier)
        return self.resolution.entities[candidate.entity or 0].uri

    @cached_property
    def _questions(self) -> dict[str, list[Question]]:
        """The run's questions, by their ids."""
        index: dict[str, list[Question]] = {}
        for question in self.resolution.questions:
            if question.candidates and self.resolution.entities[question.entity].members:
                index.setdefault(question_id(self.resolution, question), []).append(question)
        return index


def _contradictions(conflicts: Sequence[Conflict], judged: Sequence[JudgedRow], stored: set[str]) -> dict[int, str]:
    """Return a fault for each row that contradicts itself, another row, or a decision whose id is in `stored`."""
    rows = {judged_row.decision.fingerprint: judged_row.row for judged_row in reversed(judged)}
    faults = {}
    for decision, others in conflicts:
        earlier = [other for other in others if other.id in stored or other.fingerprint not in rows]
        named = [
            f"decision {other.id} ({other})" if other in earlier else f"row {rows[other.fingerprint]}"
            for other in others
        ]
        remedy = ", or give --overrule to replace what was decided" if earlier == list(others) else ""
        faults[rows[decision.fingerprint]] = (
            f"it contradicts {' and '.join(named)}. Change the judgment{remedy}"
            if others
            else "both sides have the same headings and records, so they cannot be kept apart. Clear the judgment"
        )
    return faults


def _fault_report(sheet: Path, faults: Mapping[int, str]) -> str:
    lines = [f"{sheet}, row {number}: {fault}." for number, fault in sorted(faults.items())]
    more = [f"... and {len(lines) - _FAULTS_SHOWN:,} more rows."] if len(lines) > _FAULTS_SHOWN else []
    return "\n".join(
        ["nothing was imported. Mend these rows and import the sheet again.", *lines[:_FAULTS_SHOWN], *more]
    )
