"""Clusters the mentions of one level, in lots and under what people have decided."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from clustering.engine.clusters import Constraints
from clustering.levels import Rules
from clustering.records import LEVELS
from reconcile.decisions.constraints import RunConstraints
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention
from reconcile.parallel.batches import BlockKeys, batch_by_shared_keys
from reconcile.parallel.executors import Broadcast, calls_in_order
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.preparing import Reader
from reconcile.resolve.tasks import Keys, Note, Reasons, cluster_lot, sift
from reconcile.store.run_tables import REASONS, positions_of_kinds
from reconcile.store.table import Table, TableWriter

MENTIONS_IN_A_LOT = 2500


@dataclass(slots=True)
class Level:
    """The mentions of one level, and what is known of them so far."""

    reader: Reader
    ties: Keys | None = None
    """Keys that the next level will need of each entity."""
    drafts: list[LinkedCluster] = field(default_factory=list)
    """In the order of their members."""
    blocks: list[BlockKeys] = field(default_factory=list)
    """By the position of the mention."""
    tied: list[BlockKeys] = field(default_factory=list)
    """By the row of the draft."""


class Levels:
    def __init__(
        self,
        mentions: Table[Mention],
        decided: RunConstraints,
        executor: Executor,
        scratch: Path,
        store: TableWriter,
        reasons: TableWriter,
    ) -> None:
        self.mentions, self.decided, self.executor, self.scratch, self.store = (
            mentions,
            decided,
            executor,
            scratch,
            store,
        )
        self._reasons, self._reason_rows = reasons, np.full(len(mentions), -1)
        together, apart = decided.constraints.together, decided.constraints.apart
        self._named = [*together, *(tuple(one | other) for one, other in apart)]
        """The mentions that each decision names."""
        self._decisions: defaultdict[int, list[int]] = defaultdict(list)
        for number, named in enumerate(self._named):
            for position in named:
                self._decisions[position].append(number)

    def positions(self, level: type) -> Numbers:
        return positions_of_kinds(self.mentions, [kind for kind in LEVELS if LEVELS[kind] is level])

    def parts(self, level: type) -> list[Numbers]:
        positions = self.positions(level)
        return [positions[at : at + MENTIONS_IN_A_LOT] for at in range(0, len(positions), MENTIONS_IN_A_LOT)]

    def sift(
        self,
        record_type: type,
        level: Level,
        blocks: Keys | None = None,
        note: Note | None = None,
        heed: Callable[[Any], None] | None = None,
    ) -> Level:
        """Make a draft of each mention. `heed` is given the notes, in order."""
        parts = self.parts(record_type)
        calls = (
            partial(sift, level.reader, part, number * MENTIONS_IN_A_LOT, blocks, level.ties, note)
            for number, part in enumerate(parts)
        )
        for part, sifted in zip(parts, calls_in_order(self.executor, calls), strict=True):
            level.blocks.append(BlockKeys(part[sifted.blocks.things], sifted.blocks.marks))
            level.tied.append(sifted.ties.shifted(len(self.store)))
            level.drafts += sifted.alone.drafts(self.store)
            if heed:
                heed(sifted.note)
        return level

    def cluster(self, level: Level, alone: Iterable[LinkedCluster], rules: Rules[Any]) -> list[LinkedCluster]:
        """Merge these of the level's drafts. Only those that share a block or a decision with another are compared."""
        drafts = {draft.members[0]: draft for draft in alone}
        decided = BlockKeys.of(
            (position, [f"decision {number}" for number in numbers]) for position, numbers in self._decisions.items()
        )
        keyed, level.blocks = BlockKeys.joined([*level.blocks, decided]), []
        lots = batch_by_shared_keys(np.fromiter(drafts, np.int64), keyed, MENTIONS_IN_A_LOT)
        posted = Broadcast(rules, self.scratch)
        calls = (
            partial(
                cluster_lot,
                level.reader,
                lot,
                posted,
                self.constraints({at: n for n, at in enumerate(lot.tolist())}),
                level.ties,
            )
            for lot in lots
        )
        for found in calls_in_order(self.executor, calls):
            level.tied.append(found.ties.shifted(len(self.store)))
            for draft in found.merged.drafts(self.store):
                drafts[draft.members[0]] = draft
                for member in draft.members[1:]:
                    del drafts[member]
            for left, doubts in found.doubts.items():
                drafts[left].lookalikes = [(drafts[right], comparison) for right, comparison in doubts]
            self.explain(found.reasons)
        level.drafts = []
        return list(drafts.values())

    def constraints(self, places: Mapping[int, int]) -> Constraints:
        """The decisions about these mentions, renumbered as `places` says."""

        def here(positions: Iterable[int]) -> frozenset[int]:
            return frozenset(places[position] for position in positions if position in places)

        every = self.decided.constraints
        numbers = sorted(set(chain.from_iterable(self._decisions.get(position, ()) for position in places)))
        count = len(every.together)
        together = (tuple(sorted(here(every.together[number]))) for number in numbers if number < count)
        apart = (every.apart[number - count] for number in numbers if number >= count)
        sides = ((here(one), here(other)) for one, other in apart)
        return Constraints(tuple(group for group in together if len(group) > 1), tuple(filter(all, sides)))

    def explain(self, reasons: Reasons) -> None:
        """A mention keeps the first reason that it is given."""
        positions = np.array(reasons.positions, np.int64)
        rows = self._reasons.add(reasons.rows) + np.arange(len(positions))
        new = self._reason_rows[positions] < 0
        self._reason_rows[positions[new]] = rows[new]

    def finish_reasons(self) -> None:
        self._reasons.finish(self._reason_rows)


@contextmanager
def open_levels(
    mentions: Table[Mention], decided: RunConstraints, executor: Executor, scratch: Path
) -> Iterator[Levels]:
    store = TableWriter(scratch / "drafts")
    reasons = TableWriter(scratch / REASONS)
    yield Levels(mentions, decided, executor, scratch, store, reasons)
