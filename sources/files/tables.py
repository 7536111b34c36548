"""Reads tables as spreadsheets save them, and writes tables that spreadsheets leave unharmed."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from clustering.errors import InputError, OutputError
from sources.files.atomic import open_for_writing, replacing
from sources.files.cells import protect, restore
from sources.files.grids import Grid, readings
from sources.files.opening import plain_name

_ROWS_ABOVE_HEADER = 50
_WORKSHEET_ROWS = 1 << 20
_ROWS_MEASURED = 200
_WIDEST_COLUMN = 50


class MissingColumnsError(InputError):
    """The file can be read, but is not the table that was wanted."""


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """As a spreadsheet shows it."""
    cells: Mapping[str, str]
    """By column name, in lower case with underscores. Values are trimmed."""

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


def read_table(path: Path, required_columns: Sequence[str], aliases: Mapping[str, str] | None = None) -> list[Row]:
    """The rows that hold anything, below the first row that names every required column.

    `aliases` gives the column that another name stands for.
    """
    found: dict[str, list[Row]] = {}
    missing = list(required_columns)
    fault = None
    for worksheet, grid in readings(path):
        try:
            for number, cells in enumerate(islice(grid, _ROWS_ABOVE_HEADER), 1):
                names = [(aliases or {}).get(name, name) for name in map(_column_name, cells)]
                absent = [column for column in required_columns if column not in names]
                missing = min(missing, absent, key=len)
                if not absent and any(names):
                    header = number, cells
                    break
            else:
                continue
        except InputError as error:
            # Split at the wrong separator, a sound file can seem to have an open quotation.
            fault = error
            continue
        if twice := [column for column in required_columns if names.count(column) > 1]:
            raise InputError(f"{path}, row {number}: two columns are called {twice[0]}. Rename or delete one.")
        found[worksheet] = list(_rows(grid, _told_apart(names), header, path, ragged=bool(worksheet)))
        if not worksheet:
            break
    if len(filled := [title for title, rows in found.items() if rows]) > 1:
        raise InputError(f"{path}: the worksheets {' and '.join(filled)} both hold such a table. Keep one in the file.")
    if found:
        return max(found.values(), key=len)
    if fault and missing == list(required_columns):
        raise fault
    raise MissingColumnsError(
        f"{path}: found no column called {' or '.join(missing)}. "
        f"The table needs a header row that names {', '.join(required_columns)}."
    )


def _column_name(cell: str) -> str:
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", cell).casefold()).strip("_")


def _told_apart(names: Sequence[str]) -> list[str]:
    return [
        name if name and name not in names[:at] else f"{name or 'column'}_{at + 1}" for at, name in enumerate(names)
    ]


def _rows(grid: Grid, names: Sequence[str], header: tuple[int, list[str]], path: Path, ragged: bool) -> Iterator[Row]:
    for number, cells in enumerate(grid, header[0] + 1):
        values = [restore(cell.strip()) for cell in cells]
        # Files that were joined end to end repeat their header.
        if not any(values) or cells == header[1]:
            continue
        if not ragged and any(values[len(names) :]):
            raise InputError(
                f"{path}, row {number}: there are more cells than columns. "
                "Put quotation marks around a cell that holds a comma, or give the extra column a name."
            )
        yield Row(number, dict(zip(names, values, strict=False)))


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object] | Mapping[str, object]]) -> None:
    """Write CSV in UTF-8 with a BOM, or what the name asks for (.tsv, .xlsx, .gz), whole or not at all.

    Numbers are written as numbers and None as nothing. Text stays text: see `cells.protect`.
    """
    listed = ([row.get(column) for column in columns] if isinstance(row, Mapping) else row for row in rows)
    with replacing(path) as draft:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(draft, columns, list(listed), path)
            return
        separator = "\t" if plain_name(path).suffix.lower() == ".tsv" else ","
        with io.TextIOWrapper(open_for_writing(draft), encoding="utf-8", newline="") as file:
            file.write("\ufeff")
            writer = csv.writer(file, delimiter=separator)
            writer.writerow(columns)
            writer.writerows(map(_protected, listed))


def _protected(row: Sequence[object]) -> list[object]:
    return [protect(cell) if isinstance(cell, str) else cell for cell in row]


def _write_workbook(draft: Path, columns: Sequence[str], rows: Sequence[Sequence[object]], path: Path) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    if len(rows) >= _WORKSHEET_ROWS:
        raise OutputError(f"{path}: {len(rows):,} rows are more than a worksheet holds. Give a name that ends in .csv.")
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(rows) + 1}"
    for number, cells in enumerate(zip(columns, *rows[:_ROWS_MEASURED], strict=False), 1):
        longest = max(len(str(cell or "")) for cell in cells)
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 4, _WIDEST_COLUMN)
    for row in (columns, *rows):
        sheet.append(
            _protected([ILLEGAL_CHARACTERS_RE.sub(" ", cell) if isinstance(cell, str) else cell for cell in row])
        )
    workbook.save(draft)
