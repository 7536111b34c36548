"""Turns records into the rows of an index. This is most of a build's work, and any process may do it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from clustering.records import Agent
from sources.base import Authority
from sources.index.keys import cited_keys, keys_of
from sources.index.packing import pack, unpack
from sources.index.parts import DumpPart, Reading, Skipped

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
"""`map`, or something like it that gives the work to other processes."""

Keys = list[str | int | None]
"""A key, its record's number and a year of birth, and then the next key's: flat, as SQLite takes them fastest."""

Category = tuple[str, str, bool]
"""A record's authority file, its kind, and whether it is deprecated."""

NUMBER_ONLY = "number"
"""The kind of a record without a heading: a set of links, or a cancelled number."""


@dataclass(slots=True)
class Batch:
    records: list[tuple[Category, bytes]] = field(default_factory=list)
    keys: Keys = field(default_factory=list)
    """They number the records of this batch from 1."""
    skipped: list[Skipped] = field(default_factory=list)


def batch_of(phrases: bytes, reading: Iterable[Authority | Skipped]) -> Batch:
    batch = Batch()
    # One step at a time over the whole batch is kinder to the processor's caches than one record at a time.
    authorities = []
    for found in reading:
        if isinstance(found, Skipped):
            batch.skipped.append(found)
        else:
            authorities.append(found)
    batch.records = [(_category(authority), pack(authority, phrases)) for authority in authorities]
    batch.keys = _keys_for(enumerate(authorities, 1))
    return batch


def batch_of_part(phrases: bytes, read: Callable[[DumpPart], Reading], part: DumpPart) -> Batch:
    return batch_of(phrases, read(part))


def _keys_for(numbered: Iterable[tuple[int, Authority]]) -> Keys:
    flat: Keys = []
    for number, authority in numbered:
        keys, born = keys_of(authority)
        for key in keys:
            flat += key, number, born
    return flat


def keys_of_packed(phrases: bytes, records: Iterable[tuple[int, bytes]]) -> Keys:
    return _keys_for((number, unpack(packed, phrases)) for number, packed in records)


def keys_by_title(phrases: bytes, members: Iterable[tuple[str, int, int | None, bytes]]) -> Keys:
    """Each member of a crowd comes as the crowd, a record's number, a year of birth and the packed record."""
    flat: Keys = []
    for crowd, number, born, packed in members:
        if isinstance(agent := unpack(packed, phrases).record, Agent):
            for key in cited_keys(agent, crowd):
                flat += key, number, born
    return flat


def _category(authority: Authority) -> Category:
    kind = authority.record.kind.value if authority.label else NUMBER_ONLY
    return authority.identifier.scheme, kind, authority.deprecated
