"""The rules by which Works, stubs and Hubs are blocked and compared."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Self

from clustering.compare.works.access_points import (
    access_points,
    compare_access_points,
    compare_citation,
    is_linking_entry,
    merges_on_heading,
)
from clustering.compare.works.expressions import compare_expressions
from clustering.compare.works.features import MUSIC, profile
from clustering.compare.works.title_counts import TitleCounts, TitleStatistics
from clustering.findings import Comparison, Thresholds
from clustering.records import Kind, Work
from clustering.weights import works as weights

_MOST_SETTINGS = 4
_HUB_AND_WORK = Comparison.of([weights.HUB_AND_WORK])


@dataclass(frozen=True, slots=True)
class WorkRules:
    thresholds: Thresholds = field(default_factory=Thresholds)
    survey: TitleStatistics = field(default_factory=TitleStatistics)

    @classmethod
    def for_records(cls, works: Iterable[Work], thresholds: Thresholds) -> Self:
        return cls(thresholds, TitleStatistics.of(TitleCounts(works)))

    def compare(self, a: Work, b: Work) -> Comparison:
        if a.kind is not b.kind:
            return _HUB_AND_WORK
        if a.kind is Kind.HUB or (a.stub and b.stub):
            return Comparison.of(compare_access_points(a, b))
        if a.stub or b.stub:
            return Comparison.of(compare_citation(a, b) if a.stub else compare_citation(b, a))
        return Comparison.of(compare_expressions(a, b, self.survey))

    def blocks(self, record: Work) -> Iterator[str]:
        found = profile(record)
        if record.kind is Kind.HUB or record.stub:
            yield from (f"authority {record.kind} {number}" for number in found.authorities)
            if not is_linking_entry(record):
                surname = min((creator.surname for creator in found.makers.creators), default="")
                yield from (f"{record.kind} {surname} {point}" for point in access_points(record))
        if record.kind is Kind.HUB:
            return
        yield from (f"number {scheme} {value}" for scheme, value in (*found.numbers, *found.other_formats))
        relations = record.cited_as if record.stub else [relation.type for relation in record.relations]
        if "otherphysicalformat" in relations:
            yield from (f"record {token}" for token in record.records)
        if record.stub:
            return
        for name in found.names:
            # Without a standard number, a generic title is matched only within its year of publication.
            years = record.years if name.generic and not found.makers.personal else [0]
            yield from (f"title {key} {year}" for key in (name.main, name.whole) for year in years)
            # A slip in the title is forgiven only where the year and the pagination agree.
            if 0 < len(found.pages) * len(record.years) <= _MOST_SETTINGS and name.key.count(" ") > 2:
                yield from (f"{year} {count} {name.main[:8]}" for year in record.years for count in found.pages)
        if found.content in MUSIC:
            yield from (f"music {title.name}" for title in found.uniform if not title.collective)

    def company(self, record: Work) -> Iterator[str]:
        """Its blocks, and a key that it shares with any that merges with it on the heading alone."""
        yield from self.blocks(record)
        if (key := self.collapse_key(record)) is not None:
            yield repr(key)

    def narrower_blocks(self, record: Work) -> Iterator[str]:
        found = profile(record)
        creator = min((credit.agent for credit in found.makers.creators), default="")
        expression = f"{creator} {found.content} {found.languages}"
        yield expression
        yield from (f"{expression} {credit.surname}" for credit in found.makers.translators + found.makers.directors)
        yield from (f"{expression} {year}" for year in record.years)
        yield from (f"{expression} {count} pages" for count in found.pages)
        yield from (name.whole for name in found.names if name.subtitle)

    def sort_key(self, record: Work) -> str:
        found = profile(record)
        makers = found.makers
        surnames = [sorted(credit.surname for credit in group) for group in (makers.creators, makers.translators)]
        subtitles = [name.subtitle for name in found.names]
        dated = () if makers.personal else record.years
        return f"{surnames[0]} {found.content} {found.languages} {surnames[1]} {subtitles} {found.editions} {dated}"

    def collapse_key(self, record: Work) -> Hashable | None:
        """Only Hubs and stubs merge on their access point alone."""
        if not (record.kind is Kind.HUB or record.stub) or not merges_on_heading(record):
            return None
        found = profile(record)
        agents = tuple(credit.agent for credit in found.makers.creators or found.makers.others)
        return record.kind, access_points(record), agents, found.authorities, found.numbers
