"""A run, with the cross-references that browsing needs. Entities are named by their position in the resolution."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple
from urllib.parse import quote

from clustering.records import Agent, Instance, Kind, Record, Work
from reconcile.decisions.authority_text import read_authority
from reconcile.model.mentions import Mention, MentionKey
from reconcile.output.profiles import load_profiles
from reconcile.web.browse.editions import find_editions
from reconcile.web.browse.series import AllSeries, Series, load_series
from reconcile.web.browse.subjects import Subjects, find_subjects
from reconcile.web.served import ServedRun
from reconcile.web.wording import file_name, is_described
from sources.formats.wikidata_profiles import Profile

_OWN_PATH = re.compile(r"(?!api/|static/|reconcile/)[\w-]+/[\w-]+", re.ASCII)


class RecordId(NamedTuple):
    """A bibliographic record's library and number."""

    library: str
    """A member's id; outside a catalogue, the input's name."""
    number: str

    @property
    def href(self) -> str:
        return f"/record?library={quote(self.library, safe='')}&id={quote(self.number, safe='')}"


class DescribedRecord(NamedTuple):
    """One library's description of one edition, with the positions of its entities and of their mentions."""

    id: RecordId
    work: int
    work_mention: int
    instance: int | None
    instance_mention: int | None


class RunIndex:
    """A run's entities, mentions and records, with the references between them."""

    def __init__(self, served: ServedRun) -> None:
        self.served = served
        self.resolution = resolution = served.run.resolution
        self.entities, self.mentions = resolution.entities, resolution.mentions
        self.by_uri = {entity.uri: at for at, entity in enumerate(self.entities)}
        self.by_node = {mention.node: at for at, mention in enumerate(self.mentions)}
        self.entity_of = {member: at for at, entity in enumerate(self.entities) for member in entity.members}
        self.libraries = dict(served.members) or _file_names(resolution.files)
        self.records: dict[RecordId, list[int]] = defaultdict(list)
        """The mentions of each record."""
        self.own_work: dict[RecordId, int] = {}
        self.gathered: dict[int, list[int]] = defaultdict(list)
        self.instances: dict[int, list[int]] = {}
        """The editions of each Work. An Instance that records only point to is none."""
        self.described: list[DescribedRecord] = []
        self.described_as: dict[int, list[int]] = {}
        """For each Work and each edition, the records that describe it, by position in `described`."""
        self.contributions: dict[int, list[tuple[int, set[str]]]] = defaultdict(list)
        """Each agent's Works and Hubs, with its roles in them."""
        self._linked = {link.identifier: at for at, one in enumerate(self.entities) for link in one.links}
        self._replaced = {mention.local_uri: self.entity_of[at] for at, mention in enumerate(self.mentions)}
        self._profiles = load_profiles(served.run.folder)
        self._file_records()
        self._follow_references()
        self._file_editions()

    @property
    def size(self) -> int:
        """How many records it has. A record with two numbers is filed under both."""
        return sum(map(len, self.served.holdings.values())) or len(set(self.own_work.values()))

    @cached_property
    def by_key(self) -> dict[MentionKey, Mention]:
        return {key: mention for mention in self.mentions for key in mention.keys}

    @cached_property
    def subjects(self) -> Subjects:
        return find_subjects(self)

    @cached_property
    def series(self) -> AllSeries:
        return load_series(self)

    @cached_property
    def credited_in(self) -> dict[int, list[int]]:
        """For each agent, the described records that have it as a contributor."""
        found: dict[int, list[int]] = {}
        for position, record in enumerate(self.described):
            for agent in self.credits(record):
                found.setdefault(agent, []).append(position)
        return found

    def profile(self, at: int) -> Profile | None:
        """Return what Wikidata had to show of an agent when the run was made."""
        items = (link.identifier.value for link in self.entities[at].links if link.identifier.scheme == "wikidata")
        return next(filter(None, map(self._profiles.get, items)), None)

    def series_at(self, at: int) -> Series | None:
        """Return the series at a position. Series are no entities, and are numbered after the last of those."""
        return self.series.listed[at - len(self.entities)] if at >= len(self.entities) else None

    def find(self, uri: str) -> int | None:
        """Return the entity that has the URI now, or that took the place of what had it."""
        uri = uri if uri in self.by_uri else self.served.redirects.get(uri, uri)
        if (at := self.by_uri.get(uri, self._replaced.get(uri))) is not None:
            return at
        authority = read_authority(uri)
        return self._linked.get(authority) if authority else None

    def href(self, at: int) -> str:
        """Return the address of an entity's page."""
        uri, base = self.entities[at].uri, self.served.base_uri
        if uri.startswith(base) and _OWN_PATH.fullmatch(uri[len(base) :]):
            return "/" + uri[len(base) :]
        return f"/entity?uri={quote(uri, safe='')}"

    def top(self, at: int) -> int:
        """Return the Opus that gathers an entity, or else the entity."""
        return self.by_uri.get(self.entities[at].opus, at)

    def works(self, at: int) -> list[int]:
        """Return the described Works that an entity is or gathers."""
        return [work for work in (at, *self.gathered.get(at, ())) if is_described(self.entities[work])]

    def listed_as(self, at: int) -> int:
        """Return what stands for a Work or a Hub in lists: its Opus, or the Work itself where the Opus has only one."""
        opus = self.top(at)
        return self._only_work.get(opus, opus)

    def contributors(self, at: int) -> dict[int, set[str]]:
        """Return the agents of a Work or a Hub with their roles, the creator first."""
        return self._agents_of(self.entities[at].record)

    def credits(self, record: DescribedRecord) -> dict[int, set[str]]:
        """Return the agents that one record names as contributors, with their roles."""
        return self._agents_of(self.mentions[record.work_mention].record)

    def publication(self, record: DescribedRecord) -> Instance | Work:
        """Return what one record says of its edition, or of its Work if it describes no edition."""
        own = self.mentions[record.work_mention if record.instance_mention is None else record.instance_mention].record
        assert isinstance(own, Instance | Work)
        return own

    def described_naming(self, at: int) -> list[int]:
        """Return the described records that mention an entity."""
        works = dict.fromkeys(self.own_work[id] for id in self.records_with(at) if id in self.own_work)
        return [record for work in works for record in self._described_with.get(work, ())]

    def creator(self, at: int) -> int | None:
        """Return the agent who created a Work or a Hub, if it has one."""
        record = self.entities[at].record
        if not isinstance(record, Work):
            return None
        named = (part.agent for part in record.contributors if part.primary or record.kind is Kind.HUB)
        return self.agent_named(next(named, ""))

    def agent_named(self, name: str) -> int | None:
        """Return a contributor's agent.

        A contributor names it by a mention: its position once clustered, and its node before.
        """
        return self.entity_of.get(int(name[1:]) if name.startswith("#") else self.by_node.get(name, -1))

    def about(self, at: int) -> Iterator[int]:
        """Return the Works whose subject an agent is."""
        for mention in map(self.mentions.__getitem__, self.entities[at].members):
            if isinstance(agent := mention.record, Agent) and agent.subject_of:
                headings = tuple(heading.label for heading in agent.headings)
                for work in (self.own_work[id] for id in self.records_of(mention) if id in self.own_work):
                    subjects: Iterable[str] = getattr(self.mentions[work].record, "subjects", ())
                    if len(mention.keys) == 1 or any(subject.startswith(headings) for subject in subjects):
                        yield self.entity_of[work]

    def records_of(self, mention: Mention) -> Iterator[RecordId]:
        """Yield the records that have a mention."""
        files = [self.resolution.files[file] for file in mention.files]
        for key in mention.keys:
            if not key.record:
                continue
            if key.member or len(files) == 1:
                yield RecordId(key.member or files[0], key.record)
            else:
                ids = [RecordId(file, key.record) for file in files]
                yield from [id for id in ids if id in self.own_work] or ids[:1]

    def records_with(self, at: int) -> list[RecordId]:
        """Return the records that mention an entity, or anything that it gathers."""
        members = (member for one in (at, *self.gathered.get(at, ())) for member in self.entities[one].members)
        return list(dict.fromkeys(id for member in members for id in self.records_of(self.mentions[member])))

    def record_title(self, id: RecordId) -> str:
        work = self.mentions[self.own_work[id]].record if id in self.own_work else None
        return work.titles[0].label if isinstance(work, Work) and work.titles else f"Record {id.number}"

    def library_name(self, library: str) -> str:
        return self.libraries.get(library, library)

    def _agents_of(self, record: Record) -> dict[int, set[str]]:
        found: dict[int, set[str]] = {}
        for part in sorted(record.contributors if isinstance(record, Work) else (), key=lambda part: not part.primary):
            if (agent := self.agent_named(part.agent)) is not None:
                found.setdefault(agent, set()).update(part.roles)
        return found

    def _file_records(self) -> None:
        for at, mention in enumerate(self.mentions):
            if isinstance(work := mention.record, Work) and work.kind is Kind.WORK and not work.stub:
                for id in self.records_of(mention):
                    if mention.instance or id not in self.own_work:
                        self.own_work[id] = at
        for at, mention in enumerate(self.mentions):
            for id in dict.fromkeys(self.records_of(mention)):
                self.records[id].append(at)
        self.records = dict(self.records)

    def _follow_references(self) -> None:
        for at in range(len(self.entities)):
            if (opus := self.top(at)) != at:
                self.gathered[opus].append(at)
            for agent, roles in self.contributors(at).items():
                self.contributions[agent].append((at, roles))
        works = ((opus, self.works(opus)) for opus in self.gathered)
        self._only_work = {opus: own[0] for opus, own in works if len(own) == 1}

    def _file_editions(self) -> None:
        self._described_with: dict[int, list[int]] = {}
        for work, instance in find_editions(self.mentions, self.by_node):
            mention = self.mentions[work if instance is None else instance]
            edition = None if instance is None else self.entity_of[instance]
            # A record with two numbers is still one record.
            for id in {id.library: id for id in reversed(list(self.records_of(mention)))}.values():
                self._described_with.setdefault(work, []).append(len(self.described))
                for at in {self.entity_of[work], edition}:
                    if at is not None:
                        self.described_as.setdefault(at, []).append(len(self.described))
                self.described.append(DescribedRecord(id, self.entity_of[work], work, edition, instance))
        pairs = ((record.work, record.instance) for record in self.described if record.instance is not None)
        for work, edition in dict.fromkeys(pairs):
            self.instances.setdefault(work, []).append(edition)

    def works_embodied(self, at: int) -> list[int]:
        """Return the Works of an Instance."""
        records = (self.mentions[member].record for member in self.entities[at].members)
        nodes = (node for record in records if isinstance(record, Instance) for node in record.works)
        return list(dict.fromkeys(self.entity_of[self.by_node[node]] for node in nodes if node in self.by_node))


def _file_names(files: Iterable[str]) -> dict[str, str]:
    short = {file: file_name(file) for file in files}
    return short if len(set(short.values())) == len(short) else {file: file for file in short}
