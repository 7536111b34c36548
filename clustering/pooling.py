"""Pools the evidence of a cluster's members into one record."""

from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any, get_args
from zlib import crc32

from clustering.records import Kind, R, Record, Work

SAMPLE_SIZE = 48

_FIELDS = {level: [(field.name, "sampled" in field.metadata) for field in fields(level)] for level in get_args(Record)}
_KEPT_WHOLE = {
    level: attrgetter(*(field.name for field in fields(level) if field.default == () and not field.metadata))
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
    pooled: dict[str, Any] = {}
    for name, sampled in _FIELDS[type(first)]:
        values = [getattr(record, name) for record in records]
        value = values[0]
        if values.count(value) == len(values):
            pooled[name] = value
        elif isinstance(value, tuple):
            union = set().union(*values)
            if sampled and len(union) > SAMPLE_SIZE:
                union = set(sorted(union, key=_lot)[:SAMPLE_SIZE])
            pooled[name] = tuple(sorted(union))
        elif name == "kind":
            pooled[name] = min(values, key=lambda kind: (kind is Kind.AGENT, kind))
        else:
            # One full record makes a cluster no stub; any other flag holds for the cluster if it holds for a member.
            pooled[name] = min(values) if name == "stub" else max(values)
    return type(first)(**pooled)


def bulk(record: R) -> int:
    """How many values the record holds of those that pooling never drops."""
    return sum(map(len, _KEPT_WHOLE[type(record)](record)))


def _lot(text: str) -> tuple[int, str]:
    """Two clusters draw the same lots, so their samples overlap where their evidence does."""
    return crc32(text.encode()), text
