"""Tells the publications that records describe from those that they only point to."""

import re
from collections.abc import Iterator, Mapping, Sequence

from clustering.records import Instance, Kind, Work
from reconcile.model.mentions import Mention

# The converter makes a further Instance from a link (776, 856), a reproduction note (533) or a second carrier (007,
# 300), and names it after that field.
_MADE_FROM_A_FIELD = re.compile(r"#Instance[\w]*\d{3}-\d+")


def find_editions(mentions: Sequence[Mention], by_node: Mapping[str, int]) -> Iterator[tuple[int, int | None]]:
    """Yield the mention of each described Work with that of each of its editions, or with None if it has none."""
    works = {at for at, mention in enumerate(mentions) if _is_described_work(mention)}
    with_editions = set()
    for at, mention in enumerate(mentions):
        for node in mention.record.works if isinstance(mention.record, Instance) else ():
            if (work := by_node.get(node, -1)) in works and _is_edition(mention, mentions[work]):
                with_editions.add(work)
                yield work, at
    yield from ((work, None) for work in sorted(works - with_editions))


def _is_described_work(mention: Mention) -> bool:
    return isinstance(mention.record, Work) and mention.record.kind is Kind.WORK and not mention.record.stub


def _is_edition(instance: Mention, work: Mention) -> bool:
    """Return whether an Instance is its record's own, or else is described in its own right, as editors of RDF do."""
    if instance.node == work.instance:
        return True
    record = instance.record
    described = isinstance(record, Instance) and bool(record.years or record.publishers or record.extents)
    return described and not _MADE_FROM_A_FIELD.search(instance.node)
