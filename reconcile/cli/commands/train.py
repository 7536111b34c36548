"""The command `train`, which fits a model to the reviewers' judgments."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reconcile.cli import options
from reconcile.cli.commands.review import DecisionsFile, last_decisions
from reconcile.model.settings import DEFAULT_WORKSPACE

if TYPE_CHECKING:
    from clustering.learning.learner import Quality


def register(app: typer.Typer) -> None:
    app.command()(train)


def train(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The model.")] = Path("model.json"),
    decisions: DecisionsFile = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    quiet: options.Quiet = False,
) -> None:
    """Learn from the reviewers' judgments which doubtful pairs to accept.

    It needs ten judgments of yes and ten of no, and the extra `learn`.

    Example: bf-reconcile train && bf-reconcile enrich graph.ttl --model model.json
    """
    from clustering.learning.learner import require_dedupe
    from reconcile.cli.console import show_progress
    from reconcile.decisions.storage import load_decisions
    from reconcile.review import training
    from sources.files.atomic import refuse_to_overwrite, replacing

    require_dedupe()
    decisions = decisions or last_decisions(workspace)
    refuse_to_overwrite([output], [decisions])
    with show_progress(quiet) as progress, progress.step("Training"):
        result = training.train(load_decisions(decisions))
    with replacing(output) as temporary:
        temporary.write_text(result.model.to_json(), encoding="utf-8")
    for name, level in result.levels.items():
        typer.echo(f"{name.capitalize()}s: {level.yes:,} judged yes, {level.no:,} judged no")
        if level.model:
            typer.echo(f"  default rules               {_described(level.default)}")
            typer.echo(f"  with model, cross-validated {_described(level.model)}")
            if wrong := level.model.wrong - level.default.wrong:
                typer.echo(f"  The model accepted {wrong:,} that reviewers refused. Audit a run that uses it.")
        else:
            typer.echo("  too few to learn from: ten of each are needed")
    if not any(level.model and level.model.right > level.default.right for level in result.levels.values()):
        typer.echo("The model was sure of no pair that the rules leave open. More judgments may change that.")
    typer.echo(f"Wrote {output}. To use it, give `bf-reconcile enrich` the option --model {output}")


def _described(quality: "Quality") -> str:
    precision = "   n/a" if quality.precision is None else f"{quality.precision:6.1%}"
    counts = f"{quality.right:,} right of {quality.accepted:,} accepted"
    return f"precision {precision}  recall {quality.recall:6.1%}  ({counts})"
