"""What pages and the JSON API say of an entity."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from clustering.records import Agent, Concept, Instance, Kind, Work
from clustering.text.scripts import is_in_other_script
from reconcile.decisions.authority_text import write_authority
from reconcile.decisions.decision import Side
from reconcile.model.mentions import title_of
from reconcile.model.wording import counted
from reconcile.review.display import heading_text, label_of, label_text, role_names
from reconcile.web.browse.scripts import in_own_script
from reconcile.web.browse.series import Series, volume_order
from reconcile.web.run_index import DescribedRecord, RecordId, RunIndex
from reconcile.web.wording import forms_of, imprint, language_name, sort_of, title, year_span
from sources.identifiers import cite

_MOST_CONTRIBUTORS = 3


@dataclass(frozen=True, slots=True)
class Card:
    """An entity in a list."""

    uri: str
    href: str
    kind: str
    title: str
    creator: str
    description: str
    own_script: str = ""
    """The title or the name in its own script, where `title` is a romanisation."""


@dataclass(frozen=True, slots=True)
class Form:
    """One form of a name or a title, and who uses it."""

    label: str
    records: int
    libraries: list[str]


@dataclass(frozen=True, slots=True)
class Link:
    """A link to an authority, and why it was made."""

    name: str
    uri: str
    method: str
    reasons: str


@dataclass(frozen=True, slots=True)
class Copy:
    """A library's record of a publication."""

    library: str
    record: str
    href: str
    call_number: str = ""
    url: str = ""


class Listing(NamedTuple):
    """A work in an agent's list, with its number of records and the agent's roles."""

    entity: int
    records: int
    roles: list[str]


class SeriesEntry(NamedTuple):
    """One Work as one volume of a series."""

    number: str
    work: int
    records: list[DescribedRecord]


def card(index: RunIndex, at: int) -> Card:
    """Return an entity or a series as a list shows it."""
    if series := index.series_at(at):
        return series_card(index, series)
    entity, creator = index.entities[at], index.creator(at)
    credit = "" if creator is None else label_of(index.entities[creator])
    facts = " · ".join(filter(None, _facts(index, at)))
    return Card(entity.uri, index.href(at), sort_of(entity), title(entity), credit, facts, in_own_script(index, at))


def series_card(index: RunIndex, series: Series) -> Card:
    """Return a series as a list shows it. One that is only transcribed has no URI."""
    uri = next((index.entities[hub].uri for hub in series.hubs), "")
    works = counted(len({index.described[volume.record].work for volume in series.volumes}), "work")
    forms = [] if is_in_other_script(series.title) else filter(is_in_other_script, series.forms)
    return Card(uri, series.href, "Series", series.title, "", works, next(iter(forms), ""))


def _facts(index: RunIndex, at: int) -> list[str]:
    entity = index.entities[at]
    record = entity.record
    if isinstance(record, Instance):
        return [imprint(record), *record.editions[:1], *record.extents[:1], *forms_of(record)]
    if isinstance(record, Work):
        return _facts_of_work(index, at, record)
    links = [cite(link.identifier) for link in entity.links[:1]]
    if isinstance(record, Concept):
        return [counted(len(set(map(index.listed_as, index.subjects.works_on(at)))), "work"), *links]
    return [counted(entity.uses, "record"), *links]


def _facts_of_work(index: RunIndex, at: int, record: Work) -> list[str]:
    if not (positions := index.works(at)):
        return [f"named in {counted(len(index.records_with(at)), 'record')}"]
    works = [own for work in positions if isinstance(own := index.entities[work].record, Work)]
    languages = sorted({code for work in works for code in work.languages})
    issued = len({edition for work in positions for edition in index.instances.get(work, ())})
    libraries = len(holders(index, at)) if index.served.members and len(index.libraries) > 1 else 0
    return [
        counted(len(languages), "language") if len(languages) > 3 else ", ".join(map(language_name, languages)),
        *([] if at in index.gathered else forms_of(record)),
        year_span([year for work in works for year in work.years]),
        counted(issued, "edition") if issued else "",
        counted(libraries, "library", "libraries") if libraries else "",
    ]


