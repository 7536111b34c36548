"""Sets up again the rules and the records with which the last run worked, each when it is first needed."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from clustering.findings import Comparison, Thresholds
from clustering.opuses import gather
from clustering.records import Agent, Instance, Work
from clustering.rules import Rules
from reconcile.resolution import Candidate
from reconcile.resolve.preparing import Preparation, rules_for, with_links
from reconcile.review.binding import bind
from reconcile.review.decisions import load_decisions
from reconcile.review.training import load_model
from reconcile.workspace import Run
from sources.config import Config
from sources.lookup import open_lookup

_MOST_NEIGHBOURS = 2000


class Inquest:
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
                found += (replace(one, entity=question.entity) for one in question.candidates if one.entity == place)
        return found

    def decided_apart(self, one: int, other: int) -> bool:
        first, second = self.entities[one], self.entities[other]
        # The file may have grown since the run, but an entity has a credit only from a decision that the run obeyed.
        if not (first.credit and second.credit):
            return False
        return any(
            not left.isdisjoint(first.members) and not right.isdisjoint(second.members)
            for sides in bind(load_decisions(self.settings.decisions), self.mentions).constraints.apart
            for left, right in (sides, sides[::-1])
        )

    def record(self, mention: int) -> Any:
        """A mention's record as it was compared: naming the clusters of its agents and its Works."""
        record = self.mentions[mention].record
        if isinstance(record, Work):
            return self._preparation.work(record)
        return self._preparation.instance(record) if isinstance(record, Instance) else record

    @cached_property
    def opus_grounds(self) -> dict[int, Comparison]:
        """What gathered each Work or Hub into its Opus."""
        places = [place for place, one in enumerate(self.entities) if isinstance(one.record, Work) and one.members]
        works = [with_links(self.entities[place]) for place in places]
        return {places[member]: opus.comparison for opus in gather(works, self.thresholds) for member in opus.members}

    @cached_property
    def _preparation(self) -> Preparation:
        return Preparation(self.mentions, self.entities)

    def _set_up(self, level: type) -> Rules[Any]:
        records = (self.record(place) for place, mention in enumerate(self.mentions) if type(mention.record) is level)
        path = self.settings.model
        model = load_model(path) if path and self._still_there(path) else None
        if level is not Agent:
            return rules_for(level, records, self.thresholds, model)
        files = list(filter(self._still_there, self.settings.authorities))
        folder = self._run.folder / "authorities"
        with open_lookup(authorities=files, config=Config(), folder=folder, services=(), offline=True) as lookup:
            return rules_for(level, records, self.thresholds, model, lookup.namesakes)

    def _still_there(self, path: Path) -> bool:
        if not path.exists():
            self.caveats.append(f"The run used {path}, which is gone, so a score here may differ from the run's.")
        return path.exists()
