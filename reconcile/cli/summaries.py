"""Prints the summary of a run, for people or for scripts."""

import json
from dataclasses import asdict
from pathlib import Path

import typer

from reconcile.cli.wording import command, failure_lines, warning_lines
from reconcile.model.settings import DEFAULT_WORKSPACE
from reconcile.model.wording import counted
from reconcile.output.summary import Summary
from sources.identifiers import SCHEMES


def print_summary(
    summary: Summary, as_json: bool, workspace: Path = DEFAULT_WORKSPACE, catalogue: Path | None = None
) -> None:
    """Print a run's figures, its files and the next step."""
    lines = _lines(summary, workspace, catalogue)
    typer.echo(json.dumps(asdict(summary), indent=2, ensure_ascii=False) if as_json else "\n".join(lines))


def _lines(summary: Summary, workspace: Path, catalogue: Path | None) -> list[str]:
    columns = ["Mentions", "Entities", "Linked", "To review", *["Unchecked"] * bool(summary.failures)]
    lines = ["", " " * 10 + "".join(f"{column:>11}" for column in columns)]
    for name, level in summary.levels.items():
        if level.entities:
            figures = (level.mentions, level.entities, level.linked, level.review, level.unchecked)[: len(columns)]
            lines.append(f"{name.capitalize():10}" + "".join(f"{figure:>11,}" for figure in figures))
    lines.append("")
    if summary.opuses:
        lines.append(f"{'Opuses':12}{summary.opuses:,}")
    if summary.linked_by_authority:
        titles = {
            SCHEMES[name].title if name in SCHEMES else name: n for name, n in summary.linked_by_authority.items()
        }
        lines += [f"{'Linked to':12}{_counts(titles)}", f"{'Found in':12}{_counts(summary.linked_by_source)}"]
    if summary.decisions:
        lines.append(f"{'Decisions':12}{summary.decisions:,} in force")
    lines += [f"{name.capitalize():12}{path}" for name, path in summary.files.items()]
    notes = warning_lines(summary.warnings) + failure_lines(summary.failures)
    notes += _advice_on_control(summary.identical_headings, in_catalogue=bool(catalogue))
    if summary.questions and (sheet := summary.files.get("review")):
        count = counted(summary.questions, "question")
        importing = command("review", "import", sheet, workspace=catalogue.parent if catalogue else workspace)
        notes.append(f"Next: judge the {count} in the review sheet, then run {importing}.")
    elif not summary.failures:
        serving = command("serve", catalogue) if catalogue else command("serve", workspace=workspace)
        notes.append(f"Nothing awaits review. Browse the result with {serving}.")
    return [*lines, "", *notes]


def _advice_on_control(questions: int, in_catalogue: bool) -> list[str]:
    remedy = "set controlled = true for that member" if in_catalogue else "run again with --controlled"
    advice = (
        f"{questions:,} pairs in doubt have identical headings. If a library's are under authority control, {remedy}."
    )
    return [advice] if questions else []


def _counts(counts: dict[str, int], most: int = 8) -> str:
    shown = ", ".join(f"{name} {count:,}" for name, count in list(counts.items())[:most])
    return shown + (f", and {len(counts) - most} more" if len(counts) > most else "")
