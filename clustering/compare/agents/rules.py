"""The rules for agents: one comparison that serves clustering, linking and explaining."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from clustering.compare.agents import keys
from clustering.compare.agents.bodies import compare_bodies
from clustering.compare.agents.body_context import explain_by_books
from clustering.compare.agents.candidates import among_candidates
from clustering.compare.agents.context import compare_context
from clustering.compare.agents.features import AgentFeatures, agent_features
from clustering.compare.agents.identities import compare_identifiers, compare_identities, compare_uses
from clustering.compare.agents.lifetimes import compare_dates, compare_periods
from clustering.compare.agents.namesakes import discount_namesakes
from clustering.compare.agents.parsed_agent import ParsedAgent, parse_agent
from clustering.compare.agents.persons import compare_additions, compare_names, question_pairing
from clustering.compare.agents.questions import questions
from clustering.compare.rarity import Rarity
from clustering.findings import Comparison, Finding, Thresholds
from clustering.records import Agent, Kind
from clustering.text.scripts import script
from clustering.text.spelling import sound
from clustering.weights import agents as weights

_ERA = 20
"""Undated mentions collapse only within so many years; their eras then meet as clusters."""
_CHANGED_NAME = {weights.DIFFERENT_QUALIFIER, weights.DIFFERENT_CHARACTERS, weights.WIFE, weights.DIFFERENT_PARENT}
_OTHER_WORDING = {weights.OTHER_WORD_ORDER, weights.PARENT_UNPROVEN, weights.FORMER_SURNAME, weights.OTHER_CHARACTERS}
"""Doubts about whether two names are one, which a shared identifier answers."""
_NAME_AGREES = {weights.SAME_NAME, weights.COMPATIBLE_NAME, weights.SAME_BODY_NAME}


@dataclass(frozen=True, slots=True, eq=False)
class AgentRules:
    """The rules for agents. `rarity` says how common each name is."""

    thresholds: Thresholds = field(default_factory=Thresholds)
    rarity: Rarity = field(default_factory=Rarity)

    def compare(self, a: Agent, b: Agent) -> Comparison:
        ours, theirs = agent_features(a), agent_features(b)
        identifiers, findings = self._without_context(ours, theirs)
        if findings and findings[0] in _NAME_AGREES and not any(finding.veto for finding in findings):
            findings += compare_context(ours, theirs, self.rarity, findings, self.thresholds.accept)
            findings += discount_namesakes(ours, theirs, self.rarity, findings)
            if a.records and b.records:
                findings += question_pairing(ours.parsed, theirs.parsed, findings)
            findings = explain_by_books(ours, theirs, findings)
            # Authority control gives each entity a heading of its own, so one heading is one entity.
            if not set(a.controlled).isdisjoint(b.controlled):
                findings = [*(finding._replace(doubt=False) for finding in findings), weights.CONTROLLED]
            findings += questions(findings, self.thresholds)
        return Comparison.of([*findings, *identifiers, *compare_uses(a, b)])

    def conflict(self, a: Agent, b: Agent) -> bool:
        identifiers, findings = self._without_context(agent_features(a), agent_features(b))
        return any(finding.veto for finding in (*findings, *identifiers, *compare_uses(a, b)))

    def _without_context(self, a: AgentFeatures, b: AgentFeatures) -> tuple[list[Finding], list[Finding]]:
        """Return the findings from identifiers, and those from headings and dates.

        Where the identifiers settle the matter, the first list has all the findings.
        """
        identifiers = compare_identifiers(a.parsed, b.parsed)
        if identifiers and identifiers[0].veto:
            return identifiers, []
        headings, periods_matter = _compare_headings(a.parsed, b.parsed, self.rarity)
        findings = [*headings, *compare_periods(a, b)] if periods_matter else list(headings)
        if identifiers and identifiers[0].weight > 0:
            return _under_one_identifier(a, b, findings, identifiers[0], self.thresholds), []
        return identifiers, findings

    def among(self, comparisons: Sequence[Comparison], incomplete: bool, file_size: int | None) -> Sequence[Comparison]:
        return among_candidates(comparisons, incomplete, file_size, self.thresholds)

    def blocks(self, record: Agent) -> Iterable[str]:
        return keys.blocks(parse_agent(record))

    def narrower_blocks(self, record: Agent) -> Iterable[str]:
        return keys.narrower_blocks(agent_features(record))

    def sort_key(self, record: Agent) -> str:
        return keys.sort_key(agent_features(record))

    def collapse_key(self, record: Agent) -> Hashable | None:
        key, timeless = _heading_alone(parse_agent(record), self)
        return key if key is None or timeless else (key, frozenset(year // _ERA for year in record.years))


@lru_cache(maxsize=1 << 14)
def _compare_headings(a: ParsedAgent, b: ParsedAgent, rarity: Rarity) -> tuple[tuple[Finding, ...], bool]:
    """Return the findings, and whether the years of publication have anything to add.

    They are never empty, and open with the finding about the name unless there is a veto.
    """
    if a.placeholder or b.placeholder:
        return (weights.PLACEHOLDER,), False
    if _of_different_kinds(a, b):
        return (weights.DIFFERENT_KIND,), False
    if not _both_persons(a, b):
        return (*(compare_bodies(a, b) or [weights.DIFFERENT_NAME]), *compare_identities(a, b)), False
    dates = compare_dates(a, b)
    if dates and dates[0].veto:
        return tuple(dates), False
    findings = compare_names(a, b, rarity) or [weights.DIFFERENT_NAME]
    dates_agree = bool(dates) and dates[0].weight >= weights.SAME_BIRTH.weight
    if name_agrees := findings[0] in _NAME_AGREES:
        findings += (*dates, *compare_additions(a, b, dates_agree))
    elif dates_agree:
        # A pseudonym has its bearer's dates, so they count only beside a name.
        findings.append(dates[0]._replace(weight=0))
    return (*findings, *compare_identities(a, b)), name_agrees and not dates_agree


@lru_cache(maxsize=1 << 13)
def _heading_alone(agent: ParsedAgent, rules: AgentRules) -> tuple[Hashable | None, bool]:
    """Return the key of an agent whose heading is enough, and whether it is so whenever the works appeared.

    A heading is enough if two bare copies of it would merge even with their works counting against them.
    """
    if not agent.keys:
        return None, False
    findings = (*compare_identifiers(agent, agent), *_compare_headings(agent, agent, rules.rarity)[0])
    if agent.agent.controlled and not any(finding.veto for finding in findings):
        return keys.vetoing_values(agent), True
    if not rules.thresholds.accepts(Comparison.of((*findings, weights.NOTHING_SHARED))):
        return None, False
    timeless = not agent.personal or agent.agent.identifiers or agent.births or agent.deaths or agent.activity
    return keys.vetoing_values(agent), bool(timeless)


def _of_different_kinds(a: ParsedAgent, b: ParsedAgent) -> bool:
    """Return whether one is a person, a family or a body, and the other is not.

    Catalogues disagree on what is a body, a meeting or a jurisdiction, so those count as one kind.
    """
    if a.kind_unknown or b.kind_unknown:
        return False
    return a.personal != b.personal or (a.agent.kind is Kind.FAMILY) != (b.agent.kind is Kind.FAMILY)


def _both_persons(a: ParsedAgent, b: ParsedAgent) -> bool:
    """Return whether to compare the two as persons.

    An agent of unknown kind is taken for what the other is.
    """
    if a.kind_unknown == b.kind_unknown:
        return a.personal and b.personal
    return b.personal if a.kind_unknown else a.personal


def _under_one_identifier(
    a: AgentFeatures, b: AgentFeatures, findings: list[Finding], shared: Finding, thresholds: Thresholds
) -> list[Finding]:
    """Return the findings about two agents that share an identifier.

    A shared identifier outweighs another name, but a person must look where it may be a mistake.
    """
    kept = [
        finding._replace(veto=False, doubt=finding.doubt and finding not in _OTHER_WORDING)
        for finding in findings
        if finding.weight >= 0 or findings[0] in _NAME_AGREES
    ]
    if not _is_disputed(a, b, findings, shared):
        return [shared, *kept]
    # A number that may have been copied by mistake earns a question, but outweighs no partner whose name agrees.
    weight = shared.weight if findings[0] in _NAME_AGREES else thresholds.review
    return [shared.weighing(weight), *kept, weights.IDENTIFIER_DISPUTED]


def _is_disputed(a: AgentFeatures, b: AgentFeatures, findings: list[Finding], shared: Finding) -> bool:
    """Return whether the headings suggest that one of two agents has the identifier by mistake."""
    vetoes = [finding for finding in findings if finding.veto]
    # A person may marry or change occupation. Other forenames or dates more often mean a copied `$0`.
    disputed = any(finding not in _CHANGED_NAME and finding.id != weights.BEFORE_BIRTH.id for finding in vetoes)
    ours, theirs = a.parsed, b.parsed
    # Such identifiers are often added by matching headings, and then land on namesakes.
    disputed |= shared.id == weights.SAME_AGGREGATED_IDENTIFIER.id and bool(vetoes)
    # Copy cataloguing clones one `$0` onto a co-author, or onto a stranger.
    if findings[0] not in _NAME_AGREES and ours.keys and theirs.keys:
        disputed |= not set(a.agent.records).isdisjoint(b.agent.records)
        disputed |= _both_persons(ours, theirs) and findings[0] == weights.DIFFERENT_NAME and _unrelated(ours, theirs)
    return disputed


def _unrelated(a: ParsedAgent, b: ParsedAgent) -> bool:
    """Whether two names in one script share not even an initial, as a pseudonym and its bearer's do."""
    ours, theirs = (
        {sound(word)[0] for name in side.persons for word in (name.words[0], name.words[-1])} for side in (a, b)
    )
    return ours.isdisjoint(theirs) and not set(map(script, ours)).isdisjoint(map(script, theirs))
