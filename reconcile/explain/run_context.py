"""Sets up again the rules and the records with which the last run worked, each when it is first needed."""

from functools import cached_property
from pathlib import Path
from typing import Any

from clustering.compare.works import TitleStatistics, junk_identifiers, titles_by_identifier
from clustering.factory import LEVEL_OF_RECORD, OPUSES, WORKS, make_rules
from clustering.findings import Comparison, Thresholds
from clustering.frozen import changed
from clustering.levels import Rules
from clustering.opuses import gather
from clustering.records import Agent, Instance, Kind, Work
from reconcile.decisions.constraints import RunConstraints, constraints_for
from reconcile.decisions.storage import load_decisions
from reconcile.model.resolution import Candidate
from reconcile.resolve.batch_constraints import ConstraintIndex
from reconcile.resolve.controlled import with_control
from reconcile.resolve.preparing import ClusterRef, Preparation, with_links
from reconcile.review.training import load_model
from reconcile.store.workspace import Run
from sources.config import Config
from sources.lookup import open_lookup

_MOST_NEIGHBOURS = 2000


class RunContext:
    """A finished run, with the means to repeat its comparisons. Entities and mentions are named by position."""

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
        """Return the rules for the record's level."""
        if type(record) not in self._rules:
            self._rules[type(record)] = self._make_rules(type(record))
        return self._rules[type(record)]

    def compare(self, a: int, b: int) -> Comparison:
        """Compare two entities of one level, each with all its evidence."""
        record = self.entities[a].record
        return self.rules(record).compare(record, self.entities[b].record)

    def keys(self, entity: int) -> set[str]:
        """Return an entity's block keys."""
        record = self.entities[entity].record
        return set(self.rules(record).blocks(record))

    def neighbours(self, entity: int) -> dict[int, Comparison]:
        """Return the entities that share a block with this one, the likeliest first."""
        record_type, keys = type(self.entities[entity].record), self.keys(entity)
        same_level = (
            position
            for position, other in enumerate(self.entities)
            if type(other.record) is record_type and other.members
        )
        near = [other for other in same_level if other != entity and keys & self.keys(other)]
        near.sort(key=lambda other: -self.entities[other].uses)
        compared = [(other, self.compare(entity, other)) for other in near[:_MOST_NEIGHBOURS]]
        return dict(sorted(compared, key=lambda pair: -pair[1].score))

    def candidates(self, entity: int) -> list[Candidate]:
        """Return the candidates for merging or linking an entity, from whichever side they were asked."""
        candidates: list[Candidate] = []
        for question in self.resolution.questions:
            if question.opus:
                continue
            if question.entity == entity:
                candidates += question.candidates
            else:
                offered = (candidate for candidate in question.candidates if candidate.entity == entity)
                candidates += (changed(candidate, entity=question.entity) for candidate in offered)
        return candidates

    def decided_apart(self, a: int, b: int) -> bool:
        """Return whether a person decided that two entities are not one."""
        first, second = self.entities[a], self.entities[b]
        # The file may have grown since the run, but an entity has a credit only from a decision that the run obeyed.
        if not (first.credit and second.credit):
            return False
        return any(
            not left.isdisjoint(first.members) and not right.isdisjoint(second.members)
            for sides in self.decided.constraints.apart
            for left, right in (sides, sides[::-1])
        )

    def record(self, mention: int) -> Any:
        """Return a mention's record as it was compared: naming the clusters of its agents and its Works."""
        record = with_control(self.mentions[mention], self.settings.under_control)
        return self._preparation.prepare(record) if isinstance(record, Work | Instance) else record

    @cached_property
    def decided(self) -> RunConstraints:
        """What the decisions require, as their file now stands."""
        return constraints_for(load_decisions(self.settings.decisions), self.mentions)

    @cached_property
    def opus_grounds(self) -> dict[int, Comparison]:
        """What gathered each Work or Hub into its Opus."""
        works = {
            position: with_links(entity.record, ClusterRef.of(entity).links)
            for position, entity in enumerate(self.entities)
            if isinstance(entity.record, Work) and entity.members
        }
        positions = list(works)
        statistics = TitleStatistics.of([WORKS.count(self._records(Work))])
        numbers = {member: number for number, work in enumerate(positions) for member in self.entities[work].members}
        rules = make_rules(OPUSES, self.thresholds)
        constraints = ConstraintIndex(self.decided.opuses).for_batch(numbers)
        opuses = gather(list(works.values()), rules, statistics, decided=constraints).opuses
        return {positions[member]: opus.comparison for opus in opuses for member in opus.members}

    @cached_property
    def _preparation(self) -> Preparation:
        clusters = {
            self.mentions[member].node: ClusterRef.of(entity)
            for entity in self.entities
            if self.settings.merge_works or entity.kind is not Kind.WORK
            for member in entity.members
        }
        works = (mention.record for mention in self.mentions if isinstance(mention.record, Work))
        return Preparation(clusters, junk_identifiers(titles_by_identifier(works)))

    def _records(self, record_type: type) -> list[Any]:
        mentions = enumerate(self.mentions)
        return [self.record(position) for position, mention in mentions if type(mention.record) is record_type]

    def _make_rules(self, record_type: type) -> Rules[Any]:
        level, path = LEVEL_OF_RECORD[record_type], self.settings.model
        model = load_model(path) if path and level.uses_model and self._still_there(path) else None
        counts = level.count(self._records(record_type))
        # Only the rules for agents consult the authority files, for how many records have each name.
        files = list(filter(self._still_there, self.settings.authorities)) if record_type is Agent else []
        folder = self._run.folder / "authorities"
        with open_lookup(
            authorities=files,
            config=Config(),
            folder=folder,
            services=(),
            offline=True,
            encoding=self.settings.encoding,
        ) as lookup:
            return make_rules(level, self.thresholds, [counts], lookup.namesakes, model)

    def _still_there(self, path: Path) -> bool:
        """Return whether a file that the run used still exists, and add a caveat if it does not."""
        if not path.exists():
            self.caveats.append(f"The run used {path}, which is gone, so a score here may differ from the run's.")
        return path.exists()
