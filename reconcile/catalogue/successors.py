"""Finds which entity of a new build continues each identifier in the registry."""

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from rapidfuzz import fuzz

from reconcile.catalogue.entity_uses import EntityUses
from reconcile.catalogue.registry import HeadingUse, RegistryEntry

_LEAST_SIMILARITY = 85


class Continuity(IntEnum):
    """How closely an entity continues an identifier. Of several, it keeps the closest, whatever their ages."""

    SAME_HEADINGS = 0
    INDIRECT = 1
    """By corrected headings, by an authority, or across levels."""
    RETURNED = 2
    """The identifier had been withdrawn."""


class Successor(NamedTuple):
    """The entity that continues an identifier."""

    entity: EntityUses
    continuity: Continuity
    split_off: Sequence[EntityUses] = ()
    """The entities that took the smaller parts of it."""


class SuccessorFinder:
    """The entities of a new build, indexed by their uses and their authorities."""

    def __init__(self, entries: Sequence[RegistryEntry], entities: Sequence[EntityUses]) -> None:
        self._positions = {entity: position for position, entity in enumerate(entities)}
        self._by_use = {use: entity for entity in entities for use in entity.direct}
        self._by_authority = {(entity.level, entity.authority): entity for entity in entities if entity.authority}
        self._new_uses = self._find_new_uses(entries)

    def successor_of(self, entry: RegistryEntry) -> Successor | None:
        """Return the entity of the entry's level that has most of its records, or else the one with its authority."""
        records, unchanged = self._follow_uses(entry)
        ranked = sorted(
            records, key=lambda part: (part.level != entry.level, -len(records[part]), self._positions[part])
        )
        entity = ranked[0] if ranked else self._by_authority.get((entry.level, entry.authority))
        if entity is None:
            return None
        if entry.ended:
            return Successor(entity, Continuity.RETURNED)
        continuity = Continuity.SAME_HEADINGS if entity in unchanged else Continuity.INDIRECT
        return Successor(entity, continuity, [part for part in ranked[1:] if part in unchanged])

    def _find_new_uses(self, entries: Sequence[RegistryEntry]) -> dict[tuple[str, ...], list[HeadingUse]]:
        """Return the uses that the last build did not have, by member, record and kind. A first build needs none."""
        known = {use for entry in entries if not entry.ended for use in entry.uses}
        new_uses: dict[tuple[str, ...], list[HeadingUse]] = defaultdict(list)
        for use in self._by_use if known else ():
            if use not in known:
                new_uses[use.member, use.record, use.kind].append(use)
        return new_uses

    def _follow_uses(self, entry: RegistryEntry) -> tuple[dict[EntityUses, set[tuple[str, str]]], set[EntityUses]]:
        """Return which of an entry's records each entity now has, and the entities that have one of its uses intact."""
        records = defaultdict(set)
        unchanged = set()
        for use in entry.uses:
            entity = self._by_use.get(use) or (None if entry.ended else self._entity_after_correction(use))
            if not entity:
                continue
            if entry.level == "opus":
                entity = entity.opus or entity
            records[entity].add((use.member, use.record))
            if use in self._by_use and entity.level == entry.level:
                unchanged.add(entity)
        return records, unchanged

    def _entity_after_correction(self, use: HeadingUse) -> EntityUses | None:
        """Return the entity of the heading that replaced this one in its record, if that is a correction of it."""
        replacements = self._new_uses.get((use.member, use.record, use.kind), ())
        similarity, best = max(((_similarity(use, new), new) for new in replacements), default=(0, use))
        return self._by_use[best] if similarity >= _LEAST_SIMILARITY else None


def _similarity(old: HeadingUse, new: HeadingUse) -> float:
    """Return from 0 to 100 how much one heading looks like a correction of the other."""
    # A date or a subtitle may be added or dropped, and a typo mended. Another number makes it another thing.
    numbers = (set(re.findall(r"\d+", f"{use.heading} {use.title}")) for use in (old, new))
    fewer, more = sorted(numbers, key=len)
    if not fewer <= more:
        return 0
    pairs = (old.heading, new.heading), (old.title, new.title)
    return min(100 if before == after else fuzz.token_set_ratio(before, after) for before, after in pairs)
