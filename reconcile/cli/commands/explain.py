"""`bf-reconcile explain`: why a node went where it did, or why two did not meet."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from clustering.findings import Comparison
from reconcile.cli import options
from reconcile.model.settings import DEFAULT_WORKSPACE

if TYPE_CHECKING:
    from reconcile.explain import Explanation


def register(app: typer.Typer) -> None:
    app.command()(explain)


def explain(
    name: Annotated[str, typer.Argument(metavar="URI_OR_HEADING", help="From the input, the output or an authority.")],
    other: Annotated[str | None, typer.Argument(metavar="[OTHER]", help="A second one, to set beside it.")] = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    quiet: options.Quiet = False,
) -> None:
    """Say why the last run merged, linked or parted something.

    \b
    Examples:
      bf-reconcile explain "Melville, Herman"
      bf-reconcile explain "Smith, John, 1920-" "Smith, John"
      bf-reconcile explain "http://example.org/99123#Work" "http://example.org/99456#Work"
    """
    from reconcile.catalogue.published import retired_uris
    from reconcile.cli.console import show_progress
    from reconcile.explain import explain as account_for
    from reconcile.store.workspace import load_run

    with show_progress(quiet) as progress, progress.step("Going over the last run"):
        run = load_run(workspace)
        explanation = account_for(run, name, other, retired_uris(run))
    typer.echo("\n".join(map(_printable, _lines(explanation))))


def _lines(explanation: "Explanation") -> Iterator[str]:
    for point in explanation.points:
        yield point.text
        yield from (f"    {item}" for item in point.items)
        if point.comparison:
            yield from _findings(point.comparison)
        yield ""
    if any(point.comparison for point in explanation.points):
        limits = explanation.thresholds
        yield f"A score of {limits.accept} merges or links, and {limits.review} asks a person. A veto forbids both."
    yield explanation.advice


def _findings(comparison: Comparison) -> Iterator[str]:
    for finding in comparison.findings:
        weight = "veto" if finding.veto else "ask" if finding.doubt and not finding.weight else f"{finding.weight:+}"
        yield f"{weight:>8}  {finding}"
    if len(comparison.findings) != 1 and not comparison.vetoed:
        yield f"{'= ' + str(comparison.score):>8}"


def _printable(line: str) -> str:
    """Return a line without control characters, which a heading must not send to the terminal."""
    return "".join(" " if letter < " " or "\x7f" <= letter <= "\x9f" else letter for letter in line)
