"""Describes each entity of a build by the records that use it, which is how a later build recognises it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from clustering.records import Concept, Kind, level_name
from reconcile.catalogue.registry import HeadingUse
from reconcile.model.mentions import Mention
from reconcile.resolve.linked_cluster import LinkedCluster

_Name = tuple[str, str, str, str, str]
"""A `HeadingUse` without its `repeat`."""


@dataclass(slots=True, eq=False)
class EntityUses:
    """One entity of a build, as the uses of its headings in the members' records."""

    level: str
    direct: Sequence[HeadingUse]
    """The uses of the entity's own mentions."""
    authority: str = ""
    opus: "EntityUses | None" = None
    gathered: list[HeadingUse] = field(default_factory=list)
    """For an Opus, the uses of its Works and Hubs."""
    kind: Kind = Kind.AGENT

    @property
    def uses(self) -> tuple[HeadingUse, ...]:
        """The direct and the gathered uses, sorted."""
        return tuple(sorted((*self.direct, *self.gathered)))


def identifier_level(kind: Kind, is_opus: bool = False) -> str:
    """Return the word that an entity's identifier begins with, such as `agent`."""
    return "opus" if is_opus else level_name(kind)


def find_entity_uses(clusters: Sequence[LinkedCluster], mentions: Sequence[Mention]) -> list[EntityUses]:
    """Return the uses of each cluster, in the same order."""
    uses = _uses_by_mention(mentions)
    entities = {
        cluster: EntityUses(
            level=identifier_level(cluster.kind, cluster.opus is cluster),
            direct=[use for member in cluster.members for use in uses[member]],
            authority=" ".join(cluster.links[0].identifier) if cluster.links else "",
            kind=cluster.kind,
        )
        for cluster in clusters
    }
    for cluster, entity in entities.items():
        if cluster.opus:
            entity.opus = entities[cluster.opus]
            if entity.opus is not entity:
                entity.opus.gathered += entity.direct
    return list(entities.values())


def _uses_by_mention(mentions: Sequence[Mention]) -> dict[int, list[HeadingUse]]:
    """Return the uses of each mention. No two mentions share one.

    Those that would are numbered in the order of their nodes, which no other record affects.
    """
    named = [(mention.node if mention.node[0] == "<" else "", _names_of(mention)) for mention in mentions]
    seen: dict[_Name, int] = {}
    uses: dict[int, list[HeadingUse]] = {position: [] for position in range(len(named))}
    for position in sorted(uses, key=lambda position: named[position][0]):
        for name in named[position][1]:
            repeat = seen[name] = seen.get(name, -1) + 1
            uses[position].append(HeadingUse(*name, repeat))
    return uses


def _names_of(mention: Mention) -> list[_Name]:
    level = identifier_level(mention.record.kind)
    vocabulary = mention.record.scheme if isinstance(mention.record, Concept) else ""
    return [(key.member, key.record, level, key.heading, key.title or vocabulary) for key in mention.keys]
