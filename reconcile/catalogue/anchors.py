"""Describes each entity of a build by the records that use it, which is how the registry knows it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from clustering.records import Concept, Kind, level_name
from reconcile.catalogue.registry import Anchor
from reconcile.model.mentions import Mention
from reconcile.resolve.linked_cluster import LinkedCluster


@dataclass(slots=True, eq=False)
class Footing:
    """What one entity stands on."""

    level: str
    own: Sequence[Anchor]
    authority: str = ""
    opus: "Footing | None" = None
    gathered: list[Anchor] = field(default_factory=list)
    """For an Opus, the anchors of its Works and Hubs."""

    @property
    def anchors(self) -> tuple[Anchor, ...]:
        return tuple(sorted((*self.own, *self.gathered)))


def level_of(kind: Kind, is_opus: bool = False) -> str:
    return "opus" if is_opus else level_name(kind)


def footings(drafts: Sequence[LinkedCluster], mentions: Sequence[Mention]) -> list[Footing]:
    anchors = _anchors(mentions)
    found = {
        draft: Footing(
            level_of(draft.kind, draft.opus is draft),
            [anchor for member in draft.members for anchor in anchors[member]],
            " ".join(draft.links[0].identifier) if draft.links else "",
        )
        for draft in drafts
    }
    for draft, footing in found.items():
        if draft.opus:
            footing.opus = found[draft.opus]
            footing.opus.gathered += () if draft.opus is draft else footing.own
    return list(found.values())


def _anchors(mentions: Sequence[Mention]) -> dict[int, list[Anchor]]:
    """No two mentions share an anchor. Twins are numbered by their nodes, whose order no other record affects."""
    nodes = [mention.node if mention.node[0] == "<" else "" for mention in mentions]
    seen: Counter[tuple[str, str, str, str, str]] = Counter()
    anchors: dict[int, list[Anchor]] = {}
    for position in sorted(range(len(mentions)), key=nodes.__getitem__):
        mention, own = mentions[position], anchors.setdefault(position, [])
        record = mention.record
        kind, scheme = level_of(record.kind), record.scheme if isinstance(record, Concept) else ""
        for key in mention.keys:
            name = key.member, key.record, kind, key.heading, key.title or scheme
            own.append(Anchor(*name, seen[name]))
            seen[name] += 1
    return anchors
