"""Gives each entity of a build its lasting identifier."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from reconcile.catalogue.anchors import Footing, footings
from reconcile.catalogue.heirs import Heirs, Tie
from reconcile.catalogue.registry import Change, Registry, RegistryEntry
from reconcile.model.mentions import Mention
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.table import Table


class Succession:
    """The older identifier survives a merge, the larger part keeps it in a split, and no number is given twice."""

    def __init__(self, before: Registry) -> None:
        self._before = before
        self._build = before.header.build + 1
        self._issued = before.header.issued
        self._entries = {entry.id: entry for entry in before.entries}
        self._ids: dict[Footing, str] = {}
        self._current: list[str] = []
        self._changes: list[Change] = []

    def choose_uris(self, drafts: Sequence[LinkedCluster], mentions: Table[Mention], base: str) -> list[str]:
        return [base + id for id in self.name(footings(drafts, mentions))]

    def name(self, entities: Sequence[Footing]) -> list[str]:
        heirs = Heirs(self._before.entries, entities)
        claims: dict[Footing, list[tuple[Tie, int, str]]] = defaultdict(list)
        splits: list[tuple[str, Footing]] = []
        for entry in self._before.entries:
            if heir := heirs.of(entry):
                claims[heir.footing].append((heir.tie, entry.number, entry.id))
                splits += [(entry.id, part) for part in heir.others]
            elif not entry.ended:
                self._entries[entry.id] = replace(entry, ended=self._build)
                self._changes.append(Change("withdrawn", entry.id))
        offshoots = {part for _, part in splits}
        # The most used get the lowest numbers, so that of two born together the better known survives a merge.
        for entity in sorted(entities, key=lambda entity: -len(entity.own) - len(entity.gathered)):
            self._settle(entity, [self._entries[id] for *_, id in sorted(claims[entity])], entity in offshoots)
        self._changes += [Change("split", id, self._ids[part]) for id, part in splits]
        self._current = [self._ids[entity] for entity in entities]
        return self._current

    def registry(self, labels: Sequence[str], token: str) -> Registry:
        """The registry after this build, given the label of each entity that was named."""
        for id, label in zip(self._current, labels, strict=True):
            self._entries[id] = replace(self._entries[id], label=label)
        header = replace(self._before.header, build=self._build, issued=self._issued, token=token)
        return Registry(header, list(self._entries.values()), self._changes)

    def _settle(self, entity: Footing, claimants: Sequence[RegistryEntry], split_off: bool) -> None:
        # An Opus that is left with a single Work leads to that Work, but is not it.
        keeper = next((entry for entry in claimants if (entry.level == "work") == (entity.level == "work")), None)
        if keeper is None:
            self._issued += 1
            keeper = RegistryEntry(f"{entity.level}/{self._issued}", entity.level, "", self._build)
            self._changes += [] if split_off else [Change("new", keeper.id)]
        elif keeper.ended:
            self._changes.append(Change("restored", keeper.id))
        id = self._ids[entity] = keeper.id
        self._entries[id] = RegistryEntry(id, entity.level, "", keeper.since, 0, "", entity.authority, entity.anchors)
        for entry in claimants:
            if entry is not keeper:
                self._entries[entry.id] = RegistryEntry(
                    entry.id, entry.level, entry.label, entry.since, self._build, id
                )
                self._changes.append(Change("merged", entry.id, id))
