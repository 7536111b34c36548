"""`bf-reconcile export`: an enriched graph as one description, or one MARC record, for each Instance."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from reconcile.cli import options
from reconcile.cli.wording import warning_lines
from reconcile.model.wording import counted


def register(app: typer.Typer) -> None:
    app.command()(export)


def export(
    enriched: Annotated[Path, typer.Argument(metavar="ENRICHED", help="A graph that enrich wrote.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="OUT", help="A folder; or a MARC file: .xml, .mrc or .mrk.")
    ],
    provenance: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its provenance, if enrich wrote that to a file of its own.")
    ] = None,
    format: Annotated[
        Literal["rdfxml", "turtle", "ntriples", "jsonld"] | None,
        typer.Option(help="The syntax of a folder's files. By default, RDF/XML in LC's layout."),
    ] = None,
    context: options.Context = None,
    jobs: options.Jobs = None,
    memory_limit: options.MemoryLimit = None,
    quiet: options.Quiet = False,
) -> None:
    """Write each record by itself, with the reconciled URIs, as BIBFRAME or MARC.

    \b
    Examples:
      bf-reconcile export graph.enriched.ttl -o records
      bf-reconcile export graph.enriched.ttl -o records.mrc
    """
    from reconcile.cli.console import show_progress
    from reconcile.model.settings import Settings, parse_size
    from reconcile.output.export.run import export_records

    settings = Settings(context=context, jobs=jobs, memory_limit=parse_size(memory_limit) if memory_limit else None)
    with show_progress(quiet) as progress:
        done = export_records(enriched, provenance, output, format, settings, progress)
    typer.echo(f"Exported {counted(done.records, 'record')} to {output}")
    for line in warning_lines(done.warnings):
        typer.echo(line)
