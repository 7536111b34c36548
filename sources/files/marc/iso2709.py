"""Reads and assembles binary MARC, trusting terminators over the lengths that a record claims."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import BinaryIO

from pymarc import Field

from clustering.errors import InputError
from sources.files.decoding import UNREADABLE
from sources.files.marc.encodings import FileHints, encoding_of, hints_of
from sources.files.marc.entries import (
    RECORD_LIMIT,
    DamageError,
    MarcEntry,
    Rejected,
    control_field,
    data_field,
    is_control_tag,
    make_record,
)
from sources.files.marc.flavours import Flavour, flavour_by_tags

END_OF_RECORD, END_OF_FIELD, DELIMITER = b"\x1d", b"\x1e", b"\x1f"
_PADDING = re.compile(rb"(?:[\r\n\x00\x1a]|\xef\xbb\xbf|[ \t]+(?=\d{5}|[\r\n]|\Z))*")
# Some systems lose the leader's last byte, which says nothing.
_SHORT_LEADER = re.compile(rb"[ -~]{20}450(?:\d{12})+\x1e")
_RECORDS_SAMPLED = 300

RawField = tuple[str, bytes]


def read_iso2709(file: BinaryIO, name: str, encoding: str | None = None) -> Iterator[MarcEntry | Rejected]:
    """Yield the records of a binary MARC file."""
    records = _split(file, name)
    sample = list(islice(records, _RECORDS_SAMPLED))
    hints = hints_of(_flavoured(sample))
    for number, raw in enumerate(chain(sample, records), 1):
        try:
            yield _entry(number, raw, hints, encoding)
        except DamageError as damage:
            yield Rejected(number, str(damage), raw)


def raw_fields(raw: bytes) -> list[RawField]:
    """Return each field's tag and undecoded content, without its terminator."""
    end = raw.find(END_OF_FIELD, 24)
    if end < 0:
        raise DamageError("it has no directory, or is cut short")
    start = 23 if _SHORT_LEADER.match(raw) else 24
    directory, data = raw[start:end].decode("latin-1"), raw[end + 1 :].removesuffix(END_OF_RECORD)
    if len(directory) % 12:
        raise DamageError("its leader or its directory has the wrong length")
    entries = [directory[index : index + 12] for index in range(0, len(directory), 12)]
    *contents, rest = data.split(END_OF_FIELD) if data else [b""]
    if rest.strip() and raw.endswith(END_OF_RECORD):
        contents.append(rest)
    if len(contents) != len(entries):
        cut = "" if raw.endswith(END_OF_RECORD) else "; the file is cut short"
        raise DamageError(f"its directory lists {len(entries)} fields, but it has {len(contents)}{cut}")
    # The directory may list the fields in another order than they are stored in. Where its offsets are wrong, as after
    # a change of encoding or past 99,999 bytes, the two orders are taken to be the same.
    by_offset, offset = {}, 0
    for content in contents:
        by_offset[f"{offset:05}"] = content
        offset += len(content) + 1
    if by_offset.keys() == {entry[7:] for entry in entries}:
        return [(entry[:3], by_offset[entry[7:]]) for entry in entries]
    offsets = [entry[7:] for entry in entries]
    if start < 24 or (len(raw) <= 99_999 and offsets != sorted(offsets)):
        raise DamageError("its directory does not say where its fields are")
    return [(entry[:3], content) for entry, content in zip(entries, contents, strict=True)]


def assemble(leader: bytes, fields: Sequence[RawField]) -> bytes:
    """Return a record of these fields, with only the lengths in its leader changed."""
    directory, offset = [], 0
    for tag, content in fields:
        directory.append(f"{tag}{len(content) + 1:04}{offset:05}".encode())
        offset += len(content) + 1
    base = 24 + 12 * len(fields) + 1
    if base + offset + 1 > 99_999 or any(len(entry) != 12 for entry in directory):
        raise DamageError("it would be longer than ISO 2709 allows")
    head = b"%05d%b%05d%b" % (base + offset + 1, leader[5:12], base, leader[17:24])
    return END_OF_FIELD.join([head + b"".join(directory), *(content for _, content in fields), END_OF_RECORD])


def _split(file: BinaryIO, name: str) -> Iterator[bytes]:
    rest = b""
    while block := file.read(1 << 20):
        *records, rest = (rest + block).split(END_OF_RECORD)
        yield from (record + END_OF_RECORD for record in map(_unpadded, records) if record)
        if len(rest) > RECORD_LIMIT:
            raise InputError(f"{name}: a record runs on for over {RECORD_LIMIT >> 20} MB. Export the file again.")
    if rest := _unpadded(rest):
        yield rest


def _unpadded(raw: bytes) -> bytes:
    padding = _PADDING.match(raw)
    return raw[padding.end() :] if padding else raw


def _flavour(raw: bytes, fields: Sequence[RawField]) -> Flavour:
    return flavour_by_tags(raw[:24].decode("latin-1"), {tag for tag, _ in fields})


def _flavoured(records: Sequence[bytes]) -> Iterator[tuple[bytes, Flavour]]:
    for raw in records:
        with suppress(DamageError):
            yield raw, _flavour(raw, raw_fields(raw))


def _entry(number: int, raw: bytes, hints: FileHints, given: str | None) -> MarcEntry:
    fields = raw_fields(raw)
    encoding = encoding_of(raw, _flavour(raw, fields), raw[9:10] == b"a", hints, given)
    try:
        texts = [(tag, encoding.decode(content)) for tag, content in fields]
    except UnicodeError:
        raise DamageError("a field ends in the middle of a character") from None
    repairs = [encoding.repair] if encoding.repair else []
    if any("\ufffd" in text for _, text in texts):
        repairs.append(UNREADABLE)
    record = make_record(raw[:24].decode("latin-1"), [_field(tag, text) for tag, text in texts])
    return MarcEntry(number, record, raw, tuple(repairs))


def _field(tag: str, text: str) -> Field:
    if is_control_tag(tag):
        return control_field(tag, text)
    indicators, *parts = text.split("\x1f")
    subfields = [(part[0], part[1:]) for part in parts if part]
    if len(indicators) > 2 and indicators[2:].strip():
        # Text before the first delimiter is a `$a` that lost its code.
        subfields.insert(0, ("a", indicators[2:]))
    return data_field(tag, indicators, subfields)
