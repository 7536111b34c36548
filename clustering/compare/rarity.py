"""Estimates how many people bear a name, and how much a shared subject or publisher says.

A name's rarity is in bits: each halves the number of its bearers. Lists of the world's common names give a first
estimate, which serves a file of any size; the distinct names of the input can only lower it.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from math import log2
from typing import Self

from clustering.compare.name_counts import WIDESPREAD, Life, NameCounts
from clustering.records import Agent, Heading, Kind
from clustering.text.folding import fold
from clustering.text.romanising import consonants, is_romanisation
from clustering.text.scripts import script
from clustering.text.spelling import without_umlauts
from clustering.text.word_lists import word_list

_LISTED_SURNAME = 12.0
_LISTED_FORENAME = 8.0
_SURNAME_BITS = {"surnames": _LISTED_SURNAME, "surnames_commonest": 9.0, "surnames_dominant": 6.0}
_FORENAME_BITS = {"forenames": _LISTED_FORENAME, "forenames_commonest": 6.0}
_UNLISTED_SURNAME = 17.0
_UNLISTED_FORENAME = 12.0
_PATRONYMIC_SURNAME = re.compile(r"(?:sson|[^s]sen|dottir)$")
_PATRONYMIC = re.compile(r"(?:[oe]vi(?:ch|c|tch|tsch)|[oe]vna|[ое]вич|[оеі]вна)$")
_MOST_FROM_COMMON_WORDS = 23.0
"""Common names go together far more often than chance would have it, however many of them are strung up."""
_INITIAL = 3.5
_LATER_WORD = 0.7
"""Forenames, and surnames, come in customary pairs, so a second says less than a first."""
_LONE_WORD = 25.0
_BITS_TO_A_CHARACTER = 7.0
_SMOOTHING = 20_000
"""A small input is often about one family or place, so its counts are read as if among this many more names."""
_SMOOTHING_IN_OTHER_SCRIPTS = 2_000
"""The lists know fewer of their names, so there the input's own counts must say more."""
_UNLISTED_IN_OTHER_SCRIPTS = 3.0
"""How much rarer than a listed name an unlisted one is taken to be. It is less than in Latin, for the same reason."""
_ONE_FAMILY = 3
"""So many bearers of a name may be one family, or one person misspelt."""


