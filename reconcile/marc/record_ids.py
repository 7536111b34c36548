"""Gives each record of a file a name of its own, from which its URIs are made."""

import re
from collections import Counter
from hashlib import sha256
from urllib.parse import quote

from pymarc import Record

from clustering.errors import UsageError

DEFAULT_BASE = "http://example.org/"
_BASE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>\"{}|\\^`#]+")
# What LC's converter leaves unescaped, beside letters and digits.
_SAFE = "!'()*-.:/_~"


class RecordIds:
    """Names the records of one file.

    The first record with an 001 is named by it. Any other is named by its content too, never by its place.
    """

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def assign(self, record: Record) -> str:
        """Return a name for the record that no earlier record has."""
        name = natural_id(record)
        if name in self._uses and control_number(record):
            name = f"{name}-{_digest(record)}"
        self._uses[name] += 1
        # Only exact copies get this far, and it cannot matter which of them is the second.
        return name if self._uses[name] == 1 else f"{name}-{self._uses[name]}"


def control_number(record: Record) -> str:
    """Return the record's 001, or an empty string."""
    return next(filter(None, (" ".join((field.data or "").split()) for field in record.get_fields("001"))), "")


def natural_id(record: Record) -> str:
    """Return the name that a record has unless an earlier record took it.

    The converter turns every character beyond ASCII into `?`, so such characters are percent-encoded, with `~`.
    """
    number = control_number(record) or f"record-{_digest(record)}"
    return number if number.isascii() else quote(number, safe=_SAFE).replace("%", "~")


def record_uri(base: str, record_id: str) -> str:
    """Return the part of a record's URIs before `#Work` and `#Instance`."""
    return base + quote(record_id, safe=_SAFE)


def checked_base(base_uri: str | None) -> str:
    """Return the base URI with its closing mark, or raise `UsageError` if it is no URI."""
    base = (base_uri or DEFAULT_BASE).removesuffix("#")
    if not _BASE.fullmatch(base):
        raise UsageError(f"--base-uri {base_uri}: this is not a URI. Give one like https://library.example.edu/id/")
    return base if base.endswith(("/", ":", "=")) else base + "/"


def _digest(record: Record) -> str:
    """Return a digest of what describes the resource, which neither a new export nor added identifiers change."""
    content = [
        (field.tag, field.data or [tuple(subfield) for subfield in field.subfields if subfield.code not in "01"])
        for field in record.fields
        if field.tag not in ("005", "758")
    ]
    return sha256(ascii(content).encode()).hexdigest()[:12]
