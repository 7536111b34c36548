"""The rules by which Works, stubs and Hubs are blocked and compared."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import product

from clustering.compare.works.access_points import (
    access_points,
    compare_access_points,
    compare_citation,
    is_linking_entry,
    merges_on_heading,
)
from clustering.compare.works.expressions import compare_expressions
from clustering.compare.works.features import MUSIC, WorkFeatures, work_features
from clustering.compare.works.serials import title_words_of_serial
from clustering.compare.works.title_counts import TitleStatistics
from clustering.findings import Comparison, Thresholds
from clustering.records import Kind, Work
from clustering.weights import works as weights

_MOST_PRINTINGS = 4
_HUB_AND_WORK = Comparison.of([weights.HUB_AND_WORK])


@dataclass(frozen=True, slots=True)
class WorkRules:
    """The rules for Works, stubs and Hubs. `statistics` is what the whole input shows about titles."""

    thresholds: Thresholds = field(default_factory=Thresholds)
    statistics: TitleStatistics = field(default_factory=TitleStatistics)

    def compare(self, a: Work, b: Work) -> Comparison:
        if a.kind is not b.kind:
            return _HUB_AND_WORK
        if a.kind is Kind.HUB or (a.stub and b.stub):
            return Comparison.of(compare_access_points(a, b))
        if a.stub or b.stub:
            return Comparison.of(compare_citation(a, b) if a.stub else compare_citation(b, a))
        return Comparison.of(compare_expressions(a, b, self.statistics))

    def blocks(self, record: Work) -> Iterator[str]:
        features = work_features(record)
        if record.kind is Kind.HUB or record.stub:
            yield from _access_point_keys(features)
        if record.kind is not Kind.HUB:
            yield from _number_keys(features)
            if not record.stub:
                yield from _title_keys(features)

    def batch_keys(self, record: Work) -> Iterator[str]:
        """Yield its block keys, and one that it shares with any record that merges with it on the heading alone."""
        yield from self.blocks(record)
        if (key := self.collapse_key(record)) is not None:
            yield repr(key)

    def narrower_blocks(self, record: Work) -> Iterator[str]:
        features = work_features(record)
        creator = min((credit.agent for credit in features.makers.creators), default="")
        expression = f"{creator} {features.content} {features.languages}"
        yield expression
        yield from (
            f"{expression} {credit.surname}" for credit in features.makers.translators + features.makers.directors
        )
        yield from (f"{expression} {year}" for year in record.years)
        yield from (f"{expression} {count} pages" for count in features.pages)
        yield from (name.whole for name in features.names if name.subtitle)

    def sort_key(self, record: Work) -> str:
        features = work_features(record)
        makers = features.makers
        surnames = [sorted(credit.surname for credit in group) for group in (makers.creators, makers.translators)]
        subtitles = [name.subtitle for name in features.names]
        dated = () if makers.personal else record.years
        expression = f"{features.content} {features.languages}"
        return f"{surnames[0]} {expression} {surnames[1]} {subtitles} {features.editions} {dated}"

    def collapse_key(self, record: Work) -> Hashable | None:
        """Return the access point of a Hub or a stub. A full Work never merges on that alone."""
        if not (record.kind is Kind.HUB or record.stub) or not merges_on_heading(record):
            return None
        features = work_features(record)
        agents = tuple(credit.agent for credit in features.makers.creators or features.makers.others)
        return record.kind, access_points(record), agents, features.authorities, features.numbers


def _access_point_keys(features: WorkFeatures) -> Iterator[str]:
    work = features.work
    yield from (f"authority {work.kind} {number}" for number in features.authorities)
    if not is_linking_entry(work):
        surname = min((creator.surname for creator in features.makers.creators), default="")
        yield from (f"{work.kind} {surname} {point}" for point in access_points(work))


def _number_keys(features: WorkFeatures) -> Iterator[str]:
    work = features.work
    yield from (f"number {scheme} {value}" for scheme, value in (*features.numbers, *features.other_formats))
    # The stub that a 776 makes is compared with the Work of its own record.
    relations = work.cited_as if work.stub else [relation.type for relation in work.relations]
    if "otherphysicalformat" in relations:
        yield from (f"record {token}" for token in work.records)


def _loose_title_keys(features: WorkFeatures) -> Iterator[str]:
    """Yield the keys that find a serial under a generic or slightly changed title, and a book under one cut short."""
    work, creators = features.work, features.makers.creators[:1]
    if "serl" in work.issuances:
        yield from (f"serial {words}" for words in title_words_of_serial(features))
        yield from (f"serial {body.agent} {name.main}" for body in creators for name in features.names if name.generic)
    elif creators and len(features.pages) * len(work.years) <= _MOST_PRINTINGS:
        openings = {name.key.partition(" ")[0] for name in features.names}
        printings = product(work.years, features.pages, openings)
        yield from (f"printing {creators[0].agent} {year} {count} {word}" for year, count, word in printings)


def _title_keys(features: WorkFeatures) -> Iterator[str]:
    work = features.work
    for name in features.names_in_every_script:
        # Without a standard number, a generic title is matched only within its year of publication.
        years = work.years if name.generic and not features.makers.personal else [0]
        yield from (f"title {key} {year}" for key in (name.main, name.whole) for year in years)
        # A typo in the title is forgiven only where the year and the pagination agree.
        if 0 < len(features.pages) * len(work.years) <= _MOST_PRINTINGS and name.key.count(" ") > 2:
            yield from (f"{year} {count} {name.main[:8]}" for year in work.years for count in features.pages)
    yield from _loose_title_keys(features)
    if features.content in MUSIC:
        yield from (f"music {title.name}" for title in features.uniform if not title.collective)
