"""Links the clusters of one level to authorities, and merges the clusters that reach the same authority."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from clustering.caching import clearing_caches
from clustering.engine.merging import cluster as cluster_records
from clustering.frozen import changed
from clustering.levels import Rules
from clustering.pooling import pool
from clustering.records import Identifier, distinct
from clustering.weights.links import AUTHORITY_CLAIMED
from reconcile.decisions.constraints import RunConstraints
from reconcile.model.resolution import Entity
from reconcile.resolve.clusterer import Clusterer
from reconcile.resolve.linked_cluster import EncodedEntities, LinkedCluster
from reconcile.resolve.provisional_entity import provisional_entity
from reconcile.resolve.reasons import EncodedReasons
from sources.lookup import Lookup
from sources.outcomes import Match, Method, Request

# A person's word outranks the catalogue's own identifier, and that outranks any score.
_TRUST = {Method.PERSON: 2, Method.IDENTIFIER: 1}


@dataclass(frozen=True, slots=True)
class Linker:
    """Links a run's clusters, as people have decided or else as the lookup finds."""

    clusterer: Clusterer
    lookup: Lookup
    decided: RunConstraints

    @clearing_caches()
    def link(
        self, clusters: Sequence[LinkedCluster], rules: Rules[Any], ask_services: Callable[[LinkedCluster], bool]
    ) -> None:
        """Set each cluster's links, doubtful candidates and failures. Local files are asked about all of them."""
        if not self.lookup.sources:
            chosen = self.decided.chosen.keys()
            clusters = [each for each in clusters if each.has_identifier or not chosen.isdisjoint(each.members)]
        requests = (self._request(cluster, ask_services(cluster)) for cluster in clusters)
        for cluster, outcome in zip(clusters, self.lookup.link(requests, rules, len(clusters)), strict=True):
            cluster.links, cluster.doubtful, cluster.failures = outcome.links, outcome.doubtful, outcome.failures

    @clearing_caches()
    def merge_by_authority(self, clusters: Sequence[LinkedCluster], rules: Rules[Any]) -> list[LinkedCluster]:
        """Return the clusters, with those that reach one authority merged if they pass the checks of any merge."""
        replacements = self._merge_groups(self._groups_to_merge(clusters, rules))
        clusters = list(dict.fromkeys(replacements.get(cluster, cluster) for cluster in clusters))
        for cluster in clusters:
            if cluster.lookalikes:
                _redirect_lookalikes(cluster, replacements)
        for rivals in _sharing_a_link(clusters, first_link_only=True):
            _doubt_shared_link(rivals)
        return clusters

    def _request(self, cluster: LinkedCluster, ask_services: bool) -> Request:
        # What people refused for a Work holds for the Opus that is sought in its name.
        members, decided = cluster.all_members, self.decided
        return Request(
            cluster.record,
            cluster.uses(self.clusterer.mentions),
            ask_services,
            chosen=distinct(number for member in cluster.members for number in decided.chosen.get(member, ())),
            refused=distinct(number for member in members for number in decided.refused.get(member, ())),
            search=decided.no_authority.isdisjoint(members),
        )

    def _groups_to_merge(self, clusters: Sequence[LinkedCluster], rules: Rules[Any]) -> list[list[LinkedCluster]]:
        """Run the engine on the clusters that share a link, with their links as their identifiers."""
        sharing = sorted(
            {cluster for group in _sharing_a_link(clusters) for cluster in group}, key=lambda cluster: cluster.members
        )
        records = [changed(cluster.record, identifiers=distinct(cluster.linked_identifiers)) for cluster in sharing]
        indexes = {member: index for index, cluster in enumerate(sharing) for member in cluster.members}
        clustering = cluster_records(records, rules, self.clusterer.constraints.for_batch(indexes))
        self.clusterer.reasons.add(EncodedReasons.of(clustering.joins, [cluster.members[0] for cluster in sharing]))
        groups = (group.members for group in clustering.clusters if len(group.members) > 1)
        return [[sharing[index] for index in group] for group in groups]

    def _merge_groups(self, groups: Sequence[Sequence[LinkedCluster]]) -> dict[LinkedCluster, LinkedCluster]:
        """Make one cluster of each group, and return it by each of its parts."""
        wholes = EncodedEntities.of([self._pooled_entity(parts) for parts in groups]).store(self.clusterer.entities)
        replacements: dict[LinkedCluster, LinkedCluster] = {}
        for whole, parts in zip(wholes, groups, strict=True):
            _inherit_links(whole, parts)
            replacements |= dict.fromkeys(parts, whole)
        return replacements

    def _pooled_entity(self, parts: Sequence[LinkedCluster]) -> Entity:
        members = tuple(sorted(member for part in parts for member in part.members))
        mentions = [self.clusterer.mentions[member] for member in members]
        return provisional_entity(members, mentions, pool([part.record for part in parts]))


def _sharing_a_link(clusters: Iterable[LinkedCluster], first_link_only: bool = False) -> list[list[LinkedCluster]]:
    """Return the groups of two or more clusters that are linked to one authority."""
    groups: dict[Identifier, list[LinkedCluster]] = defaultdict(list)
    for cluster in clusters:
        for link in cluster.links[:1] if first_link_only else cluster.links:
            groups[link.identifier].append(cluster)
    return [group for group in groups.values() if len(group) > 1]


def _inherit_links(whole: LinkedCluster, parts: Sequence[LinkedCluster]) -> None:
    """Give a merged cluster its parts' most trusted link in each authority file, and their doubts and failures."""
    links: dict[str, Match] = {}
    # The part with the most links shows the order of preference best.
    for part in sorted(parts, key=lambda part: -len(part.links)):
        for link in part.links:
            links[link.identifier.scheme] = max(links.get(link.identifier.scheme, link), link, key=_trust)
    doubtful = {match.identifier: match for part in parts for match in part.doubtful}
    whole.links = tuple(links.values())
    whole.doubtful = tuple(match for match in doubtful.values() if match.identifier.scheme not in links)
    whole.failures = distinct(failure for part in parts for failure in part.failures)
    whole.lookalikes = [lookalike for part in parts for lookalike in part.lookalikes]


def _redirect_lookalikes(cluster: LinkedCluster, replacements: Mapping[LinkedCluster, LinkedCluster]) -> None:
    lookalikes = ((replacements.get(other, other), comparison) for other, comparison in cluster.lookalikes)
    cluster.lookalikes = [(other, comparison) for other, comparison in lookalikes if other is not cluster]


def _trust(link: Match) -> tuple[int, int]:
    return _TRUST.get(link.method, 0), link.comparison.score


def _doubt_shared_link(rivals: Sequence[LinkedCluster]) -> None:
    """Turn a link into a question where clusters that stay apart share it, since they cannot share a URI.

    A cluster keeps the link if it alone has a person's or the catalogue's word for it. A higher score is not enough.
    """
    trust = [_TRUST.get(cluster.links[0].method, 0) for cluster in rivals]
    keeper = rivals[trust.index(max(trust))] if trust.count(max(trust)) == 1 else None
    for cluster in rivals:
        link = cluster.links[0]
        if cluster is not keeper and link.method is not Method.PERSON:
            doubted = changed(link, comparison=link.comparison.plus(AUTHORITY_CLAIMED))
            cluster.links, cluster.doubtful = (), (doubted, *cluster.doubtful)
