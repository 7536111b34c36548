"""Joins the descriptions of a graph's nodes into mentions, each with its keys and its evidence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import filterfalse
from typing import NamedTuple

from clustering.frozen import changed
from clustering.pooling import pool
from clustering.records import Agent, Concept, Instance, Kind, Record, VariantTitle, Work, distinct
from clustering.text.folding import fold
from reconcile.extract import agents, concepts, instances, works
from reconcile.extract.descriptions import Description
from reconcile.extract.following import Described
from reconcile.extract.numbers import LocalUris, record_ids
from reconcile.extract.ordering import in_key_order
from reconcile.extract.origins import Origin, Origins, stand_in_id, tokens_of
from reconcile.extract.titles import read_titles
from reconcile.mentions import Mention, MentionKey, creator_of, heading_of, title_of


class _Publication(NamedTuple):
    record: Instance
    variant_titles: tuple[VariantTitle, ...]
    record_ids: Sequence[str]
    series: Sequence[str]
    secondary: bool


class _Pointers(NamedTuple):
    citations: list[works.Citation]
    topics: list[str]
    instances: list[str]
    record_ids: Sequence[str]


def assemble(described: Described, members: Sequence[str]) -> list[Mention]:
    """The mentions in the order of their keys. `members` has one for each file."""
    return in_key_order(_Assembly(described, members).mentions())


class _Assembly:
    def __init__(self, described: Described, members: Sequence[str]) -> None:
        self.members = members
        self.local = LocalUris(described.nodes("instance") or described.nodes("work"))
        self.files: dict[str, tuple[int, ...]] = {}
        self.agents: dict[str, Agent] = {}
        self.concepts: dict[str, Concept] = {}
        self.works: dict[str, Work] = {}
        self.pointers: dict[str, _Pointers] = {}
        self.first_components: dict[str, str] = {}
        self.subdivided: dict[str, Concept] = {}
        self.origins = Origins()
        self.publications = {node: _publication(found) for node, found in self._each(described, "instance")}
        self._read_headings(described)
        self._read_works(described)

    def mentions(self) -> Iterator[Mention]:
        self._follow_pointers()
        self._give_evidence()
        for node, work in self.works.items():
            if title := title_of(work):
                pointed_to = work.stub or work.kind is Kind.HUB
                names = (fold(creator_of(work)), fold(title)) if pointed_to else (fold(title), "")
                yield self._mention(node, work, [names], next(iter(self.pointers[node].instances), ""))
        for node, publication in self.publications.items():
            if titles := publication.record.titles:
                yield self._mention(node, publication.record, [(fold(titles[0].label), "")])
        named: dict[str, Agent | Concept] = {**self.agents, **self.concepts}
        for node, record in named.items():
            forms = [fold(heading.label) for heading in record.headings] or [" ".join(record.identifiers[0])]
            yield self._mention(node, record, [(form, "") for form in forms])

    def _each(self, described: Described, shape: str) -> Iterator[tuple[str, Description]]:
        shared: dict[tuple[int, ...], tuple[int, ...]] = {}
        for node, description in described.each(shape):
            files = tuple(sorted(map(int, description["file"])))
            self.files[node] = shared.setdefault(files, files)
            yield node, description

    def _read_headings(self, described: Described) -> None:
        read_agent, read_concept = lru_cache(1 << 14)(agents.read_agent), lru_cache(1 << 14)(concepts.read_concept)
        for node, description in self._each(described, "agent"):
            own = self.local.identifier(node)
            agent = read_agent(description, own)
            if agent.headings or agent.identifiers:
                self.agents[node] = agent
            fields = agents.heading_fields(description)
            if fields and all(field.subdivisions for field in fields):
                self.subdivided[node] = concepts.read_subdivided_name(description, fields, own)
        for node, description in self._each(described, "concept"):
            concept = read_concept(description, self.local.identifier(node))
            if concept.headings:
                self.concepts[node] = concept
            if component := description.first("first_component"):
                self.first_components[node] = component

    def _read_works(self, described: Described) -> None:
        every_work = described.nodes("work")
        persons = {number for agent in self.agents.values() for number in agent.identifiers}
        for node, description in self._each(described, "work"):
            nodes = [instance for instance in description["instance"] if instance in self.publications]
            nodes.sort(key=lambda instance: (self.publications[instance].secondary, instance))
            found = [self.publications[instance] for instance in nodes]
            found = [publication for publication in found if not publication.secondary] or found
            variants = [title for publication in found for title in publication.variant_titles]
            records = [publication.record for publication in found]
            work = works.read_work(description, self.local.identifier(node), records, variants, self.agents)
            # Some libraries put the author's number on a name/title heading.
            if not persons.isdisjoint(work.identifiers):
                work = changed(work, identifiers=tuple(number for number in work.identifiers if number not in persons))
            subjects, genres = description["subject"], description["genre"]
            # Outside a list of components, a name with subdivisions stands for the whole string.
            for subject in self.subdivided.keys() & subjects:
                self.concepts[subject] = self.subdivided[subject]
            self.works[node] = changed(work, subjects=self._labels(subjects), genres=self._labels(genres))
            topics = [*subjects, *genres, *filter(None, map(self.first_components.get, subjects))]
            cited = works.citations(description) + [works.Citation("subject", topic) for topic in topics]
            cited = [citation for citation in cited if citation.target in every_work and citation.target != node]
            ids = record_ids(description) or [id for publication in found for id in publication.record_ids]
            self.pointers[node] = _Pointers(cited, topics, nodes, ids)
        for node in self.subdivided.keys() & self.concepts.keys():
            self.agents.pop(node, None)

    def _follow_pointers(self) -> None:
        """Tell records from stubs, and give every node the records that it comes from."""
        cited_as: dict[str, set[str]] = defaultdict(set)
        for pointers in self.pointers.values():
            for citation in pointers.citations:
                cited_as[citation.target].add(citation.type)
        stubs = {
            node
            for node, work in self.works.items()
            if node in cited_as and not self.pointers[node].record_ids and not (work.languages and work.content_types)
        }
        for node in filterfalse(stubs.__contains__, self.works):
            work, pointers = self.works[node], self.pointers[node]
            member, title = self._member(node), fold(title_of(work))
            origins = frozenset(Origin(member, id, title) for id in pointers.record_ids or [stand_in_id(work)])
            self.origins.add(node, origins)
            for citation in pointers.citations:
                if citation.target in stubs:
                    self.origins.add(citation.target, origins)
        alone = {node: self.works[node] for node in cited_as}
        for node, work in self.works.items():
            if node in cited_as and (node in stubs or work.kind is Kind.HUB):
                work = changed(work, stub=node in stubs, cited_as=distinct(cited_as[node]))
            if cited := [(citation, alone[citation.target]) for citation in self.pointers[node].citations]:
                work = works.with_relations(work, cited)
            self.works[node] = changed(work, records=tokens_of(self.origins[node]))

    def _give_evidence(self) -> None:
        """Pass what each work says to its agents, subjects and Instances."""
        evidence: dict[str, list[Agent]] = defaultdict(list)
        roles: dict[str, list[str]] = defaultdict(list)
        for node, work in self.works.items():
            pointers, origins = self.pointers[node], frozenset(self.origins[node])
            series = [title for instance in pointers.instances for title in self.publications[instance].series]
            series += [relation.title for relation in work.relations if relation.type == "series"]
            contributed = agents.as_contributor(work, distinct(series))
            for contributor in work.contributors:
                evidence[contributor.agent].append(contributed)
                roles[contributor.agent] += contributor.roles
                self.origins.add(contributor.agent, origins)
            for topic in pointers.topics:
                if topic in self.agents:
                    evidence[topic].append(agents.as_subject(work))
                if topic not in self.works:
                    self.origins.add(topic, origins)
            for instance in pointers.instances:
                publication = self.publications[instance]
                own = {origin for origin in origins if origin.id in publication.record_ids} or origins
                self.origins.add(instance, origins if own == origins else own)
                tokens = work.records if own == origins else tokens_of(own)
                record = changed(instances.embodying(publication.record, node, work), records=tokens)
                record = pool([record, publication.record]) if publication.record.works else record
                self.publications[instance] = publication._replace(record=record)
        for node, agent in self.agents.items():
            self.agents[node] = agents.with_evidence(agent, evidence.pop(node, ()), roles.pop(node, ()))

    def _mention(self, node: str, record: Record, names: list[tuple[str, str]], instance: str = "") -> Mention:
        origins = self.origins.get(node) or {Origin(self._member(node), "", "")}
        keys = distinct(
            MentionKey(origin.member, origin.id, record.kind, *name) for origin in origins for name in names
        )
        return Mention(node, keys, heading_of(record), record, self.files[node], instance)

    def _labels(self, nodes: Iterable[str]) -> tuple[str, ...]:
        records = (self.concepts.get(node) or self.agents.get(node) for node in nodes)
        return distinct(record.headings[0].label for record in records if record and record.headings)

    def _member(self, node: str) -> str:
        return min(self.members[file] for file in self.files[node])


def _publication(description: Description) -> _Publication:
    titles = read_titles(description)
    record = instances.read_instance(description, titles)
    secondary = "SecondaryInstance" in description["types"] or not (record.years or record.publishers or record.extents)
    return _Publication(record, titles.variant, record_ids(description), description["series"], secondary)
