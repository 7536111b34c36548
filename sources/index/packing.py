"""Packs an authority into the bytes that an index stores, and back.

The bytes are deflated MessagePack that names each field and leaves out the empty ones, so that a later release can add
fields and still read them. All text is as the source wrote it.
"""

import zlib
from typing import Generic, TypeVar

import msgspec
from pymarc import Record

from clustering.records import Agent, Concept, Identifier, Work
from sources.base import Authority
from sources.files.marc.entries import control_field, data_field, is_control_tag, make_record

PHRASES = (
    b"Dictionary of national biography Wikipedia, viewed January February March April June July August September "
    b"October November December website Department of Institute Society Association Conference International National "
    b"University Press (Firm) United States. professor of history author writer born in lives in Ph.D. E-mail from "
    b"publisher data sheet (b. data view (cover jacket back flap title page (ECIP t.p. (CIP t.p. (LC database, OCLC, "
    b"(hdg.: ; usage: (access point: "
) + msgspec.msgpack.encode(
    [
        {"kind": "hub", "titles": [["", "", "", ""]], "uniform_titles": 0, "contributors": [["", "", [], True, []]]},
        {"variant_titles": 0, "notes": 0, "scheme": "lcsh", "related": 0, "deaths": 0, "births": 0, "subjects": 0},
        ["organization", "viaf", "isni", "wikidata", {"languages": ["eng"], "kind": "person", "headings": 0}],
        {"variants": 0, "identifiers": [["lc", "no20"]], "citations": "1001 $a"},
    ]
)
"""What most records repeat. An index keeps the phrases that it was packed with, so these may change."""

_WINDOW = -12
_Record = TypeVar("_Record", Agent, Work, Concept)


class _Stored(msgspec.Struct, Generic[_Record], array_like=True):
    identifier: Identifier
    label: str
    marc_key: str
    record: _Record
    deprecated: bool = False
    successor: Identifier | None = None
    choices: tuple[Identifier, ...] = ()
    former: tuple[str, ...] = ()


_StoredField = tuple[str, str, list[tuple[str, str]]]
"""A tag, a control field's data or else the indicators, and the subfields."""


_TAGS = {Agent: b"a", Work: b"w", Concept: b"c"}
_DECODERS = {
    ord("a"): msgspec.msgpack.Decoder(_Stored[Agent]),
    ord("w"): msgspec.msgpack.Decoder(_Stored[Work]),
    ord("c"): msgspec.msgpack.Decoder(_Stored[Concept]),
}


def pack(authority: Authority, phrases: bytes) -> bytes:
    """Return the bytes that store an authority, compressed with `phrases` as the dictionary."""
    record_type = type(authority.record)
    record = {name: value for name, value in msgspec.structs.asdict(authority.record).items() if value}
    stored: list[object] = [authority.identifier, authority.label, authority.marc_key, record]
    if authority.deprecated or authority.former:
        stored += [authority.deprecated, authority.successor, authority.choices, authority.former]
    return _TAGS[record_type] + _deflated(stored, phrases)


def unpack(packed: bytes, phrases: bytes) -> Authority:
    """Return the authority that `pack` stored. Raises `zlib.error` or ValueError if the bytes are damaged."""
    if not packed or not (decoder := _DECODERS.get(packed[0])):
        raise ValueError("a record of an unknown kind")
    stored = decoder.decode(_inflated(packed[1:], phrases))  # type: ignore[attr-defined]
    return Authority(
        stored.identifier,
        stored.label,
        stored.record,
        stored.marc_key,
        stored.deprecated,
        stored.successor,
        choices=stored.choices,
        former=stored.former,
    )


def pack_marc(record: Record, phrases: bytes) -> bytes:
    """Return the bytes that store a whole MARC record, of any length."""
    fields = [
        (field.tag, field.data or "", [])
        if field.control_field
        else (field.tag, "".join(field.indicators or ""), field.subfields)
        for field in record.fields
    ]
    return _deflated([str(record.leader), fields], phrases)


def unpack_marc(packed: bytes, phrases: bytes) -> Record:
    """Return the record that `pack_marc` stored. Raises as `unpack` does."""
    leader, fields = msgspec.msgpack.decode(_inflated(packed, phrases), type=tuple[str, list[_StoredField]])
    return make_record(
        leader,
        [
            control_field(tag, text) if is_control_tag(tag) else data_field(tag, text, parts)
            for tag, text, parts in fields
        ],
    )


def _deflated(data: object, phrases: bytes) -> bytes:
    packer = zlib.compressobj(3, zlib.DEFLATED, _WINDOW, 4, zdict=phrases)
    return packer.compress(msgspec.msgpack.encode(data)) + packer.flush()


def _inflated(packed: bytes, phrases: bytes) -> bytes:
    return zlib.decompressobj(_WINDOW, phrases).decompress(packed)
