"""`bf-reconcile evaluate`: measures a mapping against labels."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reconcile.cli import options

if TYPE_CHECKING:
    from reconcile.evaluation.scores import Evaluation, Figures


def register(app: typer.Typer) -> None:
    app.command()(evaluate)


def evaluate(
    mapping: Annotated[Path, typer.Argument(metavar="MAPPING", help="What `enrich --mapping` wrote.")],
    gold: Annotated[Path, typer.Argument(metavar="LABELS", help="Your labels, as CSV, TSV or a workbook.")],
    errors: Annotated[bool, typer.Option("--errors", help="List every mistake.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures for a script.")] = False,
    encoding: options.EncodingName = None,
) -> None:
    """Measure precision and recall on your own labels.

    \b
    The labels have one of three sets of columns:
      uri, agent            equal labels for one agent; or work, hub, opus, instance, subject
      uri, authority        the right authority's URI, or nothing if there is none
      left, right, expect   two URIs, and "same" or "different"

    \b
    Example:
      bf-reconcile enrich graph.ttl --mapping mapping.csv
      bf-reconcile evaluate mapping.csv gold.tsv --errors
    """
    from reconcile.evaluation.scores import evaluate as measure

    evaluation = measure(mapping, gold, encoding)
    if as_json:
        typer.echo(json.dumps(_for_scripts(evaluation, errors)))
    else:
        typer.echo("\n".join(_for_people(evaluation, errors)))


def _rounded(figures: "Figures") -> dict[str, float]:
    return {name: round(getattr(figures, name), 4) for name in ("precision", "recall", "f1")}


def _for_scripts(evaluation: "Evaluation", errors: bool) -> dict[str, object]:
    report: dict[str, object] = {"task": evaluation.task, "nodes": evaluation.nodes, "absent": evaluation.absent}
    if evaluation.figures:
        report |= _rounded(evaluation.figures)
    else:
        report |= {"same": evaluation.same, "different": evaluation.different}
    if evaluation.b_cubed:
        report["b3"] = _rounded(evaluation.b_cubed)
    if errors:
        report["mistakes"] = [mistake._asdict() for mistake in evaluation.mistakes]
    return report


def _for_people(evaluation: "Evaluation", errors: bool) -> Iterator[str]:
    for mistake in evaluation.mistakes if errors else ():
        yield "\n    ".join((f"{mistake.kind.capitalize()}: {' '.join(mistake.detail.split())}", *mistake.nodes))
    yield f"Labelled nodes: {evaluation.nodes:,} ({evaluation.task})"
    if evaluation.absent:
        yield f"Not in the mapping, so neither merged nor linked: {evaluation.absent:,}"
    measures = ("Pairwise" if evaluation.b_cubed else "Links", evaluation.figures), ("B-cubed", evaluation.b_cubed)
    for name, figures in measures:
        if figures:
            yield f"{name + ':':<9} precision {figures.precision:.3f}, recall {figures.recall:.3f}, F1 {figures.f1:.3f}"
    for name, held in ("the same", evaluation.same), ("different", evaluation.different):
        if held:
            yield f"Pairs that should be {name}: {held[0]:,} of {held[1]:,} are"
    advice = "To see why one was made: bf-reconcile explain URI [OTHER]" if errors else "List them with --errors."
    yield f"Mistakes: {len(evaluation.mistakes):,}. {advice}" if evaluation.mistakes else "No mistakes."
