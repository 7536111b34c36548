"""Gives each Work and Hub its Opus, which is an authority's language-free Hub where one matches."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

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
from reconcile.store.batch_cache import BatchCache, Packed, digest_of
from reconcile.store.table import decoder

_EncodedWork = tuple[bytes, list[Identifier]]
"""A Work's provisional entity, and the authorities that it is linked to."""


class _Gathered(NamedTuple):
    members: list[int]
    """Positions among the Works and Hubs."""
    opus: LinkedCluster
    citable: bool
    """Whether it can be sought in an authority file."""


class _GatheredBatch(NamedTuple):
    opuses: list[tuple[Sequence[int], int | None, bool]]
    """The members, the Hub and the citability of each."""
    entities: EncodedEntities
    """For each Opus that has no Hub."""
    doubts: list[Link]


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
    batches = _batches(works, clusterer, index, singles)
    shared = Broadcast((statistics, digest_of(replace(statistics, translations={}))), clusterer.scratch)
    calls = (
        partial(
            _gather_batch,
            _encode(works[position] for position in batch),
            rules,
            shared,
            singles,
            index.for_batch({position: number for number, position in enumerate(batch)}),
            clusterer.cache,
        )
        for batch in batches
    )
    for batch, packed in zip(batches, calls_in_order(clusterer.executor, calls), strict=True):
        opuses, entities, doubts = packed.unpack()
        new = iter(entities.store(clusterer.entities))
        for members, hub, citable in opuses:
            opus = next(new) if hub is None else works[batch[hub]]
            yield _Gathered([batch[number] for number in members], opus, citable)
        for left, right, comparison in doubts:
            works[batch[left]].opus_doubts += ((works[batch[right]], comparison),)


def _batches(
    works: Sequence[LinkedCluster], clusterer: Clusterer, decided: ConstraintIndex, singles: bool
) -> list[list[int]]:
    """Return the positions of the Works in each batch.

    Batches are made of the Works' first members, since one merge would shift the positions of all later Works.
    """
    firsts = np.array([work.members[0] for work in works], np.int64)
    starts = np.flatnonzero(np.diff(firsts // (4 * clusterer.batch_size), prepend=-1)).tolist()
    parts = (works[start:end] for start, end in pairwise([*starts, len(works)]))
    calls = (partial(_keys_of, _encode(part), clusterer.cache) for part in parts)
    keys = list(map(Packed.unpack, calls_in_order(clusterer.executor, calls)))
    of_decisions = decided.batch_keys()
    keys.append(BlockKeys(firsts[of_decisions.items], of_decisions.hashes))
    batches = batch_by_shared_keys(firsts, BlockKeys.joined(keys), clusterer.ranks, clusterer.batch_size, singles)
    return [np.searchsorted(firsts, batch).tolist() for batch in batches]


def _encode(works: Iterable[LinkedCluster]) -> list[_EncodedWork]:
    return [(work.table.raw(work.row), work.linked_identifiers) for work in works]


def _decode(works: Iterable[_EncodedWork]) -> list[Work]:
    return [with_links(decoder(Entity)(entity).record, links) for entity, links in works]


@clearing_caches()
def _keys_of(works: Sequence[_EncodedWork], cache: BatchCache) -> Packed[BlockKeys]:
    def keys() -> BlockKeys:
        entities = ((decoder(Entity)(entity), links) for entity, links in works)
        return BlockKeys.of(
            (work.members[0], OPUSES.batch_keys(with_links(work.record, links))) for work, links in entities
        )

    return cache.result(BlockKeys, works, keys)


@clearing_caches()
def _gather_batch(
    encoded: Sequence[_EncodedWork],
    rules: Rules[Work],
    shared: Broadcast[tuple[TitleStatistics, str]],
    singles: bool,
    decided: Constraints,
    cache: BatchCache,
) -> Packed[_GatheredBatch]:
    """Gather some Works. `shared` has the statistics, and a digest of all of them but the translations."""
    works, (statistics, digest) = _decode(encoded), shared.value

    def gathered() -> _GatheredBatch:
        opuses, doubts = gather(works, rules, statistics, singles, decided)
        new = EncodedEntities.of([provisional_entity((), (), opus.record) for opus in opuses if opus.hub is None])
        return _GatheredBatch([(opus.members, opus.hub, opus.citable) for opus in opuses], new, doubts)

    translations = statistics.translations_by(credit.agent for work in works for credit in work.contributors)
    return cache.result(_GatheredBatch, (encoded, rules.thresholds, digest, translations, singles, decided), gathered)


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
