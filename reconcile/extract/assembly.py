"""Joins the descriptions of a batch's Works and Instances into mentions, and passes their evidence to the headings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import filterfalse
from typing import NamedTuple

from clustering.compare.works.features import PUBLICATION_SCHEMES
from clustering.frozen import changed
from clustering.pooling import pool
from clustering.records import Agent, Identifier, Instance, Kind, VariantTitle, Work, distinct
from clustering.text.folding import fold
from reconcile.extract import agents, instances, works
from reconcile.extract.batch import DescribedBatch
from reconcile.extract.descriptions import NodeDescription
from reconcile.extract.headings import HeadingEvidence, Headings
from reconcile.extract.numbers import record_ids
from reconcile.extract.origins import Origins, SourceRecord, stand_in_id, tokens_of
from reconcile.extract.titles import read_titles
from reconcile.model.mentions import Mention, creator_of, title_of

_MANY_RECORDS = 50


class _Publication(NamedTuple):
    record: Instance
    variant_titles: tuple[VariantTitle, ...]
    record_ids: Sequence[str]
    series: Sequence[str]
    secondary: bool


class _Pointers(NamedTuple):
    """The nodes that one Work points to, and its record's 001s."""

    citations: list[works.Citation]
    topics: list[str]
    instances: list[str]
    record_ids: Sequence[str]


class CitedWork(NamedTuple):
    """What a batch needs of a much-cited work. Its whole description grows with every record that cites it."""

    node: str
    work: Work
    record_ids: Sequence[str]


