"""Imports a sheet: every judgment in it, or none."""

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
from reconcile.model.resolution import Question, Resolution
from reconcile.review.audit import Estimate, estimates
from reconcile.review.judgments import JudgedRow, is_judged, mark_of, read_row, read_sheet
from reconcile.review.questions import question_id
from reconcile.review.row_references import RowReference, cluster_digest, keys_of, reference_for
from sources.files.tables import Row

_FAULTS_SHOWN = 50


@dataclass(frozen=True, slots=True)
class Imported:
    added: Sequence[Decision]
    repeated: int
    """Judgments that said what a decision already says."""
    unjudged: int
    checked: bool
    """Whether a run was at hand that holds the sheet's headings, to show that their clusters are unchanged."""
    audit: Mapping[str, Estimate]


def import_sheet(
    sheet: Path, decisions: Path, resolution: Resolution | None, reviewer: str = "", overrule: bool = False
) -> Imported:
    """With `overrule`, judgments replace earlier decisions, and hold for the records seen though clusters changed."""
    rows = read_sheet(sheet)
    run = _LastRun(resolution or Resolution((), (), (), (), ()))
    known = load_decisions(decisions)
    said = known.marks()
    judged: list[JudgedRow] = []
    faults: dict[int, str] = {}
    wanted = list(filter(is_judged, rows))
    for row in wanted:
        try:
            if row["ticket"]:
                judged.append(read_row(row, RowReference.decode(row["ticket"]), reviewer))
            elif mark_of(row) not in said:
                judged.append(read_row(row, run.ticket(row), reviewer))
        except ValueError as error:
            faults[row.number] = str(error)
    checked = any(run.holds(one.ticket) for one in judged)
    for one in judged if checked and not overrule else ():
        if one.decision.fingerprint not in said and run.changed(one.ticket):
            faults[one.row] = (
                f"the cluster of {one.ticket.sides[0][0]}{' or of its candidate' * (len(one.ticket.sides) - 1)} has "
                "changed since the sheet was made. Clear the judgment and answer the question in a new sheet, "
                "or give --overrule to apply it to the records that were shown"
            )
    try:
        added = add(decisions, [one.decision for one in judged], overrule=overrule, rehearse=bool(faults))
    except ContradictionError as error:
        faults |= _contradictions(error.conflicts, judged, {decision.id for decision in known.stored})
    if faults:
        raise InputError(_report(sheet, faults))
    return Imported(added, len(wanted) - len(added), len(rows) - len(wanted), checked, estimates(judged))


@dataclass
class _LastRun:
    resolution: Resolution

    def __post_init__(self) -> None:
        self._digests: dict[int, str] = {}

    @cached_property
    def _entities(self) -> dict[MentionKey, list[int]]:
        found: dict[MentionKey, list[int]] = {}
        for at, entity in enumerate(self.resolution.entities):
            for member in entity.members:
                for key in self.resolution.mentions[member].keys:
                    found.setdefault(key, []).append(at)
        return found

    def holds(self, ticket: RowReference) -> bool:
        return any(key in self._entities for side in ticket.sides for target in side for key in target.keys)

    def changed(self, ticket: RowReference) -> bool:
        return any(
            digest not in map(self._digest, self._entities.get(side[0].keys[0], ()))
            for side, digest in zip(ticket.sides, ticket.clusters, strict=True)
        )

    def _digest(self, at: int) -> str:
        if at not in self._digests:
            self._digests[at] = cluster_digest(keys_of(self.resolution, self.resolution.entities[at].members))
        return self._digests[at]

    def ticket(self, row: Row) -> RowReference:
        """For a row that has lost its own."""
        offered = [
            (question, candidate) for question in self._questions.get(row["question_id"].lower(), ())
            for candidate in question.candidates
        ]  # fmt: skip
        for question, candidate in offered:
            if candidate.match:
                uri = write_authority(candidate.match.identifier)
            else:
                uri = self.resolution.entities[candidate.entity or 0].uri
            if uri == row["candidate_uri"] or (len(offered) == 1 and "candidate_uri" not in row.cells):
                return reference_for(self.resolution, question, candidate)
        raise ValueError(
            "it has no ticket, and the last run does not ask this question of this candidate_uri. "
            "Put the ticket column back, or answer the question in a new sheet"
        )

    @cached_property
    def _questions(self) -> dict[str, list[Question]]:
        found: dict[str, list[Question]] = {}
        for question in self.resolution.questions:
            if question.candidates and self.resolution.entities[question.entity].members:
                found.setdefault(question_id(self.resolution, question), []).append(question)
        return found


def _contradictions(conflicts: Sequence[Conflict], judged: Sequence[JudgedRow], stored: set[str]) -> dict[int, str]:
    rows = {one.decision.fingerprint: one.row for one in reversed(judged)}
    faults = {}
    for decision, others in conflicts:
        earlier = [other for other in others if other.id in stored or other.fingerprint not in rows]
        named = [f"decision {o.id} ({o})" if o in earlier else f"row {rows[o.fingerprint]}" for o in others]
        remedy = ", or give --overrule to replace what was decided" if earlier == list(others) else ""
        faults[rows[decision.fingerprint]] = (
            f"it contradicts {' and '.join(named)}. Change the judgment{remedy}"
            if others
            else "both sides have the same headings and records, so they cannot be kept apart. Clear the judgment"
        )
    return faults


def _report(sheet: Path, faults: Mapping[int, str]) -> str:
    lines = [f"{sheet}, row {number}: {fault}." for number, fault in sorted(faults.items())]
    more = [f"... and {len(lines) - _FAULTS_SHOWN:,} more rows."] if len(lines) > _FAULTS_SHOWN else []
    return "\n".join(
        ["nothing was imported. Mend these rows and import the sheet again.", *lines[:_FAULTS_SHOWN], *more]
    )
