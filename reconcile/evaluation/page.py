"""Writes a measurement as a page and a sheet. The page has no script and loads nothing."""

import io
from collections import Counter
from collections.abc import Sequence
from math import floor
from pathlib import Path

from reconcile import __version__
from reconcile.evaluation.disagreements import Disagreement
from reconcile.evaluation.measurement import WHY_NO_FIGURE, Measurement
from reconcile.output.report.templating import report_templates
from sources.files.atomic import open_for_writing, pending_files
from sources.files.tables import write_table


def write_measurement(found: Measurement, inputs: Sequence[str], report: Path | None, sheet: Path | None) -> None:
    """Write whichever of the two files is named: both, or neither."""
    with pending_files() as pending:
        if sheet:
            write_table(pending.add(sheet), Disagreement._fields, found.rows)
        if report:
            with io.TextIOWrapper(open_for_writing(pending.add(report)), encoding="utf-8", errors="replace") as file:
                file.write(_page(found, inputs, sheet))


def _page(found: Measurement, inputs: Sequence[str], sheet: Path | None) -> str:
    templates = report_templates(__package__)
    templates.filters["axis_start"] = _axis_start
    return templates.get_template("measure.html").render(
        version=__version__,
        title=", ".join(Path(name).name for name in inputs[:3]) + " and more" * (len(inputs) > 3),
        found=found,
        why_no_figure=WHY_NO_FIGURE,
        counts=Counter((row.level, row.disagreement) for row in found.rows),
        sheet=sheet and sheet.name,
    )


def _axis_start(values: Sequence[float]) -> float:
    """Return where an axis that ends at 1 begins, so that it shows these values and has four round steps.

    >>> _axis_start([0.991, 0.97]), _axis_start([0.83]), _axis_start([0.1])
    (0.96, 0.8, 0.0)
    """
    length = next(length for length in (2, 4, 8, 20, 40, 60, 80, 100) if 100 - length <= floor(100 * min(values)))
    return (100 - length) / 100
