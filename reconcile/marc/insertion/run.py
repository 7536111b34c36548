"""Resolves a MARC file as `enrich` does, and writes the linked records and the report together."""

from pathlib import Path
from tempfile import TemporaryDirectory

from reconcile import pipeline
from reconcile.marc.export import one_input
from reconcile.marc.insertion.writing import REPORT_COLUMNS, Insertion, forms_for, write_linked
from reconcile.outputs import Outputs
from reconcile.settings import Settings
from reconcile.summary import Summary
from reconcile.workspace import load_run
from sources.files.atomic import drafting, refuse_to_overwrite
from sources.files.tables import write_table
from sources.progress import Progress


def insert_uris(
    source: Path, output: Path, report: Path, review: Path | None, settings: Settings, progress: Progress
) -> tuple[Insertion, Summary]:
    refuse_to_overwrite([output, report, review], [source, *settings.files])
    with TemporaryDirectory(prefix="bf-reconcile-") as scratch, drafting() as drafts:
        file = one_input(source, Path(scratch))
        forms = forms_for(file.path, file.name, output)
        linked, listed = drafts.draft(output), drafts.draft(report)
        summary = pipeline.run([file.path], settings, Outputs(review=review), progress, {file.path: file.name})[1]
        run = load_run(settings.workspace)
        table = run.folder / run.manifest.inputs[0].records
        done = write_linked(file.path, file.name, table, run.resolution, linked, forms, progress)
        write_table(listed, REPORT_COLUMNS, done.report())
    return done, summary
