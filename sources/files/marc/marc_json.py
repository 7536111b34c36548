"""Streams MARC-in-JSON: one record, an array of them, or one to a line."""

import json
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, TextIO

from pymarc import Field

from clustering.errors import InputError
from sources.files.decoding import decode, open_lines, original_bytes
from sources.files.marc.entries import (
    RECORD_LIMIT,
    DamageError,
    MarcEntry,
    Rejected,
    control_field,
    data_field,
    make_record,
)

_BETWEEN_RECORDS = re.compile(r"[\s,\[\]\ufeff\x1a]*")


def read_marc_json(
    file: BinaryIO, name: str, encoding: str | None = None, by_line: bool = False
) -> Iterator[MarcEntry | Rejected]:
    """Yield the records of a MARC-in-JSON file. With a record on each line, a damaged one can be passed over."""
    with open_lines(file) as text:
        sources = filter(str.strip, iter(lambda: text.readline(RECORD_LIMIT), "")) if by_line else _objects(text, name)
        for number, source in enumerate(sources, 1):
            raw = original_bytes(source.strip())
            try:
                decoded = decode(raw, encoding)
                parsed = json.loads(decoded.text, strict=False)
                fields = [_field(*item) for field in parsed["fields"] for item in field.items()]
                yield MarcEntry(number, make_record(parsed.get("leader") or "", fields), raw, decoded.remarks)
            except DamageError as damage:
                yield Rejected(number, str(damage), raw)
            except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
                yield Rejected(number, "it is not a MARC-in-JSON record", raw)


def _objects(text: TextIO, name: str) -> Iterator[str]:
    """Yield the text of each JSON object in a stream."""
    decoder = json.JSONDecoder(strict=False)
    buffer, position, lines_before, open_arrays = "", 0, 0, 0
    while True:
        gap = _BETWEEN_RECORDS.match(buffer, position)
        assert gap
        position, open_arrays = gap.end(), open_arrays + gap[0].count("[") - gap[0].count("]")
        try:
            _, end = decoder.raw_decode(buffer, position)
        except (ValueError, RecursionError) as error:
            more = text.read(1 << 20) if len(buffer) - position < RECORD_LIMIT else ""
            if not more and position == len(buffer):
                break
            if not more:
                raise InputError(
                    f"{name}, line {lines_before + getattr(error, 'lineno', 1)}: the JSON is not well formed. "
                    "Was the file cut short? Correct that line, or export it again."
                ) from None
            lines_before += buffer.count("\n", 0, position)
            buffer, position = buffer[position:] + more, 0
        else:
            yield buffer[position:end]
            position = end
    if open_arrays:
        last_line = lines_before + buffer.rstrip().count("\n") + 1
        raise InputError(
            f"{name}, line {last_line}: the JSON array is never {'closed' if open_arrays > 0 else 'opened'}, so "
            "records may be missing. Was the file cut short? Export it again."
        )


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
