"""Makes mentions of one lot's agents and concepts, with what the works that use them say."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from clustering.pooling import pool
from clustering.records import Agent, Concept, distinct
from clustering.text.folding import fold
from reconcile.extract import agents, concepts
from reconcile.extract.lot import Lot
from reconcile.extract.origins import SourceRecord
from reconcile.model.mentions import Mention


class Use(NamedTuple):
    """What one or more works say of a heading."""

    origins: frozenset[SourceRecord]
    evidence: Agent | None = None
    roles: tuple[str, ...] = ()
    """Of an agent; for a much-cited work, the types of the relations that point to it."""
    whole: bool = False
    """A name with subdivisions is a subject, and so stands for the whole string."""


class Headings:
    def __init__(self, lot: Lot) -> None:
        self._lot = lot
        self.agents: dict[str, Agent] = {}
        self.first_components: dict[str, str] = {}
        self.uses: defaultdict[str, list[Use]] = defaultdict(list)
        self._concepts: dict[str, Concept] = {}
        self._subdivided: dict[str, Concept] = {}
        read_agent, read_concept = cache(agents.read_agent), cache(concepts.read_concept)
        fields_of = cache(agents.heading_fields)
        for node, description in lot.described["agent"].items():
            own = lot.local.identifier(node)
            agent = read_agent(description, own)
            if agent.headings or agent.identifiers:
                self.agents[node] = agent
            fields = fields_of(description)
            if fields and all(field.subdivisions for field in fields):
                self._subdivided[node] = concepts.read_subdivided_name(description, fields, own)
        for node, description in lot.described["concept"].items():
            concept = read_concept(description, lot.local.identifier(node))
            if concept.headings:
                self._concepts[node] = concept
            if component := description.first("first_component"):
                self.first_components[node] = component

    def take_as_subjects(self, nodes: Iterable[str]) -> None:
        """Outside a list of components, a name with subdivisions stands for the whole string."""
        for node in self._subdivided.keys() & nodes:
            self._concepts[node] = self._subdivided[node]

    def labels(self, nodes: Iterable[str]) -> tuple[str, ...]:
        records = [self._concepts.get(node) or self.agents.get(node) for node in nodes]
        return distinct([record.headings[0].label for record in records if record and record.headings])

    def use_of(self, node: str) -> Use:
        """All that this lot says of a heading that other lots use too."""
        return _together(self.uses[node])._replace(whole=node in self._subdivided and node in self._concepts)

    def mentions(self, nodes: Iterable[str]) -> Iterator[Mention]:
        for node in nodes:
            use = _together(self.uses[node])
            record: Agent | Concept | None = self._subdivided[node] if use.whole else self._concepts.get(node)
            if record is None and node in self.agents:
                record = agents.with_evidence(self.agents[node], use.evidence, use.roles)
            if record is not None:
                forms = [fold(heading.label) for heading in record.headings] or [" ".join(record.identifiers[0])]
                yield self._lot.mention(node, record, use.origins, [(form, "") for form in forms])


def _together(uses: Sequence[Use]) -> Use:
    if len(uses) == 1:
        return uses[0]
    evidence = [use.evidence for use in uses if use.evidence]
    return Use(
        frozenset().union(*(use.origins for use in uses)),
        pool(evidence) if evidence else None,
        distinct(role for use in uses for role in use.roles),
        any(use.whole for use in uses),
    )
