"""Gives each Work and Hub its Opus, which is an authority's language-free Hub where one matches."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from clustering.caching import clearing_caches
from clustering.compare.works import TitleStatistics
from clustering.findings import Thresholds
from clustering.levels import Rules
from clustering.opuses import gather, opus_keys
from clustering.records import Identifier, Kind, Work, distinct
from reconcile.extract.numbers import is_minted
from reconcile.model.mentions import Mention
from reconcile.parallel.batches import BlockKeys, batch_by_shared_keys
from reconcile.parallel.executors import Broadcast, calls_in_order
from reconcile.resolve import levels as lots
from reconcile.resolve.linked_cluster import Gist, LinkedCluster, Sketches
from reconcile.resolve.linking import Linker
from reconcile.resolve.preparing import with_links
from reconcile.store.table import decoder

_Outline = tuple[tuple[int, ...], int | None, bool]
"""An Opus's members, the one that is its Hub, and whether it can be sought."""


def give_opuses(
    works: Sequence[LinkedCluster],
    tied: BlockKeys,
    linker: Linker,
    rules: Rules[Work],
    survey: TitleStatistics,
    ask_services: Callable[[LinkedCluster], bool],
) -> list[LinkedCluster]:
    """Returns the Opuses that no Hub of the input stands for. `tied` has the `opus_keys` of the works, by their rows."""
    made, sought, levels = [], [], linker.levels
    for members, opus, citable in sorted(
        _gathered(works, tied, linker, rules.thresholds, survey), key=lambda one: one[0]
    ):
        gathered = tuple(works[index] for index in members)
        for member in (opus, *gathered):
            member.opus = opus
        if not opus.members:
            opus.gathers = gathered
            made.append(opus)
            sought += [opus] if citable else []
    linker.link(sought, rules, ask_services)
    # An authority describes one Hub, so an Opus that reaches the authority of another Hub is that Hub.
    hubs = {link.identifier: draft for draft in works for link in draft.links}
    earlier = _earlier_opuses(works, levels.mentions)
    for opus in made:
        if opus.links and (hub := hubs.setdefault(opus.links[0].identifier, opus)) is not opus:
            _absorb(hub, opus)
        elif earlier and not opus.links and (own := earlier.get(levels.mentions[opus.all_members[0]].key.digest)):
            _absorb(own, opus)
        elif not opus.links and len(opus.gathers) == 1:
            _dissolve(opus)
    return [opus for opus in made if opus.opus is opus]


def _gathered(
    works: Sequence[LinkedCluster], tied: BlockKeys, linker: Linker, thresholds: Thresholds, survey: TitleStatistics
) -> Iterator[tuple[list[int], LinkedCluster, bool]]:
    """Each Opus, with the places of its members and whether it can be sought."""
    store, alone = linker.levels.store, bool(linker.lookup.sources)
    places = np.full(len(store), -1)
    places[[draft.row for draft in works]] = np.arange(len(works))
    # Hubs that their links have united are new since the keys were taken.
    linked = BlockKeys.of(
        (place, opus_keys(with_links(one.record, _identifiers(one)))) for place, one in enumerate(works) if one.links
    )
    keyed = BlockKeys.joined([BlockKeys(places[tied.things], tied.marks), linked])
    found = batch_by_shared_keys(np.arange(len(works)), keyed, lots.MENTIONS_IN_A_LOT, alone)
    posted = Broadcast(survey, linker.levels.scratch)
    stored = ([(bytes(store.raw(works[at].row)), _identifiers(works[at])) for at in lot.tolist()] for lot in found)
    calls = (partial(_gather, lot, thresholds, posted, alone) for lot in stored)
    for lot, (outlines, sketches) in zip(found, calls_in_order(linker.levels.executor, calls), strict=True):
        made, among = iter(sketches.drafts(store)), lot.tolist()
        for members, hub, citable in outlines:
            yield [among[at] for at in members], next(made) if hub is None else works[among[hub]], citable


@clearing_caches()
def _gather(
    stored: Sequence[tuple[bytes, Sequence[Identifier]]],
    thresholds: Thresholds,
    survey: Broadcast[TitleStatistics],
    alone: bool,
) -> tuple[list[_Outline], Sketches]:
    works = [with_links(decoder(Work)(decoder(Gist)(gist).record), linked) for gist, linked in stored]
    opuses = gather(works, thresholds, survey.value, alone)
    made = Sketches.of(((), (), opus.record) for opus in opuses if opus.hub is None)
    return [(opus.members, opus.hub, opus.citable) for opus in opuses], made


def _identifiers(draft: LinkedCluster) -> list[Identifier]:
    return [link.identifier for link in draft.links]


def _earlier_opuses(works: Sequence[LinkedCluster], mentions: Sequence[Mention]) -> dict[str, LinkedCluster]:
    """The Hubs that an earlier run minted and that have gathered nothing now, by the mention that each is named for."""
    return {
        uri.rpartition("/")[2].partition("-")[0]: hub
        for hub in works
        if hub.kind is Kind.HUB and hub.opus is None
        for member in hub.members
        if is_minted(uri := mentions[member].node[1:-1])
    }


def _absorb(hub: LinkedCluster, opus: LinkedCluster) -> None:
    hub.gathers += () if hub.members else opus.gathers
    hub.opus = hub.opus or hub
    for member in (opus, *opus.gathers):
        member.opus = hub.opus


def _dissolve(opus: LinkedCluster) -> None:
    """A single Work needs no Opus but an authority's. If the search for that failed, the Work is unchecked."""
    (work,) = opus.gathers
    work.failures = distinct([*work.failures, *opus.failures])
    work.opus = opus.opus = None
