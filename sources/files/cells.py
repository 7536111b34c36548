"""Keeps text from being run, rounded or read as a date by a spreadsheet."""

import re

_MONTH = r"(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}\.?"
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_CONVERTED = re.compile(
    rf"[($€£]?[.,]?\d[\d.,:/ -]*(?:e[+-]?\d+|[ap]m?|[%)])?|(?:\d+[ ./-]+)?{_MONTH}[ ./-]*\d[\d, ]*|\d+[ ./-]*{_MONTH}"
    r"|true|false",
    re.IGNORECASE,
)
# Small whole numbers and spans of years come back as they went.
_UNHARMED = re.compile(r"0|[1-9]\d{0,10}|\d{4}-(?:\d{4})?")
_SIGNED_NUMBER = re.compile(r"[+-]\d*\.?\d+(?:[eE][+-]?\d+)?")
_LONGEST_VALUE = 64


def protect(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would not leave as it is.

    >>> [protect(text) for text in ("=1+1", "000123", "May 1968", "1984", "'Abd Allah")]
    ["'=1+1", "'000123", "'May 1968", '1984', "'Abd Allah"]
    """
    return "'" + text if _at_risk(text) else text


def is_formula(text: str) -> bool:
    """Return whether a spreadsheet would run the text. A signed number is only a number."""
    return bool(_FORMULA.match(text)) and not _SIGNED_NUMBER.fullmatch(text)


def restore(cell: str) -> str:
    """Undo `protect`."""
    return cell[1:] if cell.startswith("'") and _at_risk(cell) else cell


def _at_risk(text: str) -> bool:
    text = text.lstrip("'")
    if _FORMULA.match(text):
        return True
    return len(text) <= _LONGEST_VALUE and bool(_CONVERTED.fullmatch(text)) and not _UNHARMED.fullmatch(text)
