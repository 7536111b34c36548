"""Fills the report's template. The page has no script and loads nothing."""

import io
from pathlib import Path

from clustering.findings import Strictness, Thresholds
from reconcile import __version__
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Resolution
from reconcile.output.report import figures, scores
from reconcile.output.report.faults import find_faults
from reconcile.output.report.templating import report_templates
from reconcile.output.summary import summarise
from reconcile.review.questions import review_questions
from sources.files.atomic import open_for_writing


def write_report(
    path: Path, resolution: Resolution, decisions: Decisions, strictness: Strictness, sheet: Path | None = None
) -> None:
    """Write the report of a run as one HTML page."""
    templates = report_templates(__package__)
    templates.filters["share"] = _share
    asked = review_questions(resolution, decisions)
    questions = [part for question in asked for part in question.parts]
    coverage = figures.coverage(resolution)
    page = templates.get_template("report.html").render(
        version=__version__,
        inputs=[Path(name).name for name in resolution.files],
        summary=summarise(resolution, len(asked)),
        decisions=len(decisions),
        strictness=strictness,
        thresholds=Thresholds.at(strictness),
        duplicates=figures.duplicates(resolution),
        coverage=coverage,
        files=figures.column_names([kind.files for kind in coverage]),
        sources=figures.column_names([kind.sources for kind in coverage]),
        histograms=scores.histograms(resolution, questions),
        scale=(scores.LOWEST, scores.HIGHEST, scores.STEP),
        clusters=figures.largest_clusters(resolution),
        questions=len(asked),
        first_questions=figures.first_questions(resolution, questions),
        doubts=figures.commonest_doubts(questions),
        sheet=sheet and sheet.name,
        faults=find_faults(resolution, questions),
    )
    with io.TextIOWrapper(open_for_writing(path), encoding="utf-8", errors="replace") as file:
        file.write(page)


def _share(part: int, whole: int) -> str:
    """Return a share as a percentage, which never rounds some to none, or most to all.

    >>> _share(1, 3), _share(1, 1000), _share(999, 1000), _share(0, 0)
    ('33%', '<1%', '>99%', '0%')
    """
    percent = round(100 * part / whole) if whole else 0
    return "<1%" if part and not percent else ">99%" if percent == 100 and part < whole else f"{percent}%"
