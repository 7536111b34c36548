"""Turns records into the rows of an index. This is most of a build's work, and any process may do it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from clustering.records import Agent
from sources.base import Authority
from sources.index.keys import keys_of, title_word_keys
from sources.index.packing import pack, pack_marc, unpack
from sources.index.parts import DumpPart, ReadResult, ReadResults, Repair, SkippedRecord

ParallelMap = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
"""`map`, or something like it that gives the work to other processes."""

FlatKeys = list[str | int | None]
"""A key, its record's number and a year of birth, and then the next key's: flat, as SQLite takes them fastest."""

CategoryKey = tuple[str, str, bool]
"""A record's authority file, its kind, and whether it is deprecated."""

NUMBER_ONLY = "number"
"""The kind of a record without a heading: a set of links, or a cancelled number."""


@dataclass(slots=True)
class RowBatch:
    """The rows for some records, ready to be inserted."""

    records: list[tuple[CategoryKey, bytes]] = field(default_factory=list)
    keys: FlatKeys = field(default_factory=list)
    """They number the records of this batch from 1."""
    marc: list[tuple[int, bytes]] = field(default_factory=list)
    """Whole MARC records, numbered likewise. 0 is the last record of the batch before."""
    skipped: list[SkippedRecord] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)


def make_batch(phrases: bytes, results: Iterable[ReadResult]) -> RowBatch:
    """Pack the authorities among a reader's results, and make their keys."""
    batch = RowBatch()
    # One step at a time over the whole batch is kinder to the processor's caches than one record at a time.
    authorities: list[Authority] = []
    for result in results:
        if isinstance(result, SkippedRecord):
            batch.skipped.append(result)
        elif isinstance(result, Repair):
            batch.repairs.append(result.remark)
        elif isinstance(result, Authority):
            authorities.append(result)
        else:
            batch.marc.append((len(authorities), pack_marc(result, phrases)))
    batch.records = [(_category(authority), pack(authority, phrases)) for authority in authorities]
    batch.keys = _keys_for(enumerate(authorities, 1))
    return batch


def make_batch_of_part(phrases: bytes, read: Callable[[DumpPart], ReadResults], part: DumpPart) -> RowBatch:
    """Read one part of a dump, and make its rows."""
    return make_batch(phrases, read(part))


def _keys_for(numbered: Iterable[tuple[int, Authority]]) -> FlatKeys:
    flat: FlatKeys = []
    for number, authority in numbered:
        keys, born = keys_of(authority)
        for key in keys:
            flat += key, number, born
    return flat


def keys_of_packed(phrases: bytes, records: Iterable[tuple[int, bytes]]) -> FlatKeys:
    """Return the keys of stored records, each given after its number."""
    return _keys_for((number, unpack(packed, phrases)) for number, packed in records)


def title_word_keys_of_packed(phrases: bytes, members: Iterable[tuple[str, int, int | None, bytes]]) -> FlatKeys:
    """Return the title word keys of some bearers of common names.

    Each comes as its group of namesakes, its record's number, its year of birth and the packed record.
    """
    flat: FlatKeys = []
    for group, number, born, packed in members:
        if isinstance(agent := unpack(packed, phrases).record, Agent):
            for key in title_word_keys(agent, group):
                flat += key, number, born
    return flat


def _category(authority: Authority) -> CategoryKey:
    kind = authority.record.kind.value if authority.label else NUMBER_ONLY
    return authority.identifier.scheme, kind, authority.deprecated
