"""Counts over all the Works of the input, to learn what no one pair shows: translations, omnibuses, wrong languages."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from typing import Self

from clustering.compare.works.features import WorkFeatures, work_features
from clustering.compare.works.omnibuses import Omnibuses
from clustering.records import Identifier, Kind, Work, distinct


@dataclass(frozen=True, slots=True)
class TitleStatistics:
    """What the whole input shows about titles."""

    translations: Mapping[str, frozenset[tuple[str, str]]] = field(default_factory=dict)
    """By creator, each title and language of which some record says that it is a translation."""
    collections: frozenset[str] = frozenset()
    """Whole titles that go on to another of the creator's titles: a volume of two works, or a part of a whole."""
    miscoded: Mapping[tuple[Identifier, str], str] = field(default_factory=dict)
    """For a publication and a language that one record gives it, the language that the other records give."""

    @classmethod
    def of(cls, counts: "TitleCounts") -> Self:
        by_creator = groupby(sorted(counts.translations), itemgetter(0))
        translations = {creator: frozenset(each[1:] for each in group) for creator, group in by_creator}
        return cls(translations, counts.omnibuses.titles(), dict(_outvoted(counts)))

    def languages(self, features: WorkFeatures) -> tuple[str, ...]:
        """Return a Work's languages, corrected where the other records of its publication outvote it."""
        if not self.miscoded:
            return features.languages
        return distinct(
            next(filter(None, (self.miscoded.get((number, language)) for number in features.numbers)), language)
            for language in features.languages
        )

    def is_translation(self, features: WorkFeatures) -> bool:
        """Return whether this record, or another of the same creator, title and language, shows a translation."""
        return features.translated or any(
            (title, language) in self.translations.get(creator, ())
            for creator, title, language in _expressions(features)
        )

    def translations_by(self, agents: Iterable[str]) -> dict[str, frozenset[tuple[str, str]]]:
        """Return all of `translations` that can bear on the works of these agents, or of an unknown one."""
        return {agent: self.translations[agent] for agent in ("", *agents) if agent in self.translations}

    def is_collection(self, features: WorkFeatures) -> bool:
        """Return whether the Work is a volume of two works."""
        return not self.collections.isdisjoint([name.whole for name in features.names])


@dataclass(slots=True)
class TitleCounts:
    """Counts over a batch of Works. Those of the batches add up to those of the whole input."""

    translations: set[tuple[str, str, str]] = field(default_factory=set)
    usage: Counter[tuple[str, str]] = field(default_factory=Counter)
    coded: set[tuple[str, str, str, str]] = field(default_factory=set)
    """A publication's scheme and number, its title, and a language that some record gives it."""
    omnibuses: Omnibuses = field(default_factory=Omnibuses)

    @classmethod
    def of(cls, works: Iterable[Work]) -> Self:
        counts = cls()
        for work in works:
            if not work.stub and work.kind is not Kind.HUB:
                counts._count(work_features(work))
        return counts

    def add(self, other: "TitleCounts") -> None:
        self.translations |= other.translations
        self.usage.update(other.usage)
        self.coded |= other.coded
        self.omnibuses.update(other.omnibuses)

    def _count(self, features: WorkFeatures) -> None:
        self.omnibuses.add(features)
        if features.makers.creators and features.translated:
            self.translations.update(_expressions(features))
        for name in features.names:
            if len(features.languages) == 1:
                self.usage[name.main, features.languages[0]] += 1
                for number in features.numbers if features.numbers and not features.translated else ():
                    self.coded.add((*number, name.main, features.languages[0]))


def _expressions(features: WorkFeatures) -> Iterator[tuple[str, str, str]]:
    for creator in features.makers.creators:
        for name in features.names:
            for language in features.languages:
                yield creator.agent, name.main, language


def _outvoted(counts: TitleCounts) -> Iterator[tuple[tuple[Identifier, str], str]]:
    """Yield each publication and wrong language, with the right one.

    One publication has one language, so where its records disagree, the usual language of its title is right.
    """
    languages_of = Counter(title for title, _ in counts.usage)
    disputed = sorted(coded for coded in counts.coded if languages_of[coded[2]] > 1)
    for (scheme, value, title), given in groupby(disputed, itemgetter(0, 1, 2)):
        right, *wrong = sorted((coded[3] for coded in given), key=lambda language: -counts.usage[title, language])
        yield from (((Identifier(scheme, value), language), right) for language in wrong)
