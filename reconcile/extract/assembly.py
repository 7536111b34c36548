"""Joins the descriptions of one lot's Works and Instances into mentions, and passes evidence to their headings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import filterfalse
from typing import NamedTuple

from clustering.compare.works.features import PUBLICATION_SCHEMES
from clustering.frozen import changed
from clustering.pooling import pool
from clustering.records import Identifier, Instance, Kind, VariantTitle, Work, distinct
from clustering.text.folding import fold
from reconcile.extract import agents, instances, works
from reconcile.extract.descriptions import NodeDescription
from reconcile.extract.headings import Headings, Use
from reconcile.extract.lot import Lot
from reconcile.extract.numbers import record_ids
from reconcile.extract.origins import Origins, SourceRecord, stand_in_id, tokens_of
from reconcile.extract.titles import read_titles
from reconcile.model.mentions import Mention, creator_of, title_of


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


class Assembly:
    """`persons` are identifiers that agents in other lots have, and `heard` is how those lots cite this one's works."""

    def __init__(
        self, lot: Lot, persons: Set[Identifier], borrowed: Set[str], heard: Sequence[tuple[str, Use]]
    ) -> None:
        self.lot = lot
        self.headings = Headings(lot)
        self.works: dict[str, Work] = {}
        self.pointers: dict[str, _Pointers] = {}
        self.origins = Origins()
        self._cited_as: dict[str, set[str]] = defaultdict(set)
        self.persons = {number for agent in self.headings.agents.values() for number in agent.identifiers}
        self.identifiers: set[Identifier] = set()
        """Those of the works that may yet prove to be a person's."""
        self.publications = {node: _publication(found) for node, found in lot.described["instance"].items()}
        self._read_works(self.persons | persons)
        self._follow_pointers(heard)
        self._give_back(borrowed)
        self._give_evidence()

    def mentions(self) -> Iterator[Mention]:
        """Of the Works, Hubs and Instances."""
        mention, origins = self.lot.mention, self.origins
        for node, work in self.works.items():
            if title := title_of(work):
                pointed_to = work.stub or work.kind is Kind.HUB
                names = (fold(creator_of(work)), fold(title)) if pointed_to else (fold(title), "")
                yield mention(node, work, origins[node], [names], next(iter(self.pointers[node].instances), ""))
        for node, publication in self.publications.items():
            if titles := publication.record.titles:
                yield mention(node, publication.record, origins[node], [(fold(titles[0].label), "")])

    def _read_works(self, persons: Set[Identifier]) -> None:
        every_work, headings = self.lot.described["work"], self.headings
        for node, description in every_work.items():
            nodes = [instance for instance in description["instance"] if instance in self.publications]
            nodes.sort(key=lambda instance: (self.publications[instance].secondary, instance))
            found = [self.publications[instance] for instance in nodes]
            found = [publication for publication in found if not publication.secondary] or found
            variants = [title for publication in found for title in publication.variant_titles]
            records = [publication.record for publication in found]
            work = works.read_work(description, self.lot.local.identifier(node), records, variants, headings.agents)
            # Some libraries put the author's number on a name/title heading.
            if not persons.isdisjoint(work.identifiers):
                work = changed(work, identifiers=tuple(number for number in work.identifiers if number not in persons))
            self.identifiers.update(number for number in work.identifiers if number.scheme not in PUBLICATION_SCHEMES)
            subjects, genres = description["subject"], description["genre"]
            headings.take_as_subjects(subjects)
            self.works[node] = changed(work, subjects=headings.labels(subjects), genres=headings.labels(genres))
            topics = [*subjects, *genres, *filter(None, map(headings.first_components.get, subjects))]
            cited = works.citations(description) + [works.Citation("subject", topic) for topic in topics]
            cited = [citation for citation in cited if citation.target in every_work and citation.target != node]
            ids = record_ids(description) or [id for publication in found for id in publication.record_ids]
            self.pointers[node] = _Pointers(cited, topics, nodes, ids)

    def _follow_pointers(self, heard: Sequence[tuple[str, Use]]) -> None:
        """Tell records from stubs, and give every node the records that it comes from."""
        cited_as = self._cited_as
        for pointers in self.pointers.values():
            for citation in pointers.citations:
                cited_as[citation.target].add(citation.type)
        for node, use in heard:
            if use.roles:
                cited_as[node].update(use.roles)
        stubs = {
            node
            for node, work in self.works.items()
            if node in cited_as and not self.pointers[node].record_ids and not (work.languages and work.content_types)
        }
        for node in filterfalse(stubs.__contains__, self.works):
            work, pointers = self.works[node], self.pointers[node]
            member, title = self.lot.member(node), fold(title_of(work))
            origins = frozenset(SourceRecord(member, id, title) for id in pointers.record_ids or [stand_in_id(work)])
            self.origins.add(node, origins)
            for citation in pointers.citations:
                if citation.target in stubs:
                    self.origins.add(citation.target, origins)
        for node, use in heard:
            if node in stubs:
                self.origins.add(node, use.origins)
        alone = {node: self.works[node] for node in cited_as}
        for node, work in self.works.items():
            if node in cited_as and (node in stubs or work.kind is Kind.HUB):
                work = changed(work, stub=node in stubs, cited_as=distinct(cited_as[node]))
            if cited := [(citation, alone[citation.target]) for citation in self.pointers[node].citations]:
                work = works.with_relations(work, cited)
            self.works[node] = changed(work, records=tokens_of(self.origins[node]))

    def _give_back(self, borrowed: Set[str]) -> None:
        """Another lot makes a borrowed work's mention, and needs to know how this one cites it."""
        for node in borrowed & self.works.keys():
            self.headings.uses[node].append(Use(frozenset(self.origins[node]), None, tuple(self._cited_as[node])))
            del self.works[node]

    def _give_evidence(self) -> None:
        """Pass what each work says to its agents, subjects and Instances."""
        uses = self.headings.uses
        for node, work in self.works.items():
            pointers, origins = self.pointers[node], frozenset(self.origins[node])
            series = [title for instance in pointers.instances for title in self.publications[instance].series]
            series += [relation.title for relation in work.relations if relation.type == "series"]
            contributed = agents.as_contributor(work, distinct(series))
            for contributor in work.contributors:
                uses[contributor.agent].append(Use(origins, contributed, contributor.roles))
            for topic in pointers.topics:
                if topic in self.publications:
                    self.origins.add(topic, origins)
                elif topic not in self.pointers:
                    uses[topic].append(Use(origins, agents.as_subject(work) if topic in self.headings.agents else None))
            for instance in pointers.instances:
                publication = self.publications[instance]
                own = {origin for origin in origins if origin.id in publication.record_ids} or origins
                self.origins.add(instance, origins if own == origins else own)
                tokens = work.records if own == origins else tokens_of(own)
                record = changed(instances.embodying(publication.record, node, work), records=tokens)
                record = pool([record, publication.record]) if publication.record.works else record
                self.publications[instance] = publication._replace(record=record)


def _publication(description: NodeDescription) -> _Publication:
    titles = read_titles(description)
    record = instances.read_instance(description, titles)
    secondary = "SecondaryInstance" in description["types"] or not (record.years or record.publishers or record.extents)
    return _Publication(record, titles.variant, record_ids(description), description["series"], secondary)
