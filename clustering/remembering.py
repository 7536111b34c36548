"""Remembers what was worked out from a record, by the record's identity."""

from collections.abc import Callable
from typing import TypeVar

_Record = TypeVar("_Record")
_Value = TypeVar("_Value")


def remembered(make: Callable[[_Record], _Value], kept: int) -> Callable[[_Record], _Value]:
    """Like `lru_cache`, but without hashing the record, which costs more than most comparisons."""
    # Each entry holds its record, so no other record can come to have its id.
    known: dict[int, tuple[_Record, _Value]] = {}

    def recall(record: _Record) -> _Value:
        if (entry := known.get(id(record))) is None:
            if len(known) >= kept:
                known.clear()
            entry = known[id(record)] = record, make(record)
        return entry[1]

    return recall
