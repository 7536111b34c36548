"""The command `enrich`, which clusters and links a catalogue and writes the enriched graph."""

from pathlib import Path
from typing import Annotated

import typer

from clustering.findings import Strictness
from reconcile.cli import options
from reconcile.model.settings import DEFAULT_DECISIONS, DEFAULT_WORKSPACE


def register(app: typer.Typer) -> None:
    app.command()(enrich)


def enrich(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT", help="BIBFRAME or MARC: files, folders or -.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The enriched graph. By default, NAME.enriched.EXT."),
    ] = None,
    authorities: options.Authorities = None,
    source: options.Sources = None,
    offline: options.Offline = False,
    mapping: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write what became of each node: .csv, .parquet, or the links as .sssom.tsv."
        ),
    ] = None,
    review: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="The review sheet. By default, NAME.review.csv beside the output."),
    ] = None,
    report: Annotated[Path | None, typer.Option(metavar="HTML", help="Write a one-page report.")] = None,
    provenance: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the replaced URIs and their notes to a file of their own."),
    ] = None,
    merge_instances: Annotated[
        bool, typer.Option("--merge-instances", help="Also merge descriptions of one publication.")
    ] = False,
    no_merge_works: Annotated[bool, typer.Option("--no-merge-works", help="Keep each record's Work.")] = False,
    controlled: options.Controlled = False,
    strictness: options.StrictnessOption = Strictness.NORMAL,
    decisions: options.DecisionsFile = DEFAULT_DECISIONS,
    model: options.ModelFile = None,
    link: options.Link = None,
    max_time: options.MaxTime = None,
    base_uri: Annotated[
        str | None, typer.Option(metavar="URI", help="Where to mint new URIs. By default, beside the input's own.")
    ] = None,
    context: options.Context = None,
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
    """Merge duplicate agents and works, and link them to authorities.

    \b
    Examples:
      bf-reconcile enrich graph.ttl
      bf-reconcile enrich records.mrc --offline --authorities names.idx -o linked.ttl
    """
    from reconcile.cli.console import show_progress
    from reconcile.cli.summaries import print_summary
    from reconcile.output.files import Outputs
    from reconcile.pipeline import run

    settings = options.settings_from(locals())
    outputs = Outputs(output, mapping, review, provenance, report, beside_input=True)
    with show_progress(quiet) as progress:
        _, summary = run(inputs, settings, outputs, progress)
    print_summary(summary, as_json, workspace)
    if summary.failures:
        raise typer.Exit(3)
