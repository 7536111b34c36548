"""The command `train`, which fits a model to the catalogue's own labels and to the reviewers' judgments."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from clustering.errors import InputError, UsageError
from clustering.findings import Strictness
from reconcile.cli import options
from reconcile.cli.commands.measure import BaseUri, LabelsFile, SampleSize
from reconcile.cli.commands.review import DecisionsFile, last_decisions
from reconcile.evaluation import DEFAULT_SAMPLE
from reconcile.model.settings import DEFAULT_WORKSPACE, Settings

if TYPE_CHECKING:
    from clustering.learning.learner import Quality, TrainingPair
    from reconcile.evaluation.agreement import Agreement
    from reconcile.evaluation.learning import Learning
    from reconcile.review.training import Training


def register(app: typer.Typer) -> None:
    app.command()(train)


def train(
    inputs: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[INPUT]...", help="The catalogue. By default, the last run's, taken offline."),
    ] = None,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The model.")] = Path("model.json"),
    decisions: DecisionsFile = None,
    sample: SampleSize = DEFAULT_SAMPLE,
    labels: LabelsFile = None,
    authorities: options.Authorities = None,
    source: options.Sources = None,
    offline: options.Offline = False,
    controlled: options.Controlled = False,
    strictness: options.StrictnessOption = Strictness.NORMAL,
    max_time: options.MaxTime = None,
    base_uri: BaseUri = None,
    context: options.Context = None,
    encoding: options.EncodingName = None,
    stylesheet: options.Stylesheet = None,
    config: options.Config = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    jobs: options.Jobs = None,
    memory_limit: options.MemoryLimit = None,
    quiet: options.Quiet = False,
) -> None:
    """Learn from the catalogue's own labels and the reviewers' judgments which doubtful pairs to accept.

    It writes a model only if that beats the rules, at no lower precision, on records that it did not learn from.
    It needs the extra `learn`.

    Example: bf-reconcile train graph.ttl --offline && bf-reconcile enrich graph.ttl --model model.json
    """
    from clustering.learning.learner import require_dedupe
    from reconcile.cli.console import show_progress
    from reconcile.decisions.storage import load_decisions
    from reconcile.evaluation.learning import Learning, learn
    from reconcile.evaluation.trials import open_trials
    from reconcile.review import training
    from sources.files.atomic import refuse_to_overwrite, replacing

    require_dedupe()
    decisions = decisions or last_decisions(workspace)
    refuse_to_overwrite([output], [decisions])
    settings = options.settings_from(locals() | {"link": None, "no_merge_works": False})
    settings, names = (settings, {}) if inputs else _as_last_run(settings)
    if labels and not (inputs or names):
        raise UsageError("--labels needs the catalogue that they label. Give it as INPUT.")
    with show_progress(quiet) as progress:
        with progress.step("Reading the judgments"):
            answers = training.train(load_decisions(decisions))
        learning = Learning(answers.model, {}, {})
        if paths := inputs or list(names):
            with open_trials(paths, settings, progress, sample, labels, [output], names) as trials:
                learning = learn(trials, answers)
    if not (learning.trials or any(level.model for level in answers.levels.values())):
        raise InputError(_too_few(decisions, answers, learning, labels))
    typer.echo("\n".join([*_about_answers(answers), *_about_labels(learning)]))
    if not learning.model.levels:
        kept = f" {output} is as it was." if output.exists() else ""
        typer.echo(f"No model was written: none was better than the rules at no lower precision.{kept}")
        return
    with replacing(output) as temporary:
        temporary.write_text(learning.model.to_json(), encoding="utf-8")
    typer.echo("\n".join(_about_model(learning, output)))


def _as_last_run(given: Settings) -> tuple[Settings, Mapping[Path, str]]:
    """Return the last run's settings under those that were given, and its inputs by path, if they are still there."""
    from reconcile.store.workspace import load_run

    try:
        last = load_run(given.workspace).manifest
    except InputError:
        return given, {}
    # A shared catalogue is built from loads, which are not what it holds now.
    if not all(file.path.is_file() and not file.member for file in last.inputs):
        return given, {}
    usual = Settings()
    named = {
        one.name: value for one in fields(given) if (value := getattr(given, one.name)) != getattr(usual, one.name)
    }
    settings = replace(last.settings, model=None, scheduler=None, offline=True, sources=None, merge_works=True)
    settings = replace(settings, workspace=given.workspace, decisions=given.decisions)
    return replace(settings, **named), {file.path: file.name for file in last.inputs}


