"""Combines the records of a cluster's members into one record that holds the evidence of all."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any, get_args
from zlib import crc32

from msgspec.structs import astuple, fields

from clustering.records import Kind, R, Record, Sampled, Work

SAMPLE_SIZE = 48

_IS_SAMPLED = {level: [field.type == Sampled for field in fields(level)] for level in get_args(Record)}
_UNSAMPLED_FIELDS = {
    level: attrgetter(*(field.name for field in fields(level) if field.default == () and field.type != Sampled))
    for level in get_args(Record)
}


def pool(records: Sequence[R]) -> R:
    """Return one record with every value that could veto, and a bounded sample of the rest.

    The order in which records are pooled does not matter.
    """
    first = records[0]
    if len(records) == 1:
        return first
    if isinstance(first, Work) and first.kind is Kind.WORK:
        # A citation is no description: its short title and its form of a name must not become the Work's evidence.
        described = [record for record in records if not (isinstance(record, Work) and record.stub)]
        if 0 < len(described) < len(records):
            return pool(described)
    columns = zip(*map(astuple, records), strict=True)
    return type(first)(*map(_pool_field, first.__struct_fields__, _IS_SAMPLED[type(first)], columns))


def count_values(record: R) -> int:
    """Return how many values the record holds in the fields that pooling keeps whole."""
    return sum(map(len, _UNSAMPLED_FIELDS[type(record)](record)))


def _pool_field(name: str, sampled: bool, values: tuple[Any, ...]) -> Any:
    """Return the pooled value of one field, given each record's."""
    if values.count(values[0]) == len(values):
        return values[0]
    if isinstance(values[0], tuple):
        union = set().union(*values)
        if sampled and len(union) > SAMPLE_SIZE:
            union = set(sorted(union, key=_sampling_order)[:SAMPLE_SIZE])
        return tuple(sorted(union))
    if name == "kind":
        # "Person" says more than "agent".
        return min(values, key=lambda kind: (kind is Kind.AGENT, kind))
    # One full record makes a cluster no stub; any other flag holds for the cluster if it holds for a member.
    return min(values) if name == "stub" else max(values)


def _sampling_order(text: str) -> tuple[int, str]:
    """Return a sort key that all clusters share, so that their samples overlap where their evidence does."""
    return crc32(text.encode()), text
