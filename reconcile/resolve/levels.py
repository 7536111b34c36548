"""The steps of resolving that differ between agents, Works, Instances and concepts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import Any

from clustering import factory
from clustering.compare.concepts import component_labels
from clustering.compare.instances import is_citation
from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.levels import Level, Rules
from clustering.records import Agent, Concept, Heading, Kind, Work, distinct
from clustering.weights.agents import IDENTIFIER_DISPUTED
from clustering.weights.links import MANY_HEADINGS
from reconcile.model.resolution import Entity
from reconcile.model.settings import Linkable, Settings
from reconcile.resolve.components import link_components
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.linking import Linker
from reconcile.resolve.opuses import give_opuses
from reconcile.resolve.preparing import MentionReader, store_cluster_refs
from reconcile.resolve.tasks import title_statistics
from sources.outcomes import Match, Method, Outcome, Request

_MOST_HEADINGS_CHECKED = 30


class LevelSteps:
    """The steps that `stage.resolve_level` takes for one level. A subclass overrides those that it needs."""

    level: Level[Any]
    progress_text: str

    def __init__(self, linker: Linker, settings: Settings) -> None:
        self.linker = linker
        self.clusterer = linker.clusterer
        self.settings = settings

    @property
    def merges(self) -> bool:
        """Whether this run merges anything at this level."""
        return True

    def expected_lookups(self) -> Iterable[Work | Concept]:
        """Return the records that the services will be asked about after the agents, for the estimate of time."""
        return ()

    def reader(self, earlier: Sequence[LinkedCluster]) -> MentionReader:
        """Return a reader that prepares this level's records, given the clusters of the earlier levels."""
        return MentionReader(self.clusterer.mentions, controlled=self.settings.under_control)

    def set_aside(self, singletons: Iterable[LinkedCluster], rules: Rules[Any]) -> list[LinkedCluster]:
        """Return the mentions that must be neither merged nor linked."""
        return []

    def link(
        self, clusters: list[LinkedCluster], set_aside: list[LinkedCluster], rules: Rules[Any]
    ) -> list[LinkedCluster]:
        """Link the clusters to authorities, and return all the clusters of the level."""
        raise NotImplementedError

    def _links(self, *kinds: Linkable) -> bool:
        """Return whether the services may be asked about any of these."""
        return any(kind in self.settings.link for kind in kinds)

    def _records(self) -> Iterator[Any]:
        for batch in self.clusterer.batches_of(self.level.record_type):
            yield from (mention.record for mention in self.clusterer.mentions.take(batch))

    def _reader_after(self, earlier: Iterable[LinkedCluster]) -> MentionReader:
        clusterer, mentions = self.clusterer, self.clusterer.mentions
        path = clusterer.scratch / f"clusters-before-{self.level.record_type.__name__}"
        return MentionReader(mentions, store_cluster_refs(earlier, len(mentions), path), clusterer.junk)


class AgentSteps(LevelSteps):
    level = factory.AGENTS
    progress_text = "Clustering and linking agents"

    def set_aside(self, singletons: Iterable[LinkedCluster], rules: Rules[Any]) -> list[LinkedCluster]:
        # One authority's URI under headings that conflict is a question, and must draw no other mention to itself.
        decided, doubtful = self.linker.decided.credits, []
        for singleton in singletons:
            if singleton.has_identifier and singleton.members[0] not in decided:
                singleton.doubtful = _identifiers_under_conflicting_headings(singleton.record, rules)
            if singleton.doubtful:
                doubtful.append(singleton)
        return doubtful

    def link(
        self, clusters: list[LinkedCluster], set_aside: list[LinkedCluster], rules: Rules[Any]
    ) -> list[LinkedCluster]:
        ask_services = self._links(Linkable.AGENTS)
        self.linker.link(clusters, rules, lambda _: ask_services)
        return self.linker.merge_by_authority(clusters, rules) + set_aside


class WorkSteps(LevelSteps):
    """Works and Hubs are clustered together. Only Hubs and Opuses are linked, since authorities describe those."""

    level = factory.WORKS
    progress_text = "Clustering works and gathering opuses"

    def expected_lookups(self) -> Iterator[Work]:
        return (work for work in self._records() if self._asks_about(work.kind is Kind.HUB or work.uniform_titles))

    def reader(self, earlier: Sequence[LinkedCluster]) -> MentionReader:
        return self._reader_after(earlier)

    def set_aside(self, singletons: Iterable[LinkedCluster], rules: Rules[Any]) -> list[LinkedCluster]:
        return [] if self.settings.merge_works else [work for work in singletons if work.kind is Kind.WORK]

    def link(
        self, clusters: list[LinkedCluster], set_aside: list[LinkedCluster], rules: Rules[Any]
    ) -> list[LinkedCluster]:
        _drop_questions_about(clusters, lambda cluster: cluster.kind is Kind.WORK and cluster.record.stub)
        hubs = [cluster for cluster in clusters if cluster.kind is Kind.HUB]
        self.linker.link(hubs, rules, lambda _: self._asks_about(uniform_title=True))
        works = set_aside + [cluster for cluster in clusters if cluster.kind is Kind.WORK]
        works += self.linker.merge_by_authority(hubs, rules)
        works.sort(key=lambda cluster: cluster.members)
        return works + give_opuses(works, self.linker, rules, title_statistics(rules), self._asks_about_opus)

    def _asks_about(self, uniform_title: object) -> bool:
        return self._links(Linkable.WORKS) or (bool(uniform_title) and self._links(Linkable.UNIFORM_TITLES))

    def _asks_about_opus(self, opus: LinkedCluster) -> bool:
        return self._asks_about(any(work.record.uniform_titles for work in opus.gathers))