class Assembly:
    """Reads one batch's Works and Instances.

    `authors` are identifiers that agents have in other batches, `borrowed` are the much-cited works that this batch
    cites, and `elsewhere` is how other batches cite its own works.
    """

    def __init__(
        self,
        batch: DescribedBatch,
        authors: Set[Identifier],
        borrowed: Sequence[CitedWork],
        elsewhere: Sequence[tuple[str, HeadingEvidence]],
    ) -> None:
        self.batch = batch
        self.headings = Headings(batch)
        self.works: dict[str, Work] = {}
        self.pointers: dict[str, _Pointers] = {}
        self.origins = Origins()
        self._cited_as: dict[str, set[str]] = defaultdict(set)
        self.agent_identifiers = {number for agent in self.headings.agents.values() for number in agent.identifiers}
        self.work_identifiers: set[Identifier] = set()
        """Those of the works that may yet prove to be a person's."""
        self.publications = {
            node: _publication(description) for node, description in batch.described["instance"].items()
        }
        self._borrowed = {cited.node for cited in borrowed}
        authors = self.agent_identifiers | authors
        for node, work, ids in borrowed:
            self.works[node], self.pointers[node] = self._without(authors, work), _Pointers([], [], [], ids)
        self._read_works(authors)
        self._follow_pointers(elsewhere)
        self._return_borrowed()
        self._give_evidence()

    def mentions(self) -> Iterator[Mention]:
        """Yield the mentions of the Works, Hubs and Instances."""
        mention, origins = self.batch.mention, self.origins
        for node, work in self.works.items():
            if title := title_of(work):
                pointed_to = work.stub or work.kind is Kind.HUB
                names = (fold(creator_of(work)), fold(title)) if pointed_to else (fold(title), "")
                yield mention(node, work, origins[node], [names], next(iter(self.pointers[node].instances), ""))
        for node, publication in self.publications.items():
            if titles := publication.record.titles:
                yield mention(node, publication.record, origins[node], [(fold(titles[0].label), "")])

    def to_lend(self, node: str) -> CitedWork:
        """Return one of its works for the batches that cite it, which need each contributor's name only once."""
        work = self.works[node]
        contributors = distinct(contributor._replace(agent="") for contributor in work.contributors)
        return CitedWork(node, changed(work, contributors=contributors), self.pointers[node].record_ids)

    def _read_works(self, authors: Set[Identifier]) -> None:
        for node, description in self.batch.described["work"].items():
            instance_nodes, publications = self._publications_of(description)
            variants = [title for publication in publications for title in publication.variant_titles]
            records = [publication.record for publication in publications]
            work = works.read_work(
                description, self.batch.local.identifier(node), records, variants, self.headings.agents
            )
            work = self._without(authors, work)
            subjects, genres = description["subject"], description["genre"]
            self.headings.take_as_subjects(subjects)
            self.works[node] = changed(
                work, subjects=self.headings.labels(subjects), genres=self.headings.labels(genres)
            )
            topics = [*subjects, *genres, *filter(None, map(self.headings.first_components.get, subjects))]
            ids = record_ids(description) or [id for publication in publications for id in publication.record_ids]
            self.pointers[node] = _Pointers(self._citations(node, description, topics), topics, instance_nodes, ids)

    def _without(self, authors: Set[Identifier], work: Work) -> Work:
        """Return a work without the authors' identifiers, and note those that it keeps."""
        # Some libraries put the author's number on a name/title heading.
        if not authors.isdisjoint(work.identifiers):
            work = changed(work, identifiers=tuple(number for number in work.identifiers if number not in authors))
        self.work_identifiers.update(number for number in work.identifiers if number.scheme not in PUBLICATION_SCHEMES)
        return work

    def _publications_of(self, work: NodeDescription) -> tuple[list[str], list[_Publication]]:
        """Return the nodes of a Work's Instances, the main one first; and the publications that describe the Work."""
        nodes = [instance for instance in work["instance"] if instance in self.publications]
        nodes.sort(key=lambda instance: (self.publications[instance].secondary, instance))
        publications = [self.publications[instance] for instance in nodes]
        return nodes, [publication for publication in publications if not publication.secondary] or publications

    def _citations(self, node: str, work: NodeDescription, topics: Sequence[str]) -> list[works.Citation]:
        """Return a Work's pointers to other Works and Hubs, its subjects included."""
        described = self.batch.described["work"]
        citations = works.citations(work) + [works.Citation("subject", topic) for topic in topics]
        known = (each for each in citations if each.target in described or each.target in self._borrowed)
        return [citation for citation in known if citation.target != node]

    def _follow_pointers(self, elsewhere: Sequence[tuple[str, HeadingEvidence]]) -> None:
        """Tell records from stubs, and give every Work its relations and the records that it comes from."""
        for pointers in self.pointers.values():
            for citation in pointers.citations:
                self._cited_as[citation.target].add(citation.type)
        for node, evidence in elsewhere:
            if evidence.roles:
                self._cited_as[node].update(evidence.roles)
        stubs = set(filter(self._is_stub, self._cited_as))
        self._find_origins(stubs, elsewhere)
        self._add_relations(stubs)

    def _is_stub(self, cited_node: str) -> bool:
        # A Work that has a record of its own has a 001, or at least a language and a content type.
        work = self.works[cited_node]
        return not self.pointers[cited_node].record_ids and not (work.languages and work.content_types)

    def _find_origins(self, stubs: Set[str], elsewhere: Sequence[tuple[str, HeadingEvidence]]) -> None:
        """Note the record of each described Work. A stub comes from all the records that cite it."""
        for node in filterfalse((self._borrowed | stubs).__contains__, self.works):
            work, pointers = self.works[node], self.pointers[node]
            member, title = self.batch.member(node), fold(title_of(work))
            origins = frozenset(SourceRecord(member, id, title) for id in pointers.record_ids or [stand_in_id(work)])
            self.origins.add(node, origins)
            for citation in pointers.citations:
                if citation.target in stubs:
                    self.origins.add(citation.target, origins)
        for node, evidence in elsewhere:
            if node in stubs:
                self.origins.add(node, evidence.origins)

    def _add_relations(self, stubs: Set[str]) -> None:
        without_relations = {node: self.works[node] for node in self._cited_as}
        for node, work in self.works.items():
            if node in self._cited_as and (node in stubs or work.kind is Kind.HUB):
                work = changed(work, stub=node in stubs, cited_as=distinct(self._cited_as[node]))
            if citations := self.pointers[node].citations:
                work = works.with_relations(work, [(each, without_relations[each.target]) for each in citations])
            self.works[node] = changed(work, records=tokens_of(self.origins[node]))

    def _return_borrowed(self) -> None:
        """Turn each borrowed work into evidence of how this batch cites it. Another batch makes its mention."""
        for node in self._borrowed:
            self.headings.uses[node].append(
                HeadingEvidence(frozenset(self.origins[node]), None, tuple(self._cited_as[node]))
            )
            del self.works[node]

    def _give_evidence(self) -> None:
        """Pass what each work says to its agents, subjects and Instances."""
        for node, work in self.works.items():
            pointers, origins = self.pointers[node], frozenset(self.origins[node])
            series = [title for instance in pointers.instances for title in self.publications[instance].series]
            series += [relation.title for relation in work.relations if relation.type == "series"]
            places = [place for instance in pointers.instances for place in self.publications[instance].record.places]
            contributed = agents.as_contributor(work, distinct(series), distinct(places))
            self._give_to_contributors(work, contributed, HeadingEvidence(origins, contributed, work=node))
            for topic in pointers.topics:
                self._give_to_subject(topic, node, work, origins)
            for instance in pointers.instances:
                self._give_to_instance(instance, node, work, origins)

    def _give_to_contributors(self, work: Work, contributed: Agent, full: HeadingEvidence) -> None:
        # Each record that cites a series by its URI repeats the series' author, in a node of its own. If every copy
        # listed every record, they would grow with the square of their number. So only the first does.
        brief = full
        if len(full.origins) > _MANY_RECORDS:
            one_record = changed(contributed, records=contributed.records[:1])
            brief = full._replace(origins=frozenset([min(full.origins)]), evidence=one_record)
        seen: set[Agent | None] = set()
        for contributor in work.contributors:
            agent = self.headings.agents.get(contributor.agent)
            evidence = brief if agent in seen else full
            self.headings.uses[contributor.agent].append(evidence._replace(roles=contributor.roles))
            seen.add(agent)

    def _give_to_subject(self, topic: str, node: str, work: Work, origins: frozenset[SourceRecord]) -> None:
        if topic in self.publications:
            self.origins.add(topic, origins)
        elif topic not in self.pointers:
            evidence = agents.as_subject(work) if topic in self.headings.agents else None
            self.headings.uses[topic].append(HeadingEvidence(origins, evidence, work=node))

    def _give_to_instance(self, instance: str, node: str, work: Work, origins: frozenset[SourceRecord]) -> None:
        publication = self.publications[instance]
        # A merged Work comes from many records, and each of its Instances from only one of them.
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
