"""Finds which entity of a new build continues each identifier in the registry."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from reconcile.catalogue.entity_uses import EntityUses
from reconcile.catalogue.registry import HeadingUse, RegistryEntry
from reconcile.decisions.corrections import is_correction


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
        self._corrections = self._find_corrections(entries)
        self.parts = {entry.id: self._parts_of(entry, entry.uses) for entry in entries}
        """For each identifier, the entities that now have some of its uses: those of its level first, then by size."""
        self._claims: dict[EntityUses, set[str]] = defaultdict(set)
        """For each entity, the identifiers whose first records it has."""
        for entry in entries:
            for part in self._parts_of(entry, entry.origin) if entry.origin else self.parts[entry.id]:
                self._claims[part].add(entry.id)

    def home_of(self, entry: RegistryEntry, parts: Sequence[EntityUses]) -> EntityUses:
        """Return the first of the parts that has most of the records which an identifier had before any merge."""
        records = self._records_by_part(entry, entry.origin)
        return max(
            parts, key=lambda part: (part.level == entry.level, len(records[part])) if records[part] else (False, 0)
        )

    def corrected(self, uses: Iterable[HeadingUse]) -> tuple[HeadingUse, ...]:
        """Return some uses of the last build, with any heading that was corrected as it now stands."""
        return tuple(self._corrections.get(use, use) for use in uses) if self._corrections else tuple(uses)

    def successor_of(self, entry: RegistryEntry) -> Successor | None:
        """Return the entity of the entry's level that has most of its records, or else the one with its authority."""
        ranked = self.parts[entry.id]
        entity = ranked[0] if ranked else self._by_authority.get((entry.level, entry.authority))
        if entity is None:
            return None
        # Where a merge is undone, the largest part may be the one that came with another identifier.
        if entry.origin and ranked[1:] and self._claims[entity] - {entry.id}:
            entity = self.home_of(entry, ranked)
        if entry.ended:
            return Successor(entity, Continuity.RETURNED)
        intact = {self._entity_of(entry, use) for use in entry.uses}
        unchanged = [part for part in ranked if part in intact and part.level == entry.level]
        continuity = Continuity.SAME_HEADINGS if entity in unchanged else Continuity.INDIRECT
        return Successor(entity, continuity, [part for part in unchanged if part is not entity])

    def _parts_of(self, entry: RegistryEntry, uses: Sequence[HeadingUse]) -> list[EntityUses]:
        parts = {part for use in self.corrected(uses) if (part := self._entity_of(entry, use))}
        if len(parts) < 2:
            return list(parts)
        records = self._records_by_part(entry, uses)
        return sorted(records, key=lambda part: (part.level != entry.level, -len(records[part]), self._positions[part]))

    def _records_by_part(
        self, entry: RegistryEntry, uses: Iterable[HeadingUse]
    ) -> dict[EntityUses, set[tuple[str, str]]]:
        records = defaultdict(set)
        for use in self.corrected(uses):
            if entity := self._entity_of(entry, use):
                records[entity].add((use.member, use.record))
        return records

    def _entity_of(self, entry: RegistryEntry, use: HeadingUse) -> EntityUses | None:
        entity = self._by_use.get(use)
        return (entity.opus or entity) if entity and entry.level == "opus" else entity

    def _find_corrections(self, entries: Sequence[RegistryEntry]) -> dict[HeadingUse, HeadingUse]:
        """Return the uses of the last build whose heading has been corrected, each with the use that it became."""
        known = {use for entry in entries if not entry.ended for use in entry.uses}
        new_uses: dict[tuple[str, ...], list[HeadingUse]] = defaultdict(list)
        for use in self._by_use.keys() - known if known else ():
            new_uses[use[:3]].append(use)
        corrections = {}
        for old in known - self._by_use.keys():
            fitting = [new for new in new_uses.get(old[:3], ()) if self._is_correction(old, new)]
            fitting = [new for new in fitting if new.repeat == old.repeat] or fitting
            # Of two entities that fit, either may be a stranger.
            if len({self._by_use[new] for new in fitting}) == 1:
                corrections[old] = min(fitting)
        return corrections

    def _is_correction(self, old: HeadingUse, new: HeadingUse) -> bool:
        kind = self._by_use[new].kind
        if old.kind == "subject":
            # Here the title is the vocabulary.
            return old.title == new.title and is_correction(kind, (old.heading, ""), (new.heading, ""))
        return is_correction(kind, (old.heading, old.title), (new.heading, new.title))
