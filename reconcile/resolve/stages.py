"""The order in which the levels are resolved: agents, then works, their opuses, instances and concepts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

from clustering.compare.agents import AgentRules
from clustering.compare.concepts import ConceptRules
from clustering.compare.instances import InstanceRules
from clustering.compare.works import WorkRules
from clustering.findings import Comparison, Finding, Thresholds
from clustering.learning.model import Model
from clustering.opuses import gather
from clustering.records import Agent, Concept, Contributor, Heading, Instance, Kind, R, Work, distinct
from clustering.rules import Rules
from reconcile.resolve.drafts import Draft
from reconcile.resolve.levels import Levels
from reconcile.settings import Linkable, Settings
from sources.outcomes import Match, Method
from sources.progress import Progress

_MOST_HEADINGS_CHECKED = 30
_MANY_HEADINGS = Finding("the catalogue gives this URI to headings that conflict", doubt=True)


class Stages:
    def __init__(self, levels: Levels, settings: Settings, model: Model | None, progress: Progress) -> None:
        self._levels = levels
        self._settings = settings
        self._thresholds = Thresholds.at(settings.strictness)
        self._model = model
        self._progress = progress

    def resolve(self) -> list[Draft]:
        with self._progress.step("Clustering and linking agents"):
            agents = self._agents()
        with self._progress.step("Clustering works"):
            works, rules = self._works(self._names(agents))
        with self._progress.step("Gathering opuses"):
            opuses = self._opuses(works, rules)
        with self._progress.step("Clustering instances and subjects"):
            return [*agents, *works, *opuses, *self._instances(self._names([*agents, *works])), *self._concepts()]

    def _agents(self) -> list[Draft]:
        levels, records = self._levels, self._records(Agent)
        rules = self._learned(AgentRules.for_records(list(records.values()), self._thresholds, levels.lookup.namesakes))
        confused = [
            Draft((position,), record, doubtful=doubts)
            for position, record in records.items()
            if position not in levels.decided.credits and (doubts := _confusion(record, rules))
        ]
        for draft in confused:
            del records[draft.members[0]]
        drafts = levels.cluster(records, rules)
        levels.link(drafts, rules, self._asks(Linkable.AGENTS))
        return levels.unite(drafts, rules) + confused

    def _works(self, names: Mapping[str, str]) -> tuple[list[Draft], Rules[Work]]:
        records = {
            position: replace(work, contributors=_credited(work.contributors, names))
            for position, work in self._records(Work).items()
        }
        rules = self._learned(WorkRules.for_records(list(records.values()), self._thresholds))
        merging = {
            position: work for position, work in records.items() if self._settings.merge_works or work.kind is Kind.HUB
        }
        drafts = self._levels.cluster(merging, rules)
        drafts += [Draft((position,), work) for position, work in records.items() if position not in merging]
        hubs = [draft for draft in drafts if draft.record.kind is Kind.HUB]
        self._levels.link(hubs, rules, self._asks(Linkable.UNIFORM_TITLES, Linkable.WORKS))
        drafts = [draft for draft in drafts if draft.record.kind is Kind.WORK] + self._levels.unite(hubs, rules)
        return sorted(drafts, key=lambda draft: draft.members), rules

    def _opuses(self, works: Sequence[Draft], rules: Rules[Work]) -> list[Draft]:
        """Give each Work and Hub its Opus, and return the Opuses that no Hub of the input stands for."""
        records = [
            replace(
                draft.record,
                identifiers=distinct([*draft.record.identifiers, *(link.identifier for link in draft.links)]),
            )
            if draft.links
            else draft.record
            for draft in works
        ]
        made = []
        for found in gather(records, self._thresholds, self._levels.executor):
            members = tuple(works[index] for index in found.members)
            hub = Draft((), found.record, gathers=members) if found.hub is None else works[found.hub]
            made += [hub] if found.hub is None else []
            for member in (hub, *members):
                member.opus = hub
        asks_all, asks_titled = Linkable.WORKS in self._settings.link, Linkable.UNIFORM_TITLES in self._settings.link
        self._levels.link(
            made,
            rules,
            lambda opus: asks_all or (asks_titled and any(work.record.uniform_titles for work in opus.gathers)),
        )
        # An authority describes one Hub, so an Opus that reaches the authority of another Hub is that Hub.
        hubs = {link.identifier: draft for draft in works for link in draft.links}
        for opus in made:
            if opus.links and (hub := hubs.setdefault(opus.links[0].identifier, opus)) is not opus:
                hub.gathers += () if hub.members else opus.gathers
                hub.opus = hub.opus or hub
                for member in (opus, *opus.gathers):
                    member.opus = hub.opus
        return [opus for opus in made if opus.opus is opus]

    def _instances(self, names: Mapping[str, str]) -> list[Draft]:
        records = self._records(Instance)
        if not self._settings.merge_instances:
            return [Draft((position,), instance) for position, instance in records.items()]
        for position, instance in records.items():
            works = distinct(names.get(work, "") for work in instance.works)
            records[position] = replace(instance, works=works, contributors=_credited(instance.contributors, names))
        return self._levels.cluster(records, self._learned(InstanceRules(self._thresholds)))

    def _concepts(self) -> list[Draft]:
        levels, rules, asks = self._levels, ConceptRules(self._thresholds), self._asks(Linkable.SUBJECTS)
        drafts = levels.cluster(self._records(Concept), rules)
        levels.link(drafts, rules, asks)
        drafts = levels.unite(drafts, rules)
        if self._settings.authorities or Linkable.SUBJECTS in self._settings.link:
            wholes = {
                draft: parts for draft in drafts if not draft.links and len(parts := _components(draft.record)) > 1
            }
            asked = {part: Draft((), part) for parts in wholes.values() for part in parts}
            levels.link(list(asked.values()), rules, asks)
            for draft, parts in wholes.items():
                draft.components = tuple(
                    (part.headings[0].label, link) for part in parts for link in asked[part].links[:1]
                )
                draft.failures = distinct(
                    [*draft.failures, *(failure for part in parts for failure in asked[part].failures)]
                )
        return drafts

    def _records(self, record_type: type[R]) -> dict[int, R]:
        records = enumerate(mention.record for mention in self._levels.mentions)
        return {position: record for position, record in records if isinstance(record, record_type)}

    def _names(self, drafts: Iterable[Draft]) -> dict[str, str]:
        """For each node, a name that all of its cluster share and that no URI or blank label affects."""
        mentions = self._levels.mentions
        return {mentions[member].node: f"#{draft.members[0]}" for draft in drafts for member in draft.members}

    def _learned(self, rules: Rules[Any]) -> Rules[Any]:
        return self._model.applied_to(rules) if self._model else rules

    def _asks(self, *kinds: Linkable) -> Callable[[Draft], bool]:
        asks = any(kind in self._settings.link for kind in kinds)
        return lambda draft: asks


def _credited(contributors: Iterable[Contributor], names: Mapping[str, str]) -> tuple[Contributor, ...]:
    return distinct(Contributor(names[contributor.agent], *contributor[1:]) for contributor in contributors)


def _confusion(agent: Agent, rules: Rules[Agent]) -> tuple[Match, ...]:
    """One authority's URI under headings that conflict is a question, and must draw no other mention to itself."""
    if len(agent.headings) < 2 or not agent.identifiers:
        return ()
    forms = [Agent(agent.kind, (heading,)) for heading in islice(agent.headings, _MOST_HEADINGS_CHECKED)]
    for one, other in combinations(forms, 2):
        if rules.compare(one, other).vetoed:
            conflict = Comparison.of([_MANY_HEADINGS.about(f"{one.headings[0].label} / {other.headings[0].label}")])
            return tuple(Match(number, "", Method.IDENTIFIER, conflict) for number in agent.identifiers)
    return ()


def _components(concept: Concept) -> list[Concept]:
    labels = concept.headings[0].label.split("--")
    return [Concept(Kind.SUBJECT, concept.scheme, (Heading(label.strip()),)) for label in labels if label.strip()]
