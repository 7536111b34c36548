"""Says by which texts each entity and each series is found."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from clustering.records import Agent, Concept, ElementName, Identifier, Instance, Record, Work
from reconcile.model.resolution import Entity
from reconcile.web.browse.series import Series
from reconcile.web.run_index import RunIndex
from reconcile.web.search.numbers import number_term
from reconcile.web.search.words import index_terms, whole_key, words
from reconcile.web.wording import is_described, title

COLUMNS = "name", "creator", "people", "other"
"""Its own names and numbers; its creator and its Opus; its other contributors; and everything else."""
_NUMBERS = frozenset({"isbn", "issn", "lccn", "oclc", "ismn", "ean", "upc"})
_TEXTS_REMEMBERED = 200_000
_BEFORE_A_SUBTITLE = re.compile(r"\s[:=/]\s|[;؛]|,? or,? ")


class Text(NamedTuple):
    """One text by which something is found."""

    column: str
    text: str
    what: str = "also"
    """What a list of results calls it."""


def documents(index: RunIndex, positions: Iterable[int]) -> Iterator[tuple[int | str, ...]]:
    """Yield the position of each entity or series, followed by its terms as one string for each column."""
    # A name recurs in every Work of its bearer, and a title in a Work, its Opus and its editions.
    terms_of = lru_cache(_TEXTS_REMEMBERED)(index_terms)
    key_of = lru_cache(_TEXTS_REMEMBERED)(_name_key)
    for at in positions:
        terms: dict[str, set[str]] = {column: set() for column in COLUMNS}
        for column, text, _ in texts_of(index, at):
            terms[column].update(terms_of(text))
        terms["name"].update(key_of(*name) for name in _whole_names(index, at))
        for column, number in _numbers(index, at):
            terms[column].update(_number_terms(number))
        yield at, *(" ".join(sorted(terms[column])) for column in COLUMNS)


def texts_of(index: RunIndex, at: int) -> Iterator[Text]:
    """Yield the texts of an entity or a series, the most telling first."""
    if series := index.series_at(at):
        yield from (Text("name", form) for form in (series.title, *series.forms))
        return
    for part in at, *index.gathered.get(at, ()), *index.subjects.same_heading.get(at, ()):
        yield from (Text("name", name) for name in names_of(index.entities[part]))
    if (creator := index.creator(at)) is not None:
        yield from (Text("creator", name, "by") for name in names_of(index.entities[creator]))
    if is_described(index.entities[at]):
        yield from _texts_of_work(index, at)


def names_of(entity: Entity) -> Iterator[str]:
    """Yield every name and title of an entity and of its authorities."""
    yield title(entity)
    for record in (entity.record, *(link.authority.record for link in entity.links if link.authority)):
        if isinstance(record, Agent | Concept):
            yield from (heading.label for heading in (*record.headings, *record.variants))
        if isinstance(record, Work | Instance):
            yield from (one.label for one in record.titles)
        if isinstance(record, Work):
            yield from (heading.label for heading in record.uniform_titles)
            yield from (variant.text for variant in record.variant_titles)


def _texts_of_work(index: RunIndex, at: int) -> Iterator[Text]:
    if (opus := index.top(at)) != at:
        yield from (Text("creator", name) for name in names_of(index.entities[opus]))
    for agent in index.contributors(at):
        yield from (Text("people", name, "with") for name in names_of(index.entities[agent]))
    for subject in index.subjects.of_work.get(at, ()):
        yield Text("other", index.entities[subject].label, "subject")
        yield from (Text("other", name, "subject") for name in names_of(index.entities[subject]))
    for series in _series_of(index, at):
        yield from (Text("other", form, "series") for form in (series.title, *series.forms))
    for record in index.described_as.get(at, ()):
        described = index.described[record]
        yield from _texts_of_record(index.mentions[described.work_mention].record)


def _texts_of_record(work: Record) -> Iterator[Text]:
    """Yield what one record says. A merged Work keeps only a sample of these."""
    assert isinstance(work, Work)
    # Older records name a translator or an illustrator only in the statement of responsibility.
    yield from (Text("people", statement, "credits") for statement in work.statements)
    parts = (relation for relation in work.relations if relation.type == "part")
    yield from (Text("other", f"{part.title} {part.creator}".strip(), "contains") for part in parts)
    yield from (Text("other", one.text, "contains") for one in work.elements if one.name is ElementName.CONTENTS)
    yield from (Text("other", str(fact), "published") for fact in (*work.publishers, *work.years))


def _series_of(index: RunIndex, work: int) -> Iterable[Series]:
    places = (index.series.of_record.get(record, ()) for record in index.described_as.get(work, ()))
    return {series.title: series for series, _ in chain.from_iterable(places)}.values()


def _whole_names(index: RunIndex, at: int) -> set[tuple[str, bool]]:
    """Return the names that count as exact, each with whether its numbers count: a title's do, a person's dates not."""
    if series := index.series_at(at):
        return {(series.title, True)}
    entity = index.entities[at]
    names = set(names_of(entity))
    if isinstance(entity.record, Agent):
        return {(part, False) for name in names for part in (name, name.partition("(")[0], re.split("[,،]", name)[0])}
    names.add(title(index.entities[index.top(at)]))
    return {(part, True) for name in names for part in (name, _BEFORE_A_SUBTITLE.split(name)[0])}


def _name_key(name: str, with_numbers: bool) -> str:
    return whole_key(word for word in words(name) if with_numbers or not word.isdigit())


def _numbers(index: RunIndex, at: int) -> Iterator[tuple[str, Identifier]]:
    """Yield each number with its column. One that is cancelled, or another format's, finds the Work but counts less."""
    if series := index.series_at(at):
        yield from (("name", Identifier("issn", issn)) for issn in series.issns)
        return
    for described in map(index.described.__getitem__, index.described_as.get(at, ())):
        own, work = index.publication(described), index.mentions[described.work_mention].record
        others = [one for one in getattr(work, "relations", ()) if one.type == "otherphysicalformat"]
        cited = chain(getattr(own, "cancelled", ()), *(other.identifiers for other in others))
        yield from (("name", one) for one in (*own.identifiers, *work.identifiers) if one.scheme in _NUMBERS)
        yield from (("other", one) for one in cited if one.scheme in _NUMBERS)
        yield "other", Identifier("record", described.id.number)
    yield from (("other", Identifier("issn", issn)) for series in _series_of(index, at) for issn in series.issns)


def _number_terms(number: Identifier) -> Iterator[str]:
    yield number_term(number.value)
    if number.scheme == "record" and not number.value.isdigit():
        yield from words(number.value)
    # An LCCN's prefix is often typed apart, or left out.
    if number.scheme == "lccn" and (prefixed := re.fullmatch(r"([a-z]+)(\d+)", number.value)):
        yield from (prefixed[1], number_term(prefixed[2]))
