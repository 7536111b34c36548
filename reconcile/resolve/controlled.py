"""Marks the headings of a catalogue that is under authority control, and notices a catalogue that seems to be."""

from collections.abc import Set

from clustering.frozen import changed
from clustering.records import Agent, Record, distinct
from clustering.text.folding import fold
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution

_FEWEST_QUESTIONS = 10


def with_control(mention: Mention, members: Set[str]) -> Record:
    """Return a mention's record, with its headings marked if one of these member libraries wrote them.

    Two libraries may follow different authority files, so a heading is controlled only within its own.
    """
    agent = mention.record
    if not (members and isinstance(agent, Agent)):
        return agent
    libraries = {key.member for key in mention.keys if key.member in members}
    marks = (f"{library} {fold(heading.label)}" for library in libraries for heading in agent.headings)
    return changed(agent, controlled=distinct(marks))


def questions_that_control_would_settle(resolution: Resolution) -> int:
    """Return how many questions only compare two copies of one heading, or 0 unless most of those on agents do."""
    identical = []
    for question in resolution.questions:
        other = question.candidates[0].entity if question.candidates else None
        if other is not None and isinstance(agent := resolution.entities[question.entity].record, Agent):
            partner = resolution.entities[other].record
            identical.append(isinstance(partner, Agent) and not agent.controlled and _labels(agent) == _labels(partner))
    count = sum(identical)
    return count if count >= _FEWEST_QUESTIONS and 2 * count > len(identical) else 0


def _labels(agent: Agent) -> set[str]:
    return {fold(heading.label) for heading in agent.headings}