def _too_few(decisions: Path, answers: "Training", learning: "Learning", table: Path | None) -> str:
    from clustering.learning.learner import count_answers

    def counts(pairs: Mapping[str, Sequence["TrainingPair"]]) -> str:
        counted = ((level, *count_answers(own)) for level, own in pairs.items())
        return "; ".join(f"{yes:,} yes and {no:,} no on {level}s" for level, yes, no in counted) or "none"

    judged = counts({name: level.pairs for name, level in answers.levels.items()})
    labels = "label more look-alikes in the table" if table else "give a catalogue with more $0s, OCLC numbers or 776s"
    return (
        "too little to learn from. Training needs ten pairs that are one (yes) and ten look-alikes that are two (no), "
        f"of one sort of thing. Labels give {counts(learning.pairs)}. The judgments in {decisions} give {judged}. "
        f"Judge more rows of the review sheet and import it, or {labels}."
    )


def _about_answers(answers: "Training") -> Iterator[str]:
    for name, level in answers.levels.items():
        yes = level.default.true
        yield f"{name.capitalize()}s: {yes:,} judged yes, {len(level.pairs) - yes:,} judged no"
        if level.model:
            yield f"  default rules               {_described(level.default)}"
            yield f"  with model, cross-validated {_described(level.model)}"
        else:
            yield "  too few to learn from alone: ten of each are needed"


def _about_labels(learning: "Learning") -> Iterator[str]:
    from clustering.learning.learner import count_answers
    from reconcile.evaluation.learning import LEVEL_OF_TASK

    for level, pairs in learning.pairs.items():
        yes, no = count_answers(pairs)
        yield f"{level.capitalize()}s: labels give {yes:,} pairs that are one and {no:,} that are two"
        trials = {task: trial for task, trial in learning.trials.items() if LEVEL_OF_TASK[task] == level}
        for task, trial in trials.items():
            verdict = "worse" if trial.harms else "better" if trial.helps else "no better"
            yield f"  {task + ', by the rules':<28}{_outcome(trial.rules)}"
            yield f"  {'with model, on unseen ones':<28}{_outcome(trial.model)}: {verdict}"
        if not trials:
            yield "  too few to learn from and test on: ten of each are needed, apart from those held back"


def _about_model(learning: "Learning", output: Path) -> Iterator[str]:
    from clustering.learning.doubts import sentence_of

    for level, coefficients in learning.model.levels.items():
        if harmless := [sentence_of(level, id) for id in coefficients.harmless]:
            yield f"Often harmless between {level}s here: {'; '.join(harmless)}."
    levels = " and ".join(f"{level}s" for level in learning.model.levels)
    yield f"Wrote {output}, for {levels}. To use it, give `bf-reconcile enrich` the option --model {output}"


def _outcome(found: "Agreement") -> str:
    precision = f"precision {found.share_right:6.1%}" if found.precision else "too few matches for a precision"
    return f"{precision}  ({found.missed:,} missed, {found.false:,} false)"


def _described(quality: "Quality") -> str:
    precision = "   n/a" if quality.precision is None else f"{quality.precision:6.1%}"
    counts = f"{quality.right:,} right of {quality.accepted:,} accepted"
    return f"precision {precision}  recall {quality.recall:6.1%}  ({counts})"