@dataclass(frozen=True, slots=True, eq=False)
class Rarity:
    """How common the names, subjects and publishers of one input are.

    It holds only what departs from the first estimate, so it stays small enough to send to other processes.
    """

    surnames: Mapping[str, float] = field(default_factory=dict)
    forenames: Mapping[str, float] = field(default_factory=dict)
    shared_names: frozenset[str] = frozenset()
    """The keys of the names that several people in the input are seen to bear."""
    indexed_names: frozenset[str] = frozenset()
    """Those that several bear in the authority files."""
    widespread: frozenset[str] = frozenset()
    """Folded subjects, series and publishers."""
    usual_topics: frozenset[str] = frozenset()
    """The words that go with one name in a hundred."""
    lives: Mapping[str, tuple[Life, ...]] = field(default_factory=dict)
    """The bearers of each of the shared names."""

    @classmethod
    def of(cls, parts: Iterable[NameCounts], namesakes: Callable[[Agent], int] | None = None) -> Self:
        """Estimate from the input's counts, whole or in the parts that `divided` gives.

        `namesakes` counts the authority records with a name, and is asked once for each.
        """
        surnames, forenames, topics = Counter[str](), Counter[str](), Counter[str]()
        indexed: set[str] = set()
        widespread: set[str] = set()
        lives: dict[str, tuple[Life, ...]] = {}
        sampled = 0
        for counts in parts:
            inverted = list(counts.inverted_names())
            surnames.update(surname[0] for surname, *_ in inverted)
            forenames.update(forename for _, forename, *_ in inverted if forename)
            lives.update((key, counts.lives(key)) for key in counts.shared_names())
            if namesakes:
                indexed.update(key for key, heading in counts.headings.items() if namesakes(_agent_with(heading)) > 1)
            widespread.update(map(fold, counts.widespread_values()))
            topics.update(chain.from_iterable(counts.topics.values()))
            sampled += len(counts.topics)
        usual = (topic for topic, count in topics.items() if count >= max(WIDESPREAD, sampled / 100))
        sets = frozenset(lives), frozenset(indexed), frozenset(widespread), frozenset(usual)
        return cls(_bits_from_counts(surnames), _bits_from_counts(forenames), *sets, lives)

    def bits(self, surname: Sequence[str], forenames: Sequence[str]) -> float:
        """Return the rarity of a name.

        >>> Rarity().bits(["smith"], ["john"]), Rarity().bits(["szymborska"], ["wislawa"])
        (12.0, 29.0)
        """
        words = [*surname, *forenames]
        if words and script(words[0][0]) in ("CJK", "HANGUL"):
            return min(_LONE_WORD, _BITS_TO_A_CHARACTER * sum(map(len, words)))
        if len(words) == 1 and not surname:
            word = without_umlauts(words[0])
            return _listed_forenames().get(word) or _listed_surnames().get(word) or min(_LONE_WORD, 5.0 * len(word))
        family, given = list(map(self._surname, surname)), list(map(self._forename, forenames))
        bits = _combined_bits(family) + _combined_bits(given)
        common = max(family, default=0) <= _LISTED_SURNAME and max(given, default=0) <= _LISTED_FORENAME
        return min(bits, _MOST_FROM_COMMON_WORDS) if common else bits

    def _surname(self, word: str) -> float:
        if script(word[0]) != "LATIN":
            return min(_listed_romanised(word, _SURNAME_BITS), self.surnames.get(word, _UNLISTED_SURNAME))
        likely = len(word) <= 3 or _PATRONYMIC_SURNAME.search(word)
        unlisted = _LISTED_SURNAME if likely else _UNLISTED_SURNAME
        word = without_umlauts(word)
        return min(_listed_surnames().get(word, unlisted), self.surnames.get(word, unlisted))

    def _forename(self, word: str) -> float:
        if len(word) == 1:
            return _INITIAL
        unlisted = _LISTED_FORENAME if _PATRONYMIC.search(word) else _UNLISTED_FORENAME
        if script(word[0]) != "LATIN":
            return min(_listed_romanised(word, _FORENAME_BITS), self.forenames.get(word, unlisted))
        word = without_umlauts(word)
        return min(_listed_forenames().get(word, unlisted), self.forenames.get(word, unlisted))


def _agent_with(heading: Heading) -> Agent:
    return Agent(Kind.PERSON, (heading,))


def _combined_bits(bits: Iterable[float]) -> float:
    return sum(value if index == 0 or value == _INITIAL else value * _LATER_WORD for index, value in enumerate(bits))


def _bits_from_counts(words: Counter[str]) -> dict[str, float]:
    """Return the rarity of the words that many names have, each among the names in its own script."""
    names = Counter(script(word[0]) for word in words.elements())
    for writing in names:
        names[writing] += _SMOOTHING if writing == "LATIN" else _SMOOTHING_IN_OTHER_SCRIPTS
    counts = Counter(map(without_umlauts, words.elements()))
    return {
        word: log2(names[script(word[0])] / (count - _ONE_FAMILY))
        for word, count in counts.items()
        if count > _ONE_FAMILY
    }


def _listed_romanised(word: str, lists: Mapping[str, float]) -> float:
    """Return the rarity of a word in another script, which is that of the commonest listed name it may stand for."""
    listed = (bits for name, bits in lists.items() if _is_listed_in(name, word))
    return min(listed, default=max(lists.values()) + _UNLISTED_IN_OTHER_SCRIPTS)


def _is_listed_in(list_name: str, word: str) -> bool:
    return any(is_romanisation(listed, word) for listed in _by_consonants(list_name).get(consonants(word), ()))


@cache
def _by_consonants(list_name: str) -> dict[str, list[str]]:
    names = defaultdict(list)
    for name in word_list(list_name):
        names[consonants(name)].append(name)
    return dict(names)


@cache
def _listed_surnames() -> dict[str, float]:
    return _listed(_SURNAME_BITS)


@cache
def _listed_forenames() -> dict[str, float]:
    pet_forms = dict.fromkeys(map(without_umlauts, word_list("forenames_equivalent")), _LISTED_FORENAME)
    return pet_forms | _listed(_FORENAME_BITS)


def _listed(lists: Mapping[str, float]) -> dict[str, float]:
    return {without_umlauts(word): bits for name, bits in lists.items() for word in word_list(name)}
