"""Caches what was parsed from a record, by the record's identity."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

_Record = TypeVar("_Record")
_Value = TypeVar("_Value")
_CACHES: list[dict[int, Any]] = []


def cached_by_identity(function: Callable[[_Record], _Value], size: int) -> Callable[[_Record], _Value]:
    """Wrap a function in a cache of up to `size` results.

    Unlike `lru_cache` it does not hash the record, which would cost more than most comparisons.
    """
    # Each entry holds its record, so no other record can come to have its id.
    cache: dict[int, tuple[_Record, _Value]] = {}
    _CACHES.append(cache)

    def cached(record: _Record) -> _Value:
        if (entry := cache.get(id(record))) is None:
            if len(cache) >= size:
                cache.clear()
            entry = cache[id(record)] = record, function(record)
        return entry[1]

    return cached


@contextmanager
def clearing_caches() -> Iterator[None]:
    """Empty all these caches afterwards. Use it around work on records that will not be met again."""
    try:
        yield
    finally:
        for cache in _CACHES:
            cache.clear()
