"""Divides counts into parts that share no key, so that those of a large input can be added up a part at a time."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar
from zlib import crc32

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")


def divide(items: Iterable[_Item], count: int, key: Callable[[_Item], str]) -> list[set[_Item]]:
    """Return `count` sets. Items with one key fall in the same one, in every batch and process.

    >>> [sorted(part) for part in divide(["ant", "dog", "ape"], 2, lambda word: word[0])]
    [['dog'], ['ant', 'ape']]
    """
    parts: list[set[_Item]] = [set() for _ in range(count)]
    for item in items:
        parts[_part_of(key(item), count)].add(item)
    return parts


def divide_mapping(
    mapping: Mapping[_Item, _Value], count: int, key: Callable[[Any], str] = str
) -> list[dict[_Item, _Value]]:
    """Do as `divide` does with the keys of a mapping, and keep their values."""
    parts: list[dict[_Item, _Value]] = [{} for _ in range(count)]
    for item, value in mapping.items():
        parts[_part_of(key(item), count)][item] = value
    return parts


def _part_of(key: str, count: int) -> int:
    return crc32(key.encode()) % count
