"""Says which findings call for a person, and which of those a model may learn to overrule."""

from collections.abc import Iterable
from functools import cache
from types import ModuleType

from clustering.findings import Finding
from clustering.weights import agents, differences, engine, instances, links, works

_WEIGHTS = {"agent": agents, "work": works, "instance": instances}
# No habit of a catalogue makes these harmless.
_NEVER_HARMLESS = (
    instances.WORKS_APART,  # Instances merge only if their Works do.
    agents.UNDIFFERENTIATED,  # The record stands for several people.
    differences.ATTRIBUTION,  # "Follower of" is someone else.
    agents.IDENTIFIER_DISPUTED,  # One of two cataloguers is wrong.
    works.AUTHORITY_UNDER_OTHER_TITLE,
)


@cache
def excusable_doubts(level: str) -> frozenset[str]:
    """Return the ids of the doubts that may be a mere habit of one catalogue. Those about rivals are not among them."""
    if level not in _WEIGHTS:
        return frozenset()
    return frozenset(_doubts_in([_WEIGHTS[level], differences])) - {finding.id for finding in _NEVER_HARMLESS}


@cache
def doubts_of(level: str) -> frozenset[str]:
    """Return the ids of all the findings that call for a person at a level."""
    return frozenset(_doubts_in([_WEIGHTS.get(level, engine), differences, engine, links]))


def sentence_of(level: str, id: str) -> str:
    """Return what a person reads for one of a level's excusable doubts."""
    return _doubts_in([_WEIGHTS[level], differences])[id].sentence


def _doubts_in(modules: Iterable[ModuleType]) -> dict[str, Finding]:
    declared = (value for module in modules for value in vars(module).values())
    return {finding.id: finding for finding in declared if isinstance(finding, Finding) and finding.doubt}
