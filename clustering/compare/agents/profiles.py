"""An agent's record as the comparisons need it: parsed once, and each part only when it is first asked for."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import TypeVar

from clustering.records import Agent, Heading, Kind
from clustering.text.corporate_names import CorporateName
from clustering.text.dates import Span, parse_edtf
from clustering.text.folding import fold
from clustering.text.names import corporate_name, looks_personal, parse_name, personal_name
from clustering.text.personal_names import PersonalName
from clustering.text.titles import title_key, title_words
from clustering.text.topics import topics_in

_Value = TypeVar("_Value")
_KEPT = 20_000
_profiles: dict[int, "Profile"] = {}


def profile(agent: Agent) -> "Profile":
    """Remembered by identity, since hashing a large cluster costs more than comparing it."""
    if (known := _profiles.get(id(agent))) is None:
        if len(_profiles) >= _KEPT:
            _profiles.clear()
        # The profile holds its agent, so no other can come to have this id.
        known = _profiles[id(agent)] = Profile(agent)
    return known


class Profile:
    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        self.unsure = agent.kind is Kind.AGENT
        self.personal = agent.kind is Kind.PERSON or (self.unsure and any(map(looks_personal, agent.headings)))

    @cached_property
    def persons(self) -> tuple[PersonalName, ...]:
        return _once(name for name in map(personal_name, self.agent.headings) if name.words)

    @cached_property
    def person_variants(self) -> tuple[PersonalName, ...]:
        return _once(name for name in map(personal_name, self.agent.variants) if name.words)

    @cached_property
    def bodies(self) -> tuple[CorporateName, ...]:
        return _once(name for name in map(corporate_name, self.agent.headings) if name.words)

    @cached_property
    def body_variants(self) -> tuple[CorporateName, ...]:
        return _once(name for name in map(corporate_name, self.agent.variants) if name.words)

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(name.key for name in (self.persons if self.personal else self.bodies))

    @cached_property
    def births(self) -> tuple[Span, ...]:
        stated = [name.dates.birth for name in self.persons] + [parse_edtf(text) for text in self.agent.births]
        return _once(stated) or _once(name.dates.birth for name in self.person_variants)

    @cached_property
    def deaths(self) -> tuple[Span, ...]:
        stated = [name.dates.death for name in self.persons] + [parse_edtf(text) for text in self.agent.deaths]
        return _once(stated) or _once(name.dates.death for name in self.person_variants)

    @cached_property
    def activity(self) -> tuple[Span, ...]:
        return _once(name.dates.active for name in self.persons)

    @cached_property
    def titles(self) -> frozenset[str]:
        return frozenset(filter(None, map(title_key, self.agent.titles + self.agent.subject_of)))

    @cached_property
    def whole_titles(self) -> str:
        return _searchable(self.agent.titles + self.agent.subject_of + self.agent.subjects)

    @cached_property
    def citations(self) -> str:
        return _searchable(self.agent.citations)

    @cached_property
    def statements(self) -> str:
        return "".join(f" {fold(statement)} |" for statement in self.agent.statements)

    @cached_property
    def co_contributors(self) -> frozenset[str]:
        return frozenset(filter(None, map(_name_key, self.agent.co_contributors)))

    @cached_property
    def subjects(self) -> frozenset[str]:
        """Each subject, and its main heading. A book about the agent says only that the name is the same."""
        subjects = (subject for subject in self.agent.subjects if self.own_words.isdisjoint(fold(subject).split()[:1]))
        return frozenset(fold(part) for subject in subjects for part in (subject, subject.partition("--")[0]))

    @cached_property
    def own_words(self) -> frozenset[str]:
        return frozenset(word for heading in self.agent.headings for word in fold(heading.label).split())

    @cached_property
    def topics(self) -> frozenset[str]:
        """The stems of the telling words in titles and subjects."""
        texts = self.agent.titles + self.agent.subject_of + self.agent.subjects
        return frozenset().union(*map(topics_in, texts)) - topics_in(" ".join(self.own_words))

    @cached_property
    def described_topics(self) -> frozenset[str]:
        """With those of an authority's citations."""
        return self.topics.union(*map(topics_in, self.agent.citations))

    @cached_property
    def series(self) -> frozenset[str]:
        return frozenset(map(fold, self.agent.series))

    @cached_property
    def publishers(self) -> frozenset[str]:
        return frozenset(fold(publisher) for publisher in self.agent.publishers if _names_somebody(publisher))


def _once(values: Iterable[_Value | None]) -> tuple[_Value, ...]:
    return tuple({value: None for value in values if value is not None})


def _searchable(texts: Iterable[str]) -> str:
    return "".join(f" {title_words(text)} |" for text in texts)


@lru_cache(maxsize=1 << 16)
def _name_key(label: str) -> str:
    return parse_name(Heading(label), Kind.AGENT).key


def _names_somebody(publisher: str) -> bool:
    return not re.search(r"^s n$|^sn$|not identified|unknown|^the \w+$|\bauthor\b|nicht ermittelbar", fold(publisher))
