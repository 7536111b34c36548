"""Chooses each entity's URI."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count

from clustering.records import LEVELS, Agent
from reconcile.model.mentions import Mention
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.run_tables import positions_of_nodes
from reconcile.store.table import Table
from sources.identifiers import entity_uri

FALLBACK_BASE = "http://example.org/"
_DRAFTS_AT_ONCE = 5000

ChooseUris = Callable[[Sequence[LinkedCluster], Table[Mention], str], list[str]]
"""Given the entities, the mentions and the base URI, returns a different URI for each entity."""


def base_uri(given: str | None, usual: str = "") -> str:
    """The user's, else the one that most records' URIs begin with."""
    if given:
        return given if given.endswith(("/", ":")) else given + "/"
    return usual or FALLBACK_BASE


def choose_uris(drafts: Sequence[LinkedCluster], mentions: Table[Mention], base: str) -> list[str]:
    """An authority's URI; else the members' own; else one minted from the smallest mention key."""
    taken: dict[str, None] = {}
    for start in range(0, len(drafts), _DRAFTS_AT_ONCE):
        _choose(drafts[start : start + _DRAFTS_AT_ONCE], mentions, base, taken)
    return list(taken)


def _choose(drafts: Sequence[LinkedCluster], mentions: Table[Mention], base: str, taken: dict[str, None]) -> None:
    def owners_of(uris: Sequence[str]) -> Iterator[tuple[str, int]]:
        return zip(uris, positions_of_nodes(mentions, [f"<{uri}>" for uri in uris]).tolist(), strict=True)

    def is_free(uri: str, draft: LinkedCluster) -> bool:
        """A URI that an entity does not keep must not come to mean another one."""
        if uri not in owners:
            owners.update(owners_of([uri]))
        return uri not in taken and (owners[uri] < 0 or owners[uri] in draft.members)

    offers = [_offers(draft, mentions, base) for draft in drafts]
    owners = dict(owners_of([uri for offered, _, minted in offers for uri in (*offered, minted) if uri]))
    for draft, (offered, own, minted) in zip(drafts, offers, strict=True):
        if offered or minted:
            numbered = chain([minted], (f"{minted}-{number}" for number in count(2))) if minted else ()
            own = next((uri for uri in chain(offered, numbered) if is_free(uri, draft)), own)
        while own in taken:
            own += "x"
        taken[own] = None


def _offers(draft: LinkedCluster, mentions: Table[Mention], base: str) -> tuple[list[str], str, str]:
    """The authorities' URIs, the members' own and, for want of that, a minted one."""
    gist = draft.gist
    offered = [uri for link in draft.links if (uri := entity_uri(link.identifier, draft.kind))]
    if gist.uri:
        return offered, gist.uri, ""
    level = "agent" if LEVELS[draft.kind] is Agent else draft.kind
    return offered, "", f"{base}{level}/{gist.digest or mentions[draft.all_members[0]].key.digest}"
