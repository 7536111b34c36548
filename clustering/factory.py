"""Makes the matching rules for any level. A run, `explain`, `lookup` and the web endpoint all get theirs here."""

from collections.abc import Iterable, Sequence
from typing import Any

from clustering.compare.agents import AgentRules
from clustering.compare.concepts import ConceptRules
from clustering.compare.instances import InstanceRules
from clustering.compare.name_counts import NameCounts
from clustering.compare.rarity import Rarity
from clustering.compare.works import TitleCounts, TitleStatistics, WorkRules
from clustering.differences.agents import AGENT_ELEMENTS
from clustering.differences.check import DifferenceCheck, ElementRule
from clustering.differences.instances import INSTANCE_ELEMENTS
from clustering.differences.works import WORK_ELEMENTS
from clustering.findings import Thresholds
from clustering.learning.model import Model, ModelCheck
from clustering.levels import Check, CheckedRules, CountNamesakes, Level, Rules
from clustering.opuses import opus_keys
from clustering.opuses.joint import JointRules
from clustering.records import Agent, Concept, Instance, R, Work


class AgentLevel(Level[Agent]):
    """Persons, families, bodies, meetings and jurisdictions."""

    record_type = Agent

    def count(self, records: Sequence[Agent], start: int = 0, total: int = 0) -> NameCounts:
        return NameCounts.of(records, start, total)

    def batch_keys(self, record: Agent) -> Iterable[str]:
        return _PLAIN_AGENT_RULES.blocks(record)

    def scoring_rules(
        self, thresholds: Thresholds, counts: Iterable[NameCounts], namesakes: CountNamesakes | None
    ) -> Rules[Agent]:
        return AgentRules(thresholds, Rarity.of(counts, namesakes))


class WorkLevel(Level[Work]):
    """Works, the stubs that records point to, and Hubs."""

    record_type = Work

    def count(self, records: Sequence[Work], start: int = 0, total: int = 0) -> TitleCounts:
        return TitleCounts.of(records)

    def batch_keys(self, record: Work) -> Iterable[str]:
        return _PLAIN_WORK_RULES.batch_keys(record)

    def scoring_rules(
        self, thresholds: Thresholds, counts: Iterable[TitleCounts], namesakes: CountNamesakes | None
    ) -> Rules[Work]:
        return WorkRules(thresholds, TitleStatistics.of(counts))


class OpusLevel(Level[Work]):
    """The creations that gather Works. Its rules compare only those that no one person's name identifies."""

    record_type = Work
    uses_model = False

    def batch_keys(self, record: Work) -> Iterable[str]:
        return opus_keys(record)

    def scoring_rules(self, thresholds: Thresholds, counts: object, namesakes: CountNamesakes | None) -> Rules[Work]:
        return JointRules(thresholds)


class InstanceLevel(Level[Instance]):
    """Publications."""

    record_type = Instance

    def scoring_rules(
        self, thresholds: Thresholds, counts: object, namesakes: CountNamesakes | None
    ) -> Rules[Instance]:
        return InstanceRules(thresholds)


class ConceptLevel(Level[Concept]):
    """Subject, genre and place headings."""

    record_type = Concept
    uses_model = False

    def scoring_rules(self, thresholds: Thresholds, counts: object, namesakes: CountNamesakes | None) -> Rules[Concept]:
        return ConceptRules(thresholds)


_PLAIN_AGENT_RULES, _PLAIN_WORK_RULES = AgentRules(), WorkRules()
AGENTS, WORKS, OPUSES, INSTANCES, CONCEPTS = AgentLevel(), WorkLevel(), OpusLevel(), InstanceLevel(), ConceptLevel()
_ELEMENTS: dict[Level[Any], tuple[ElementRule, ...]] = {
    AGENTS: AGENT_ELEMENTS,
    WORKS: WORK_ELEMENTS,
    INSTANCES: INSTANCE_ELEMENTS,
}
"""Opuses are checked as they are gathered. Concepts match only on their whole heading."""
LEVEL_OF_RECORD: dict[type, Level[Any]] = {Agent: AGENTS, Work: WORKS, Instance: INSTANCES, Concept: CONCEPTS}


def make_rules(
    level: Level[R],
    thresholds: Thresholds,
    counts: Iterable[Any] = (),
    namesakes: CountNamesakes | None = None,
    model: Model | None = None,
) -> CheckedRules[R]:
    """Return a level's rules, followed by its checks.

    `counts` has the result of `level.count`, whole or in parts, and says what is common in the input. `namesakes` says
    what is common in the authority files.
    """
    rules = level.scoring_rules(thresholds, counts, namesakes)
    checks: list[Check] = [DifferenceCheck(_ELEMENTS[level], thresholds)] if level in _ELEMENTS else []
    if model and level.uses_model:
        checks.append(ModelCheck(model, thresholds, tuple(checks)))
    return CheckedRules(rules, tuple(checks))


def rules_for_records(
    records: Sequence[R], thresholds: Thresholds, namesakes: CountNamesakes | None = None
) -> CheckedRules[R]:
    """Return the rules for some records of one level, at least one, as if these were the whole input."""
    level = LEVEL_OF_RECORD[type(records[0])]
    return make_rules(level, thresholds, [level.count(records)], namesakes)
