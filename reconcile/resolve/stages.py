"""The order in which the levels are resolved: agents, then works, their opuses, instances and concepts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, islice
from typing import Any

from clustering.compare.agents import AgentRules
from clustering.compare.concepts import ConceptRules
from clustering.compare.instances import InstanceRules, is_citation
from clustering.compare.works import WorkRules, authors_identifiers
from clustering.findings import Comparison, Finding, Thresholds
from clustering.frozen import changed
from clustering.learning.model import Model
from clustering.records import Agent, Concept, Contributor, Heading, Instance, Kind, R, Work, distinct
from clustering.rules import Rules
from reconcile.resolve.components import link_components
from reconcile.resolve.drafts import Draft
from reconcile.resolve.levels import Levels
from reconcile.resolve.opuses import give_opuses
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
            works, rules = self._works(agents)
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

    def _works(self, agents: Sequence[Draft]) -> tuple[list[Draft], Rules[Work]]:
        names, records = self._names(agents), self._records(Work)
        mentions, authors = self._levels.mentions, authors_identifiers(records.values())
        # An authority may know a creator only by another form of the name, or only by URI.
        linked = {mentions[member].node: draft.links for draft in agents if draft.links for member in draft.members}
        for position, work in records.items():
            if work.contributors:
                identifiers = tuple([number for number in work.identifiers if number not in authors])
                contributors = _credited(work.contributors, names, linked)
                records[position] = changed(work, contributors=contributors, identifiers=identifiers)
        rules = self._learned(WorkRules.for_records(list(records.values()), self._thresholds))
        merging = {
            position: work for position, work in records.items() if self._settings.merge_works or work.kind is Kind.HUB
        }
        drafts = self._levels.cluster(merging, rules)
        _spare_questions(drafts, lambda draft: draft.record.stub and draft.record.kind is Kind.WORK)
        drafts += [Draft((position,), work) for position, work in records.items() if position not in merging]
        hubs = [draft for draft in drafts if draft.record.kind is Kind.HUB]
        self._levels.link(hubs, rules, self._asks(Linkable.UNIFORM_TITLES, Linkable.WORKS))
        drafts = [draft for draft in drafts if draft.record.kind is Kind.WORK] + self._levels.unite(hubs, rules)
        return sorted(drafts, key=lambda draft: draft.members), rules

    def _opuses(self, works: Sequence[Draft], rules: Rules[Work]) -> list[Draft]:
        every, titled = Linkable.WORKS in self._settings.link, Linkable.UNIFORM_TITLES in self._settings.link

        def asks(opus: Draft) -> bool:
            return every or (titled and any(work.record.uniform_titles for work in opus.gathers))

        return give_opuses(works, self._levels, rules, asks)

    def _instances(self, names: Mapping[str, str]) -> list[Draft]:
        records = self._records(Instance)
        if not self._settings.merge_instances:
            return [Draft((position,), instance) for position, instance in records.items()]
        for position, instance in records.items():
            works = distinct(names.get(work, "") for work in instance.works)
            records[position] = changed(instance, works=works, contributors=_credited(instance.contributors, names, {}))
        drafts = self._levels.cluster(records, self._learned(InstanceRules(self._thresholds)))
        _spare_questions(drafts, lambda draft: is_citation(draft.record))
        return drafts

    def _concepts(self) -> list[Draft]:
        levels, rules, asks = self._levels, ConceptRules(self._thresholds), self._asks(Linkable.SUBJECTS)
        drafts = levels.cluster(self._records(Concept), rules)
        levels.link(drafts, rules, asks)
        # Two variants of one heading have nothing in common but the form that they lead to.
        for draft in drafts:
            authorised = (Heading(link.authority.label) for link in draft.links if link.authority)
            draft.record = changed(draft.record, headings=distinct((*draft.record.headings, *authorised)))
        drafts = levels.unite(drafts, rules)
        if self._settings.authorities or Linkable.SUBJECTS in self._settings.link:
            link_components(drafts, lambda parts: levels.link(parts, rules, asks))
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


def _credited(
    contributors: Iterable[Contributor], names: Mapping[str, str], links: Mapping[str, Sequence[Match]]
) -> tuple[Contributor, ...]:
    credited = []
    for node, name, roles, primary, identifiers, corporate in contributors:
        if node in links:
            identifiers = distinct([*identifiers, *(link.identifier for link in links[node])])
        credited.append(Contributor(names[node], name, roles, primary, identifiers, corporate))
    return distinct(credited)


def _spare_questions(drafts: Iterable[Draft], is_cited: Callable[[Draft], bool]) -> None:
    """What a record only points to says too little for anyone to judge, and an answer would unite no records."""
    for draft in drafts:
        if draft.lookalikes:
            draft.lookalikes = [pair for pair in draft.lookalikes if not (is_cited(draft) or is_cited(pair[0]))]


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