def decided_on(index: RunIndex, side: Side) -> tuple[str, str]:
    """Return one side of a decision as the cataloguer wrote it, and its records. A decision has only folded keys."""
    main = max(side, key=lambda target: len(target.records))
    mention = next(filter(None, map(index.by_key.get, main.keys)), None)
    label = (
        label_text(mention.label, mention.record) if mention else ": ".join(filter(None, (main.heading, main.title)))
    )
    records = {(target.member, record) for target in side for record in target.records if record}
    if len(records) != 1:
        return label, counted(len(records), "record") if records else ""
    [(library, number)] = records
    return label, f"{index.library_name(library) or 'record'} {number}"


def forms(index: RunIndex, at: int) -> list[Form]:
    """Return the catalogue's forms, the commonest first, and then those that only an authority has."""
    entity = index.entities[at]
    users: dict[str, set[RecordId]] = defaultdict(set)
    for mention in map(index.mentions.__getitem__, entity.members):
        record = mention.record
        named = (*record.headings, *record.variants) if isinstance(record, Agent | Concept) else ()
        ids = list(index.records_of(mention))
        own = title_of(record) if isinstance(record, Work) else mention.label
        for label in list(map(heading_text, named)) or [label_text(own, record)]:
            users[label].update(ids)
    found = {
        label: Form(label, len(using), sorted(map(index.library_name, {id.library for id in using})))
        for label, using in sorted(users.items(), key=lambda item: (-len(item[1]), item[0]))
    }
    for link in entity.links:
        if link.authority and isinstance(theirs := link.authority.record, Agent | Concept):
            for label in map(heading_text, (*theirs.headings, *theirs.variants)):
                found.setdefault(label, Form(label, 0, [cite(link.identifier)]))
    return list(found.values())


def links(index: RunIndex, at: int) -> list[Link]:
    """Return an entity's links."""
    return [
        Link(cite(link.identifier), write_authority(link.identifier), link.method, link.comparison.reasons)
        for link in index.entities[at].links
    ]


def works_by(index: RunIndex, agent: int) -> list[Listing]:
    """Return each Opus once, the most widely held first."""
    sizes: Counter[int] = Counter()
    roles: dict[int, set[str]] = defaultdict(set)
    for work, own in index.contributions.get(agent, ()):
        sizes[top := index.listed_as(work)] += len(index.described_as.get(work, ()))
        roles[top] |= own
    return [Listing(at, size, role_names(roles[at])) for at, size in sizes.most_common() if index.works(at)]


def works_about(index: RunIndex, at: int) -> list[Listing]:
    """Return the Opuses that have an agent, a work or a concept as a subject, the most widely held first."""
    subject = index.listed_as(at) if isinstance(index.entities[at].record, Work) else at
    sizes: Counter[int] = Counter()
    for work in index.subjects.works_on(subject):
        sizes[index.listed_as(work)] += len(index.described_as.get(work, ()))
    return [Listing(work, size, []) for work, size in sizes.most_common()]


def held_works(index: RunIndex, records: Iterable[DescribedRecord]) -> list[Listing]:
    """Return the Opuses that some records describe, those with the most records first."""
    return [Listing(at, size, []) for at, size in Counter(index.listed_as(one.work) for one in records).most_common()]


def records_held(index: RunIndex, library: str) -> int:
    """Return how many holdings a member has."""
    return sum(holding.member == library for holdings in index.served.holdings.values() for holding in holdings)


def subjects_of(index: RunIndex, works: Iterable[int], genres: bool = False) -> list[int]:
    """Return the subjects of some Works, or their genres, the commonest first."""
    counts = Counter(subject for work in works for subject in index.subjects.of_work.get(work, ()))
    ordered = sorted(counts, key=lambda subject: (-counts[subject], -index.entities[subject].uses))
    return [subject for subject in ordered if (index.entities[subject].kind is Kind.GENRE) == genres]


