"""`bf-reconcile check`: which records will be hard to identify, and why."""

from pathlib import Path
from typing import Annotated

import typer

from reconcile.cli import options
from reconcile.cli.wording import command
from reconcile.model.settings import DEFAULT_WORKSPACE, Settings
from reconcile.model.wording import counted


def register(app: typer.Typer) -> None:
    app.command()(check)


def check(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT", help="BIBFRAME or MARC: files, folders or -.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="CSV", help="A row for each fault. By default, NAME.check.csv."),
    ] = None,
    context: options.Context = None,
    encoding: options.EncodingName = None,
    stylesheet: options.Stylesheet = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    jobs: options.Jobs = None,
    quiet: options.Quiet = False,
) -> None:
    """Find records that lack a title, creator, language or content type, and common conversion faults.

    \b
    Example:
      bf-reconcile check graph.ttl -o faults.csv
    """
    from reconcile.cli.console import show_progress
    from reconcile.marc_tools.checking import run
    from reconcile.marc_tools.checking.faults import REMEDIES
    from reconcile.marc_tools.conversion import named_after

    output = output or named_after(inputs[0], ".check.csv")
    settings = Settings(context=context, encoding=encoding, stylesheet=stylesheet, workspace=workspace, jobs=jobs)
    with show_progress(quiet) as progress:
        checked = run.check(inputs, output, settings, progress)
    lines = [f"Checked {counted(checked.records, 'record')}", ""]
    for fault, remedy in REMEDIES.items():
        count = checked.faults[fault]
        lines.append(f"{count:>9,} {count / checked.records:>5.0%}  {fault:23}{remedy if count else ''}".rstrip())
    lines += ["", *(f"Warning: {warning}" for warning in checked.warnings)]
    lines.append(f"The records are listed in {output}." if checked.faults else "Nothing is amiss.")
    flags = {"--context": context, "--encoding": encoding, "--stylesheet": stylesheet}
    given = [word for flag, value in flags.items() if value for word in (flag, value)]
    enriching = command("enrich", *inputs, *given, workspace=workspace)
    typer.echo("\n".join([*lines, f"Next: run {enriching}, which takes the records as they are."]))
