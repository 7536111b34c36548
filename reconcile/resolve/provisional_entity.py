"""Describes a cluster from its mentions alone: a label, a count of records and perhaps a URI.

An authority or a person may later give the entity a better label or URI.
"""

import re
from collections import Counter
from collections.abc import Sequence

from clustering.records import Agent, Kind, Record
from clustering.text.scripts import is_in_other_script
from reconcile.model.mentions import Mention, heading_of
from reconcile.model.resolution import Entity, Status
from reconcile.rdf.minted_uris import is_minted
from sources.identifiers import recognise


def provisional_entity(positions: tuple[int, ...], mentions: Sequence[Mention], record: Record) -> Entity:
    """Return the entity that these mentions make. Its URI is empty if none of theirs can serve."""
    label = _usual_label(record, mentions)
    return Entity(_own_uri(mentions), record.kind, label, record, positions, count_uses(mentions), Status.UNMATCHED)


def count_uses(mentions: Sequence[Mention]) -> int:
    """Return how many bibliographic records hold any of these mentions."""
    if len(mentions) == 1 and len(mentions[0].keys) == 1:
        return 1
    return len({(key.member, key.record) for mention in mentions for key in mention.keys})


def _own_uri(mentions: Sequence[Mention]) -> str:
    """Return a lone node's own URI; for several, the first URI that will last, if any."""
    if len(mentions) == 1:
        return mentions[0].local_uri if mentions[0].node[0] == "_" else mentions[0].node[1:-1]
    return min((mention.node[1:-1] for mention in mentions if _has_lasting_uri(mention)), default="")


def _has_lasting_uri(mention: Mention) -> bool:
    """Return whether its URI is an earlier run's, or that of a Work in LC's or OCLC's own catalogue."""
    uri = mention.node[1:-1]
    identifier = recognise(uri) if mention.record.kind is Kind.WORK else None
    return is_minted(uri) or (identifier is not None and identifier.scheme in ("lcwork", "worldcat"))


def _usual_label(record: Record, mentions: Sequence[Mention]) -> str:
    """Return the best of the mentions' labels: in the Latin script, dated, and most used."""
    if not mentions:
        return heading_of(record)
    if len(mentions) == 1 and not _other_headings(mentions[0]):
        return mentions[0].label
    uses = _count_labels(mentions)

    def rank(label: str) -> tuple[object, ...]:
        years = min(2, len(re.findall(r"\d{3,4}", label))) if isinstance(record, Agent) else 0
        return not label, is_in_other_script(label), -years, -uses[label], label.isupper(), -len(label), label

    return min(uses, key=rank if len(uses) > 1 else str)


def _count_labels(mentions: Sequence[Mention]) -> Counter[str]:
    """Count the uses of each label. A stub's short title counts only if no record describes the work."""
    described = [mention for mention in mentions if not getattr(mention.record, "stub", False)]
    uses: Counter[str] = Counter()
    for mention in described or mentions:
        uses[mention.label] += len(mention.keys)
        for label in _other_headings(mention):
            uses[label] += 1
    return uses


def _other_headings(mention: Mention) -> list[str]:
    """Return an agent's headings after the first. An authority's URI that several records use has each one's."""
    return [heading.label for heading in mention.record.headings[1:]] if isinstance(mention.record, Agent) else []
