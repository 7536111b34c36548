"""Parses the evidence from an agent's works (titles, subjects, co-contributors) into the values that are compared."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache

from clustering.caching import cached_by_identity
from clustering.compare.agents.parsed_agent import parse_agent
from clustering.records import Agent, Heading, Kind
from clustering.text.folding import fold
from clustering.text.letter_forms import fold_letters
from clustering.text.names import parse_name
from clustering.text.titles import title_key, title_words
from clustering.text.topics import topics_in

_FIRST_PRINTING = 1450


class AgentFeatures:
    """An agent's evidence. Each part is parsed when a comparison first asks for it."""

    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        self.parsed = parse_agent(agent)
        self.years = [year for year in agent.years if year >= _FIRST_PRINTING]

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
        return "".join(f" {fold_letters(statement)} |" for statement in self.agent.statements)

    @cached_property
    def co_contributors(self) -> frozenset[str]:
        return frozenset(filter(None, map(_name_key, self.agent.co_contributors)))

    @cached_property
    def subjects(self) -> frozenset[str]:
        """Each subject, and its main heading. A book about the agent says only that the name is the same."""
        subjects = (
            subject for subject in self.agent.subjects if self.parsed.own_words.isdisjoint(fold(subject).split()[:1])
        )
        return frozenset(fold(part) for subject in subjects for part in (subject, subject.partition("--")[0]))

    @cached_property
    def topics(self) -> frozenset[str]:
        """The stems of the telling words in titles and subjects."""
        texts = self.agent.titles + self.agent.subject_of + self.agent.subjects
        return frozenset().union(*map(topics_in, texts)) - topics_in(" ".join(self.parsed.own_words))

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


agent_features = cached_by_identity(AgentFeatures, 50_000)


def _searchable(texts: Iterable[str]) -> str:
    return "".join(f" {title_words(text)} |" for text in texts)


@lru_cache(maxsize=1 << 13)
def _name_key(label: str) -> str:
    return parse_name(Heading(label), Kind.AGENT).key


def _names_somebody(publisher: str) -> bool:
    return not re.search(r"^s n$|^sn$|not identified|unknown|^the \w+$|\bauthor\b|nicht ermittelbar", fold(publisher))
