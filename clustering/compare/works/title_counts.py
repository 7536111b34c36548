"""What the input as a whole shows about titles, which no pair of records can."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from typing import Self

from clustering.compare.works.features import WorkFeatures, profile
from clustering.compare.works.omnibuses import Omnibuses
from clustering.records import Identifier, Kind, Work, distinct


@dataclass(frozen=True, slots=True)
class TitleStatistics:
    translations: frozenset[tuple[str, str, str]] = frozenset()
    """Creator, title and language, where some record says that this is a translation."""
    collections: frozenset[str] = frozenset()
    """Whole titles that go on to another of the creator's titles: a volume of two works, or a part of a whole."""
    miscoded: Mapping[tuple[Identifier, str], str] = field(default_factory=dict)
    """For a publication and a language that one record gives it, the language that the other records give."""

    @classmethod
    def of(cls, tally: "TitleCounts") -> Self:
        return cls(frozenset(tally.translations), tally.omnibuses.titles(), dict(_outvoted(tally)))

    def languages(self, found: WorkFeatures) -> tuple[str, ...]:
        if not self.miscoded:
            return found.languages
        return distinct(
            next(filter(None, (self.miscoded.get((number, language)) for number in found.numbers)), language)
            for language in found.languages
        )

    def is_translation(self, found: WorkFeatures) -> bool:
        return found.translated or not self.translations.isdisjoint(_expressions(found))

    def is_collection(self, found: WorkFeatures) -> bool:
        return not self.collections.isdisjoint([name.whole for name in found.names])


class TitleCounts:
    """What a survey rests on. The tallies of parts of the input add up to that of the whole."""

    def __init__(self, works: Iterable[Work] = ()) -> None:
        self.translations: set[tuple[str, str, str]] = set()
        self.usage: Counter[tuple[str, str]] = Counter()
        self.coded: set[tuple[str, str, str, str]] = set()
        """A publication's scheme and number, its title, and a language that some record gives it."""
        self.omnibuses = Omnibuses()
        for work in works:
            if not work.stub and work.kind is not Kind.HUB:
                self._count(profile(work))

    def add(self, other: "TitleCounts") -> None:
        self.translations |= other.translations
        self.usage.update(other.usage)
        self.coded |= other.coded
        self.omnibuses.update(other.omnibuses)

    def _count(self, found: WorkFeatures) -> None:
        self.omnibuses.add(found)
        if found.makers.creators and found.translated:
            self.translations.update(_expressions(found))
        for name in found.names:
            if len(found.languages) == 1:
                self.usage[name.main, found.languages[0]] += 1
                for number in found.numbers if found.numbers and not found.translated else ():
                    self.coded.add((*number, name.main, found.languages[0]))


def _expressions(found: WorkFeatures) -> Iterator[tuple[str, str, str]]:
    for creator in found.makers.creators:
        for name in found.names:
            for language in found.languages:
                yield creator.agent, name.main, language


def _outvoted(tally: TitleCounts) -> Iterator[tuple[tuple[Identifier, str], str]]:
    """One publication has one language, so where its records disagree, the usual language of its title is right."""
    languages_of = Counter(title for title, _ in tally.usage)
    disputed = sorted(coded for coded in tally.coded if languages_of[coded[2]] > 1)
    for (scheme, value, title), given in groupby(disputed, itemgetter(0, 1, 2)):
        right, *wrong = sorted((coded[3] for coded in given), key=lambda language: -tally.usage[title, language])
        yield from (((Identifier(scheme, value), language), right) for language in wrong)
