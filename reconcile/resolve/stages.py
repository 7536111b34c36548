"""The order in which the levels are resolved: agents, then works, their opuses, instances and concepts."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, islice

from clustering.compare.concepts import component_labels
from clustering.compare.instances import is_citation
from clustering.findings import Comparison, Finding, Thresholds
from clustering.frozen import changed
from clustering.learning.model import Model
from clustering.records import Agent, Concept, Heading, Instance, Kind, R, Work, distinct
from clustering.rules import Rules
from reconcile.resolve.components import link_components
from reconcile.resolve.drafts import Draft
from reconcile.resolve.levels import Levels
from reconcile.resolve.opuses import give_opuses
from reconcile.resolve.preparing import Preparation, rules_for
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
        self._preparation = Preparation(levels.mentions)

    def resolve(self) -> list[Draft]:
        self._levels.lookup.expect(self._sought_after_names())
        with self._progress.step("Clustering and linking agents"):
            agents = self._agents()
        with self._progress.step("Clustering works"):
            works, rules = self._works(agents)
        with self._progress.step("Gathering opuses"):
            opuses = self._opuses(works, rules)
        with self._progress.step("Clustering instances and subjects"):
            return [*agents, *works, *opuses, *self._instances(works), *self._concepts()]

    def _sought_after_names(self) -> Iterator[Work | Concept]:
        link = self._settings.link
        for work in self._records(Work).values():
            titled = work.kind is Kind.HUB or work.uniform_titles
            if Linkable.WORKS in link or (titled and Linkable.UNIFORM_TITLES in link):
                yield work
        for concept in self._records(Concept).values() if Linkable.SUBJECTS in link else ():
            yield concept
            yield from (Concept(concept.kind, concept.scheme, (Heading(part),)) for part in component_labels(concept))

    def _agents(self) -> list[Draft]:
        levels, records = self._levels, self._records(Agent)
        rules = self._rules(Agent, records)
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
        self._preparation.add(agents)
        records = {position: self._preparation.work(work) for position, work in self._records(Work).items()}
        rules = self._rules(Work, records)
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

    def _instances(self, works: Sequence[Draft]) -> list[Draft]:
        records = self._records(Instance)
        if not self._settings.merge_instances:
            return [Draft((position,), instance) for position, instance in records.items()]
        self._preparation.add(works)
        records = {position: self._preparation.instance(instance) for position, instance in records.items()}
        drafts = self._levels.cluster(records, self._rules(Instance, records))
        _spare_questions(drafts, lambda draft: is_citation(draft.record))
        return drafts

    def _concepts(self) -> list[Draft]:
        levels, records, asks = self._levels, self._records(Concept), self._asks(Linkable.SUBJECTS)
        rules = self._rules(Concept, records)
        drafts = levels.cluster(records, rules)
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

    def _rules(self, level: type[R], records: Mapping[int, R]) -> Rules[R]:
        return rules_for(level, records.values(), self._thresholds, self._model, self._levels.lookup.namesakes)

    def _asks(self, *kinds: Linkable) -> Callable[[Draft], bool]:
        asks = any(kind in self._settings.link for kind in kinds)
        return lambda draft: asks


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
