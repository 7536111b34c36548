"""`bf-reconcile insert-uris`: the links, written back into MARC 21."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from clustering.findings import Strictness
from reconcile.cli import options
from reconcile.cli.wording import command, failure_lines, warning_lines
from reconcile.model.settings import DEFAULT_DECISIONS, DEFAULT_WORKSPACE
from reconcile.model.wording import counted

if TYPE_CHECKING:
    from reconcile.marc_tools.insertion.run import Delivery, Order


def register(app: typer.Typer) -> None:
    app.command("insert-uris")(insert_uris)


def insert_uris(
    records: Annotated[Path, typer.Argument(metavar="RECORDS", help="MARC 21 in any form, or -.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The linked records. By default, NAME.linked.EXT."),
    ] = None,
    update_headings: Annotated[
        bool, typer.Option("--update-headings", help="Change each linked heading to its authorised form.")
    ] = False,
    changed_only: Annotated[bool, typer.Option("--changed-only", help="Write only the records that changed.")] = False,
    authority_records: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the authority records that the file uses, in MARC.")
    ] = None,
    reports: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Write reports on the headings. With --update-headings, by default NAME.reports."
        ),
    ] = None,
    headings: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV", help="Headings to change, and conflicts. By default, NAME.headings.csv beside the output."
        ),
    ] = None,
    review: Annotated[Path | None, typer.Option(metavar="CSV", help="Write a review sheet of doubtful links.")] = None,
    authorities: options.Authorities = None,
    source: options.Sources = None,
    offline: options.Offline = False,
    no_merge_works: Annotated[bool, typer.Option("--no-merge-works", help="Link each record's Work alone.")] = False,
    strictness: options.StrictnessOption = Strictness.NORMAL,
    controlled: options.Controlled = False,
    decisions: options.DecisionsFile = DEFAULT_DECISIONS,
    model: options.ModelFile = None,
    link: options.Link = None,
    max_time: options.MaxTime = None,
    encoding: options.EncodingName = None,
    stylesheet: options.Stylesheet = None,
    config: options.Config = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    jobs: options.Jobs = None,
    memory_limit: options.MemoryLimit = None,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
    quiet: options.Quiet = False,
) -> None:
    """Add $0, $1 and 758 to MARC 21 records, and correct their headings if asked.

    \b
    Examples:
      bf-reconcile insert-uris records.mrc -o linked.mrc
      bf-reconcile insert-uris records.xml --offline --authorities names.idx
      bf-reconcile insert-uris records.mrc --update-headings --changed-only --authority-records authorities.mrc
    """
    from reconcile.cli.console import show_progress
    from reconcile.marc_tools.conversion import named_after
    from reconcile.marc_tools.insertion import run
    from sources.files.opening import plain_name

    settings = options.settings_from(locals())
    output = output or named_after(records, f".linked{plain_name(records).suffix}")
    stem = plain_name(output).stem.removesuffix(".linked")
    headings = headings or output.with_name(f"{stem}.headings.csv")
    reports = reports or (output.with_name(f"{stem}.reports") if update_headings else None)
    order = run.Order(output, headings, review, update_headings, changed_only, authority_records, reports)
    with show_progress(quiet) as progress:
        delivery = run.insert_uris(records, order, settings, progress)
    if as_json:
        typer.echo(json.dumps(_figures(delivery, order), indent=2, ensure_ascii=False))
    else:
        typer.echo("\n".join([*_lines(delivery, order), *_next_step(delivery, order, workspace)]))
    if delivery.summary.failures:
        raise typer.Exit(3)


def _figures(delivery: "Delivery", order: "Order") -> dict[str, Any]:
    """Return what `--json` prints."""
    from reconcile.marc_tools.insertion.notes import Listing

    done, summary = delivery.insertion, delivery.summary
    figures: dict[str, Any] = {
        "records": done.records,
        "changed": len(done.changed),
        "added": {part: done.added[part] for part in ("$0", "$1", "758")},
        "problems": dict(Counter(remark.problem for _, _, remark in done.remarks).most_common()),
    }
    files = {"records": str(order.output), "headings": str(order.headings)}
    if order.update_headings:
        figures["headings_changed"] = delivery.headings_changed
    if order.reports:
        figures["reports"] = {listing: len(done.tally.of(listing)) for listing in Listing}
        files["reports"] = str(order.reports)
    if written := delivery.authority_file:
        figures["authority_records"] = {"written": written.written, "not_written": len(written.missing)}
        files["authority_records"] = str(order.authority_records)
    return figures | {"run": asdict(summary) | {"files": summary.files | files}}


def _lines(delivery: "Delivery", order: "Order") -> Iterator[str]:
    from reconcile.marc_tools.insertion.reports import DESCRIPTIONS, PAGE

    done, figures = delivery.insertion, _figures(delivery, order)
    which = "those" if order.changed_only else "them all"
    yield f"Changed {len(done.changed):,} of {counted(done.records, 'record')}, and wrote {which} to {order.output}"
    if order.update_headings:
        yield f"{delivery.headings_changed:>9,}  headings corrected"
    yield from (f"{count:>9,}  {part} added" for part, count in figures["added"].items())
    if written := delivery.authority_file:
        yield f"Wrote {counted(written.written, 'authority record')} to {order.authority_records}"
    if order.reports:
        yield f"Distinct headings, in {order.reports / PAGE}"
        yield from (f"{count:>9,}  {DESCRIPTIONS[name].title}" for name, count in figures["reports"].items())
    if figures["problems"]:
        yield f"To look at, in {order.headings}"
        yield from (f"{count:>9,}  {problem}" for problem, count in figures["problems"].items())
    if order.changed_only and (unnumbered := len(done.changed & done.without_001)):
        yield f"Warning: {counted(unnumbered, 'changed record')} without an 001, by which a system would overlay."
    yield from warning_lines(delivery.summary.warnings) + failure_lines(delivery.summary.failures)


def _next_step(delivery: "Delivery", order: "Order", workspace: Path) -> Iterator[str]:
    summary, review = delivery.summary, order.review
    if summary.questions:
        sheet = review or "review.csv"
        step = f"judge {review}" if review else f"run {command('review', 'export', workspace=workspace)}, judge {sheet}"
        importing = command("review", "import", sheet, workspace=workspace)
        yield f"Next: for {counted(summary.questions, 'question')}, {step}, run {importing}, and insert again."
    elif not summary.failures and (delivery.insertion.changed or not order.changed_only):
        yield f"Next: load {order.output} into your catalogue."
