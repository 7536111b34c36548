"""Gives each Work and Hub its Opus, which is an authority's language-free Hub where one matches."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from clustering.caching import clearing_caches
from clustering.compare.works import TitleStatistics
from clustering.engine.clusters import Constraints
from clustering.factory import OPUSES, make_rules
from clustering.levels import Rules
from clustering.opuses import gather
from clustering.opuses.joining import Link
from clustering.records import Identifier, Kind, Work, distinct
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity
from reconcile.parallel.batches import BlockKeys, batch_by_shared_keys
from reconcile.parallel.executors import Broadcast, calls_in_order
from reconcile.rdf.minted_uris import is_minted
from reconcile.resolve.batch_constraints import ConstraintIndex
from reconcile.resolve.clusterer import Clusterer
from reconcile.resolve.linked_cluster import EncodedEntities, LinkedCluster
from reconcile.resolve.linking import Linker
from reconcile.resolve.preparing import with_links
from reconcile.resolve.provisional_entity import provisional_entity
from reconcile.store.table import decoder

_EncodedWork = tuple[bytes, list[Identifier]]
"""A Work's provisional entity, and the authorities that it is linked to."""


class _Gathered(NamedTuple):
    members: list[int]
    """Positions among the Works and Hubs."""
    opus: LinkedCluster
    citable: bool
    """Whether it can be sought in an authority file."""


def give_opuses(
    works: Sequence[LinkedCluster],
    linker: Linker,
    rules: Rules[Work],
    statistics: TitleStatistics,
    ask_services: Callable[[LinkedCluster], bool],
) -> list[LinkedCluster]:
    """Set the `opus` of each Work and Hub, and return the new Opuses: those that no Hub of the input stands for."""
    # A single Work has an Opus only if an authority describes that.
    singles = bool(linker.lookup.sources)
    decided = _decided_among(works, linker.decided.opuses)
    opus_rules = make_rules(OPUSES, rules.thresholds)
    gathered = list(_gather_all(works, linker.clusterer, opus_rules, statistics, singles, decided))
    new, citable = [], []
    for found in sorted(gathered, key=lambda found: found.members):
        opus, members = found.opus, tuple(works[index] for index in found.members)
        for member in (opus, *members):
            member.opus = opus
        if not opus.members:
            opus.gathers = members
            new.append(opus)
            citable += [opus] if found.citable else []
    linker.link(citable, rules, ask_services)
    _drop_needless(new, works, linker.clusterer.mentions, _Separations(works, decided))
    return [opus for opus in new if opus.opus is opus]


def _decided_among(works: Sequence[LinkedCluster], decided: Constraints) -> Constraints:
    """Return the decisions about Opuses by position among the Works, and no longer among the mentions."""
    if not (decided.together or decided.apart):
        return decided
    positions = {member: position for position, work in enumerate(works) for member in work.members}
    return ConstraintIndex(decided).for_batch(positions)


class _Separations:
    """The Works that people have kept out of one Opus."""

    def __init__(self, works: Sequence[LinkedCluster], decided: Constraints) -> None:
        self._sides = [[[works[position] for position in side] for side in sides] for sides in decided.apart]

    def part(self, a: LinkedCluster, b: LinkedCluster) -> bool:
        """Return whether two Opuses, or Hubs that would stand for them, must stay two."""
        pair = a.opus or a, b.opus or b
        return any(
            all(any((work.opus or work) is opus for work in side) for side, opus in zip(sides, order, strict=True))
            for sides in self._sides
            for order in (pair, pair[::-1])
        )


def _gather_all(
    works: Sequence[LinkedCluster],
    clusterer: Clusterer,
    rules: Rules[Work],
    statistics: TitleStatistics,
    singles: bool,
    decided: Constraints,
) -> Iterator[_Gathered]:
    """Have the workers gather the Works into Opuses, a batch at a time, and note their doubts on the Works."""
    index = ConstraintIndex(decided)
    keys = BlockKeys.joined([_batch_keys(works, clusterer), index.batch_keys()])
    batches = [
        each.tolist() for each in batch_by_shared_keys(np.arange(len(works)), keys, clusterer.batch_size, singles)
    ]
    shared_statistics = Broadcast(statistics, clusterer.scratch)
    calls = (
        partial(
            _gather_batch,
            _encode(works[position] for position in batch),
            rules,
            shared_statistics,
            singles,
            index.for_batch({position: number for number, position in enumerate(batch)}),
        )
        for batch in batches
    )
    for batch, (opuses, entities, doubts) in zip(batches, calls_in_order(clusterer.executor, calls), strict=True):
        new = iter(entities.store(clusterer.entities))
        for members, hub, citable in opuses:
            opus = next(new) if hub is None else works[batch[hub]]
            yield _Gathered([batch[number] for number in members], opus, citable)
        for left, right, comparison in doubts:
            works[batch[left]].opus_doubts += ((works[batch[right]], comparison),)


