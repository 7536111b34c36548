"""Clusters the mentions of one level and links the clusters, under what people have decided."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

from clustering.clusters import Clustering, Constraints
from clustering.findings import Comparison, Finding
from clustering.learning.model import MODEL_FINDING
from clustering.merging import cluster
from clustering.pooling import pool
from clustering.records import Identifier, distinct
from clustering.rules import Rules
from reconcile.mentions import Mention
from reconcile.resolution import Reason
from reconcile.resolve.drafts import Draft
from reconcile.review.binding import Bound
from sources.lookup import Lookup
from sources.outcomes import Match, Method, Request

_CLAIMED = Finding("another entity, which cannot be this one, has the same authority", doubt=True)
_TRUST = {Method.PERSON: 2, Method.IDENTIFIER: 1}


@dataclass(frozen=True, slots=True)
class Levels:
    mentions: Sequence[Mention]
    decided: Bound
    lookup: Lookup
    executor: Executor
    reasons: list[Reason | None]
    """Filled in as mentions join."""

    def cluster(self, records: Mapping[int, Any], rules: Rules[Any]) -> list[Draft]:
        """`records` holds the record to compare for each mention, by its position."""
        positions = sorted(records)
        constraints = self._constraints({position: index for index, position in enumerate(positions)})
        found = cluster([records[position] for position in positions], rules, constraints, self.executor)
        drafts = [Draft(tuple(positions[index] for index in one.members), one.record) for one in found.clusters]
        self._explain(found, positions)
        for doubt in found.doubts:
            drafts[doubt.left].lookalikes.append((drafts[doubt.right], doubt.comparison))
        return drafts

    def link(self, drafts: Sequence[Draft], rules: Rules[Any], ask_services: Callable[[Draft], bool]) -> None:
        requests = [self._request(draft, ask_services(draft)) for draft in drafts]
        for draft, outcome in zip(drafts, self.lookup.link(requests, rules), strict=True):
            draft.links, draft.doubtful, draft.failures = outcome.links, outcome.doubtful, outcome.failures

    def unite(self, drafts: Sequence[Draft], rules: Rules[Any]) -> list[Draft]:
        """Clusters that reach one authority become one, if they pass the same checks as any other merge."""
        sharing = list(dict.fromkeys(draft for group in _by_link(drafts, slice(None)) for draft in group))
        sharing.sort(key=lambda draft: draft.members)
        records = [
            replace(draft.record, identifiers=distinct(link.identifier for link in draft.links)) for draft in sharing
        ]
        places = {member: index for index, draft in enumerate(sharing) for member in draft.members}
        found = cluster(records, rules, self._constraints(places), self.executor)
        self._explain(found, [draft.members[0] for draft in sharing])
        successors: dict[Draft, Draft] = {}
        for one in found.clusters:
            parts = [sharing[index] for index in one.members]
            successors |= dict.fromkeys(parts, _united(parts))
        united = list(dict.fromkeys(successors.get(draft, draft) for draft in drafts))
        for draft in united:
            lookalikes = ((successors.get(other, other), comparison) for other, comparison in draft.lookalikes)
            draft.lookalikes = [(other, comparison) for other, comparison in lookalikes if other is not draft]
        for rivals in _by_link(united, slice(1)):
            _settle(rivals)
        return united

    def _request(self, draft: Draft, ask_services: bool) -> Request:
        # What people refused for a Work holds for the Opus that is sought in its name.
        members, decided = draft.all_members, self.decided
        return Request(
            draft.record,
            draft.uses(self.mentions),
            ask_services,
            chosen=distinct(number for member in draft.members for number in decided.chosen.get(member, ())),
            refused=distinct(number for member in members for number in decided.refused.get(member, ())),
            search=decided.no_authority.isdisjoint(members),
        )

    def _constraints(self, places: Mapping[int, int]) -> Constraints:
        """The decisions about these mentions, renumbered as `places` says."""

        def here(positions: Iterable[int]) -> frozenset[int]:
            return frozenset(places[position] for position in positions if position in places)

        together = (tuple(sorted(here(group))) for group in self.decided.constraints.together)
        apart = ((here(one), here(other)) for one, other in self.decided.constraints.apart)
        return Constraints(tuple(group for group in together if len(group) > 1), tuple(filter(all, apart)))

    def _explain(self, found: Clustering[Any], positions: Sequence[int]) -> None:
        for join in found.joins:
            method = Method.PERSON if join.decided else _method(join.comparison)
            left, right = positions[join.left], positions[join.right]
            self.reasons[left] = self.reasons[left] or Reason(method, join.comparison, right)
            self.reasons[right] = self.reasons[right] or Reason(method, join.comparison, left)


def _method(comparison: Comparison) -> Method:
    for finding in comparison.findings:
        if finding.name == MODEL_FINDING:
            return Method.MODEL
    return Method.RULE


def _by_link(drafts: Iterable[Draft], which: slice) -> list[list[Draft]]:
    groups: dict[Identifier, list[Draft]] = defaultdict(list)
    for draft in drafts:
        for link in draft.links[which]:
            groups[link.identifier].append(draft)
    return [group for group in groups.values() if len(group) > 1]


def _trust(link: Match) -> tuple[int, int]:
    return _TRUST.get(link.method, 0), link.comparison.score


def _united(parts: Sequence[Draft]) -> Draft:
    if len(parts) == 1:
        return parts[0]
    # The part with the most links shows the order of preference best.
    links: dict[str, Match] = {}
    for link in (link for part in sorted(parts, key=lambda part: -len(part.links)) for link in part.links):
        links[link.identifier.scheme] = max(links.get(link.identifier.scheme, link), link, key=_trust)
    doubtful = {match.identifier: match for part in parts for match in part.doubtful}
    return Draft(
        tuple(sorted(member for part in parts for member in part.members)),
        pool([part.record for part in parts]),
        tuple(links.values()),
        tuple(match for match in doubtful.values() if match.identifier.scheme not in links),
        distinct(failure for part in parts for failure in part.failures),
        [lookalike for part in parts for lookalike in part.lookalikes],
    )


def _settle(rivals: Sequence[Draft]) -> None:
    """Entities that stay apart cannot share a URI. A person's or the catalogue's word keeps it; a score does not."""
    trust = [_trust(draft.links[0])[0] for draft in rivals]
    keeper = rivals[trust.index(max(trust))] if trust.count(max(trust)) == 1 else None
    for draft in rivals:
        link = draft.links[0]
        if draft is not keeper and link.method is not Method.PERSON:
            doubted = replace(link, comparison=Comparison.of((*link.comparison.findings, _CLAIMED)))
            draft.links, draft.doubtful = (), (doubted, *draft.doubtful)
