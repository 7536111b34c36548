"""Tracks which bibliographic records each node of the graph comes from."""

from collections.abc import Iterable, Set
from hashlib import sha256
from typing import NamedTuple

import msgspec

from clustering.records import Work, distinct


class SourceRecord(NamedTuple):
    """One bibliographic record. Its title tells it from another that happens to have its number."""

    member: str
    id: str
    title: str


class Origins(dict[str, Set[SourceRecord]]):
    """The records that each node comes from. Most come from one, whose nodes all share its frozen set."""

    def __missing__(self, node: str) -> Set[SourceRecord]:
        return frozenset()

    def add(self, node: str, origins: Set[SourceRecord]) -> None:
        known = self.get(node)
        if isinstance(known, set):
            known |= origins
        elif known is not origins:
            self[node] = {*known, *origins} if known else frozenset(origins)


def tokens_of(origins: Iterable[SourceRecord]) -> tuple[str, ...]:
    """Return a short text for each record, by which a comparison can tell that two mentions share one."""
    return distinct(f"{member}/{id}/{sha256(title.encode()).hexdigest()[:6]}" for member, id, title in origins)


def stand_in_id(work: Work) -> str:
    """Return a hash of a Work's description, which stands in for a missing 001."""
    names = sorted(contributor.name for contributor in work.contributors)
    parts = work.titles, names, work.years, work.publishers, work.editions, work.extents, work.identifiers
    return "#" + sha256(msgspec.json.encode(parts)).hexdigest()[:12]
