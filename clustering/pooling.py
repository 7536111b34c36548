"""Pools the evidence of a cluster's members into one record."""

from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from typing import Any
from zlib import crc32

from clustering.records import Kind, R

SAMPLE_SIZE = 48


def pool(records: Sequence[R]) -> R:
    """Keep every value that could veto and a bounded sample of the rest. The order of pooling does not matter."""
    first = records[0]
    if len(records) == 1:
        return first
    pooled: dict[str, Any] = {}
    for name, sampled in _fields(type(first)):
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


def _lot(text: str) -> tuple[int, str]:
    """Two clusters draw the same lots, so their samples overlap where their evidence does."""
    return crc32(text.encode()), text


@cache
def _fields(record_type: Any) -> list[tuple[str, bool]]:
    return [(field.name, "sampled" in field.metadata) for field in fields(record_type)]
