"""Streams MARC-in-JSON: one record, an array of them, or one to a line."""

import json
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, TextIO

from pymarc import Field

from clustering.errors import InputError
from sources.files.marc.entries import (
    RECORD_LIMIT,
    DamageError,
    MarcEntry,
    Rejected,
    control_field,
    data_field,
    make_record,
)
from sources.files.marc.text import open_text, original_bytes, repaired

_BETWEEN_RECORDS = re.compile(r"[\s,\[\]]*")


def read_marc_json(file: BinaryIO, name: str, by_line: bool = False) -> Iterator[MarcEntry | Rejected]:
    """Line by line, a damaged record can be passed over."""
    with open_text(file) as text:
        sources = filter(str.strip, iter(lambda: text.readline(RECORD_LIMIT), "")) if by_line else _objects(text, name)
        for number, source in enumerate(sources, 1):
            try:
                parsed = json.loads(repaired(source), strict=False)
                fields = [_field(*item) for field in parsed["fields"] for item in field.items()]
                yield MarcEntry(number, make_record(parsed.get("leader") or "", fields), original_bytes(source.strip()))
            except DamageError as damage:
                yield Rejected(number, str(damage), original_bytes(source.strip()))
            except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
                yield Rejected(number, "it is not a MARC-in-JSON record", original_bytes(source.strip()))


def _objects(text: TextIO, name: str) -> Iterator[str]:
    decoder = json.JSONDecoder(strict=False)
    buffer, at, lines_before = "", 0, 0
    while True:
        gap = _BETWEEN_RECORDS.match(buffer, at)
        at = gap.end() if gap else at
        try:
            _, end = decoder.raw_decode(buffer, at)
        except (ValueError, RecursionError) as error:
            more = text.read(1 << 20) if len(buffer) - at < RECORD_LIMIT else ""
            if not more and at == len(buffer):
                return
            if not more:
                raise InputError(
                    f"{name}, line {lines_before + getattr(error, 'lineno', 1)}: the JSON is not well formed. "
                    "Was the file cut short? Correct that line, or export it again."
                ) from None
            lines_before += buffer.count("\n", 0, at)
            buffer, at = buffer[at:] + more, 0
        else:
            yield buffer[at:end]
            at = end


def _field(tag: str, content: Any) -> Field:
    if not isinstance(content, dict):
        return control_field(tag, _text(content))
    indicators = "".join((_text(content.get(key)) or " ")[0] for key in ("ind1", "ind2"))
    pairs = [pair for subfield in content["subfields"] for pair in subfield.items()]
    subfields = [(code, _text(text)) for code, text in pairs if len(code) == 1]
    if pairs and not subfields:
        raise DamageError(f"its {tag[:20]} has no subfield with a one-character code")
    return data_field(tag, indicators, subfields)


def _text(value: object) -> str:
    if isinstance(value, list | dict):
        raise TypeError
    return "" if value is None else str(value)
