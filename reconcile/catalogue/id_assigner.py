"""Gives each entity of a build its lasting identifier."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from reconcile.catalogue.entity_changes import entity_changes
from reconcile.catalogue.entity_uses import EntityUses, find_entity_uses
from reconcile.catalogue.registry import VERSION, IdChange, Registry, RegistryEntry
from reconcile.catalogue.successors import Continuity, SuccessorFinder
from reconcile.model.mentions import Mention
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.table import Table

_Predecessors = dict[EntityUses, list[tuple[Continuity, int, str]]]
"""For each entity, the identifiers that it continues, as tuples that sort the closest and oldest first."""


class IdAssigner:
    """Assigns the identifiers of one build, from the registry of the build before.

    The older identifier survives a merge, the larger part keeps it in a split, and no number is given twice. When a
    merge is undone, each part gets back the identifier that it had.
    """

    def __init__(self, previous: Registry) -> None:
        self._previous = previous
        self._build = previous.header.build + 1
        self._issued = previous.header.issued
        self._entries = {entry.id: entry for entry in previous.entries}
        self._ids: dict[EntityUses, str] = {}
        self._current: list[str] = []
        self._changes: list[IdChange] = []

    def choose_uris(self, clusters: Sequence[LinkedCluster], mentions: Table[Mention], base: str) -> list[str]:
        """Return the URI of each cluster."""
        return [base + id for id in self.assign_ids(find_entity_uses(clusters, mentions))]

    def assign_ids(self, entities: Sequence[EntityUses]) -> list[str]:
        """Return the identifier of each entity, and note every change to the registry."""
        finder = SuccessorFinder(self._previous.entries, entities)
        self._note_origins(finder)
        predecessors, splits = self._trace_entries(finder)
        split_off = {part for _, part in splits}
        # The most used get the lowest numbers, so that of two made together the better known survives a merge.
        for entity in sorted(entities, key=lambda entity: -len(entity.direct) - len(entity.gathered)):
            entries = [self._entries[id] for *_, id in sorted(predecessors[entity])]
            self._assign(entity, entries, entity in split_off)
        self._changes += [IdChange("split", id, self._ids[part]) for id, part in splits]
        self._current = [self._ids[entity] for entity in entities]
        return self._current

    def registry(self, labels: Sequence[str], token: str) -> Registry:
        """Return the registry after this build, given the label of each entity that was assigned an identifier."""
        for id, label in zip(self._current, labels, strict=True):
            self._entries[id] = replace(self._entries[id], label=label)
        header = replace(self._previous.header, build=self._build, issued=self._issued, token=token, version=VERSION)
        entries = list(self._entries.values())
        return Registry(header, entries, [*self._changes, *entity_changes(self._previous.entries, entries)])

    def _trace_entries(self, finder: SuccessorFinder) -> tuple[_Predecessors, list[tuple[str, EntityUses]]]:
        """Return the identifiers that each entity continues, and each part that was split off an identifier.

        An identifier that no entity continues is withdrawn.
        """
        predecessors: _Predecessors = defaultdict(list)
        heirs, splits = {}, []
        for entry in self._previous.entries:
            if successor := finder.successor_of(entry):
                heirs[entry.id] = successor.entity
                predecessors[successor.entity].append((successor.continuity, entry.number, entry.id))
                splits += [(entry.id, part) for part in successor.split_off]
            elif not entry.ended:
                self._entries[entry.id] = replace(self._entries[entry.id], ended=self._build)
                self._changes.append(IdChange("withdrawn", entry.id))
        for entry, home in self._parted_merges(finder, heirs):
            predecessors[home].append((Continuity.SAME_HEADINGS, entry.number, entry.id))
        return predecessors, splits

    def _parted_merges(
        self, finder: SuccessorFinder, heirs: Mapping[str, EntityUses]
    ) -> Iterator[tuple[RegistryEntry, EntityUses]]:
        """Yield each merged identifier whose records have left the entity that it leads to, and where they are now."""
        base, (redirects, _) = self._previous.header.base_uri, self._previous.retired_uris()
        for entry in self._previous.entries:
            survivor = redirects.get(base + entry.id, "").removeprefix(base)
            if entry.origin and survivor in heirs:
                parts = [heirs[survivor], *finder.parts[survivor]]
                # An Opus that led to its last Work is not among that Work's parts.
                opuses = [part.opus for part in parts if part.opus and entry.level == "opus"]
                if (home := finder.home_of(entry, [*parts, *opuses])) is not heirs[survivor]:
                    yield entry, home

    def _note_origins(self, finder: SuccessorFinder) -> None:
        """Have each identifier remember its records, the first time that those of another are mixed with them."""
        entries = self._previous.entries
        sources = Counter(part for entry in entries if not entry.ended for part in finder.parts[entry.id])
        for entry in entries:
            is_mixed = not entry.ended and any(sources[part] > 1 for part in finder.parts[entry.id])
            if origin := entry.origin or (entry.uses if is_mixed else ()):
                self._entries[entry.id] = replace(entry, origin=finder.corrected(origin))

    def _assign(self, entity: EntityUses, predecessors: Sequence[RegistryEntry], split_off: bool) -> None:
        """Give an entity the first identifier that it may keep, or a new one, and redirect the others to it."""
        # An Opus that is left with a single Work leads to that Work, but is not it.
        kept = next((entry for entry in predecessors if (entry.level == "work") == (entity.level == "work")), None)
        if kept is None:
            self._issued += 1
            kept = RegistryEntry(f"{entity.level}/{self._issued}", entity.level, "", self._build)
            if not split_off:
                self._changes.append(IdChange("new", kept.id))
        elif kept.ended:
            self._changes.append(IdChange("restored", kept.id))
        id = self._ids[entity] = kept.id
        self._entries[id] = RegistryEntry(
            id, entity.level, "", kept.since, authority=entity.authority, uses=entity.uses, origin=kept.origin
        )
        for entry in predecessors:
            if entry is not kept and entry.successor != id:
                origin = entry.origin or entry.uses
                merged = replace(entry, ended=self._build, successor=id, authority="", uses=(), origin=origin)
                self._entries[entry.id] = merged
                self._changes.append(IdChange("merged", entry.id, id))
