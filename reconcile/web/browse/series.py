"""Gathers the records of each series, in the order of their volumes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlencode

import msgspec

from clustering.records import Kind
from clustering.text.dates import roman_value
from clustering.text.folding import fold
from reconcile.review.display import label_of
from reconcile.web.browse.series_statements import SeriesStatement, read_series
from reconcile.web.kept import SERIES

if TYPE_CHECKING:
    from reconcile.web.run_index import RunIndex

_FILE = "series.msgpack"
_ROMAN = re.compile(r"(?=.)c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})")


class Volume(NamedTuple):
    """One record's place in a series."""

    number: str
    record: int
    """By position in `RunIndex.described`."""


@dataclass(slots=True)
class Series:
    """The records that name a series in the same words, whether in a heading or in a statement."""

    title: str
    forms: list[str] = field(default_factory=list)
    issns: list[str] = field(default_factory=list)
    hubs: list[int] = field(default_factory=list)
    """The entities of its headings. A series that is only transcribed has none."""
    volumes: list[Volume] = field(default_factory=list)

    @property
    def href(self) -> str:
        return "/series?" + urlencode({"title": self.title})


class AllSeries:
    """The series of a run, and the ways to them."""

    def __init__(self, listed: list[Series]) -> None:
        self.listed = listed
        self.by_title = {fold(series.title): series for series in listed}
        self.by_hub = {hub: series for series in listed for hub in series.hubs}
        self.of_record: dict[int, list[tuple[Series, str]]] = {}
        """Each described record's series, with its volume in them."""
        for series in listed:
            for number, record in series.volumes:
                self.of_record.setdefault(record, []).append((series, number))


def load_series(index: "RunIndex") -> AllSeries:
    """Return a run's series, which are worked out the first time and then kept."""

    def make(folder: Path) -> None:
        statements = read_series(index.served.run.quads, folder)
        (folder / _FILE).write_bytes(msgspec.msgpack.encode(_gather(index, statements)))

    folder = index.served.kept.ensure(SERIES, make)
    return AllSeries(msgspec.msgpack.decode((folder / _FILE).read_bytes(), type=list[Series]))


def volume_order(number: str) -> tuple[bool, tuple[int, ...], str]:
    """Return a key that sorts volumes by their numbers, whatever their captions, with the unnumbered last.

    >>> sorted(["", "v. 10", "no. 2", "Bd. IX", "2, pt. 1", "٣"], key=volume_order)
    ['no. 2', '2, pt. 1', '٣', 'Bd. IX', 'v. 10', '']
    """
    folded = fold(number)
    numbers = [int(digits[:18]) for digits in re.findall(r"\d+", folded)]
    # A caption may look like a numeral ("v."), so only the last word counts, and only where there are no digits.
    if not numbers and _ROMAN.fullmatch(last := folded.rpartition(" ")[2]):
        numbers = [roman_value(last)]
    return not numbers, tuple(numbers), "" if numbers else folded or "\uffff"


class _Entry(NamedTuple):
    """One series of one record, with all the statements that name it."""

    title: str
    hub: int | None
    statements: list[SeriesStatement]


def _gather(index: "RunIndex", statements: Sequence[SeriesStatement]) -> list[Series]:
    by_owner: dict[int | None, list[SeriesStatement]] = defaultdict(list)
    for statement in statements:
        by_owner[index.by_node.get(statement.owner, -1)].append(statement)
    entries: dict[str, list[tuple[int, _Entry]]] = defaultdict(list)
    for position, record in enumerate(index.described):
        own = [*by_owner[record.work_mention], *by_owner[record.instance_mention]]
        for entry in _entries(index, own):
            entries[fold(entry.title)].append((position, entry))
    return [_series(entries[key]) for key in sorted(entries) if key]


def _entries(index: "RunIndex", statements: Sequence[SeriesStatement]) -> Iterator[_Entry]:
    """Yield one record's series. A statement (490) and the heading that traces it (8XX) are one series."""
    headings, transcribed = [], []
    for statement in statements:
        mention = index.by_node.get(statement.node)
        if mention is not None and index.mentions[mention].record.kind is not Kind.INSTANCE:
            hub = index.entity_of[mention]
            headings.append(_Entry(label_of(index.entities[hub]), hub, [statement]))
        else:
            transcribed.append(statement)
    for statement in transcribed:
        if heading := _tracing(statement, headings, len(transcribed)):
            heading.statements.append(statement)
        elif not (statement.traced and headings):
            yield _Entry(statement.titles[0], None, [statement])
    yield from headings


def _tracing(statement: SeriesStatement, headings: Sequence[_Entry], statements: int) -> _Entry | None:
    """Return the heading that stands for a statement: one with its words, or else the only one."""
    words = f" {fold(statement.titles[0])} "
    for heading in headings:
        theirs = f" {fold(heading.statements[0].titles[0])} "
        if words in theirs or theirs in words:
            return heading
    is_only = len(headings) == 1 and (statement.traced or (statement.traced is None and statements == 1))
    return headings[0] if is_only else None


def _series(entries: Sequence[tuple[int, _Entry]]) -> Series:
    statements = [statement for _, entry in entries for statement in entry.statements]
    titles = Counter((entry.hub is not None, entry.title) for _, entry in entries)
    volumes: dict[int, str] = {}
    for record, entry in entries:
        volumes[record] = volumes.get(record) or next((one.volume for one in entry.statements if one.volume), "")
    return Series(
        max(titles, key=lambda title: (title[0], titles[title], title))[1],
        [form for form, _ in Counter(title for one in statements for title in one.titles).most_common()],
        sorted({issn.upper() for one in statements for issn in one.issns}),
        sorted({entry.hub for _, entry in entries if entry.hub is not None}),
        sorted((Volume(number, record) for record, number in volumes.items()), key=lambda one: volume_order(one[0])),
    )
