"""Defines what reading a MARC file gives for each record: the record, or the reason why it was set aside."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from pymarc import Field, Indicators, Leader, Record, Subfield

# XML cannot hold these, and they carry no text.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Copied from a web page, coded data has no-break spaces for its blanks.
_BLANKS = re.compile(f"{_CONTROLS.pattern}|\xa0")
_TAG = re.compile(r"[0-9A-Za-z ]{3}")

RECORD_LIMIT = 16 << 20
"""Bytes. ISO 2709 allows 99,999, but records with thousands of items run over."""


@dataclass(frozen=True, slots=True)
class MarcEntry:
    """One record that could be read."""

    number: int
    """Its place in the file, from 1, counting the rejected too."""
    record: Record
    raw: bytes
    """The record as the file has it. For a text form, in UTF-8 unless the file is in an 8-bit encoding."""
    repairs: tuple[str, ...] = ()
    """What had to be assumed to read it, each worded to follow "3 records"."""


@dataclass(frozen=True, slots=True)
class Rejected:
    """One record that was set aside."""

    number: int
    reason: str
    raw: bytes = b""


class DamageError(Exception):
    """One record cannot be read. Its neighbours may be."""


def is_control_tag(tag: str) -> bool:
    return tag < "010" and tag.isdigit()


def control_field(tag: str, text: str) -> Field:
    """Return a control field. Aleph's FMT and its like, which pymarc does not allow, get their text in `$a`."""
    if not is_control_tag(tag):
        return data_field(tag, "", [("a", text)])
    return Field(_checked(tag), data=_BLANKS.sub(" ", text))


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    """Return a data field, without the characters that XML cannot hold."""
    if is_control_tag(tag):
        return control_field(tag, " ".join(text for _, text in subfields))
    indicators = _BLANKS.sub(" ", indicators).ljust(2)
    parts = [Subfield(_CONTROLS.sub(" ", code), _CONTROLS.sub("", text)) for code, text in subfields]
    return Field(_checked(tag), Indicators(indicators[0], indicators[1]), parts)


def make_record(leader: str, fields: list[Field]) -> Record:
    """Return a record with this leader, padded or cut to its length."""
    if not fields:
        raise DamageError("it has no fields")
    record = Record(fields=fields)
    # Given to the constructor, the leader would lose positions 20 to 23, which tell UNIMARC from MARC 21.
    record.leader = Leader(_BLANKS.sub(" ", leader).ljust(24)[:24])
    return record


def _checked(tag: str) -> str:
    if not _TAG.fullmatch(tag):
        raise DamageError(f"{tag[:20]!r} is not a tag")
    return tag
