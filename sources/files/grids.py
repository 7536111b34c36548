"""Turns a CSV file or a workbook, however it was saved, into rows of text."""

import codecs
import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from clustering.errors import InputError
from sources.files.opening import open_binary

MAX_BYTES = 512 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS = "Save it as CSV UTF-8 or as .xlsx."

Grid = Iterator[list[str]]


def readings(path: Path) -> Iterator[tuple[str, Grid]]:
    """Each worksheet, with its name; or, with no name, the text split at each separator that it might use."""
    if not path.is_file() or path.stat().st_size <= MAX_BYTES:
        with open_binary(path) as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) <= MAX_BYTES:
            return _worksheets(content, path) if content.startswith(b"PK\x03\x04") else _splittings(content, path)
    raise _too_large(path)


def _too_large(path: Path) -> InputError:
    return InputError(f"{path}: a table may hold at most {MAX_BYTES >> 20} MB. Divide it into smaller files.")


def _splittings(content: bytes, path: Path) -> Iterator[tuple[str, Grid]]:
    text = _decode(content, path)
    csv.field_size_limit(MAX_BYTES)
    for separator in ",;\t|":
        yield "", _split(text, separator, path)


def _decode(content: bytes, path: Path) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook, or one with a password. {_SAVE_AS}")
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if not encoding and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{path}: the text is damaged or cut short. {_SAVE_AS}") from None
        # A file that two editors have written to can hold lines of both encodings.
        text = "".join(map(_decode_line, content.splitlines(keepends=True)))
    return text.replace("\ufeff", "").rstrip("\x1a\0")


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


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
