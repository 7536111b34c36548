"""Runs an export: has the workers write the records, and puts them in a folder or in one MARC file."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from clustering.errors import InputError, OutputError, UsageError
from reconcile.marc.rejects import write_rejects
from reconcile.model.clock import output_stamp
from reconcile.model.settings import Settings
from reconcile.model.wording import counted
from reconcile.output.enriched_graph import EnrichedGraph, open_enriched
from reconcile.output.export.descriptions import Describer
from reconcile.output.export.formats import SYNTAXES, as_rdf
from reconcile.output.export.marc import as_marc, file_ends, marc_format, require_converter
from reconcile.output.export.selection import RecordBatch, record_batches, select_records
from reconcile.parallel.executors import calls_in_order
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.terms import term, value
from reconcile.store.sql import create_table, parquet
from sources.files.atomic import open_for_writing, refuse_to_overwrite, replacing, scratch_folder
from sources.files.marc import MarcFormat, Rejected
from sources.files.opening import plain_name
from sources.progress import Progress

_LONGEST_NAME = 150
_NOT_FOLDERS = (".json", ".csv", ".tsv", ".xlsx", ".parquet", ".zip", ".tar", ".gz", ".txt")


@dataclass(frozen=True, slots=True)
class Exported:
    """What `export` did."""

    output: Path
    records: int
    """How many were written."""
    set_aside: int
    """How many could not be, and are listed in `rejects`."""
    rejects: Path | None
    warnings: tuple[str, ...]


class _Written(NamedTuple):
    id: str
    data: bytes
    textless: int = 0


def export_records(
    path: Path,
    provenance: Path | None,
    output: Path,
    format: str | None,
    settings: Settings,
    progress: Progress,
    name: str = "",
) -> Exported:
    """Write each record of a graph: to one MARC file if `output` is named as that, and else to a folder."""
    form = _form_of(output, format)
    named = plain_name(output.resolve())
    rejects = output.parent / f"{named.stem}.rejects.csv" if output.name not in ("", "..") else output / "rejects.csv"
    inputs = [path, *filter(None, [provenance])]
    refuse_to_overwrite([rejects], inputs)
    with open_enriched(path, provenance, output, settings, progress, name) as graph:
        warnings = _take_back(graph, progress) if graph.runs.made_by else _take_as_it_stands(graph)
        with progress.step("Finding the records"):
            total = select_records(graph.workspace.db)
        if not total:
            raise InputError(f"{graph.name}: it has no bf:Instance, so no record. Enrich the Instances with the Works.")
        tally = _Tally(graph.name, rejects)
        written = tally.sift(_results(graph, total, form, progress))
        if isinstance(form, MarcFormat):
            _write_file(written, output, form)
        else:
            _write_folder(written, output, form.suffix, inputs)
    rejected = len(tally.rejected)
    return Exported(output, total - rejected, rejected, rejects if rejected else None, (*warnings, *tally.warnings()))


def _form_of(output: Path, format: str | None) -> MarcFormat | Syntax:
    if (marc := marc_format(output)) and not output.is_dir():
        if format:
            raise UsageError(f"--format {format}: {output} is named as MARC. Name a folder, or leave --format out.")
        require_converter()
        return marc
    if not output.is_dir() and (output.exists() or Syntax.of_name(output) or output.suffix.lower() in _NOT_FOLDERS):
        raise UsageError(
            f"{output}: export writes a file for each record, so name a folder, and choose the syntax with --format. "
            "For one MARC file, end the name in .xml, .mrc or .mrk."
        )
    if format and format not in SYNTAXES:
        raise UsageError(f"--format {format}: choose from {', '.join(SYNTAXES)}.")
    return SYNTAXES[format or "rdfxml"]


def _take_back(graph: EnrichedGraph, progress: Progress) -> tuple[str, ...]:
    """Undo the run's changes, and return any warnings."""
    if not (missing := graph.undo(progress)):
        return ()
    return (
        f"{graph.name}: {missing:,} of the statements that enrich wrote have been changed or deleted since. A record "
        "keeps its own titles and headings, so a correction to a merged entity's is not exported. To correct a "
        "record, revert the graph, correct it there, and enrich again.",
    )


