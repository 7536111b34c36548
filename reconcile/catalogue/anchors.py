"""Describes each entity of a build by the records that use it, which is how the registry knows it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from clustering.records import Agent, Concept, Record
from reconcile.catalogue.registry import Anchor
from reconcile.mentions import Mention
from reconcile.resolve.drafts import Draft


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


def level_of(record: Record, is_opus: bool = False) -> str:
    if isinstance(record, Agent | Concept):
        return "agent" if isinstance(record, Agent) else "subject"
    return "opus" if is_opus else record.kind.value


def footings(drafts: Sequence[Draft], mentions: Sequence[Mention]) -> list[Footing]:
    anchors = _anchors(mentions)
    found = {
        draft: Footing(
            level_of(draft.record, draft.opus is draft),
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
        record, own = mentions[position].record, anchors.setdefault(position, [])
        kind, scheme = level_of(record), record.scheme if isinstance(record, Concept) else ""
        for key in mentions[position].keys:
            name = key.member, key.record, kind, key.heading, key.title or scheme
            own.append(Anchor(*name, seen[name]))
            seen[name] += 1
    return anchors
