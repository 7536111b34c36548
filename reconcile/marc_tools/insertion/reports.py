"""Writes the reports on a file's headings: a table for each, one page with them all, and the log of changed fields."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from reconcile.marc_tools.insertion.changes import FIELD_COLUMNS, ChangeLog
from reconcile.marc_tools.insertion.notes import Listing, Tally
from reconcile.output.report.templating import report_templates
from sources.files.atomic import PendingFiles
from sources.files.tables import write_table

PAGE, FIELD_LOG = "index.html", "fields.csv"
FILE_NAMES = (PAGE, FIELD_LOG, *(f"{listing}.csv" for listing in Listing))
COLUMNS = ("heading", "tags", "records", "authorised_form", "uri", "detail", "001s")
_ROWS_ON_THE_PAGE = 500


class Description(NamedTuple):
    """A report's title, what it lists, and what its column of authorised forms is called, if it has one."""

    title: str
    about: str
    forms: str = ""


DESCRIPTIONS = {
    Listing.CHANGED: Description("Changed", "These headings now have their authorised forms.", "Now"),
    Listing.HELD: Description(
        "Linked, but not changed",
        "A change was not safe. If the link is right, confirm it or change the heading by hand.",
        "Authorised form",
    ),
    Listing.SPLIT: Description(
        "Split or cancelled", "These have no one successor. Choose a heading for each record.", "Choices"
    ),
    Listing.WRONG: Description(
        "Wrong tag or thesaurus", "These are established, but not as their fields say.", "Established as"
    ),
    Listing.PARTLY: Description(
        "Partly matched", "The main heading is authorised. A subdivision or a title is not.", "Matched"
    ),
    Listing.UNMATCHED: Description("Unmatched", "No authority controls these headings."),
    Listing.NACO: Description("For NACO work", "Much-used names that had no candidate at all."),
}


@dataclass(frozen=True, slots=True)
class Overview:
    """The figures at the head of the page."""

    name: str
    records: int
    changed: int
    unchecked: int


def open_reports(folder: Path, pending: PendingFiles) -> dict[str, Path]:
    """Return a temporary file for each report, by its name."""
    return {name: pending.add(folder / name) for name in FILE_NAMES}


def write_reports(files: dict[str, Path], tally: Tally, log: ChangeLog, overview: Overview) -> None:
    """Write the reports to the files that `open_reports` gave."""
    reports = {listing: tally.of(listing) for listing in Listing}
    for listing, rows in reports.items():
        cells = (
            (
                note.heading,
                "; ".join(sorted(uses.tags)),
                uses.records,
                note.authorised,
                note.uri,
                note.detail,
                "; ".join(uses.examples),
            )
            for note, uses in rows
        )
        write_table(files[f"{listing}.csv"], COLUMNS, cells)
    write_table(files[FIELD_LOG], FIELD_COLUMNS, log.rows())
    templates = report_templates(__package__)
    page = templates.get_template("headings.html").render(
        overview=overview, reports=reports, descriptions=DESCRIPTIONS, most=_ROWS_ON_THE_PAGE
    )
    files[PAGE].write_text(page, "utf-8", "replace")
