"""Parses an agent's headings, dates and identifiers, once for all the records that have the same ones."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from clustering.frozen import changed
from clustering.records import Agent, Kind
from clustering.text.corporate_names import CorporateName
from clustering.text.dates import Span, parse_edtf
from clustering.text.letter_forms import fold_letters
from clustering.text.names import corporate_name, is_placeholder, looks_personal, personal_name
from clustering.text.personal_names import PersonalName

_Value = TypeVar("_Value")


def parse_agent(agent: Agent) -> "ParsedAgent":
    """Return the parsed headings of an agent."""
    stated = agent.identifiers, agent.births, agent.deaths, agent.related, agent.undifferentiated
    return _parse_once(bool(agent.titles), agent.controlled, agent.kind, agent.headings, agent.variants, *stated)


@lru_cache(maxsize=1 << 14)
def _parse_once(contributes: bool, controlled: tuple[str, ...], *fields: Any) -> "ParsedAgent":
    return ParsedAgent(changed(Agent(*fields), controlled=controlled), contributes)


class ParsedAgent:
    """An agent's parsed names and dates. It is hashed by identity, so a comparison of two is cheap to cache."""

    def __init__(self, agent: Agent, contributes: bool) -> None:
        self.agent = agent
        """Without the evidence of its works."""
        self.contributes = contributes
        self.placeholder = bool(agent.headings) and all(is_placeholder(heading.label) for heading in agent.headings)
        self.kind_unknown = agent.kind is Kind.AGENT
        self.personal = agent.kind is Kind.PERSON or (self.kind_unknown and any(map(looks_personal, agent.headings)))

    @cached_property
    def persons(self) -> tuple[PersonalName, ...]:
        return _unique(name for name in map(personal_name, self.agent.headings) if name.words)

    @cached_property
    def person_variants(self) -> tuple[PersonalName, ...]:
        return _unique(name for name in map(personal_name, self.agent.variants) if name.words)

    @cached_property
    def bodies(self) -> tuple[CorporateName, ...]:
        return _unique(name for name in map(corporate_name, self.agent.headings) if name.words)

    @cached_property
    def body_variants(self) -> tuple[CorporateName, ...]:
        return _unique(name for name in map(corporate_name, self.agent.variants) if name.words)

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(name.key for name in (self.persons if self.personal else self.bodies))

    @cached_property
    def births(self) -> tuple[Span, ...]:
        stated = [name.dates.birth for name in self.persons] + [parse_edtf(text) for text in self.agent.births]
        return _unique(stated) or _unique(name.dates.birth for name in self.person_variants)

    @cached_property
    def deaths(self) -> tuple[Span, ...]:
        stated = [name.dates.death for name in self.persons] + [parse_edtf(text) for text in self.agent.deaths]
        return _unique(stated) or _unique(name.dates.death for name in self.person_variants)

    @cached_property
    def activity(self) -> tuple[Span, ...]:
        return _unique(name.dates.active for name in self.persons)

    @cached_property
    def own_words(self) -> frozenset[str]:
        return frozenset(word for heading in self.agent.headings for word in fold_letters(heading.label).split())


def _unique(values: Iterable[_Value | None]) -> tuple[_Value, ...]:
    return tuple({value: None for value in values if value is not None})
