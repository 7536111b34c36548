"""Compares pairs, in other processes when there are enough of them to pay for the sending."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from itertools import chain, islice
from typing import NamedTuple

from clustering.findings import Comparison
from clustering.records import R
from clustering.rules import Rules

PAIRS_IN_A_PART = 25_000
# Sending a record and parsing it afresh costs about as much as this many comparisons.
_PAIRS_FOR_EACH_RECORD = 4
_PARTS_AHEAD = 16

Pair = tuple[int, int]


class Scores(NamedTuple):
    """The pairs that matter. One that is merely unlike is forgotten."""

    considered: list[tuple[int, int, Comparison]]
    vetoed: list[Pair]


def score(
    pairs: Iterable[Pair], records: Mapping[int, R], rules: Rules[R], executor: Executor | None
) -> Iterator[Scores]:
    """The scores part by part, in no particular order."""
    pending: deque[Future[Scores]] = deque()
    remaining = iter(pairs)
    while part := list(islice(remaining, PAIRS_IN_A_PART)):
        # The last part is left to this process, which would otherwise only wait.
        if executor is not None and len(part) == PAIRS_IN_A_PART:
            needed = {root: records[root] for root in set(chain.from_iterable(part))}
            if len(part) >= _PAIRS_FOR_EACH_RECORD * len(needed):
                pending.append(executor.submit(score_part, part, needed, rules))
                if len(pending) > _PARTS_AHEAD:
                    yield pending.popleft().result()
                continue
        yield score_part(part, records, rules)
    for future in pending:
        yield future.result()


def score_part(pairs: Sequence[Pair], records: Mapping[int, R], rules: Rules[R]) -> Scores:
    scores = Scores([], [])
    compare, review = rules.compare, rules.thresholds.review
    # Most comparisons are alike, so one copy of each saves memory and pickling.
    seen: dict[Comparison, Comparison] = {}
    for pair in pairs:
        left, right = pair
        comparison = compare(records[left], records[right])
        if comparison.vetoed:
            scores.vetoed.append(pair)
        elif comparison.score >= review:
            scores.considered.append((left, right, seen.setdefault(comparison, comparison)))
    return scores
