"""What the input as a whole shows about titles, which no pair of records can."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Self

from clustering.compare.works.omnibuses import Omnibuses
from clustering.compare.works.profiles import Profile, profile
from clustering.records import Identifier, Kind, Work, distinct


@dataclass(frozen=True, slots=True)
class Survey:
    translations: frozenset[tuple[str, str, str]] = frozenset()
    """Creator, title and language, where some record says that this is a translation."""
    collections: frozenset[str] = frozenset()
    """Whole titles that go on to another of the creator's titles: a volume of two works, or a part of a whole."""
    miscoded: Mapping[tuple[Identifier, str], str] = field(default_factory=dict)
    """For a publication and a language that one record gives it, the language that the other records give."""

    @classmethod
    def of(cls, works: Iterable[Work]) -> Self:
        translations: set[tuple[str, str, str]] = set()
        usage: Counter[tuple[str, str]] = Counter()
        coded: defaultdict[tuple[Identifier, str], set[str]] = defaultdict(set)
        omnibuses = Omnibuses()
        for work in works:
            if work.stub or work.kind is Kind.HUB:
                continue
            found = profile(work)
            omnibuses.add(found)
            if found.makers.creators and found.translated:
                translations.update(_expressions(found))
            for name in found.names:
                if len(found.languages) == 1:
                    usage[name.main, found.languages[0]] += 1
                    for number in found.numbers if found.numbers and not found.translated else ():
                        coded[number, name.main].add(found.languages[0])
        return cls(frozenset(translations), omnibuses.titles(), dict(_outvoted(coded, usage)))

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
        return not self.collections.isdisjoint([name.whole for name in found.names])


def _expressions(found: Profile) -> Iterator[tuple[str, str, str]]:
    for creator in found.makers.creators:
        for name in found.names:
            for language in found.languages:
                yield creator.agent, name.main, language


def _outvoted(
    coded: Mapping[tuple[Identifier, str], set[str]], usage: Counter[tuple[str, str]]
) -> Iterator[tuple[tuple[Identifier, str], str]]:
    """One publication has one language, so where its records disagree, the usual language of its title is right."""
    for (number, title), languages in sorted(item for item in coded.items() if len(item[1]) > 1):
        right, *wrong = sorted(languages, key=lambda language: (-usage[title, language], language))
        yield from (((number, language), right) for language in wrong)
