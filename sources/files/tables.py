"""Reads tables as spreadsheets save them, and writes tables that spreadsheets leave unharmed."""

import csv
import io
import re
import tempfile
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from clustering.errors import InputError, OutputError
from sources.files.atomic import open_for_writing, replacing
from sources.files.cells import protect, restore
from sources.files.decoding import REPAIRED, EncodingGuess, repair_text
from sources.files.grids import Grid, possible_grids
from sources.files.opening import plain_name

_ROWS_ABOVE_HEADER = 50
_WORKSHEET_ROWS = 1 << 20
_ROWS_MEASURED = 200
_WIDEST_COLUMN = 50


class MissingColumnsError(InputError):
    """The file can be read, but is not the table that was wanted."""


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table. A column that it lacks reads as empty."""

    number: int
    """As a spreadsheet shows it."""
    cells: Mapping[str, str]
    """By column name, in lower case with underscores. Values are trimmed."""

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


class _Header(NamedTuple):
    number: int
    cells: list[str]
    names: list[str]


def read_table(
    path: Path, required_columns: Sequence[str], aliases: Mapping[str, str] | None = None, encoding: str | None = None
) -> list[Row]:
    """Return the rows that hold anything, below the first row that names every required column.

    `aliases` gives the column that another name stands for.
    """
    search = _HeaderSearch(path, required_columns, aliases or {})
    tables: dict[str, list[Row]] = {}
    for worksheet, grid in possible_grids(path, encoding):
        if header := search.find_in(grid):
            tables[worksheet] = list(_rows(grid, header, path, ragged=bool(worksheet)))
            if not worksheet:
                break
    if len(filled := [title for title, rows in tables.items() if rows]) > 1:
        raise InputError(f"{path}: the worksheets {' and '.join(filled)} both hold such a table. Keep one in the file.")
    if not tables:
        raise search.failure()
    return max(tables.values(), key=len)


class _HeaderSearch:
    """Looks for the header row in each way of reading a file, and remembers how near it came."""

    def __init__(self, path: Path, required: Sequence[str], aliases: Mapping[str, str]) -> None:
        self._path, self._required, self._aliases = path, list(required), aliases
        self._fewest_missing = self._required
        self._error: InputError | None = None

    def find_in(self, grid: Grid) -> _Header | None:
        """Read a grid up to its header, and return that."""
        try:
            header = self._first_header(grid)
        except InputError as error:
            # Split at the wrong separator, a sound file can seem to have an open quotation.
            self._error = error
            return None
        if header and (twice := [column for column in self._required if header.names.count(column) > 1]):
            place = f"{self._path}, row {header.number}"
            raise InputError(f"{place}: two columns are called {twice[0]}. Rename or delete one.")
        return header

    def failure(self) -> InputError:
        """Return the error that best says why no header was found."""
        if self._error and self._fewest_missing == self._required:
            return self._error
        return MissingColumnsError(
            f"{self._path}: found no column called {' or '.join(self._fewest_missing)}. "
            f"The table needs a header row that names {', '.join(self._required)}."
        )

    def _first_header(self, grid: Grid) -> _Header | None:
        for number, cells in enumerate(islice(grid, _ROWS_ABOVE_HEADER), 1):
            names = [self._aliases.get(name, name) for name in map(_column_name, cells)]
            missing = [column for column in self._required if column not in names]
            self._fewest_missing = min(self._fewest_missing, missing, key=len)
            if not missing and any(names):
                return _Header(number, cells, names)
        return None


def _column_name(cell: str) -> str:
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", cell).casefold()).strip("_")


def _made_unique(names: Sequence[str]) -> list[str]:
    return [
        name if name and name not in names[:index] else f"{name or 'column'}_{index + 1}"
        for index, name in enumerate(names)
    ]


def _rows(grid: Grid, header: _Header, path: Path, ragged: bool) -> Iterator[Row]:
    names = _made_unique(header.names)
    repaired_rows = []
    for number, cells in enumerate(grid, header.number + 1):
        if (repaired := list(map(repair_text, cells))) != cells:
            repaired_rows.append(number)
        values = [restore(cell.strip()) for cell in repaired]
        # Files that were joined end to end repeat their header.
        if not any(values) or cells == header.cells:
            continue
        if not ragged and any(values[len(names) :]):
            raise InputError(
                f"{path}, row {number}: there are more cells than columns. "
                "Put quotation marks around a cell that holds a comma, or give the extra column a name."
            )
        yield Row(number, dict(zip(names, values, strict=False)))
    if repaired_rows:
        more = f" and {len(repaired_rows) - 1:,} more" if repaired_rows[1:] else ""
        warnings.warn(f"{path}: row {repaired_rows[0]}{more} {REPAIRED}.", EncodingGuess, stacklevel=2)


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object] | Mapping[str, object]]) -> None:
    """Write CSV in UTF-8 with a BOM, or what the name asks for (.tsv, .xlsx, .gz), whole or not at all.

    Numbers are written as numbers and None as nothing. Text stays text: see `cells.protect`.
    """
    listed = ([row.get(column) for column in columns] if isinstance(row, Mapping) else row for row in rows)
    with replacing(path) as temporary:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(temporary, columns, list(listed), path)
            return
        separator = "\t" if plain_name(path).suffix.lower() == ".tsv" else ","
        with io.TextIOWrapper(open_for_writing(temporary), encoding="utf-8", newline="") as file:
            file.write("\ufeff")
            writer = csv.writer(file, delimiter=separator)
            writer.writerow(columns)
            writer.writerows(map(_protected, listed))


def _protected(row: Sequence[object]) -> list[object]:
    return [protect(cell) if isinstance(cell, str) else cell for cell in row]


def _write_workbook(temporary: Path, columns: Sequence[str], rows: Sequence[Sequence[object]], path: Path) -> None:
    import openpyxl
    from lxml.etree import SerialisationError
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
    try:
        for row in (columns, *rows):
            sheet.append(
                _protected([ILLEGAL_CHARACTERS_RE.sub(" ", cell) if isinstance(cell, str) else cell for cell in row])
            )
        workbook.save(temporary)
    except SerialisationError as error:
        # lxml's word for a failed write. It writes the worksheet in the system's temporary folder first.
        raise OSError(f"{error}, in {tempfile.gettempdir()}") from None
