"""`bf-reconcile revert`: from an enriched graph back to its input."""

from pathlib import Path
from typing import Annotated

import typer

from reconcile.cli import options
from reconcile.cli.wording import warning_lines
from reconcile.model.wording import counted


def register(app: typer.Typer) -> None:
    app.command()(revert)


def revert(
    enriched: Annotated[Path, typer.Argument(metavar="ENRICHED", help="A graph that enrich wrote.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The graph as it was.")],
    provenance: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its provenance, if enrich wrote that to a file of its own.")
    ] = None,
    context: options.Context = None,
    jobs: options.Jobs = None,
    memory_limit: options.MemoryLimit = None,
    quiet: options.Quiet = False,
) -> None:
    """Take an enriched graph back to its input, keeping what was added since.

    \b
    Example:
      bf-reconcile revert graph.enriched.ttl -o original.ttl
    """
    from reconcile.cli.console import show_progress
    from reconcile.model.settings import Settings, parse_size
    from reconcile.output.reverting import revert_graph

    settings = Settings(context=context, jobs=jobs, memory_limit=parse_size(memory_limit) if memory_limit else None)
    with show_progress(quiet) as progress:
        done = revert_graph(enriched, provenance, output, settings, progress)
    typer.echo(f"Reverted {enriched} to {output}, with {counted(done.restored, 'replaced node')} restored.")
    for line in warning_lines(done.warnings):
        typer.echo(line)
