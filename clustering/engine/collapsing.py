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
    """Merge the records that people put together, and then those with equal collapse keys."""
    accept = rules.thresholds.accept
    decided = Comparison.of([DECIDED.weighing(accept)])
    for together in sorted(map(sorted, constraints.together)):
        _merge_all(partition, together, decided, decided=True)

    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for position, record in enumerate(records):
        if (key := rules.collapse_key(record)) is not None:
            groups[key].append(position)
    identical = Comparison.of([DISTINCTIVE_HEADING.weighing(accept)])
    for group in groups.values():
        if len(group) > 1:
            _merge_all(partition, group, identical)


def _merge_all(partition: Partition[R], positions: Iterable[int], reason: Comparison, decided: bool = False) -> None:
    """Make one cluster of these records. If people keep some apart, merge only those on the same sides."""
    first_record: dict[int, int] = {}
    for position in positions:
        first_record.setdefault(partition.root(position), position)
    divided = partition.decided_apart(first_record)
    groups: defaultdict[frozenset[int] | None, list[int]] = defaultdict(list)
    for root in first_record:
        groups[frozenset(partition.sides(root)) if divided else None].append(root)
    for target, *others in groups.values():
        if others and not (divided and partition.decided_apart((target, others[0]))):
            joins = (Join(first_record[target], first_record[other], reason, decided) for other in others)
            partition.merge(target, others, joins)
