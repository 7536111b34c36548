"""Draws a sample of a large catalogue in which namesakes, like titles and labelled partners stay together."""

from collections.abc import Iterator, Mapping, Set
from typing import Any, NamedTuple

from clustering.caching import clearing_caches
from clustering.factory import LEVEL_OF_RECORD
from clustering.records import LEVELS, Agent, Kind, Work
from reconcile.evaluation.grouping import group_by_keys
from reconcile.evaluation.own_labels import Label
from reconcile.model.mentions import Mention
from reconcile.store.run_tables import positions_of_kinds
from reconcile.store.table import Table


class Sample(NamedTuple):
    """The agents and the records' Works to measure, by position among the mentions."""

    agents: Set[int]
    works: Set[int]


def mentions_of(mentions: Table[Mention], record_type: type) -> Iterator[tuple[int, Mention, Any]]:
    """Yield the position, the mention and the record of each mention of one level."""
    for position in positions_of_kinds(mentions, [kind for kind in LEVELS if LEVELS[kind] is record_type]).tolist():
        mention = mentions[position]
        yield position, mention, mention.record


def draw_sample(mentions: Table[Mention], works: Set[int], labels: Mapping[int, Label], size: int) -> Sample:
    """Return about `size` of these Works, and the same share of the agents. The same input gives the same sample."""
    agents = {position for position, _, agent in mentions_of(mentions, Agent) if agent.headings}
    if len(works) <= size:
        return Sample(agents, works)
    share = size / len(works)
    return Sample(*(_draw(mentions, look_alikes(mentions, level, labels), share) for level in (agents, works)))


@clearing_caches()
def look_alikes(mentions: Table[Mention], positions: Set[int], labels: Mapping[int, Label]) -> dict[int, int]:
    """Return the group of each of these mentions: those that the matching could compare, or that share a label."""

    def keys(position: int) -> Iterator[str]:
        record = mentions[position].record
        yield from LEVEL_OF_RECORD[type(record)].batch_keys(record)
        if (label := labels.get(position)) and label.value:
            yield repr(label)

    return group_by_keys({position: keys(position) for position in sorted(positions)})


def chance_of(mention: Mention) -> float:
    """Return a number from 0 to 1 that looks random, and that is always the same for this mention."""
    return int(mention.key.digest[:8], 16) / 16**8


def _draw(mentions: Table[Mention], groups: Mapping[int, int], share: float) -> set[int]:
    drawn = {group for group in set(groups.values()) if chance_of(mentions[group]) < share}
    return {position for position, group in groups.items() if group in drawn}


def is_described(work: Work) -> bool:
    """Return whether a Work is a record's own, and no Hub or citation."""
    return not work.stub and work.kind is Kind.WORK and bool(work.records)
