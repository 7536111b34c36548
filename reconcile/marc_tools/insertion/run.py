"""Resolves a MARC file as `enrich` does, and writes the linked records and the report together."""

import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from reconcile import pipeline
from reconcile.marc_tools.conversion import one_input
from reconcile.marc_tools.insertion.writing import REPORT_COLUMNS, Insertion, forms_for, write_linked
from reconcile.model.settings import Settings
from reconcile.output.files import Outputs
from reconcile.output.summary import Summary
from reconcile.read.inputs import InputFile
from reconcile.store.workspace import load_run
from sources.files.atomic import open_for_writing, pending_files, refuse_to_overwrite
from sources.files.marc import MarcFormat
from sources.files.tables import write_table
from sources.progress import Progress

_MOST_FURTHER_PASSES = 5


def insert_uris(
    source: Path, output: Path, report: Path, review: Path | None, settings: Settings, progress: Progress
) -> tuple[Insertion, Summary]:
    """Write a copy of a MARC file with `$0`, `$1` and 758 added, and a report of what needs a cataloguer."""
    refuse_to_overwrite([output, report, review], [source, *settings.files])
    with pending_files() as pending:
        linked, listed = pending.add(output), pending.add(report)
        with TemporaryDirectory(prefix=".inserting-", dir=linked.parent) as name:
            file = one_input(source, Path(name))
            forms = forms_for(file, output, settings.encoding)
            written = Path(name, "after")
            done, summary = _insert_once(file, written, forms, review, settings, progress)
            # An identifier is evidence too: a 240's `$0` can tell who its 100 is. What a second run would add is
            # added now.
            last = done
            for _ in range(_MOST_FURTHER_PASSES):
                if not last.changed or summary.failures:
                    break
                file = InputFile(written.replace(Path(name, "before")), str(output))
                last, later = _insert_once(file, written, (forms[1], forms[1]), None, settings, progress)
                done = replace(last, changed=done.changed | last.changed, added=done.added + last.added)
                summary = replace(summary, failures=later.failures)
            with written.open("rb") as plain, open_for_writing(linked) as packed:
                shutil.copyfileobj(plain, packed, 1 << 20)
        write_table(listed, REPORT_COLUMNS, done.report())
    return done, summary


def _insert_once(
    file: InputFile,
    target: Path,
    forms: tuple[MarcFormat, MarcFormat],
    review: Path | None,
    settings: Settings,
    progress: Progress,
) -> tuple[Insertion, Summary]:
    """Resolve a file, and copy it to `target` with the links added."""
    summary = pipeline.run([file.path], settings, Outputs(review=review), progress, {file.path: file.name})[1]
    run = load_run(settings.workspace)
    table = run.folder / run.manifest.inputs[0].records
    return write_linked(file, table, run.resolution, target, forms, progress, settings.encoding), summary
