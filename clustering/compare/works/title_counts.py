"""Counts over all the Works of the input, to learn what no one pair shows: translations, omnibuses, wrong languages."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from typing import Self

from clustering.compare.works.features import WorkFeatures, work_features
from clustering.compare.works.omnibuses import Omnibuses
from clustering.dividing import divide, divide_mapping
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
    def of(cls, parts: Iterable["TitleCounts"]) -> Self:
        """Draw the statistics from the input's counts, whole or in the parts that `divided` gives."""
        translations: dict[str, frozenset[tuple[str, str]]] = {}
        collections: set[str] = set()
        miscoded: list[tuple[str, Identifier, str, str]] = []
        for counts in parts:
            for creator, group in groupby(sorted(counts.translations), itemgetter(0)):
                translations[creator] = frozenset(each[1:] for each in group)
            collections |= counts.omnibuses.titles()
            miscoded += _outvoted(counts)
        # A publication may have several titles. In their order, the same one has the last word in any division.
        corrections = {(number, wrong): right for _, number, wrong, right in sorted(miscoded)}
        return cls(translations, frozenset(collections), corrections)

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

    def divided(self, count: int) -> list["TitleCounts"]:
        """Return these counts in `count` parts, with all that is known of one creator or title in the same part."""
        return list(
            map(
                TitleCounts,
                divide(self.translations, count, itemgetter(0)),
                map(Counter, divide_mapping(self.usage, count, itemgetter(0))),
                divide(self.coded, count, itemgetter(2)),
                self.omnibuses.divided(count),
            )
        )

    def update(self, other: "TitleCounts") -> None:
        """Add the counts of another batch."""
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


def _outvoted(counts: TitleCounts) -> Iterator[tuple[str, Identifier, str, str]]:
    """Yield each title and publication that has a wrong language, with that and the right one.

    One publication has one language, so where its records disagree, the usual language of its title is right.
    """
    languages_of = Counter(title for title, _ in counts.usage)
    disputed = sorted(coded for coded in counts.coded if languages_of[coded[2]] > 1)
    for (scheme, value, title), given in groupby(disputed, itemgetter(0, 1, 2)):
        right, *wrong = sorted((coded[3] for coded in given), key=lambda language: -counts.usage[title, language])
        yield from ((title, Identifier(scheme, value), language, right) for language in wrong)
