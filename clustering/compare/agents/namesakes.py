"""Decides when a namesake in the input is no reason to doubt that two mentions are one person."""

from collections.abc import Sequence

from clustering.compare.agents.features import AgentFeatures
from clustering.compare.name_counts import Life
from clustering.compare.rarity import Rarity
from clustering.findings import Finding
from clustering.weights import agents as weights

_FAR_MORE = 10
_YOUNGEST_AUTHOR = 15
_LONGEST_LIFE = 110
_STILL_IN_PRINT = 35


def discount_namesakes(
    a: AgentFeatures, b: AgentFeatures, rarity: Rarity, findings: Sequence[Finding]
) -> list[Finding]:
    """Return a finding that gives back some of what known namesakes took off, if the two can be only one of them."""
    known = next((finding for finding in findings if finding.id == weights.NAMESAKES_IN_INPUT.id), None)
    lives = rarity.lives.get(min(a.parsed.keys & b.parsed.keys, default=""))
    if not (known and lives and a.agent.records and b.agent.records):
        return []
    main, *others = lives
    # One stray namesake does not break up a person whom many records attest. The stray mention is the question.
    if main.records >= _FAR_MORE * sum(life.records for life in others) and _may_be(a, main) and _may_be(b, main):
        return [weights.STRAY_NAMESAKE.weighing(-known.weight)]
    # Books are mostly those of the namesake who was alive to write them. A reprint is possible, so some doubt stays.
    active = [
        life for life in lives if a.years and b.years and all(_could_publish(life, year) for year in a.years + b.years)
    ]
    if len(active) == 1 and _may_be(a, active[0]) and _may_be(b, active[0]):
        return [weights.NAMESAKE_OF_ANOTHER_AGE.weighing(min(weights.NAMESAKE_OF_ANOTHER_AGE.weight, -known.weight))]
    return []


def _may_be(agent: AgentFeatures, life: Life) -> bool:
    dated = (agent.parsed.births, life.birth), (agent.parsed.deaths, life.death)
    if agent.parsed.births or agent.parsed.deaths:
        return any(span[:2] == years for spans, years in dated for span in spans)
    return not life.birth or all(year >= life.birth[0] + _YOUNGEST_AUTHOR for year in agent.years)


def _could_publish(life: Life, year: int) -> bool:
    born = life.birth[0] if life.birth else (life.death or (0, 0))[0] - _LONGEST_LIFE
    last = life.death[1] + _STILL_IN_PRINT if life.death else born + _LONGEST_LIFE
    return born + _YOUNGEST_AUTHOR <= year <= last
