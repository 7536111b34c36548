"""Pools the evidence of a cluster's members into one record."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any, get_args
from zlib import crc32

from msgspec.structs import astuple, fields

from clustering.records import Kind, R, Record, Sampled, Work

SAMPLE_SIZE = 48

_SAMPLED = {level: [field.type == Sampled for field in fields(level)] for level in get_args(Record)}
_KEPT_WHOLE = {
    level: attrgetter(*(field.name for field in fields(level) if field.default == () and field.type != Sampled))
    for level in get_args(Record)
}


def pool(records: Sequence[R]) -> R:
    """Keep every value that could veto and a bounded sample of the rest. The order of pooling does not matter."""
    first = records[0]
    if len(records) == 1:
        return first
    if isinstance(first, Work) and first.kind is Kind.WORK:
        # A citation is no description: its short title and its form of a name must not become the Work's evidence.
        described = [record for record in records if not (isinstance(record, Work) and record.stub)]
        if 0 < len(described) < len(records):
            return pool(described)
    pooled: list[Any] = []
    columns = zip(*map(astuple, records), strict=True)
    for name, sampled, values in zip(first.__struct_fields__, _SAMPLED[type(first)], columns, strict=True):
        value = values[0]
        if values.count(value) == len(values):
            pooled.append(value)
        elif isinstance(value, tuple):
            union = set().union(*values)
            if sampled and len(union) > SAMPLE_SIZE:
                union = set(sorted(union, key=_lot)[:SAMPLE_SIZE])
            pooled.append(tuple(sorted(union)))
        elif name == "kind":
            pooled.append(min(values, key=lambda kind: (kind is Kind.AGENT, kind)))
        else:
            # One full record makes a cluster no stub; any other flag holds for the cluster if it holds for a member.
            pooled.append(min(values) if name == "stub" else max(values))
    return type(first)(*pooled)


def bulk(record: R) -> int:
    """How many values the record holds of those that pooling never drops."""
    return sum(map(len, _KEPT_WHOLE[type(record)](record)))


def _lot(text: str) -> tuple[int, str]:
    """Two clusters draw the same lots, so their samples overlap where their evidence does."""
    return crc32(text.encode()), text
