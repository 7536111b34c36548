"""Chooses each entity's URI."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

from clustering.records import LEVELS, Agent
from reconcile.model.mentions import Mention
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.run_tables import positions_of_nodes
from reconcile.store.table import Table
from sources.identifiers import entity_uri

FALLBACK_BASE = "http://example.org/"
_CLUSTERS_AT_ONCE = 5000


def base_uri(given: str | None, usual: str = "") -> str:
    """Return the base for minted URIs: the user's, or else the one that most records' URIs begin with."""
    if given:
        return given if given.endswith(("/", ":")) else given + "/"
    return usual or FALLBACK_BASE


def choose_uris(clusters: Sequence[LinkedCluster], mentions: Table[Mention], base: str) -> list[str]:
    """Return each cluster's URI: an authority's; else a member's own; else one minted from its first mention key."""
    taken: dict[str, None] = {}
    for start in range(0, len(clusters), _CLUSTERS_AT_ONCE):
        batch = clusters[start : start + _CLUSTERS_AT_ONCE]
        options = [_options(cluster, mentions, base) for cluster in batch]
        owners = _UriOwners(mentions, (uri for each in options for uri in (*each.authorities, each.minted) if uri))
        for cluster, each in zip(batch, options, strict=True):
            free = (uri for uri in each.candidates() if uri not in taken and owners.is_free_for(uri, cluster))
            uri = next(free, each.own) if each.authorities or each.minted else each.own
            while uri in taken:
                uri += "x"
            taken[uri] = None
    return list(taken)


class _UriOptions(NamedTuple):
    authorities: list[str]
    own: str
    minted: str
    """Only for a cluster that has no URI of its own."""

    def candidates(self) -> Iterator[str]:
        """Return the URIs to try before the cluster's own, best first. A minted one is numbered until it is free."""
        if not self.minted:
            return iter(self.authorities)
        return chain(self.authorities, [self.minted], (f"{self.minted}-{number}" for number in count(2)))


def _options(cluster: LinkedCluster, mentions: Table[Mention], base: str) -> _UriOptions:
    authorities = [uri for link in cluster.links if (uri := entity_uri(link.identifier, cluster.kind))]
    if own := cluster.header.uri:
        return _UriOptions(authorities, own, "")
    level = "agent" if LEVELS[cluster.kind] is Agent else cluster.kind
    return _UriOptions(authorities, "", f"{base}{level}/{mentions[cluster.all_members[0]].key.digest}")


class _UriOwners:
    """Knows which mention, if any, has a URI in the input. The `expected` URIs are looked up together."""

    def __init__(self, mentions: Table[Mention], expected: Iterable[str]) -> None:
        self._mentions = mentions
        self._positions: dict[str, int] = {}
        self._look_up(list(expected))

    def is_free_for(self, uri: str, cluster: LinkedCluster) -> bool:
        """Return whether no other cluster's mention has the URI. It must not come to mean another entity."""
        if uri not in self._positions:
            self._look_up([uri])
        return self._positions[uri] < 0 or self._positions[uri] in cluster.members

    def _look_up(self, uris: Sequence[str]) -> None:
        positions = positions_of_nodes(self._mentions, [f"<{uri}>" for uri in uris])
        self._positions.update(zip(uris, positions.tolist(), strict=True))
