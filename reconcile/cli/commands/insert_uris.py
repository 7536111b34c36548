"""`bf-reconcile insert-uris`: the links, written back into MARC 21."""

import json
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from clustering.findings import Strictness
from reconcile.cli import options
from reconcile.cli.wording import command, failure_lines, warning_lines
from reconcile.model.settings import DEFAULT_DECISIONS, DEFAULT_WORKSPACE
from reconcile.model.wording import counted


def register(app: typer.Typer) -> None:
    app.command("insert-uris")(insert_uris)


def insert_uris(
    records: Annotated[Path, typer.Argument(metavar="RECORDS", help="MARC 21 in any form, or -.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The linked records. By default, NAME.linked.EXT."),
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
    """Add $0, $1 and 758 to MARC 21 records, and change nothing else.

    \b
    Examples:
      bf-reconcile insert-uris records.mrc -o linked.mrc
      bf-reconcile insert-uris records.xml --offline --authorities names.idx
    """
    from reconcile.cli.console import show_progress
    from reconcile.marc_tools.conversion import named_after
    from reconcile.marc_tools.insertion import run
    from sources.files.opening import plain_name

    settings = options.settings_from(locals())
    output = output or named_after(records, f".linked{plain_name(records).suffix}")
    headings = headings or output.with_name(plain_name(output).stem.removesuffix(".linked") + ".headings.csv")
    with show_progress(quiet) as progress:
        done, summary = run.insert_uris(records, output, headings, review, settings, progress)
    added = {part: done.added[part] for part in ("$0", "$1", "758")}
    problems = dict(Counter(remark.problem for _, _, remark in done.remarks).most_common())
    lines = [f"Changed {len(done.changed):,} of {counted(done.records, 'record')}, and wrote them all to {output}"]
    lines += [f"{count:>9,}  {part} added" for part, count in added.items()]
    if problems:
        lines += [f"To look at, in {headings}", *(f"{n:>9,}  {problem}" for problem, n in problems.items())]
    lines += warning_lines(summary.warnings) + failure_lines(summary.failures)
    if summary.questions:
        sheet = review or "review.csv"
        step = f"judge {review}" if review else f"run {command('review', 'export', workspace=workspace)}, judge {sheet}"
        importing = command("review", "import", sheet, workspace=workspace)
        lines.append(f"Next: for {counted(summary.questions, 'question')}, {step}, run {importing}, and insert again.")
    elif not summary.failures:
        lines.append(f"Next: load {output} into your catalogue.")
    if as_json:
        run_data = asdict(summary) | {"files": summary.files | {"records": str(output), "headings": str(headings)}}
        data = {"records": done.records, "changed": len(done.changed), "added": added, "problems": problems}
        lines = [json.dumps(data | {"run": run_data}, indent=2, ensure_ascii=False)]
    typer.echo("\n".join(lines))
    if summary.failures:
        raise typer.Exit(3)
