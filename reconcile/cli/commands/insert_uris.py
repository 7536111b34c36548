"""`bf-reconcile insert-uris`: the links, written back into MARC 21."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from clustering.findings import Strictness
from reconcile.cli import options
from reconcile.settings import (
    DEFAULT_DECISIONS,
    DEFAULT_LINKABLE,
    DEFAULT_WORKSPACE,
    Settings,
    parse_duration,
    parse_linkable,
    parse_size,
)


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
        typer.Option(metavar="CSV", help="Headings to change, and conflicts. By default, NAME.headings.csv."),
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
    stylesheet: options.Stylesheet = None,
    config: options.Config = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    jobs: options.Jobs = None,
    memory_limit: options.MemoryLimit = None,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Add $0, $1 and 758 to MARC 21 records, and change nothing else.

    \b
    Examples:
      bf-reconcile insert-uris records.mrc -o linked.mrc
      bf-reconcile insert-uris records.xml --offline --authorities names.idx
    """
    from reconcile.cli.console import show_progress
    from reconcile.marc.convert import counted
    from reconcile.marc.export import named_after
    from reconcile.marc.insertion import run
    from sources.files.opening import plain_name

    settings = Settings(
        authorities=tuple(authorities or ()),
        sources=tuple(source) if source else None,
        offline=offline,
        link=parse_linkable(link) if link else DEFAULT_LINKABLE,
        max_time=parse_duration(max_time) if max_time else None,
        config=config,
        strictness=strictness,
        merge_works=not no_merge_works,
        decisions=decisions,
        model=model,
        stylesheet=stylesheet,
        workspace=workspace,
        jobs=jobs,
        memory_limit=parse_size(memory_limit) if memory_limit else None,
        scheduler=scheduler,
    )
    output = output or named_after(records, f".linked{plain_name(records).suffix}")
    headings = headings or named_after(output, ".headings.csv")
    with show_progress(quiet) as progress:
        done, summary = run.insert_uris(records, output, headings, review, settings, progress)
    lines = [f"Changed {len(done.changed):,} of {counted(done.records)}, and wrote them all to {output}"]
    lines += [f"{done.added[part]:>9,}  {part} added" for part in ("$0", "$1", "758")]
    if problems := Counter(remark.problem for _, _, remark in done.remarks):
        lines += [f"To look at, in {headings}", *(f"{n:>9,}  {problem}" for problem, n in problems.most_common())]
    lines += [f"Warning: {warning}" for warning in summary.warnings]
    lines += [f"Not checked ({count:,}): {reason}" for reason, count in summary.failures.items()]
    if summary.failures:
        lines.append("Run the same command again to go on from here.")
    elif summary.questions:
        step = f"judge {review}, run `bf-reconcile review import {review}`" if review else "add --review FILE, judge it"
        lines.append(f"Next: for {counted(summary.questions, 'doubtful case')}, {step}, and run this again.")
    else:
        lines.append(f"Next: load {output} into your catalogue.")
    typer.echo("\n".join(lines))
    if summary.failures:
        raise typer.Exit(3)
