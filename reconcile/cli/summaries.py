"""Prints the summary of a run, for people or for scripts."""

import json
import shlex
from dataclasses import asdict
from pathlib import Path

import typer

from reconcile.settings import DEFAULT_WORKSPACE
from reconcile.summary import Summary
from sources.identifiers import SCHEMES

_MOST_WARNINGS = 10


def print_summary(
    summary: Summary, as_json: bool, workspace: Path = DEFAULT_WORKSPACE, catalogue: Path | None = None
) -> None:
    lines = _lines(summary, workspace, catalogue)
    typer.echo(json.dumps(asdict(summary), indent=2, ensure_ascii=False) if as_json else "\n".join(lines))


def _lines(summary: Summary, workspace: Path, catalogue: Path | None) -> list[str]:
    lines = ["", f"{'':10}{'Mentions':>11}{'Entities':>11}{'Linked':>11}{'To review':>11}"]
    for name, level in summary.levels.items():
        if level.entities:
            figures = level.mentions, level.entities, level.linked, level.review
            lines.append(f"{name.capitalize():10}" + "".join(f"{figure:>11,}" for figure in figures))
    lines.append("")
    if summary.opuses:
        lines.append(f"{'Opuses':12}{summary.opuses:,}")
    if summary.linked_by_authority:
        titles = {
            SCHEMES[name].title if name in SCHEMES else name: n for name, n in summary.linked_by_authority.items()
        }
        lines += [f"{'Linked to':12}{_counts(titles)}", f"{'Found in':12}{_counts(summary.linked_by_source)}"]
    lines += [f"{name.capitalize():12}{path}" for name, path in summary.files.items()]
    notes = [f"Warning: {warning}" for warning in summary.warnings[:_MOST_WARNINGS]]
    if (more := len(summary.warnings) - _MOST_WARNINGS) > 0:
        notes.append(f"{more:,} more warnings are in the output of --json.")
    notes += [f"Not checked ({count:,}): {reason}" for reason, count in summary.failures.items()]
    if summary.failures:
        notes.append("Run the same command again to go on from here.")
    folder = catalogue.parent if catalogue else workspace
    elsewhere = [] if folder in (Path(), DEFAULT_WORKSPACE) else ["--workspace", str(folder)]
    if summary.questions and (sheet := summary.files.get("review")):
        count = f"{summary.questions:,} question{'s' * (summary.questions != 1)}"
        command = shlex.join(["bf-reconcile", "review", "import", sheet, *elsewhere])
        notes.append(f"Next: judge the {count} in the review sheet, then run `{command}`.")
    elif not summary.failures:
        command = shlex.join(["bf-reconcile", "serve", *([str(catalogue)] if catalogue else elsewhere)])
        notes.append(f"Nothing awaits review. Browse the result with `{command}`.")
    return [*lines, "", *notes]


def _counts(counts: dict[str, int], most: int = 8) -> str:
    shown = ", ".join(f"{name} {count:,}" for name, count in list(counts.items())[:most])
    return shown + (f", and {len(counts) - most} more" if len(counts) > most else "")
