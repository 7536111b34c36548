"""Writes the lines that several commands print: a command to paste, warnings and failed lookups."""

import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from reconcile.model.settings import DEFAULT_WORKSPACE
from sources.outcomes import CUT_SHORT


def command(*words: object, workspace: Path = DEFAULT_WORKSPACE) -> str:
    """Return a command that can be pasted into a shell, and that finds the same run.

    >>> command("review", "import", Path("my sheet.csv"), workspace=Path("work"))
    "`bf-reconcile review import 'my sheet.csv' --workspace work`"
    """
    elsewhere = () if workspace in (Path(), DEFAULT_WORKSPACE) else ("--workspace", workspace)
    return f"`{shlex.join(map(str, ('bf-reconcile', *words, *elsewhere)))}`"


def warning_lines(warnings: Sequence[str]) -> list[str]:
    """Return a line for every warning, since the last may matter as much as the first."""
    return [f"Warning: {warning}" for warning in warnings]


def failure_lines(failures: Mapping[str, int]) -> list[str]:
    """Return a line for each cause of failed lookups. A reason begins with its service's name."""
    causes: dict[str, dict[str, int]] = defaultdict(dict)
    for reason, count in failures.items():
        service, _, cause = reason.partition(" ")
        causes[cause][service] = count
    lines = []
    for cause, counts in causes.items():
        *others, last = (f"{service} ({count:,})" for service, count in counts.items())
        services = f"{', '.join(others)} and {last}" if others else last
        lines.append(f"Not checked: {services} {cause.replace('was not', 'were not', 1) if others else cause}.")
    if causes.pop(CUT_SHORT, None):
        lines.append("Add dates or a `$0` to such a heading, or search a local index.")
    if any(not cause.startswith("was not asked") for cause in causes):
        lines.append(f"When {command('sources')} finds them answering, run this again to go on from here.")
    elif causes:
        online = ", without --offline," * any("offline" in cause for cause in causes)
        lines.append(f"Run this again{online} to go on from here.")
    return lines
