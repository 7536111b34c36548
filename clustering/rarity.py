"""Estimates how many people bear a name, and how much a shared subject or publisher says.

A name's rarity is in bits: each halves the number of its bearers. Lists of the world's common names give a first
estimate, which serves a file of any size; the distinct names of the input can only lower it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import log2
from typing import Self

from clustering.records import Agent, Heading, Kind
from clustering.text.folding import fold
from clustering.text.names import parse_name
from clustering.text.personal_names import PersonalName
from clustering.text.spelling import script, without_umlauts
from clustering.text.topics import topics_in
from clustering.text.word_lists import word_list

_SURNAME_BITS = {"surnames": 12.0, "surnames_commonest": 9.0, "surnames_dominant": 6.0}
_FORENAME_BITS = {"forenames": 8.0, "forenames_commonest": 6.0}
_UNLISTED_SURNAME = 17.0
_UNLISTED_FORENAME = 12.0
_INITIAL = 3.5
_LATER_WORD = 0.7
"""Forenames, and surnames, come in customary pairs, so a second says less than a first."""
_LONE_WORD = 25.0
_BITS_TO_A_CHARACTER = 7.0
_SMOOTHING = 20_000
"""A small input is often about one family or place, so its counts are read as if among this many more names."""
_SAMPLE = 10_000
_FEWEST_BEARERS = 4
_WIDESPREAD = 12
"""A subject, series or publisher that goes with this many distinct names says little about any one of them."""


@dataclass(frozen=True, slots=True)
class Rarity:
    """Holds only what departs from the first estimate, so it stays small enough to send to other processes."""

    surnames: Mapping[str, float] = field(default_factory=dict)
    forenames: Mapping[str, float] = field(default_factory=dict)
    shared_names: frozenset[str] = frozenset()
    """The keys of the names that several people in the input are seen to bear."""
    indexed_names: frozenset[str] = frozenset()
    """Those that several bear in the authority files."""
    widespread: frozenset[str] = frozenset()
    """Folded subjects, series and publishers."""
    usual_topics: frozenset[str] = frozenset()

    @classmethod
    def of(cls, agents: Sequence[Agent], namesakes: Callable[[Agent], int] | None = None) -> Self:
        """`namesakes` counts the authority records that have an agent's name. It is asked once for each name."""
        bearers: defaultdict[str, set[PersonalName]] = defaultdict(set)
        company: defaultdict[str, set[Heading]] = defaultdict(set)
        indexed = set()
        for agent in agents:
            for heading in agent.headings:
                if isinstance(name := parse_name(heading, agent.kind), PersonalName):
                    if namesakes and name.key not in bearers and namesakes(_named(heading)) > 1:
                        indexed.add(name.key)
                    bearers[name.key].add(name)
            for value in agent.subjects + agent.series + agent.publishers:
                if len(headings := company[value]) < _WIDESPREAD:
                    headings.update(agent.headings[:1])
        inverted = {name.key: name for names in bearers.values() for name in sorted(names, key=_entry) if name.surname}
        return cls(
            _counted((name.surname[0] for name in inverted.values()), len(inverted)),
            _counted((word for name in inverted.values() for word in name.forenames[:1]), len(inverted)),
            frozenset(key for key, names in bearers.items() if len(names) > 1 and _are_several(names)),
            frozenset(indexed),
            frozenset(fold(value) for value, headings in company.items() if len(headings) >= _WIDESPREAD),
            _usual_topics(agents),
        )

    def bits(self, surname: Sequence[str], forenames: Sequence[str]) -> float:
        """The rarity of a name.

        >>> Rarity().bits(["smith"], ["john"]), Rarity().bits(["szymborska"], ["wislawa"])
        (12.0, 29.0)
        """
        words = [*surname, *forenames]
        if words and script(words[0][0]) in ("CJK", "HANGUL"):
            return min(_LONE_WORD, _BITS_TO_A_CHARACTER * sum(map(len, words)))
        if len(words) == 1 and not surname:
            word = without_umlauts(words[0])
            return _listed_forenames().get(word) or _listed_surnames().get(word) or min(_LONE_WORD, 5.0 * len(word))
        return _together(map(self._surname, surname)) + _together(map(self._forename, forenames))

    def _surname(self, word: str) -> float:
        word = without_umlauts(word)
        return min(_listed_surnames().get(word, _UNLISTED_SURNAME), self.surnames.get(word, _UNLISTED_SURNAME))

    def _forename(self, word: str) -> float:
        if len(word) == 1:
            return _INITIAL
        word = without_umlauts(word)
        return min(_listed_forenames().get(word, _UNLISTED_FORENAME), self.forenames.get(word, _UNLISTED_FORENAME))


def _usual_topics(agents: Sequence[Agent]) -> frozenset[str]:
    """The words that go with one name in a hundred, in an even sample of the input."""
    topics: defaultdict[tuple[Heading, ...], set[str]] = defaultdict(set)
    for agent in agents[:: len(agents) // _SAMPLE + 1]:
        topics[agent.headings].update(*map(topics_in, agent.titles + agent.subject_of + agent.subjects))
    counts = Counter(topic for found in topics.values() for topic in found)
    return frozenset(topic for topic, count in counts.items() if count >= max(_WIDESPREAD, len(topics) / 100))


def _named(heading: Heading) -> Agent:
    return Agent(Kind.PERSON, (heading,))


def _entry(name: PersonalName) -> tuple[str, ...]:
    return name.surname


def _together(bits: Iterable[float]) -> float:
    return sum(value if place == 0 or value == _INITIAL else value * _LATER_WORD for place, value in enumerate(bits))


def _are_several(names: set[PersonalName]) -> bool:
    """Whether the dates or additions of one name show that more than one person bears it."""
    for spans in ([name.dates.birth for name in names], [name.dates.death for name in names]):
        known = [span for span in spans if span]
        if known and max(span.first for span in known) - min(span.last for span in known) > 1:
            return True
    undated = {name.qualifier for name in names if name.qualifier and not name.dates}
    marks = {(name.numeration, name.generation) for name in names if name.numeration or name.generation}
    return len(undated) > 1 or len(marks) > 1


def _counted(words: Iterable[str], names: int) -> dict[str, float]:
    counts = Counter(map(without_umlauts, words))
    return {word: log2((names + _SMOOTHING) / count) for word, count in counts.items() if count >= _FEWEST_BEARERS}


@cache
def _listed_surnames() -> dict[str, float]:
    return _listed(_SURNAME_BITS)


@cache
def _listed_forenames() -> dict[str, float]:
    pet_forms = dict.fromkeys(map(without_umlauts, word_list("forenames_equivalent")), _FORENAME_BITS["forenames"])
    return pet_forms | _listed(_FORENAME_BITS)


def _listed(lists: Mapping[str, float]) -> dict[str, float]:
    return {without_umlauts(word): bits for name, bits in lists.items() for word in word_list(name)}
