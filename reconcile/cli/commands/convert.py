"""`bf-reconcile convert`: MARC to BIBFRAME, with nothing merged or linked."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from clustering.errors import InputError
from reconcile.cli import options
from reconcile.cli.wording import command
from reconcile.model.wording import counted


def register(app: typer.Typer) -> None:
    app.command()(convert)


def convert(
    records: Annotated[Path, typer.Argument(metavar="RECORDS", help="ISO 2709, MARCXML, MARC-in-JSON, .mrk, or -.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The graph. By default, NAME.ttl.")
    ] = None,
    base_uri: Annotated[
        str | None, typer.Option(metavar="URI", help="What record URIs begin with. By default, http://example.org/.")
    ] = None,
    flavour: Annotated[
        Literal["marc21", "unimarc"] | None, typer.Option(help="By default, told from each record.")
    ] = None,
    rejects: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Records set aside. By default, NAME.rejects.csv by the output.")
    ] = None,
    encoding: options.EncodingName = None,
    stylesheet: options.Stylesheet = None,
    jobs: options.Jobs = None,
    quiet: options.Quiet = False,
) -> None:
    """Convert MARC 21 or UNIMARC to BIBFRAME.

    \b
    Example:
      bf-reconcile convert records.mrc -o graph.ttl --base-uri https://data.example.edu/
    """
    from reconcile.cli.console import show_progress
    from reconcile.marc_tools.conversion import export_graph, named_after
    from reconcile.model.settings import Settings
    from reconcile.rdf.syntax import Syntax

    settings = Settings(base_uri=base_uri, encoding=encoding, stylesheet=stylesheet, jobs=jobs)
    if not output and Syntax.of_name(records) is Syntax.TURTLE:
        raise InputError(f"{records}: this is named as RDF, and needs no converting. Run {command('enrich', records)}.")
    output = output or named_after(records, ".ttl")
    rejects = rejects or named_after(output, ".rejects.csv")
    with show_progress(quiet) as progress:
        done = export_graph(records, output, rejects, settings, flavour, progress)
    kinds = (
        counted(count, f"{kind} record")
        for kind, count in (("MARC 21", done.marc21), ("UNIMARC", done.unimarc))
        if count
    )
    typer.echo(f"Converted {' and '.join(kinds)} to {output}")
    for remark in done.remarks(rejects):
        typer.echo(f"  {remark}")
    if not base_uri:
        typer.echo("  The URIs begin with http://example.org/. Before you publish them, give --base-uri.")
    typer.echo(f"Next: run {command('enrich', output)}.")
