"""The commands `catalogue init`, `catalogue build` and `catalogue export`, for a consortium's shared catalogue."""

import json
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from reconcile.cli import options
from reconcile.cli.wording import command
from reconcile.model.settings import parse_duration, parse_size

Toml = Annotated[Path, typer.Argument(metavar="TOML", help="The catalogue's file, or its folder.")]
_DEFAULT = Path("catalogue.toml")


class Format(StrEnum):
    NQUADS = "nquads"
    TRIG = "trig"
    TURTLE = "turtle"
    CSV = "csv"
    PARQUET = "parquet"


def register(app: typer.Typer) -> None:
    catalogue = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    for action in init, build, export:
        catalogue.command()(action)
    about = "Build a shared catalogue, with identifiers that last.\n\nExample: bf-reconcile catalogue init consortium"
    app.add_typer(catalogue, name="catalogue", help=about)


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write catalogue.toml.")] = Path(),
    base_uri: Annotated[str | None, typer.Option(metavar="URI", help="What every identifier begins with.")] = None,
    name: Annotated[str, typer.Option(metavar="TEXT", help="The catalogue's name.")] = "Shared catalogue",
) -> None:
    """Write a catalogue.toml, with a member for each folder of records beside it.

    Example: bf-reconcile catalogue init consortium --base-uri https://id.example.org/
    """
    from reconcile.catalogue.template import init_catalogue

    path, members = init_catalogue(folder, name, base_uri)
    typer.echo(f"Wrote {path}" + (f", with the members {', '.join(members)}." if members else "."))
    steps = ("" if base_uri else "set its base_uri and ") + f"{'check' if members else 'list'} its members"
    typer.echo(f"Next: {steps}, then run {command('catalogue', 'build', path)}.")


def build(
    toml: Toml = _DEFAULT,
    offline: options.Offline = False,
    force: Annotated[bool, typer.Option("--force", help="Build even if nothing has changed.")] = False,
    no_portal: Annotated[
        bool, typer.Option("--no-portal", help="Leave the search index and the SPARQL store for `serve` to make.")
    ] = False,
    max_time: options.MaxTime = None,
    jobs: options.Jobs = None,
    memory_limit: options.MemoryLimit = None,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
    quiet: options.Quiet = False,
) -> None:
    """Cluster the members' records, keeping every identifier of the last build.

    Example: bf-reconcile catalogue build catalogue.toml --offline
    """
    from reconcile.catalogue import build_catalogue
    from reconcile.catalogue.consortium import find_toml
    from reconcile.cli.console import show_progress
    from reconcile.cli.summaries import print_summary

    with show_progress(quiet) as progress:
        built = build_catalogue(
            toml,
            progress,
            offline=offline,
            force=force,
            max_time=parse_duration(max_time) if max_time else None,
            jobs=jobs,
            memory_limit=parse_size(memory_limit) if memory_limit else None,
            scheduler=scheduler,
        )
        if not (no_portal or built.up_to_date):
            from reconcile.web.preparing import prepare_portal

            prepare_portal(find_toml(toml), progress)
    if as_json:
        typer.echo(json.dumps(asdict(built), indent=2, ensure_ascii=False))
    elif built.up_to_date:
        typer.echo(f"{built.name}: nothing has changed since build {built.build}. To build anyway, give --force.")
    else:
        held = ", ".join(f"{member} {count:,}" for member, count in built.records.items())
        changes = ", ".join(f"{count:,} {change}" for change, count in built.changes.items() if count)
        typer.echo(f"\n{built.name}, build {built.build}")
        typer.echo(f"{'Records':12}{sum(built.records.values()):,} ({held})")
        typer.echo(f"{'Identifiers':12}{changes or 'all unchanged'}")
        print_summary(built.run, as_json=False, catalogue=find_toml(toml))
        typer.echo(f"Back up the registry's folder. For graphs and tables, run {command('catalogue', 'export', toml)}.")
    if built.run.failures:
        raise typer.Exit(3)


def export(
    toml: Toml = _DEFAULT,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="By default, export/ beside the TOML.")
    ] = None,
    format: Annotated[
        list[Format] | None, typer.Option(case_sensitive=False, help="Repeatable. By default, nquads and csv.")
    ] = None,
    quiet: options.Quiet = False,
) -> None:
    """Write the last build: its graph, its tables, each member's mapping, and their overlap.

    Example: bf-reconcile catalogue export --format turtle --format parquet -o published
    """
    from reconcile.catalogue.consortium import find_toml
    from reconcile.catalogue.exporting import export_catalogue
    from reconcile.cli.console import show_progress

    folder = output or find_toml(toml).parent / "export"
    with show_progress(quiet) as progress:
        written = export_catalogue(toml, folder, format or (Format.NQUADS, Format.CSV), progress)
    typer.echo(f"Wrote in {folder}:")
    for path in written:
        typer.echo(f"  {path.relative_to(folder).as_posix()}")
    has_graph = not format or not {Format.CSV, Format.PARQUET}.issuperset(format)
    typer.echo(f"Next: {'load the graph into a triple store, or ' * has_graph}send each member its mapping.")
