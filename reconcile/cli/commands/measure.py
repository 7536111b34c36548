"""The command `measure`, which says how right the matching is on the catalogue's own labels."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from clustering.findings import Strictness
from reconcile.cli import options
from reconcile.evaluation import DEFAULT_SAMPLE
from reconcile.model.settings import DEFAULT_DECISIONS, DEFAULT_WORKSPACE

if TYPE_CHECKING:
    from reconcile.evaluation.measurement import Figures, Measurement

SampleSize = Annotated[
    int, typer.Option("--sample", metavar="N", min=1, help="Of a larger input, use about N records.")
]
LabelsFile = Annotated[
    Path | None,
    typer.Option("--labels", metavar="FILE", help="Use these labels, as `evaluate` reads them, and hide nothing."),
]
BaseUri = Annotated[str | None, typer.Option("--base-uri", metavar="URI", help="As given to `enrich`.")]


def register(app: typer.Typer) -> None:
    app.command()(measure)


def measure(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT", help="BIBFRAME or MARC: files, folders or -.")],
    report: Annotated[
        Path, typer.Option("--report", "--output", "-o", metavar="HTML", help="The page of figures and charts.")
    ] = Path("measure.html"),
    sheet: Annotated[Path, typer.Option(metavar="CSV", help="Where the matching and the labels disagree.")] = Path(
        "disagreements.csv"
    ),
    sample: SampleSize = DEFAULT_SAMPLE,
    labels: LabelsFile = None,
    authorities: options.Authorities = None,
    source: options.Sources = None,
    offline: options.Offline = False,
    merge_instances: Annotated[
        bool, typer.Option("--merge-instances", help="Changes nothing: Instances are always measured.")
    ] = False,
    no_merge_works: Annotated[bool, typer.Option("--no-merge-works", help="Keep each record's Work.")] = False,
    controlled: options.Controlled = False,
    strictness: options.StrictnessOption = Strictness.NORMAL,
    decisions: options.DecisionsFile = DEFAULT_DECISIONS,
    model: options.ModelFile = None,
    link: options.Link = None,
    max_time: options.MaxTime = None,
    base_uri: BaseUri = None,
    context: options.Context = None,
    encoding: options.EncodingName = None,
    stylesheet: options.Stylesheet = None,
    config: options.Config = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    jobs: options.Jobs = None,
    memory_limit: options.MemoryLimit = None,
    scheduler: options.Scheduler = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures for a script.")] = False,
    quiet: options.Quiet = False,
) -> None:
    """Say how often the matching is right on your own catalogue.

    It hides the $0s, OCLC numbers and 776s, matches without them, and compares the result with them.

    \b
    Examples:
      bf-reconcile measure records.mrc --offline
      bf-reconcile measure graph.ttl --offline --authorities names.idx --json
    """
    from reconcile.cli.console import show_progress
    from reconcile.cli.wording import failure_lines
    from reconcile.evaluation.measurement import measure_trials
    from reconcile.evaluation.page import write_measurement
    from reconcile.evaluation.trials import open_trials

    settings = options.settings_from(locals())
    with (
        show_progress(quiet) as progress,
        open_trials(inputs, settings, progress, sample, labels, (report, sheet)) as trials,
    ):
        found = measure_trials(trials)
    write_measurement(found, list(map(str, inputs)), report, sheet)
    if as_json:
        typer.echo(json.dumps(found.for_scripts() | {"files": {"report": str(report), "sheet": str(sheet)}}))
    else:
        files = f"Report         {report}", f"Disagreements  {sheet} ({len(found.rows):,})"
        typer.echo("\n".join([*_for_people(found), *failure_lines(found.failures), "", *files]))
    if found.failures:
        raise typer.Exit(3)


def _for_people(found: "Measurement") -> Iterator[str]:
    from reconcile.evaluation.measurement import WHY_NO_FIGURE

    drawn = f"a sample of {found.sampled:,} of " if found.sampled < found.records else ""
    yield f"\nMeasured on {drawn}{found.records:,} records, at {found.strictness} strictness, with 95% intervals.\n"
    yield f"{'':<20}{'Labelled':>9}  {'Precision':<24}Recall"
    has_gaps = False
    for name, task in found.tasks.items():
        yield _line(name.capitalize(), task.overall)
        if task.note:
            yield f"  {task.note}"
        shown = [groups for groups in task.breakdowns.values() if len(groups) > 1 and task.overall.recall]
        parts = [(group, figures) for groups in shown for group, figures in groups.items() if group != found.strictness]
        yield from (_line(f"  {group}", figures) for group, figures in parts)
        has_gaps |= not all(figures.precision for _, figures in parts)
    if has_gaps:
        yield f'\n"No figure" means too few labels. {WHY_NO_FIGURE}'
    yield f"\n{found.caveat}"


def _line(name: str, figures: "Figures") -> str:
    precision, recall = (str(share or "no figure") for share in (figures.precision, figures.recall))
    return f"{name:<20}{figures.labelled:>9,}  {precision:<24}{recall}"
