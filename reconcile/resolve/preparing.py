"""Makes records and rules ready for comparing, in one way for a run and for `explain`."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from clustering.compare.agents import AgentRules
from clustering.compare.concepts import ConceptRules
from clustering.compare.instances import InstanceRules
from clustering.compare.works import WorkRules, authors_identifiers
from clustering.findings import Thresholds
from clustering.frozen import changed
from clustering.learning.model import Model
from clustering.records import Agent, Concept, Contributor, Instance, Work, distinct
from clustering.rules import Rules
from reconcile.mentions import Mention
from sources.outcomes import Match


class Resolved(Protocol):
    """A cluster with its links: a draft during the run, an entity after it."""

    @property
    def members(self) -> tuple[int, ...]: ...
    @property
    def links(self) -> tuple[Match, ...]: ...
    @property
    def record(self) -> Any: ...


class Preparation:
    """Puts the clusters of the earlier levels in place of the nodes that a Work or an Instance names."""

    def __init__(self, mentions: Sequence[Mention], resolved: Iterable[Resolved] = ()) -> None:
        self._mentions = mentions
        self._authors = authors_identifiers(one.record for one in mentions if isinstance(one.record, Work))
        self._names: dict[str, str] = {}
        """For each node, a name that all of its cluster share and that no URI or blank label affects."""
        self._links: dict[str, tuple[Match, ...]] = {}
        self.add(resolved)

    def add(self, resolved: Iterable[Resolved]) -> None:
        for cluster in resolved:
            for member in cluster.members:
                node = self._mentions[member].node
                self._names[node] = f"#{cluster.members[0]}"
                if cluster.links:
                    self._links[node] = cluster.links

    def work(self, work: Work) -> Work:
        if not work.contributors:
            return work
        identifiers = tuple([number for number in work.identifiers if number not in self._authors])
        return changed(work, contributors=self._credited(work.contributors), identifiers=identifiers)

    def instance(self, instance: Instance) -> Instance:
        works = distinct(self._names.get(work, "") for work in instance.works)
        return changed(instance, works=works, contributors=self._credited(instance.contributors))

    def _credited(self, contributors: Iterable[Contributor]) -> tuple[Contributor, ...]:
        credited = []
        for node, name, roles, primary, identifiers, corporate in contributors:
            # An authority may know a creator only by another form of the name, or only by URI.
            if links := self._links.get(node):
                identifiers = distinct([*identifiers, *(link.identifier for link in links)])
            credited.append(Contributor(self._names[node], name, roles, primary, identifiers, corporate))
        return distinct(credited)


def with_links(cluster: Resolved) -> Work:
    """A Work or a Hub as it is gathered into an Opus: known by the authorities that it is linked to."""
    record: Work = cluster.record
    if not cluster.links:
        return record
    return changed(record, identifiers=distinct([*record.identifiers, *(link.identifier for link in cluster.links)]))


def rules_for(
    level: type,
    records: Iterable[Any],
    thresholds: Thresholds,
    model: Model | None = None,
    namesakes: Callable[[Agent], int] | None = None,
) -> Rules[Any]:
    """`records` are all those of the level, prepared. Only the rules for agents and Works read them."""
    rules: Rules[Any]
    if level is Concept:
        return ConceptRules(thresholds)
    if level is Agent:
        rules = AgentRules.for_records(list(records), thresholds, namesakes)
    elif level is Work:
        rules = WorkRules.for_records(records, thresholds)
    else:
        rules = InstanceRules(thresholds)
    return model.applied_to(rules) if model else rules
