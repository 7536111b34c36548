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


def card(index: RunIndex, at: int) -> Card:
    """Return an entity as a list shows it."""
    entity, creator = index.entities[at], index.creator(at)
    credit = "" if creator is None else index.entities[creator].label
    facts = " · ".join(filter(None, _facts(index, at)))
    return Card(entity.uri, index.href(at), sort_of(entity), title(entity), credit, facts)


def _facts(index: RunIndex, at: int) -> list[str]:
    entity = index.entities[at]
    record = entity.record
    if isinstance(record, Instance):
        return [imprint(record), *record.editions[:1], *record.extents[:1], *forms_of(record)]
    if not isinstance(record, Work):
        return [counted(entity.uses, "record"), *(cite(link.identifier) for link in entity.links[:1])]
    works = [index.entities[work].record for work in index.works(at)]
    if not works:
        return [f"named in {counted(len(index.records_with(at)), 'record')}"]
    languages = sorted({code for work in works if isinstance(work, Work) for code in work.languages})
    years = [year for work in works if isinstance(work, Work) for year in work.years]
    issued = sum(len(index.instances.get(work, ())) for work in index.works(at))
    return [
        counted(len(languages), "language") if len(languages) > 3 else ", ".join(map(language_name, languages)),
        *([] if at in index.gathered else forms_of(record)),
        year_span(years),
        counted(issued, "edition") if issued else "",
    ]


def decided_on(index: RunIndex, side: Side) -> tuple[str, str]:
    """Return one side of a decision as the cataloguer wrote it, and its records. A decision has only folded keys."""
    main = max(side, key=lambda target: len(target.records))
    mention = next(filter(None, map(index.by_key.get, main.keys)), None)
    label = mention.label if mention else ": ".join(filter(None, (main.heading, main.title)))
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
        for label in [heading.label for heading in named] or [
            title_of(record) if isinstance(record, Work) else mention.label
        ]:
            users[label].update(ids)
    found = {
        label: Form(label, len(using), sorted(map(index.library_name, {id.library for id in using})))
        for label, using in sorted(users.items(), key=lambda item: (-len(item[1]), item[0]))
    }
    for link in entity.links:
        if link.authority and isinstance(theirs := link.authority.record, Agent | Concept):
            for heading in (*theirs.headings, *theirs.variants):
                found.setdefault(heading.label, Form(heading.label, 0, [cite(link.identifier)]))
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
        sizes[top := index.top(work)] += index.entities[work].uses
        roles[top] |= own
    return [Listing(at, size, role_names(roles[at])) for at, size in sizes.most_common() if index.works(at)]


def works_about(index: RunIndex, agent: int) -> list[Listing]:
    """Return the Opuses that are about an agent, the most widely held first."""
    return [Listing(at, size, []) for at, size in Counter(map(index.top, index.about(agent))).most_common()]


def by_language(index: RunIndex, opus: int) -> list[tuple[str, list[int]]]:
    """Return an Opus's Works grouped by language, the most widely held first."""
    groups: dict[str, list[int]] = defaultdict(list)
    for work in sorted(index.works(opus), key=lambda work: -index.entities[work].uses):
        codes: Iterable[str] = getattr(index.entities[work].record, "languages", ())
        groups[", ".join(map(language_name, codes or [""]))].append(work)
    return sorted(groups.items(), key=lambda group: -sum(index.entities[work].uses for work in group[1]))


def others_credited(index: RunIndex, work: int) -> str:
    """Return the contributors other than the creator, who set a Work apart from others of its Opus."""
    others = [item for item in index.contributors(work).items() if item[0] != index.creator(work)]
    named = [index.entities[agent].label for agent, _ in others[:_MOST_CONTRIBUTORS]]
    return "; ".join(named + ["…"] * (len(others) > len(named)))


def editions(index: RunIndex, work: int) -> list[int]:
    """Return a Work's Instances, the newest first."""
    instances = index.instances.get(work, ())
    return sorted(instances, key=lambda at: -min(getattr(index.entities[at].record, "years", ()), default=0))


def copies(index: RunIndex, instance: int) -> list[Copy]:
    """Return the libraries' records of an Instance."""
    held = index.served.holdings.get(index.entities[instance].uri)
    found = [(RecordId(one.member, one.record), one.call_number, one.url) for one in held or ()]
    found = found or [(id, "", "") for id in index.records_with(instance)]
    return [Copy(index.library_name(id.library), id.number, id.href, mark, url or "") for id, mark, url in found]


def holders(index: RunIndex, at: int) -> list[tuple[str, int]]:
    """Return each library, with the number of its records that describe the entity, or failing that name it."""
    ids = {id for work in index.works(at) for id in index.records_with(work)} or index.records_with(at)
    counts = Counter(index.library_name(id.library) for id in ids)
    return sorted(counts.items(), key=lambda count: (-count[1], count[0]))
