"""Remembers what was worked out from a record, by the record's identity."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

_Record = TypeVar("_Record")
_Value = TypeVar("_Value")
_MEMORIES: list[dict[int, Any]] = []


def cached_by_identity(make: Callable[[_Record], _Value], kept: int) -> Callable[[_Record], _Value]:
    """Like `lru_cache`, but without hashing the record, which costs more than most comparisons."""
    # Each entry holds its record, so no other record can come to have its id.
    known: dict[int, tuple[_Record, _Value]] = {}
    _MEMORIES.append(known)

    def recall(record: _Record) -> _Value:
        if (entry := known.get(id(record))) is None:
            if len(known) >= kept:
                known.clear()
            entry = known[id(record)] = record, make(record)
        return entry[1]

    return recall


@contextmanager
def clearing_caches() -> Iterator[None]:
    """For work on records that will not be met again."""
    try:
        yield
    finally:
        for known in _MEMORIES:
            known.clear()