def series_of(index: RunIndex, entities: Iterable[int]) -> list[tuple[Series, str]]:
    """Return the series of some Works or editions, the commonest first, each with their volumes in it."""
    numbers: dict[str, list[str]] = defaultdict(list)
    found: dict[str, Series] = {}
    for record in (record for at in entities for record in index.described_as.get(at, ())):
        for series, number in index.series.of_record.get(record, ()):
            numbers[found.setdefault(series.title, series).title].append(number)
    commonest = sorted(found.values(), key=lambda series: -len(numbers[series.title]))
    volumes = ({volume_order(one): one for one in numbers[series.title] if one} for series in commonest)
    return [
        (series, ", ".join(own[key] for key in sorted(own))) for series, own in zip(commonest, volumes, strict=True)
    ]


def series_entries(index: RunIndex, series: Series) -> list[SeriesEntry]:
    """Return a series' Works in the order of their volumes. Those with no number come last, the oldest first."""
    entries: dict[object, SeriesEntry] = {}
    for number, position in series.volumes:
        record = index.described[position]
        entry = entries.setdefault((volume_order(number), record.work), SeriesEntry(number, record.work, []))
        entry.records.append(record)
    numbered = {entry.work for entry in entries.values() if entry.number}

    def order(entry: SeriesEntry) -> tuple[object, int]:
        years = (year for record in entry.records for year in index.publication(record).years)
        return volume_order(entry.number), min(years, default=9999)

    # One library may leave out the number that another gives.
    return sorted((entry for entry in entries.values() if entry.number or entry.work not in numbered), key=order)


def by_language(index: RunIndex, works: Iterable[int]) -> list[tuple[str, list[int]]]:
    """Return some Works grouped by language, the most widely held first."""
    sizes = {work: len(index.described_as.get(work, ())) for work in works}
    groups: dict[str, list[int]] = defaultdict(list)
    for work in sorted(sizes, key=lambda work: -sizes[work]):
        codes: Iterable[str] = getattr(index.entities[work].record, "languages", ())
        groups[", ".join(map(language_name, codes or [""]))].append(work)
    return sorted(groups.items(), key=lambda group: -sum(map(sizes.__getitem__, group[1])))


def credited_in_edition(index: RunIndex, instance: int) -> dict[int, set[str]]:
    """Return the contributors that an edition's records name, with their roles."""
    found: dict[int, set[str]] = defaultdict(set)
    for record in index.described_as.get(instance, ()):
        for agent, roles in index.credits(index.described[record]).items():
            found[agent] |= roles
    return found


def others_credited(index: RunIndex, work: int) -> str:
    """Return the contributors other than the creator, who set a Work apart from others of its Opus."""
    others = [item for item in index.contributors(work).items() if item[0] != index.creator(work)]
    named = [label_of(index.entities[agent]) for agent, _ in others[:_MOST_CONTRIBUTORS]]
    return "; ".join(named + ["…"] * (len(others) > len(named)))


def editions(index: RunIndex, work: int) -> list[int]:
    """Return a Work's Instances, the newest first."""
    instances = index.instances.get(work, ())
    return sorted(instances, key=lambda at: -min(getattr(index.entities[at].record, "years", ()), default=0))


def copies(index: RunIndex, instance: int) -> list[Copy]:
    """Return the libraries' records of an Instance."""
    held = index.served.holdings.get(index.entities[instance].uri)
    found = [(RecordId(one.member, one.record), one.call_number, one.url) for one in held or ()]
    found = found or [(index.described[record].id, "", "") for record in index.described_as.get(instance, ())]
    return [Copy(index.library_name(id.library), id.number, id.href, mark, url or "") for id, mark, url in found]


def holders(index: RunIndex, at: int) -> list[tuple[str, int]]:
    """Return each library, with the number of its records that describe the entity, or failing that name it."""
    described = (record for work in index.works(at) or [at] for record in index.described_as.get(work, ()))
    ids = {index.described[record].id for record in described} or index.records_with(at)
    counts = Counter(index.library_name(id.library) for id in ids)
    return sorted(counts.items(), key=lambda count: (-count[1], count[0]))
