"""The order in which the levels are resolved: agents, then works, their opuses, instances and concepts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice
from typing import Any

from clustering.compare.agents import AgentRules
from clustering.compare.concepts import ConceptRules, component_labels
from clustering.compare.instances import InstanceRules, is_citation
from clustering.compare.name_counts import NameCounts
from clustering.compare.rarity import Rarity
from clustering.compare.works import TitleCounts, TitleStatistics, WorkRules, authors_identifiers, titles_by_identifier
from clustering.findings import Comparison, Thresholds
from clustering.frozen import changed
from clustering.learning.model import Model
from clustering.levels import Rules
from clustering.opuses import opus_keys
from clustering.records import Agent, Concept, Heading, Identifier, Instance, Kind, R, Work, distinct
from clustering.weights.links import MANY_HEADINGS
from reconcile.model.arrays import Numbers
from reconcile.model.mentions import Mention
from reconcile.model.settings import Linkable, Settings
from reconcile.parallel.batches import BlockKeys
from reconcile.parallel.executors import calls_in_order
from reconcile.resolve.components import link_components
from reconcile.resolve.levels import Level
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.resolve.linking import Linker
from reconcile.resolve.opuses import give_opuses
from reconcile.resolve.preparing import Reader
from reconcile.store.table import Table
from sources.outcomes import Match, Method, Outcome, Request
from sources.progress import Progress

_MOST_HEADINGS_CHECKED = 30


class Stages:
    def __init__(self, linker: Linker, settings: Settings, model: Model | None, progress: Progress) -> None:
        self._linker, self._levels = linker, linker.levels
        self._settings = settings
        self._thresholds = Thresholds.at(settings.strictness)
        self._model = model
        self._progress = progress
        self._reader = Reader(linker.levels.mentions)

    def resolve(self) -> list[LinkedCluster]:
        self._linker.lookup.expect(self._sought_after_names())
        with self._progress.step("Clustering and linking agents"):
            agents = self.agents()
        with self._progress.step("Clustering works and gathering opuses"):
            works, opuses = self._works(agents)
        with self._progress.step("Clustering instances and subjects"):
            return [*agents, *works, *opuses, *self._instances([*agents, *works]), *self._concepts()]

    def _sought_after_names(self) -> Iterator[Work | Concept]:
        link = self._settings.link
        for work in self._records(Work):
            titled = work.kind is Kind.HUB or work.uniform_titles
            if Linkable.WORKS in link or (titled and Linkable.UNIFORM_TITLES in link):
                yield work
        for concept in self._records(Concept) if Linkable.SUBJECTS in link else ():
            yield concept
            yield from (Concept(concept.kind, concept.scheme, (Heading(part),)) for part in component_labels(concept))

    def agents(self) -> list[LinkedCluster]:
        levels, census, suspects = self._levels, NameCounts(), list[int]()

        def heed(note: tuple[NameCounts, list[int]]) -> None:
            census.add(note[0])
            suspects.extend(note[1])

        note = partial(_note_agents, len(levels.positions(Agent)))
        level = levels.sift(Agent, Level(self._reader), AgentRules().blocks, note, heed)
        rules = self._advised(AgentRules(self._thresholds, Rarity.of(census, self._linker.lookup.namesakes)))
        census = NameCounts()
        for draft in map(level.drafts.__getitem__, suspects):
            if draft.members[0] not in levels.decided.credits:
                draft.doubtful = _confusion(draft.record, rules)
        confused = [draft for draft in level.drafts if draft.doubtful]
        drafts = levels.cluster(level, (draft for draft in level.drafts if not draft.doubtful), rules)
        self._linker.link(drafts, rules, self._asks(Linkable.AGENTS))
        return self._linker.unite(drafts, rules) + confused

    def _works(self, agents: Sequence[LinkedCluster]) -> tuple[list[LinkedCluster], list[LinkedCluster]]:
        levels, linker = self._levels, self._linker
        calls = (partial(_titles_by_identifier, levels.mentions, part) for part in levels.parts(Work))
        authors = authors_identifiers(set().union(*calls_in_order(levels.executor, calls)))
        level = Level(self._reader.after(agents, levels.scratch / "agents")._replace(authors=authors), opus_keys)
        survey = self._survey(level)
        rules = self._advised(WorkRules(self._thresholds, survey))
        apart = [] if self._settings.merge_works else [draft for draft in level.drafts if draft.kind is Kind.WORK]
        drafts = levels.cluster(level, [draft for draft in level.drafts if not apart or draft.kind is Kind.HUB], rules)
        _spare_questions(drafts, lambda draft: draft.kind is Kind.WORK and draft.record.stub)
        hubs = [draft for draft in drafts if draft.kind is Kind.HUB]
        linker.link(hubs, rules, self._asks(Linkable.UNIFORM_TITLES, Linkable.WORKS))
        works = apart + [draft for draft in drafts if draft.kind is Kind.WORK] + linker.unite(hubs, rules)
        works.sort(key=lambda draft: draft.members)
        return works, give_opuses(works, BlockKeys.joined(level.tied), linker, rules, survey, self._asks_for_opus)

    def _survey(self, level: Level) -> TitleStatistics:
        tally = TitleCounts()
        self._levels.sift(Work, level, WorkRules().company, _tally, tally.add)
        return TitleStatistics.of(tally)

    def _asks_for_opus(self, opus: LinkedCluster) -> bool:
        every, titled = Linkable.WORKS in self._settings.link, Linkable.UNIFORM_TITLES in self._settings.link
        return every or (titled and any(work.record.uniform_titles for work in opus.gathers))

    def _instances(self, resolved: Sequence[LinkedCluster]) -> list[LinkedCluster]:
        levels = self._levels
        if not self._settings.merge_instances:
            return levels.sift(Instance, Level(self._reader)).drafts
        level = Level(self._reader.after(resolved, levels.scratch / "works"))
        rules = InstanceRules(self._thresholds)
        drafts = levels.cluster(level, levels.sift(Instance, level, rules.blocks).drafts, self._advised(rules))
        _spare_questions(drafts, lambda draft: is_citation(draft.record))
        return drafts

    def _concepts(self) -> list[LinkedCluster]:
        levels, linker, rules = self._levels, self._linker, ConceptRules(self._thresholds)
        level = levels.sift(Concept, Level(self._reader), rules.blocks)
        drafts = levels.cluster(level, level.drafts, rules)
        linker.link(drafts, rules, self._asks(Linkable.SUBJECTS))
        # Two variants of one heading have nothing in common but the form that they lead to.
        for draft in drafts:
            if authorised := [Heading(link.authority.label) for link in draft.links if link.authority]:
                record = draft.record
                draft.record = changed(record, headings=distinct((*record.headings, *authorised)))
        drafts = linker.unite(drafts, rules)
        asks = Linkable.SUBJECTS in self._settings.link

        def link(parts: Sequence[Concept]) -> list[Outcome]:
            return linker.lookup.link((Request(part, 0, asks) for part in parts), rules, len(parts))

        if self._settings.authorities or asks:
            link_components(drafts, link)
        return drafts

    def _records(self, level: type) -> Iterator[Any]:
        return (mention.record for part in self._levels.parts(level) for mention in self._levels.mentions.take(part))

    def _advised(self, rules: Rules[R]) -> Rules[R]:
        return self._model.applied_to(rules) if self._model else rules

    def _asks(self, *kinds: Linkable) -> Callable[[LinkedCluster], bool]:
        asks = any(kind in self._settings.link for kind in kinds)
        return lambda draft: asks


def _note_agents(total: int, agents: Sequence[Agent], before: int) -> tuple[NameCounts, list[int]]:
    """Their census, and which of them have an identifier under several headings."""
    suspects = [at for at, agent in enumerate(agents, before) if agent.identifiers and len(agent.headings) > 1]
    return NameCounts.of(agents, before, total), suspects


def _tally(works: Sequence[Work], before: int) -> TitleCounts:
    return TitleCounts(works)


def _titles_by_identifier(mentions: Table[Mention], positions: Numbers) -> set[tuple[Identifier, str]]:
    works: list[Any] = [mention.record for mention in mentions.take(positions)]
    return titles_by_identifier(works)


def _spare_questions(drafts: Iterable[LinkedCluster], is_cited: Callable[[LinkedCluster], bool]) -> None:
    """What a record only points to says too little for anyone to judge, and an answer would unite no records."""
    for draft in drafts:
        if draft.lookalikes:
            draft.lookalikes = [pair for pair in draft.lookalikes if not (is_cited(draft) or is_cited(pair[0]))]


def _confusion(agent: Agent, rules: Rules[Agent]) -> tuple[Match, ...]:
    """One authority's URI under headings that conflict is a question, and must draw no other mention to itself."""
    forms = [Agent(agent.kind, (heading,)) for heading in islice(agent.headings, _MOST_HEADINGS_CHECKED)]
    for one, other in combinations(forms, 2):
        if rules.compare(one, other).vetoed:
            conflict = Comparison.of([MANY_HEADINGS.about(f"{one.headings[0].label} / {other.headings[0].label}")])
            return tuple(Match(number, "", Method.IDENTIFIER, conflict) for number in agent.identifiers)
    return ()
