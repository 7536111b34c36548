"""Makes mentions of one batch's agents and concepts, with what the works that use them say."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from clustering.frozen import changed
from clustering.pooling import pool
from clustering.records import Agent, Concept, distinct
from clustering.text.folding import fold
from reconcile.extract import agents, concepts
from reconcile.extract.batch import DescribedBatch
from reconcile.extract.origins import SourceRecord
from reconcile.model.mentions import Mention


class HeadingEvidence(NamedTuple):
    """What one or more works say of a heading."""

    origins: frozenset[SourceRecord]
    evidence: Agent | None = None
    roles: tuple[str, ...] = ()
    """Of an agent; for a much-cited work, the types of the relations that point to it."""
    whole: bool = False
    """A name with subdivisions is a subject, and so stands for the whole string."""
    work: str = ""
    """The least of the works' nodes."""


class Headings:
    """The agents and concepts of one batch, by node. `uses` collects the evidence about each."""

    def __init__(self, batch: DescribedBatch) -> None:
        self._batch = batch
        self.agents: dict[str, Agent] = {}
        self.first_components: dict[str, str] = {}
        self.uses: defaultdict[str, list[HeadingEvidence]] = defaultdict(list)
        self._concepts: dict[str, Concept] = {}
        self._subdivided: dict[str, Concept] = {}
        read_agent, read_concept = cache(agents.read_agent), cache(concepts.read_concept)
        fields_of = cache(agents.heading_fields)
        for node, description in batch.described["agent"].items():
            own = batch.local.identifier(node)
            agent = read_agent(description, own)
            if agent.headings or agent.identifiers:
                self.agents[node] = agent
            fields = fields_of(description)
            if fields and all(field.subdivisions for field in fields):
                self._subdivided[node] = concepts.read_subdivided_name(description, fields, own)
        for node, description in batch.described["concept"].items():
            concept = read_concept(description, batch.local.identifier(node))
            if concept.headings:
                self._concepts[node] = concept
            if component := description.first("first_component"):
                self.first_components[node] = component

    def take_as_subjects(self, nodes: Iterable[str]) -> None:
        """Note that these nodes are subjects. There, a name with subdivisions stands for the whole string."""
        for node in self._subdivided.keys() & nodes:
            self._concepts[node] = self._subdivided[node]

    def labels(self, nodes: Iterable[str]) -> tuple[str, ...]:
        """Return the headings of these nodes."""
        records = [self._concepts.get(node) or self.agents.get(node) for node in nodes]
        return distinct([record.headings[0].label for record in records if record and record.headings])

    def evidence_about(self, node: str) -> HeadingEvidence:
        """Return all that this batch says of a heading that other batches use too."""
        return _pooled(self.uses[node])._replace(whole=node in self._subdivided and node in self._concepts)

    def mentions(self, nodes: Iterable[str]) -> Iterator[Mention]:
        """Yield the mentions of these nodes, each with its pooled evidence."""
        for node in nodes:
            use = _pooled(self.uses[node])
            record: Agent | Concept | None = self._subdivided[node] if use.whole else self._concepts.get(node)
            if record is None and node in self.agents:
                record = agents.with_evidence(self.agents[node], use.evidence, use.roles)
            if record is not None:
                forms = [fold(heading.label) for heading in record.headings] or [" ".join(record.identifiers[0])]
                mention = self._batch.mention(node, record, use.origins, [(form, "") for form in forms])
                yield changed(mention, used_by=use.work) if node[0] == "_" else mention


def _pooled(uses: Sequence[HeadingEvidence]) -> HeadingEvidence:
    if len(uses) == 1:
        return uses[0]
    evidence = [use.evidence for use in uses if use.evidence]
    return HeadingEvidence(
        frozenset().union(*(use.origins for use in uses)),
        pool(evidence) if evidence else None,
        distinct(role for use in uses for role in use.roles),
        any(use.whole for use in uses),
        min((use.work for use in uses), default=""),
    )
