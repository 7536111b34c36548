"""Makes the merges that need no comparison: those that people decided, and those that a heading alone settles."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from clustering.engine.clusters import Constraints, Join
from clustering.engine.partition import Partition
from clustering.findings import Comparison
from clustering.levels import Rules
from clustering.records import R
from clustering.weights.engine import DECIDED, DISTINCTIVE_HEADING


def collapse(partition: Partition[R], records: Sequence[R], rules: Rules[R], constraints: Constraints) -> None:
    accept = rules.thresholds.accept
    decided = Comparison.of([DECIDED.weighing(accept)])
    for together in sorted(map(sorted, constraints.together)):
        _unite(partition, together, decided, decided=True)

    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for position, record in enumerate(records):
        if (key := rules.collapse_key(record)) is not None:
            groups[key].append(position)
    identical = Comparison.of([DISTINCTIVE_HEADING.weighing(accept)])
    for group in groups.values():
        if len(group) > 1:
            _unite(partition, group, identical)


def _unite(partition: Partition[R], positions: Iterable[int], why: Comparison, decided: bool = False) -> None:
    """Make one cluster of these, unless people keep some of them apart: then one for each stand that they take."""
    entered: dict[int, int] = {}
    for position in positions:
        entered.setdefault(partition.root(position), position)
    divided = partition.decided_apart(entered)
    groups: defaultdict[frozenset[int] | None, list[int]] = defaultdict(list)
    for root in entered:
        groups[frozenset(partition.sides(root)) if divided else None].append(root)
    for host, *guests in groups.values():
        if guests and not (divided and partition.decided_apart((host, guests[0]))):
            partition.unite(host, guests, (Join(entered[host], entered[guest], why, decided) for guest in guests))
