"""What pages and the JSON API say of an entity."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from clustering.records import Agent, Concept, Instance, Work
from reconcile.decisions.authority_text import write_authority
from reconcile.decisions.decision import Side
from reconcile.model.mentions import title_of
from reconcile.model.wording import counted
from reconcile.web.run_index import RecordId, RunIndex
from reconcile.web.wording import forms_of, imprint, language_name, role_names, sort_of, title, year_span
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


@dataclass(frozen=True, slots=True)
class Form:
    """One form of a name or a title, and who uses it."""

    label: str
    records: int
    libraries: list[str]


@dataclass(frozen=True, slots=True)
class Link:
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
    entity: int
    records: int
    roles: list[str]


def card(collection: RunIndex, at: int) -> Card:
    entity, creator = collection.entities[at], collection.creator(at)
    credit = "" if creator is None else collection.entities[creator].label
    facts = " · ".join(filter(None, _facts(collection, at)))
    return Card(entity.uri, collection.href(at), sort_of(entity), title(entity), credit, facts)


def _facts(collection: RunIndex, at: int) -> list[str]:
    entity = collection.entities[at]
    record = entity.record
    if isinstance(record, Instance):
        return [imprint(record), *record.editions[:1], *record.extents[:1], *forms_of(record)]
    if not isinstance(record, Work):
        return [counted(entity.uses, "record"), *(cite(link.identifier) for link in entity.links[:1])]
    works = [collection.entities[work].record for work in collection.works(at)]
    if not works:
        return [f"named in {counted(len(collection.records_with(at)), 'record')}"]
    languages = sorted({code for work in works if isinstance(work, Work) for code in work.languages})
    years = [year for work in works if isinstance(work, Work) for year in work.years]
    issued = sum(len(collection.instances.get(work, ())) for work in collection.works(at))
    return [
        counted(len(languages), "language") if len(languages) > 3 else ", ".join(map(language_name, languages)),
        *([] if at in collection.gathered else forms_of(record)),
        year_span(years),
        counted(issued, "edition") if issued else "",
    ]


def decided_on(collection: RunIndex, side: Side) -> tuple[str, str]:
    """One side of a decision as the cataloguer wrote it, and its records. The decision itself has only folded keys."""
    main = max(side, key=lambda target: len(target.records))
    mention = next(filter(None, map(collection.by_key.get, main.keys)), None)
    label = mention.label if mention else ": ".join(filter(None, (main.heading, main.title)))
    records = {(target.member, record) for target in side for record in target.records if record}
    if len(records) != 1:
        return label, counted(len(records), "record") if records else ""
    [(library, number)] = records
    return label, f"{collection.library_name(library) or 'record'} {number}"


def forms(collection: RunIndex, at: int) -> list[Form]:
    """The catalogue's forms, the commonest first, and then those that only an authority has."""
    entity = collection.entities[at]
    users: dict[str, set[RecordId]] = defaultdict(set)
    for mention in map(collection.mentions.__getitem__, entity.members):
        record = mention.record
        named = (*record.headings, *record.variants) if isinstance(record, Agent | Concept) else ()
        ids = list(collection.records_of(mention))
        for label in [heading.label for heading in named] or [
            title_of(record) if isinstance(record, Work) else mention.label
        ]:
            users[label].update(ids)
    found = {
        label: Form(label, len(using), sorted(map(collection.library_name, {id.library for id in using})))
        for label, using in sorted(users.items(), key=lambda item: (-len(item[1]), item[0]))
    }
    for link in entity.links:
        if link.authority and isinstance(theirs := link.authority.record, Agent | Concept):
            for heading in (*theirs.headings, *theirs.variants):
                found.setdefault(heading.label, Form(heading.label, 0, [cite(link.identifier)]))
    return list(found.values())


def links(collection: RunIndex, at: int) -> list[Link]:
    return [
        Link(cite(link.identifier), write_authority(link.identifier), link.method, link.comparison.reasons)
        for link in collection.entities[at].links
    ]


def works_by(collection: RunIndex, agent: int) -> list[Listing]:
    """Each Opus once, the most widely held first."""
    sizes: Counter[int] = Counter()
    roles: dict[int, set[str]] = defaultdict(set)
    for work, own in collection.contributions.get(agent, ()):
        sizes[top := collection.top(work)] += collection.entities[work].uses
        roles[top] |= own
    return [Listing(at, size, role_names(roles[at])) for at, size in sizes.most_common() if collection.works(at)]


def works_about(collection: RunIndex, agent: int) -> list[Listing]:
    return [Listing(at, size, []) for at, size in Counter(map(collection.top, collection.about(agent))).most_common()]


def by_language(collection: RunIndex, opus: int) -> list[tuple[str, list[int]]]:
    groups: dict[str, list[int]] = defaultdict(list)
    for work in sorted(collection.works(opus), key=lambda work: -collection.entities[work].uses):
        codes: Iterable[str] = getattr(collection.entities[work].record, "languages", ())
        groups[", ".join(map(language_name, codes or [""]))].append(work)
    return sorted(groups.items(), key=lambda group: -sum(collection.entities[work].uses for work in group[1]))


def others_credited(collection: RunIndex, work: int) -> str:
    """Who, besides the creator, sets this Work apart from its siblings."""
    others = [item for item in collection.contributors(work).items() if item[0] != collection.creator(work)]
    named = [collection.entities[agent].label for agent, _ in others[:_MOST_CONTRIBUTORS]]
    return "; ".join(named + ["…"] * (len(others) > len(named)))


def editions(collection: RunIndex, work: int) -> list[int]:
    """The newest first."""
    instances = collection.instances.get(work, ())
    return sorted(instances, key=lambda at: -min(getattr(collection.entities[at].record, "years", ()), default=0))


def copies(collection: RunIndex, instance: int) -> list[Copy]:
    held = collection.served.holdings.get(collection.entities[instance].uri)
    found = [(RecordId(one.member, one.record), one.call_number, one.url) for one in held or ()]
    found = found or [(id, "", "") for id in collection.records_with(instance)]
    return [Copy(collection.library_name(id.library), id.number, id.href, mark, url or "") for id, mark, url in found]


def holders(collection: RunIndex, at: int) -> list[tuple[str, int]]:
    """Each library, with the number of its records that describe the entity, or failing that name it."""
    ids = {id for work in collection.works(at) for id in collection.records_with(work)} or collection.records_with(at)
    counts = Counter(collection.library_name(id.library) for id in ids)
    return sorted(counts.items(), key=lambda count: (-count[1], count[0]))
