"""`bf-reconcile sources`: whether each service still answers as expected."""

import json

import typer

from reconcile.cli import options


def register(app: typer.Typer) -> None:
    app.command()(sources)


def sources(
    source: options.Sources = None,
    config: options.Config = None,
    as_json: options.AsJson = False,
    quiet: options.Quiet = False,
) -> None:
    """Try each service with one known heading, and say which answer as expected.

    \b
    Examples:
      bf-reconcile sources
      bf-reconcile sources --source https://lobid.org/gnd/reconcile
    """
    from reconcile.cli.console import show_progress
    from sources.config import load_config
    from sources.lookup.health import check_services

    settings = load_config(config)
    with show_progress(quiet) as progress, progress.step("Asking each service for Herman Melville"):
        results = check_services(settings, source or None)
    working = all(result.ok for result in results)
    if as_json:
        typer.echo(json.dumps([result._asdict() for result in results], indent=2, ensure_ascii=False))
    else:
        width = max((len(result.source) for result in results), default=0)
        for name, url, ok, remark, seconds in results:
            typer.echo(
                f"{name:{width}}  {'ok' if ok else 'FAILED':6} {seconds:4.1f} s  {remark}{f' [{url}]' * (not ok)}"
            )
        if not working:
            some = any(result.ok for result in results)
            meanwhile = "name the others with --source" if some else "`enrich --offline` needs none of them"
            typer.echo(f"\nCheck the network and the URL in brackets. Meanwhile, {meanwhile}.")
        elif results:
            typer.echo("\nAll answer as expected. Next: `bf-reconcile enrich graph.ttl`.")
        else:
            typer.echo("No service is configured. Name one with --source, or under `sources` in bf-reconcile.toml.")
    if not working:
        raise typer.Exit(3)
