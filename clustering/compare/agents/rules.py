"""The rules for agents: one comparison that serves clustering, linking and explaining."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

from clustering.compare.agents import keys
from clustering.compare.agents.bodies import compare_bodies
from clustering.compare.agents.candidates import among_candidates
from clustering.compare.agents.context import compare_context
from clustering.compare.agents.descriptions import ParsedAgent, describe
from clustering.compare.agents.features import AgentFeatures, profile
from clustering.compare.agents.identities import compare_identifiers, compare_identities
from clustering.compare.agents.lifetimes import compare_dates, compare_periods
from clustering.compare.agents.persons import compare_additions, compare_names
from clustering.compare.agents.questions import questions
from clustering.compare.name_counts import NameCounts
from clustering.compare.rarity import Rarity
from clustering.findings import Comparison, Finding, Thresholds
from clustering.records import Agent, Kind, Record
from clustering.text.spelling import script, sound
from clustering.weights import agents as weights

_ERA = 20
"""Undated mentions collapse only within so many years; their eras then meet as clusters."""
_NAME_AGREES = {weights.SAME_NAME, weights.COMPATIBLE_NAME, weights.SAME_BODY_NAME}


@dataclass(frozen=True, slots=True, eq=False)
class AgentRules:
    thresholds: Thresholds = field(default_factory=Thresholds)
    rarity: Rarity = field(default_factory=Rarity)

    @classmethod
    def for_records(
        cls, agents: Sequence[Agent], thresholds: Thresholds, namesakes: Callable[[Agent], int] | None = None
    ) -> Self:
        """Rules that know how common each name is among these agents and, through `namesakes`, in an index."""
        return cls(thresholds, Rarity.of(NameCounts.of(agents), namesakes))

    def compare(self, a: Agent, b: Agent) -> Comparison:
        ours, theirs = profile(a), profile(b)
        identifiers, found = self._without_context(ours, theirs)
        if found and found[0] in _NAME_AGREES and not any(finding.veto for finding in found):
            found += compare_context(ours, theirs, self.rarity, found, self.thresholds.accept)
            found += questions(found, self.thresholds)
        return Comparison.of(found + identifiers)

    def conflict(self, a: Agent, b: Agent) -> bool:
        identifiers, found = self._without_context(profile(a), profile(b))
        return any(finding.veto for finding in found + identifiers)

    def _without_context(self, a: AgentFeatures, b: AgentFeatures) -> tuple[list[Finding], list[Finding]]:
        """What identifiers show, and what headings do. Where identifiers settle the matter, the first has it all."""
        identifiers = compare_identifiers(a.described, b.described)
        if identifiers and identifiers[0].veto:
            return identifiers, []
        headings, periods_matter = _compare_headings(a.described, b.described, self.rarity)
        found = [*headings, *compare_periods(a, b)] if periods_matter else list(headings)
        if identifiers and identifiers[0].weight > 0:
            return identifiers + _under_one_identifier(a, b, found, identifiers[0]), []
        return identifiers, found

    def among(self, record: Record, comparisons: Sequence[Comparison], incomplete: bool) -> Sequence[Comparison]:
        return among_candidates(comparisons, incomplete, self.thresholds)

    def blocks(self, record: Agent) -> Iterable[str]:
        return keys.blocks(describe(record))

    def narrower_blocks(self, record: Agent) -> Iterable[str]:
        return keys.narrower_blocks(profile(record))

    def sort_key(self, record: Agent) -> str:
        return keys.sort_key(profile(record))

    def collapse_key(self, record: Agent) -> Hashable | None:
        key, timeless = _heading_alone(describe(record), self)
        return key if key is None or timeless else (key, frozenset(year // _ERA for year in record.years))


@lru_cache(maxsize=1 << 14)
def _compare_headings(a: ParsedAgent, b: ParsedAgent, rarity: Rarity) -> tuple[tuple[Finding, ...], bool]:
    """The findings, and whether the years of publication have anything to add.

    They are never empty, and open with the finding about the name unless there is a veto.
    """
    if _of_different_kinds(a, b):
        return (weights.DIFFERENT_KIND,), False
    if not _both_persons(a, b):
        return (*(compare_bodies(a, b) or [weights.DIFFERENT_NAME]), *compare_identities(a, b)), False
    dates = compare_dates(a, b)
    if dates and dates[0].veto:
        return tuple(dates), False
    found = compare_names(a, b, rarity) or [weights.DIFFERENT_NAME]
    dates_agree = bool(dates) and dates[0].weight >= weights.SAME_BIRTH.weight
    if name_agrees := found[0] in _NAME_AGREES:
        found += (*dates, *compare_additions(a, b, dates_agree))
    elif dates_agree:
        # A pseudonym has its bearer's dates, so they count only beside a name.
        found.append(dates[0]._replace(weight=0))
    return (*found, *compare_identities(a, b)), name_agrees and not dates_agree


@lru_cache(maxsize=1 << 13)
def _heading_alone(agent: ParsedAgent, rules: AgentRules) -> tuple[Hashable | None, bool]:
    """The key of an agent whose heading is enough, and whether it is so whenever the works appeared.

    A heading is enough if two bare copies of it would merge even with their works counting against them.
    """
    if not agent.keys:
        return None, False
    found = (*compare_identifiers(agent, agent), *_compare_headings(agent, agent, rules.rarity)[0])
    if not rules.thresholds.accepts(Comparison.of((*found, weights.NOTHING_SHARED))):
        return None, False
    timeless = not agent.personal or agent.agent.identifiers or agent.births or agent.deaths or agent.activity
    return keys.vetoable(agent), bool(timeless)


def _of_different_kinds(a: ParsedAgent, b: ParsedAgent) -> bool:
    """Catalogues disagree on what is a body, a meeting or a jurisdiction, so those count as one kind."""
    if a.unsure or b.unsure:
        return False
    return a.personal != b.personal or (a.agent.kind is Kind.FAMILY) != (b.agent.kind is Kind.FAMILY)


def _both_persons(a: ParsedAgent, b: ParsedAgent) -> bool:
    """An agent of unknown kind is taken for what the other is."""
    if a.unsure == b.unsure:
        return a.personal and b.personal
    return b.personal if a.unsure else a.personal


def _under_one_identifier(a: AgentFeatures, b: AgentFeatures, found: list[Finding], shared: Finding) -> list[Finding]:
    """A shared identifier outweighs another name, but a person must look where it may be a slip."""
    changed_name = {
        weights.DIFFERENT_FORENAMES,
        weights.DIFFERENT_QUALIFIER,
        weights.DIFFERENT_CHARACTERS,
        weights.WIFE,
    }
    vetoes = [finding for finding in found if finding.veto]
    disputed = any(finding not in changed_name and finding.id != weights.BEFORE_BIRTH.id for finding in vetoes)
    ours, theirs = a.described, b.described
    # Such identifiers are often added by matching headings, and then land on namesakes.
    disputed |= shared.id == weights.SAME_AGGREGATED_IDENTIFIER.id and bool(vetoes)
    if found[0] not in _NAME_AGREES and ours.keys and theirs.keys:
        disputed |= not set(a.agent.records).isdisjoint(b.agent.records)
        disputed |= _both_persons(ours, theirs) and found[0] == weights.DIFFERENT_NAME and _unrelated(ours, theirs)
    kept = [finding._replace(veto=False) for finding in found if finding.weight >= 0 or found[0] in _NAME_AGREES]
    return [*kept, weights.IDENTIFIER_DISPUTED] if disputed else kept


def _unrelated(a: ParsedAgent, b: ParsedAgent) -> bool:
    """Whether two names in one script share not even an initial, as a pseudonym and its bearer's do."""
    ours, theirs = (
        {sound(word)[0] for name in side.persons for word in (name.words[0], name.words[-1])} for side in (a, b)
    )
    return ours.isdisjoint(theirs) and not set(map(script, ours)).isdisjoint(map(script, theirs))
