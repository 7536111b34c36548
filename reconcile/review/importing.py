"""Turns the judgments in a review sheet into stored decisions: all of them, or none if any row is at fault."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from clustering.errors import InputError
from clustering.records import Identifier
from reconcile.decisions.conflicts import Conflict
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import Decision
from reconcile.decisions.storage import ContradictionError, Decisions, add, load_decisions
from reconcile.model.resolution import Resolution
from reconcile.review.audit import PrecisionEstimate, estimate_precision
from reconcile.review.holders import Holders
from reconcile.review.imported import not_imported, stated_decisions
from reconcile.review.judgments import JudgedRow, is_judged, judgment_key, read_row, read_sheet
from reconcile.review.last_run import LastRun
from reconcile.review.row_references import RowReference
from sources.files.tables import Row
from sources.identifiers import cite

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
    remarks: Sequence[str] = ()
    """About pasted authorities that other entities have."""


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
    run = LastRun(resolution or Resolution((), (), (), (), ()))
    earlier = load_decisions(decisions)
    imported_keys = earlier.imported_keys()
    judged, faults = _read_judgments(answered, run, imported_keys, reviewer)
    checked = any(run.has_headings(row.reference) for row in judged)
    if checked and not overrule:
        faults |= _changed_clusters(judged, run, earlier)
    stated = [(rows[0].row, decision) for rows, decision in stated_decisions(judged)]
    try:
        new, mentions = [decision for _, decision in stated], run.resolution.mentions
        added = add(decisions, new, overrule=overrule, dry_run=bool(faults), mentions=mentions)
    except ContradictionError as error:
        faults |= _contradictions(error.conflicts, stated, {decision.id for decision in earlier.stored})
    if faults:
        raise InputError(_fault_report(sheet, faults))
    repeated, unjudged = len(answered) - len(judged) + len(stated) - len(added), len(rows) - len(answered)
    remarks = list(_shared_authorities(judged, run, load_decisions(decisions)))
    return ImportResult(added, repeated, unjudged, checked, estimate_precision(judged), remarks)


def _shared_authorities(judged: Sequence[JudgedRow], run: LastRun, decisions: Decisions) -> Iterator[str]:
    """Yield a remark for each row whose pasted authority another entity has."""
    pasted = [
        row for row in judged if isinstance(row.judgment, Identifier) and row.judgment not in row.reference.authorities
    ]
    holders = Holders(run.resolution, constraints_for(decisions, run.resolution.mentions)) if pasted else None
    for row in pasted:
        if holders and row.decision and (others := holders.other_than(row.decision)):
            yield (
                f"Row {row.row}: {others[0].label} has {cite(row.decision.authorities[0])} already. If the two are "
                f"one, merge them: `review decide same NAME {others[0].uri}`. If not, withdraw the wrong link."
            )


def _read_judgments(
    rows: Sequence[Row], run: LastRun, imported_keys: set[str], reviewer: str
) -> tuple[list[JudgedRow], dict[int, str]]:
    """Return the rows that can be read, and the fault of each other row by its number."""
    judged, faults = [], {}
    for row in rows:
        try:
            if row["ticket"]:
                judged.append(read_row(row, run.completed(RowReference.decode(row["ticket"])), reviewer))
            elif judgment_key(row) not in imported_keys:
                judged.append(read_row(row, run.reference(row), reviewer))
        except ValueError as error:
            faults[row.number] = str(error)
    return judged, faults


def _changed_clusters(judged: Sequence[JudgedRow], run: LastRun, earlier: Decisions) -> dict[int, str]:
    """Return a fault for each new judgment about a cluster that is no longer as the reviewer saw it."""
    faults = {}
    for row in not_imported(judged, earlier):
        if run.has_changed(row.reference):
            sides = row.reference.sides
            faults[row.row] = (
                f"the cluster of {sides[0][0]}{' or of its candidate' if len(sides) > 1 else ''} has "
                "changed since the sheet was made. Clear the judgment and answer the question in a new sheet, "
                "or give --overrule to apply it to the records that its ticket names"
            )
    return faults


def _contradictions(
    conflicts: Sequence[Conflict], stated: Sequence[tuple[int, Decision]], stored: set[str]
) -> dict[int, str]:
    """Return a fault for each row that contradicts itself, another row, or a decision whose id is in `stored`."""
    rows = {decision.fingerprint: number for number, decision in reversed(stated)}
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
