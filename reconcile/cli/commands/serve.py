"""`bf-reconcile serve`: browse, review, and answer OpenRefine."""

from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from clustering.errors import UsageError
from clustering.findings import Strictness, Thresholds
from reconcile.cli import options
from reconcile.model.settings import DEFAULT_WORKSPACE

if TYPE_CHECKING:
    from reconcile.web.access import Access

_SHORTEST_TOKEN = 16


def register(app: typer.Typer) -> None:
    app.command()(serve)


def serve(
    catalogue: Annotated[
        Path | None, typer.Argument(metavar="CATALOGUE", help="A catalogue.toml. By default, the last `enrich`.")
    ] = None,
    authorities: options.Authorities = None,
    encoding: options.EncodingName = None,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8000,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A host name by which others reach it. Repeatable.")
    ] = None,
    token: Annotated[
        str | None,
        typer.Option(metavar="SECRET", envvar="BF_RECONCILE_TOKEN", help="Only those who give this may edit."),
    ] = None,
    read_only: Annotated[bool, typer.Option("--read-only", help="Nobody may review or edit.")] = False,
    portraits: Annotated[
        bool, typer.Option("--portraits", help="Let pages load portraits from Wikimedia Commons.")
    ] = False,
    query_time: Annotated[
        float, typer.Option(metavar="SECONDS", min=0.1, max=86400, help="For one SPARQL query.")
    ] = 20,
    strictness: options.StrictnessOption = Strictness.NORMAL,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    quiet: options.Quiet = False,
) -> None:
    """Browse and review in a web browser, and answer OpenRefine and SPARQL.

    With --authorities it is only a reconciliation service over those files, as strict as --strictness says.

    \b
    Examples:
      bf-reconcile serve
      bf-reconcile serve catalogue.toml --port 8080
      bf-reconcile serve --authorities names.idx
    """
    if catalogue and authorities:
        raise UsageError("Give a catalogue or --authorities, not both. To serve both, start two servers.")
    if strictness is not Strictness.NORMAL and not authorities:
        raise UsageError("--strictness goes with --authorities. A run is served as strictly as it was made.")
    if token is not None and len(token.strip()) < _SHORTEST_TOKEN:
        raise UsageError(f"--token is too easy to guess. Give at least {_SHORTEST_TOKEN} characters.")
    from reconcile.cli.console import show_progress
    from reconcile.web.access import Access
    from reconcile.web.app import authorities_app, portal_app
    from reconcile.web.listening import address_of, listen, server_for
    from reconcile.web.portal import Portal
    from reconcile.web.reconciliation.over_files import FileMatcher
    from reconcile.web.served import ServedFolder
    from sources.files.decoding import require_encoding
    from sources.index import open_authorities

    access = Access(host, tuple(allow_host or ()), (token or "").strip(), read_only)
    with ExitStack() as stack:
        listener = stack.enter_context(listen(host, port))
        with show_progress(quiet) as progress:
            if authorities:
                folder = workspace / "authorities"
                folder.mkdir(parents=True, exist_ok=True)
                opened = (open_authorities(path, folder, progress, require_encoding(encoding)) for path in authorities)
                files = [stack.enter_context(closing(file)) for file in opened]
                app = authorities_app(FileMatcher(files, Thresholds.at(strictness)), access)
            else:
                with progress.step("Loading the catalogue"):
                    portal = stack.enter_context(closing(Portal(ServedFolder(workspace, catalogue))))
                app = portal_app(portal, access, query_time, portraits)
        address = address_of(listener)
        typer.echo(f"Serving {app.state.name} at {address}")
        typer.echo(f"In OpenRefine, add the standard service {address}reconcile")
        typer.echo(f"{'' if authorities else _who_edits(access)}Stop with Ctrl-C.")
        with suppress(KeyboardInterrupt):
            server_for(app).run([listener])


def _who_edits(access: "Access") -> str:
    if access.read_only:
        return "It is read-only. "
    if access.token:
        return "Reviewers sign in with the token. "
    return "" if access.is_private else "Others can reach it, so it is read-only: give --token to allow edits. "