class InstanceSteps(LevelSteps):
    """No authority file describes publications, so Instances are only merged."""

    level = factory.INSTANCES
    progress_text = "Clustering instances"

    @property
    def merges(self) -> bool:
        return self.settings.merge_instances

    def reader(self, earlier: Sequence[LinkedCluster]) -> MentionReader:
        # Where Works are left unmerged on purpose, that says nothing against their Instances.
        known = (cluster for cluster in earlier if self.settings.merge_works or cluster.kind is not Kind.WORK)
        return self._reader_after(known) if self.merges else super().reader(earlier)

    def link(
        self, clusters: list[LinkedCluster], set_aside: list[LinkedCluster], rules: Rules[Any]
    ) -> list[LinkedCluster]:
        _drop_questions_about(clusters, lambda cluster: is_citation(cluster.record))
        return clusters


class ConceptSteps(LevelSteps):
    level = factory.CONCEPTS
    progress_text = "Clustering and linking subjects"

    def expected_lookups(self) -> Iterator[Concept]:
        for concept in self._records() if self._links(Linkable.SUBJECTS) else ():
            yield concept
            yield from (Concept(concept.kind, concept.scheme, (Heading(part),)) for part in component_labels(concept))

    def link(
        self, clusters: list[LinkedCluster], set_aside: list[LinkedCluster], rules: Rules[Any]
    ) -> list[LinkedCluster]:
        ask_services = self._links(Linkable.SUBJECTS)
        self.linker.link(clusters, rules, lambda _: ask_services)
        self._add_authorised_headings(clusters)
        clusters = self.linker.merge_by_authority(clusters, rules)

        def look_up(parts: Sequence[Concept]) -> list[Outcome]:
            return self.linker.lookup.link((Request(part, 0, ask_services) for part in parts), rules, len(parts))

        if self.settings.authorities or ask_services:
            link_components(clusters, look_up)
        return clusters

    def _add_authorised_headings(self, clusters: Sequence[LinkedCluster]) -> None:
        """Add its authority's heading to each linked concept: two variants have nothing else in common."""
        linked = [cluster for cluster in clusters if any(link.authority for link in cluster.links)]
        first_row = len(self.clusterer.entities)
        self.clusterer.entities.extend(map(_with_authorised_headings, linked))
        for row, cluster in enumerate(linked, first_row):
            cluster.row = row


def _with_authorised_headings(cluster: LinkedCluster) -> Entity:
    authorised = [Heading(link.authority.label) for link in cluster.links if link.authority]
    concept = cluster.record
    return changed(cluster.entity, record=changed(concept, headings=distinct((*concept.headings, *authorised))))


def _drop_questions_about(clusters: Iterable[LinkedCluster], is_only_cited: Callable[[LinkedCluster], bool]) -> None:
    """Drop the doubts about what records only point to: it says too little to judge, and joins no records."""
    for cluster in clusters:
        if cluster.lookalikes:
            kept = [(other, comparison) for other, comparison in cluster.lookalikes if not is_only_cited(other)]
            cluster.lookalikes = [] if is_only_cited(cluster) else kept


def _identifiers_under_conflicting_headings(agent: Agent, rules: Rules[Agent]) -> tuple[Match, ...]:
    """Return the agent's identifiers as doubtful links if two of its headings conflict; or else none."""
    forms = [Agent(agent.kind, (heading,)) for heading in islice(agent.headings, _MOST_HEADINGS_CHECKED)]
    for a, b in combinations(forms, 2):
        # A `$0` that was copied onto a stranger raises no veto, but would be disputed if the two were nodes apart.
        numbered = (changed(form, identifiers=agent.identifiers) for form in (a, b))
        if rules.compare(a, b).vetoed or IDENTIFIER_DISPUTED in rules.compare(*numbered).findings:
            conflict = Comparison.of([MANY_HEADINGS.about(f"{a.headings[0].label} / {b.headings[0].label}")])
            return tuple(Match(identifier, "", Method.IDENTIFIER, conflict) for identifier in agent.identifiers)
    return ()
