"""Resolves a MARC file as `enrich` does, and writes the amended records and the reports together."""

import shutil
from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from reconcile import pipeline
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.storage import load_decisions
from reconcile.marc_tools.conversion import one_input
from reconcile.marc_tools.insertion import reports
from reconcile.marc_tools.insertion.authorities import open_authorities
from reconcile.marc_tools.insertion.authority_records import AuthorityFile, write_authority_records
from reconcile.marc_tools.insertion.changes import ChangeLog
from reconcile.marc_tools.insertion.entities import FieldEntities
from reconcile.marc_tools.insertion.first_run import last_run_kept
from reconcile.marc_tools.insertion.refusals import Refusals
from reconcile.marc_tools.insertion.updating import HeadingUpdater
from reconcile.marc_tools.insertion.writing import (
    REPORT_COLUMNS,
    Amender,
    Insertion,
    copy_records,
    form_named,
    forms_for,
    write_linked,
)
from reconcile.model.settings import Settings
from reconcile.output.files import Outputs
from reconcile.output.summary import Summary
from reconcile.read.inputs import InputFile
from reconcile.store.workspace import load_run
from sources.files.atomic import open_for_writing, pending_files, refuse_to_overwrite, scratch_folder
from sources.files.marc import MarcFormat
from sources.files.tables import write_table
from sources.progress import Progress

_MOST_FURTHER_PASSES = 5


@dataclass(frozen=True, slots=True)
class Order:
    """What the user wants done to a file, and the files to write."""

    output: Path
    headings: Path
    review: Path | None = None
    update_headings: bool = False
    changed_only: bool = False
    authority_records: Path | None = None
    reports: Path | None = None
    """A folder."""

    @property
    def files(self) -> list[Path | None]:
        """All that is written."""
        in_folder = [self.reports / name for name in reports.FILE_NAMES] if self.reports else []
        return [self.output, self.headings, self.review, self.authority_records, *in_folder]


@dataclass(frozen=True, slots=True)
class Delivery:
    """What was done."""

    insertion: Insertion
    summary: Summary
    headings_changed: int
    authority_file: AuthorityFile | None


def insert_uris(source: Path, order: Order, settings: Settings, progress: Progress) -> Delivery:
    """Write a copy of a MARC file with `$0`, `$1` and 758 added, and whatever else the order asks for."""
    refuse_to_overwrite(order.files, [source, *settings.files])
    passes, authority_file = _Passes(order, settings, progress), None
    with pending_files() as pending:
        linked, listed = pending.add(order.output), pending.add(order.headings)
        authority_draft = order.authority_records and pending.add(order.authority_records)
        report_drafts = order.reports and reports.open_reports(order.reports, pending)
        with scratch_folder(linked.parent) as scratch:
            file = one_input(source, scratch)
            done, summary = passes.write(file, linked, scratch)
        if authority_draft:
            with open_authorities(settings) as authorities:
                form = form_named(authority_draft, MarcFormat.ISO2709)
                authority_file = write_authority_records(authority_draft, form, done.used, authorities, progress)
            done.remarks += authority_file.missing
            summary = replace(summary, failures=dict(Counter(summary.failures) + Counter(authority_file.failures)))
        if report_drafts:
            passes.log.count_in(done.tally)
            overview = reports.Overview(Path(file.name).name, done.records, len(done.changed), done.unchecked)
            reports.write_reports(report_drafts, done.tally, passes.log, overview)
        write_table(listed, REPORT_COLUMNS, done.report())
    return Delivery(done, summary, passes.log.headings_changed, authority_file)


class _Passes:
    """Resolves and amends a file, and then its own output, until nothing more changes."""

    def __init__(self, order: Order, settings: Settings, progress: Progress) -> None:
        self._order = order
        self._settings = settings
        self._progress = progress
        self.log = ChangeLog()

    def write(self, file: InputFile, target: Path, scratch: Path) -> tuple[Insertion, Summary]:
        """Write the amended records to `target`. The notes and remarks are those of the last pass."""
        forms = forms_for(file, self._order.output, self._settings.encoding)
        written = scratch / "after"
        done, summary = self._pass(file, written, forms, self._order.review)
        with last_run_kept(self._settings.workspace, scratch) if self._order.update_headings else nullcontext():
            done, summary = self._further_passes(written, forms[1], done, summary)
        if self._order.changed_only:
            copy_records(written, target, forms[1], done.changed, self._settings.encoding)
        else:
            with written.open("rb") as plain, open_for_writing(target) as packed:
                shutil.copyfileobj(plain, packed, 1 << 20)
        return done, summary

    def _further_passes(
        self, written: Path, form: MarcFormat, done: Insertion, summary: Summary
    ) -> tuple[Insertion, Summary]:
        """Amend `written` again, so that what a second run would change is changed now.

        An identifier is evidence too: a 240's `$0` can tell who its 100 is.
        """
        last = done
        for _ in range(_MOST_FURTHER_PASSES):
            if not last.changed or summary.failures:
                break
            file = InputFile(written.replace(written.with_name("before")), str(self._order.output))
            last, later = self._pass(file, written, (form, form), None)
            done = replace(last, changed=done.changed | last.changed, added=done.added + last.added)
            summary = replace(summary, failures=later.failures)
        return done, summary

    def _pass(
        self, file: InputFile, target: Path, forms: tuple[MarcFormat, MarcFormat], review: Path | None
    ) -> tuple[Insertion, Summary]:
        """Resolve a file, and copy it to `target` with its records amended."""
        order, settings, progress = self._order, self._settings, self._progress
        summary = pipeline.run([file.path], settings, Outputs(review=review), progress, {file.path: file.name})[1]
        run = load_run(settings.workspace)
        examines = order.update_headings or order.reports or order.authority_records
        # For identifiers alone, the records that the run has just read are enough.
        with open_authorities(settings if examines else replace(settings, offline=True)) as authorities:
            entities, updater = FieldEntities(run.resolution, authorities), None
            if examines:
                refusals = Refusals(constraints_for(load_decisions(settings.decisions), run.resolution.mentions))
                updater = HeadingUpdater(entities, authorities, refusals, order.update_headings)
            amender = Amender(entities, updater, self.log if examines else None, settings.encoding)
            table = run.folder / run.manifest.inputs[0].records
            return write_linked(file, table, amender, target, forms, progress), summary
