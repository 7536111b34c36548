"""Sets up again the rules and the records with which the last run worked, each when it is first needed."""

from functools import cached_property
from pathlib import Path
from typing import Any

from clustering.compare.agents import AgentRules
from clustering.compare.concepts import ConceptRules
from clustering.compare.instances import InstanceRules
from clustering.compare.works import TitleCounts, TitleStatistics, WorkRules, authors_identifiers, titles_by_identifier
from clustering.findings import Comparison, Thresholds
from clustering.frozen import changed
from clustering.levels import Rules
from clustering.opuses import gather
from clustering.records import Agent, Concept, Instance, Work
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.storage import load_decisions
from reconcile.model.resolution import Candidate
from reconcile.resolve.preparing import Preparation, standing_of, with_links
from reconcile.review.training import load_model
from reconcile.store.workspace import Run
from sources.config import Config
from sources.lookup import open_lookup

_MOST_NEIGHBOURS = 2000


class RunContext:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.settings = run.settings
        self.resolution = run.resolution
        self.entities = run.resolution.entities
        self.mentions = run.resolution.mentions
        self.thresholds = Thresholds.at(run.settings.strictness)
        self.caveats: list[str] = []
        """Where the rules could not be set up just as the run had them."""
        self._rules: dict[type, Rules[Any]] = {}

    def rules(self, record: object) -> Rules[Any]:
        """Those for the record's level."""
        level = type(record)
        if level not in self._rules:
            self._rules[level] = self._set_up(level)
        return self._rules[level]

    def compare(self, one: int, other: int) -> Comparison:
        """Two entities of one level, each with all its evidence."""
        record = self.entities[one].record
        return self.rules(record).compare(record, self.entities[other].record)

    def keys(self, place: int) -> set[str]:
        record = self.entities[place].record
        return set(self.rules(record).blocks(record))

    def neighbours(self, place: int) -> dict[int, Comparison]:
        """The entities that share a block with this one, the likeliest first."""
        level, keys = type(self.entities[place].record), self.keys(place)
        near = [
            other
            for other, entity in enumerate(self.entities)
            if type(entity.record) is level and entity.members and other != place and keys & self.keys(other)
        ]
        near.sort(key=lambda other: -self.entities[other].uses)
        compared = [(other, self.compare(place, other)) for other in near[:_MOST_NEIGHBOURS]]
        return dict(sorted(compared, key=lambda pair: -pair[1].score))

    def candidates(self, place: int) -> list[Candidate]:
        """The open questions about an entity, from whichever side they were asked."""
        found: list[Candidate] = []
        for question in self.resolution.questions:
            if question.entity == place:
                found += question.candidates
            else:
                found += (changed(one, entity=question.entity) for one in question.candidates if one.entity == place)
        return found

    def decided_apart(self, one: int, other: int) -> bool:
        first, second = self.entities[one], self.entities[other]
        # The file may have grown since the run, but an entity has a credit only from a decision that the run obeyed.
        if not (first.credit and second.credit):
            return False
        return any(
            not left.isdisjoint(first.members) and not right.isdisjoint(second.members)
            for sides in constraints_for(load_decisions(self.settings.decisions), self.mentions).constraints.apart
            for left, right in (sides, sides[::-1])
        )

    def record(self, mention: int) -> Any:
        """A mention's record as it was compared: naming the clusters of its agents and its Works."""
        record = self.mentions[mention].record
        return self._preparation.prepared(record) if isinstance(record, Work | Instance) else record

    @cached_property
    def opus_grounds(self) -> dict[int, Comparison]:
        """What gathered each Work or Hub into its Opus."""
        places = [place for place, one in enumerate(self.entities) if isinstance(one.record, Work) and one.members]
        entities: list[Any] = [self.entities[place] for place in places]
        works = [with_links(entity.record, standing_of(entity)[1]) for entity in entities]
        opuses = gather(works, self.thresholds, self._survey)
        return {places[member]: opus.comparison for opus in opuses for member in opus.members}

    @cached_property
    def _preparation(self) -> Preparation:
        standings = {self.mentions[member].node: standing_of(one) for one in self.entities for member in one.members}
        works = (mention.record for mention in self.mentions if isinstance(mention.record, Work))
        return Preparation(standings, authors_identifiers(titles_by_identifier(works)))

    @cached_property
    def _survey(self) -> TitleStatistics:
        return TitleStatistics.of(TitleCounts(self._records(Work)))

    def _records(self, level: type) -> list[Any]:
        return [self.record(place) for place, mention in enumerate(self.mentions) if type(mention.record) is level]

    def _set_up(self, level: type) -> Rules[Any]:
        if level is Concept:
            return ConceptRules(self.thresholds)
        path = self.settings.model
        model = load_model(path) if path and self._still_there(path) else None
        rules: Rules[Any]
        if level is Agent:
            files = list(filter(self._still_there, self.settings.authorities))
            folder = self._run.folder / "authorities"
            with open_lookup(authorities=files, config=Config(), folder=folder, services=(), offline=True) as lookup:
                rules = AgentRules.for_records(self._records(Agent), self.thresholds, lookup.namesakes)
        else:
            rules = WorkRules(self.thresholds, self._survey) if level is Work else InstanceRules(self.thresholds)
        return model.applied_to(rules) if model else rules

    def _still_there(self, path: Path) -> bool:
        if not path.exists():
            self.caveats.append(f"The run used {path}, which is gone, so a score here may differ from the run's.")
        return path.exists()
