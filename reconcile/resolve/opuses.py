"""Gives each Work and Hub its Opus, which is an authority's language-free Hub where one matches."""

from collections.abc import Callable, Sequence

from clustering.opuses import gather
from clustering.records import Kind, Work, distinct
from clustering.rules import Rules
from reconcile.extract.numbers import is_minted
from reconcile.mentions import Mention
from reconcile.resolve.drafts import Draft
from reconcile.resolve.levels import Levels
from reconcile.resolve.preparing import with_links


def give_opuses(
    works: Sequence[Draft], levels: Levels, rules: Rules[Work], ask_services: Callable[[Draft], bool]
) -> list[Draft]:
    """Returns the Opuses that no Hub of the input stands for."""
    made, sought = [], []
    records = list(map(with_links, works))
    for found in gather(records, rules.thresholds, levels.executor, alone=bool(levels.lookup.sources)):
        members = tuple(works[index] for index in found.members)
        opus = Draft((), found.record, gathers=members) if found.hub is None else works[found.hub]
        for member in (opus, *members):
            member.opus = opus
        if found.hub is None:
            made.append(opus)
            sought += [opus] if found.citable else []
    levels.link(sought, rules, ask_services)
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


def _earlier_opuses(works: Sequence[Draft], mentions: Sequence[Mention]) -> dict[str, Draft]:
    """The Hubs that an earlier run minted and that have gathered nothing now, by the mention that each is named for."""
    return {
        uri.rpartition("/")[2].partition("-")[0]: hub
        for hub in works
        if hub.record.kind is Kind.HUB and hub.opus is None
        for member in hub.members
        if is_minted(uri := mentions[member].node[1:-1])
    }


def _absorb(hub: Draft, opus: Draft) -> None:
    hub.gathers += () if hub.members else opus.gathers
    hub.opus = hub.opus or hub
    for member in (opus, *opus.gathers):
        member.opus = hub.opus


def _dissolve(opus: Draft) -> None:
    """A single Work needs no Opus but an authority's. If the search for that failed, the Work is unchecked."""
    (work,) = opus.gathers
    work.failures = distinct([*work.failures, *opus.failures])
    work.opus = opus.opus = None