def _take_as_it_stands(graph: EnrichedGraph) -> tuple[str, ...]:
    """Make the tables that `undo` would, for a graph that has no changes to take back. Return any warnings."""
    db = graph.workspace.db
    db.execute(f"CREATE OR REPLACE TEMP VIEW undone AS SELECT s, p, o, g FROM {parquet(graph.tables)}")
    create_table(db, "replacements", dict.fromkeys(("old", "new"), str), ())
    create_table(db, "removed", dict.fromkeys("spog", str), ())
    if not db.execute(f"FROM undone WHERE p = '{term('dcterms:isReplacedBy')}' LIMIT 1").fetchall():
        return ()
    return (
        f"{graph.name}: it does not say which record said what, so each record gets all that its merged Work has. "
        "For each record's own statements, enrich the original files with this release, and export that.",
    )


def _results(
    graph: EnrichedGraph, total: int, form: MarcFormat | Syntax, progress: Progress
) -> Iterator[_Written | Rejected]:
    stamp = output_stamp()
    calls = (partial(_write_batch, batch, form, stamp) for batch in record_batches(graph.workspace.db, total))
    with progress.step(f"Writing {counted(total, 'record')}", total) as advance:
        for results in calls_in_order(graph.executor, calls):
            yield from results
            advance(len(results))


def _write_batch(batch: RecordBatch, form: MarcFormat | Syntax, stamp: str) -> list[_Written | Rejected]:
    describer = Describer(batch, for_marc=isinstance(form, MarcFormat))
    results: list[_Written | Rejected] = []
    for record in describer.records:
        try:
            description = describer.describe(record)
            if isinstance(form, MarcFormat):
                results.append(_Written(description.id, *as_marc(description, form, stamp)))
            else:
                results.append(_Written(description.id, as_rdf(description, form)))
        except (ValueError, SyntaxError, RecursionError, OutputError) as error:
            which = f"{describer.record_id(record)} {value(record.instance)}"
            results.append(Rejected(record.number, str(error).partition("\n")[0], which.encode()))
    return results


class _Tally:
    """Keeps count of what went wrong while the records stream by."""

    def __init__(self, name: str, rejects: Path) -> None:
        self._name, self._rejects = name, rejects
        self.rejected: list[Rejected] = []
        self._textless: list[_Written] = []

    def sift(self, results: Iterable[_Written | Rejected]) -> Iterator[_Written]:
        """Yield the records that were written, and list the others. Raise `InputError` if there are only others."""
        seen = 0
        for seen, result in enumerate(results, 1):  # noqa: B007
            if isinstance(result, Rejected):
                self.rejected.append(result)
            else:
                self._textless += [result._replace(data=b"")] if result.textless else []
                yield result
        write_rejects(self._rejects, self._name, self.rejected)
        if seen == len(self.rejected):
            raise InputError(f"{self._name}: no record could be written. See {self._rejects} for the reasons.")

    def warnings(self) -> Iterator[str]:
        if self.rejected:
            yield f"{counted(len(self.rejected), 'record')} could not be written. See {self._rejects}."
        if fields := sum(record.textless for record in self._textless):
            yield (
                f"{counted(fields, 'heading')} had no text, and came out empty or not at all; the first is in record "
                f"{self._textless[0].id}. Give each a label in the graph."
            )


def _write_file(records: Iterable[_Written], output: Path, form: MarcFormat) -> None:
    opening, closing = file_ends(form)
    with replacing(output) as unfinished, open_for_writing(unfinished) as file:
        file.write(opening)
        file.writelines(record.data for record in records)
        file.write(closing)


def _write_folder(records: Iterable[_Written], folder: Path, suffix: str, inputs: list[Path]) -> None:
    """Write a file for each record, named after its 001. They are moved into the folder once all are written."""
    uses: Counter[str] = Counter()
    with scratch_folder(folder if folder.is_dir() else next(filter(Path.is_dir, folder.absolute().parents))) as drafts:
        for record in records:
            # A tilde is kept for numbering. Some file systems do not tell capitals from small letters.
            stem = quote(record.id.strip(), safe="").replace("~", "%7E").lstrip(".")[:_LONGEST_NAME] or "record"
            uses[stem.lower()] += 1
            number = f"~{uses[stem.lower()]}" if uses[stem.lower()] > 1 else ""
            (drafts / f"{stem}{number}{suffix}").write_bytes(record.data)
        refuse_to_overwrite((folder / draft.name for draft in drafts.iterdir()), inputs)
        folder.mkdir(parents=True, exist_ok=True)
        for draft in list(drafts.iterdir()):
            draft.replace(folder / draft.name)
