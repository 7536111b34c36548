"""Turns a CSV file or a workbook, however it was saved, into rows of text."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from clustering.errors import InputError
from sources.files.decoding import decode_file
from sources.files.opening import open_binary

MAX_BYTES = 512 << 20
_SAVE_AS = "Save it as CSV UTF-8 or as .xlsx."

Grid = Iterator[list[str]]


def possible_grids(path: Path, encoding: str | None = None) -> Iterator[tuple[str, Grid]]:
    """Return each worksheet with its name or, for a text file, its rows split at each separator that it might use."""
    if not path.is_file() or path.stat().st_size <= MAX_BYTES:
        with open_binary(path) as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) <= MAX_BYTES:
            return (
                _worksheets(content, path)
                if content.startswith(b"PK\x03\x04")
                else _splittings(content, path, encoding)
            )
    raise _too_large(path)


def _too_large(path: Path) -> InputError:
    return InputError(f"{path}: a table may hold at most {MAX_BYTES >> 20} MB. Divide it into smaller files.")


def _splittings(content: bytes, path: Path, encoding: str | None) -> Iterator[tuple[str, Grid]]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook, or one with a password. {_SAVE_AS}")
    # Files that were joined end to end have a byte-order mark in the middle.
    text = decode_file(content, path, encoding).replace("\ufeff", "").rstrip("\x1a\0")
    csv.field_size_limit(MAX_BYTES)
    for separator in ",;\t|":
        yield "", _split(text, separator, path)


def _split(text: str, separator: str, path: Path) -> Grid:
    lines = io.StringIO(text, newline=None)
    ended = False

    def feed() -> Iterator[str]:
        nonlocal ended
        yield from lines
        ended = True

    # The strict reader would also refuse a harmless space after a closing quote.
    for number, cells in enumerate(csv.reader(feed(), delimiter=separator, skipinitialspace=True), 1):
        if ended:
            raise InputError(
                f"{path}, row {number}: a quotation mark is never closed. Was the file cut short? Save it again."
            )
        yield cells


def _worksheets(content: bytes, path: Path) -> Iterator[tuple[str, Grid]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise _too_large(path)
        grids = []
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                # Some programs state a wrong size, which would hide rows.
                sheet.reset_dimensions()
                grids.append((sheet.title, [list(map(_text, row)) for row in sheet.iter_rows(values_only=True)]))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError(f"{path}: this is not an .xlsx workbook, or it is damaged. {_SAVE_AS}") from None
    return ((title, iter(rows)) for title, rows in grids)


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value)