def _batch_keys(works: Sequence[LinkedCluster], clusterer: Clusterer) -> BlockKeys:
    size = clusterer.batch_size
    calls = (partial(_keys_of, _encode(works[start : start + size]), start) for start in range(0, len(works), size))
    return BlockKeys.joined(calls_in_order(clusterer.executor, calls))


def _encode(works: Iterable[LinkedCluster]) -> list[_EncodedWork]:
    return [(bytes(work.table.raw(work.row)), work.linked_identifiers) for work in works]


def _decode(works: Iterable[_EncodedWork]) -> list[Work]:
    return [with_links(decoder(Entity)(entity).record, links) for entity, links in works]


@clearing_caches()
def _keys_of(works: Sequence[_EncodedWork], start: int) -> BlockKeys:
    return BlockKeys.of(enumerate(map(OPUSES.batch_keys, _decode(works)), start))


@clearing_caches()
def _gather_batch(
    works: Sequence[_EncodedWork],
    rules: Rules[Work],
    statistics: Broadcast[TitleStatistics],
    singles: bool,
    decided: Constraints,
) -> tuple[list[tuple[Any, ...]], EncodedEntities, list[Link]]:
    """Return each Opus's members, Hub and citability; an entity for each Opus that has no Hub; and the doubts."""
    opuses, doubts = gather(_decode(works), rules, statistics.value, singles, decided)
    new = [provisional_entity((), (), opus.record) for opus in opuses if opus.hub is None]
    return [(opus.members, opus.hub, opus.citable) for opus in opuses], EncodedEntities.of(new), doubts


def _drop_needless(
    new: Iterable[LinkedCluster], works: Sequence[LinkedCluster], mentions: Sequence[Mention], separations: _Separations
) -> None:
    """Drop each new Opus that a Hub already stands for, or that has a single Work and no authority."""
    linked_hubs = {link.identifier: work for work in works for link in work.links}
    earlier = _earlier_opuses(works, mentions)
    for opus in new:
        # An authority describes one Hub, so an Opus that reaches the authority of another Hub is that Hub.
        hub = linked_hubs.setdefault(opus.links[0].identifier, opus) if opus.links else opus
        if hub is not opus and separations.part(opus, hub):
            opus.links = ()
        minted = earlier.get(mentions[opus.all_members[0]].key.digest) if earlier else None
        if opus.links:
            if hub is not opus:
                _replace_with_hub(opus, hub)
        elif minted and not separations.part(opus, minted):
            _replace_with_hub(opus, minted)
        elif len(opus.gathers) == 1:
            _drop_single(opus)


def _earlier_opuses(works: Sequence[LinkedCluster], mentions: Sequence[Mention]) -> dict[str, LinkedCluster]:
    """Return the Hubs that an earlier run minted and that gather nothing now, by the digest in their URI."""
    return {
        uri.rpartition("/")[2].partition("-")[0]: hub
        for hub in works
        if hub.kind is Kind.HUB and hub.opus is None
        for member in hub.members
        if is_minted(uri := mentions[member].node[1:-1])
    }


def _replace_with_hub(opus: LinkedCluster, hub: LinkedCluster) -> None:
    if not hub.members:
        hub.gathers += opus.gathers
    hub.opus = hub.opus or hub
    for member in (opus, *opus.gathers):
        member.opus = hub.opus


def _drop_single(opus: LinkedCluster) -> None:
    """Take away a single Work's Opus. If the search for its authority failed, the Work is unchecked."""
    (work,) = opus.gathers
    work.failures = distinct([*work.failures, *opus.failures])
    work.opus = opus.opus = None
