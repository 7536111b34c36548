"""Links the clusters of one level, and unites those that reach one authority."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from clustering.caching import clearing_caches
from clustering.engine.merging import cluster
from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.levels import Rules
from clustering.pooling import pool
from clustering.records import Identifier, distinct
from clustering.weights.links import AUTHORITY_CLAIMED
from reconcile.resolve.levels import Levels
from reconcile.resolve.linked_cluster import LinkedCluster, Sketches
from reconcile.resolve.tasks import Reasons
from sources.lookup import Lookup
from sources.outcomes import Match, Method, Request

_TRUST = {Method.PERSON: 2, Method.IDENTIFIER: 1}


@dataclass(frozen=True, slots=True)
class Linker:
    levels: Levels
    lookup: Lookup

    @clearing_caches()
    def link(
        self, drafts: Sequence[LinkedCluster], rules: Rules[Any], ask_services: Callable[[LinkedCluster], bool]
    ) -> None:
        if not self.lookup.sources:
            chosen = self.levels.decided.chosen.keys()
            drafts = [draft for draft in drafts if draft.identified or not chosen.isdisjoint(draft.members)]
        requests = (self._request(draft, ask_services(draft)) for draft in drafts)
        for draft, outcome in zip(drafts, self.lookup.link(requests, rules, len(drafts)), strict=True):
            draft.links, draft.doubtful, draft.failures = outcome.links, outcome.doubtful, outcome.failures

    @clearing_caches()
    def unite(self, drafts: Sequence[LinkedCluster], rules: Rules[Any]) -> list[LinkedCluster]:
        """Clusters that reach one authority become one, if they pass the same checks as any other merge."""
        sharing = list(dict.fromkeys(draft for group in _by_link(drafts, slice(None)) for draft in group))
        sharing.sort(key=lambda draft: draft.members)
        records = [
            changed(draft.record, identifiers=distinct(link.identifier for link in draft.links)) for draft in sharing
        ]
        places = {member: index for index, draft in enumerate(sharing) for member in draft.members}
        found = cluster(records, rules, self.levels.constraints(places))
        self.levels.explain(Reasons.of(found, [draft.members[0] for draft in sharing]))
        successors: dict[LinkedCluster, LinkedCluster] = {}
        for one in found.clusters:
            parts = [sharing[index] for index in one.members]
            successors |= dict.fromkeys(parts, self._united(parts))
        united = list(dict.fromkeys(successors.get(draft, draft) for draft in drafts))
        for draft in united:
            if draft.lookalikes:
                lookalikes = ((successors.get(other, other), comparison) for other, comparison in draft.lookalikes)
                draft.lookalikes = [(other, comparison) for other, comparison in lookalikes if other is not draft]
        for rivals in _by_link(united, slice(1)):
            _settle(rivals)
        return united

    def _request(self, draft: LinkedCluster, ask_services: bool) -> Request:
        # What people refused for a Work holds for the Opus that is sought in its name.
        members, decided = draft.all_members, self.levels.decided
        return Request(
            draft.record,
            draft.uses(self.levels.mentions),
            ask_services,
            chosen=distinct(number for member in draft.members for number in decided.chosen.get(member, ())),
            refused=distinct(number for member in members for number in decided.refused.get(member, ())),
            search=decided.no_authority.isdisjoint(members),
        )

    def _united(self, parts: Sequence[LinkedCluster]) -> LinkedCluster:
        if len(parts) == 1:
            return parts[0]
        # The part with the most links shows the order of preference best.
        links: dict[str, Match] = {}
        for link in (link for part in sorted(parts, key=lambda part: -len(part.links)) for link in part.links):
            links[link.identifier.scheme] = max(links.get(link.identifier.scheme, link), link, key=_trust)
        doubtful = {match.identifier: match for part in parts for match in part.doubtful}
        members = tuple(sorted(member for part in parts for member in part.members))
        mentions = [self.levels.mentions[member] for member in members]
        (draft,) = Sketches.of([(members, mentions, pool([part.record for part in parts]))]).drafts(self.levels.store)
        draft.links = tuple(links.values())
        draft.doubtful = tuple(match for match in doubtful.values() if match.identifier.scheme not in links)
        draft.failures = distinct(failure for part in parts for failure in part.failures)
        draft.lookalikes = [lookalike for part in parts for lookalike in part.lookalikes]
        return draft


def _by_link(drafts: Iterable[LinkedCluster], which: slice) -> list[list[LinkedCluster]]:
    groups: dict[Identifier, list[LinkedCluster]] = defaultdict(list)
    for draft in drafts:
        for link in draft.links[which]:
            groups[link.identifier].append(draft)
    return [group for group in groups.values() if len(group) > 1]


def _trust(link: Match) -> tuple[int, int]:
    return _TRUST.get(link.method, 0), link.comparison.score


def _settle(rivals: Sequence[LinkedCluster]) -> None:
    """Entities that stay apart cannot share a URI. A person's or the catalogue's word keeps it; a score does not."""
    trust = [_trust(draft.links[0])[0] for draft in rivals]
    keeper = rivals[trust.index(max(trust))] if trust.count(max(trust)) == 1 else None
    for draft in rivals:
        link = draft.links[0]
        if draft is not keeper and link.method is not Method.PERSON:
            doubted = changed(link, comparison=Comparison.of((*link.comparison.findings, AUTHORITY_CLAIMED)))
            draft.links, draft.doubtful = (), (doubted, *draft.doubtful)
