"""What the input as a whole shows about titles, which no pair of records can."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Self

from rapidfuzz import fuzz

from clustering.compare.works.names import Name
from clustering.compare.works.profiles import Profile, profile
from clustering.records import Identifier, Kind, Work, distinct
from clustering.text.titles import spelling_key, title_key

_LONGEST_TITLE = 9
_MOST_AUTHORS = 3
_MISTYPED = 90
_AND = frozenset({"and", "und", "et", "y", "e", "og", "och", "en", "ja", "i"})


@dataclass(frozen=True, slots=True)
class Survey:
    translations: frozenset[tuple[str, str, str]] = frozenset()
    """Creator, title and language, where some record says that this is a translation."""
    collections: frozenset[Name] = frozenset()
    """Titles that go on to another of the creator's titles: a volume of two works, or a part of a whole."""
    miscoded: Mapping[tuple[Identifier, str], str] = field(default_factory=dict)
    """For a publication and a language that one record gives it, the language that the other records give."""

    @classmethod
    def of(cls, works: Iterable[Work]) -> Self:
        translations: set[tuple[str, str, str]] = set()
        titles: set[tuple[str, str]] = set()
        named: set[tuple[str, Name]] = set()
        traced: set[Name] = set()
        usage: Counter[tuple[str, str]] = Counter()
        coded: defaultdict[tuple[Identifier, str], set[str]] = defaultdict(set)
        for work in works:
            if work.stub or work.kind is Kind.HUB:
                continue
            found = profile(work)
            if found.makers.creators and found.translated:
                translations.update(_expressions(found))
            for agent in _authors(found):
                titles.update((agent, name.main) for name in found.names if not name.generic)
                titles.update((agent, title.name) for title in found.uniform if not title.collective)
                named.update((agent, name) for name in found.names)
            for name in found.names:
                if name.subtitle and _traces_subtitle(work, name):
                    traced.add(name)
                if len(found.languages) == 1:
                    usage[name.main, found.languages[0]] += 1
                    for number in found.numbers if found.numbers and not found.translated else ():
                        coded[number, name.main].add(found.languages[0])
        sizes = Counter(agent for agent, _ in titles)
        collections = frozenset(name for agent, name in named if sizes[agent] > 1 and _joins_two(name, agent, titles))
        return cls(frozenset(translations), collections | traced, dict(_outvoted(coded, usage)))

    def languages(self, found: Profile) -> tuple[str, ...]:
        if not self.miscoded:
            return found.languages
        return distinct(
            next(filter(None, (self.miscoded.get((number, language)) for number in found.numbers)), language)
            for language in found.languages
        )

    def is_translation(self, found: Profile) -> bool:
        return found.translated or not self.translations.isdisjoint(_expressions(found))

    def is_collection(self, found: Profile) -> bool:
        return not self.collections.isdisjoint(found.names)


def _expressions(found: Profile) -> Iterator[tuple[str, str, str]]:
    for creator in found.makers.creators:
        for name in found.names:
            for language in found.languages:
                yield creator.agent, name.main, language


def _authors(found: Profile) -> list[str]:
    makers = found.makers
    return [credit.agent for credit in makers.creators or makers.others[:_MOST_AUTHORS] if not credit.corporate]


def _traces_subtitle(work: Work, name: Name) -> bool:
    """Whether the record has a name/title entry for its subtitle, which is then a second work."""
    return any(
        relation.creator
        and relation.type in ("part", "relatedto")
        and fuzz.ratio(title_key(relation.title), name.subtitle) >= _MISTYPED
        for relation in work.relations
    )


def _joins_two(name: Name, agent: str, titles: Set[tuple[str, str]]) -> bool:
    def is_title(words: Sequence[str]) -> bool:
        key = spelling_key(title_key(" ".join(words)))
        return key != name.main and (agent, key) in titles

    words = (name.subtitle or name.label).removeprefix("and ").split()[:_LONGEST_TITLE]
    if any(is_title(words[:end]) for end in range(min(2, len(words)) or 1, len(words) + 1)):
        return True
    words = name.key.split()
    return any(
        words[at] in _AND and is_title(words[:at]) and is_title(words[at + 1 :]) for at in range(2, len(words) - 2)
    )


def _outvoted(
    coded: Mapping[tuple[Identifier, str], set[str]], usage: Counter[tuple[str, str]]
) -> Iterator[tuple[tuple[Identifier, str], str]]:
    """One publication has one language, so where its records disagree, the usual language of its title is right."""
    for (number, title), languages in sorted(item for item in coded.items() if len(item[1]) > 1):
        right, *wrong = sorted(languages, key=lambda language: (-usage[title, language], language))
        yield from (((number, language), right) for language in wrong)
