"""Assembles the commands, and turns errors into messages and exit codes."""

import atexit
import gc
import pkgutil
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from io import TextIOWrapper
from typing import Annotated, Any

import typer

from clustering.errors import ReconcileError, UsageError
from reconcile import __version__
from reconcile.cli import commands
from sources.files.decoding import EncodingGuess


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"bf-reconcile {__version__}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Cluster the duplicates in a BIBFRAME catalogue and link them to authorities.

    Start with: bf-reconcile enrich graph.ttl
    """


def build_app() -> typer.Typer:
    """Return the application, with every command of `commands/`."""
    app = typer.Typer(
        callback=_about,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    _list_in_whole_sentences(app)
    return app


def _list_in_whole_sentences(app: typer.Typer) -> None:
    """Give each command its whole first sentence as its short help, which would otherwise be cut off."""
    for command in app.registered_commands:
        command.short_help = (command.callback.__doc__ or "").partition("\n")[0]
    for group in app.registered_groups:
        if below := group.typer_instance:
            about = group.help if isinstance(group.help, str) else below.info.help
            group.short_help = str(about).partition("\n")[0]
            _list_in_whole_sentences(below)


@contextmanager
def _guesses_shown() -> Iterator[None]:
    """Print each guess at an encoding once, as a plain warning."""
    shown, show_other = set(), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *details: Any, **more: Any) -> None:
        if category is not EncodingGuess:
            show_other(message, category, *details, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            typer.echo(f"Warning: {message}", err=True)

    with warnings.catch_warnings(action="always", category=EncodingGuess):
        warnings.showwarning = show
        yield


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its code."""
    # Being told to stop cleans up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # On leaving, the collector would walk every object of a large run, which takes seconds.
    atexit.register(gc.freeze)
    # A console that cannot show a script must not stop a command.
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _guesses_shown():
            build_app()(arguments, prog_name="bf-reconcile")
    except KeyboardInterrupt:
        sys.exit(130)
    except ReconcileError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        typer.echo(f"Error: {place}{error.strerror or error}. Check the free space and the permissions.", err=True)
        sys.exit(1)
