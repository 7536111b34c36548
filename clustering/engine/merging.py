"""Clusters the records of one level: collapse, block, score, hold back, merge, and repeat for what changed."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from math import inf

from clustering.engine.blocking import Blocks
from clustering.engine.clusters import Cluster, Clustering, Constraints, Doubt, Join
from clustering.engine.collapsing import collapse
from clustering.engine.joining import Joiner
from clustering.engine.partition import Barriers, Links, Partition
from clustering.engine.rivals import Rivals, unmet_rivals
from clustering.engine.scoring import Pair, Scores, score
from clustering.findings import Comparison
from clustering.levels import Rules
from clustering.records import R
from clustering.weights.engine import CONFLICTING_RIVAL

MOST_DOUBTS = 5
"""For each cluster that is asked about, which is the `left` of its doubts."""
# Real catalogues settle in three or four rounds. What is still acceptable after these many goes to review.
_MOST_ROUNDS = 12
_FAR_LARGER = 4
_UNCONSTRAINED = Constraints()


def cluster(records: Sequence[R], rules: Rules[R], constraints: Constraints = _UNCONSTRAINED) -> Clustering[R]:
    """Ties break by position, so the same records in the same order always give the same result."""
    partition: Partition[R] = Partition(records, constraints)
    collapse(partition, records, rules, constraints)
    blocks = Blocks(rules)
    partners: Links[Comparison] = Links()
    changed: Collection[int] = set(partition.records)
    earlier: set[Pair] = set()
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        bereft: set[int] = set(chain.from_iterable(earlier))
        pairs = _with_earlier(blocks.pairs(partition.records, changed), earlier)
        _note(score(pairs, partition.records, rules), partition, partners)
        unmet = unmet_rivals(blocks.crowded, partners, partition.vetoes, rules.thresholds)
        _note(score(unmet, partition.records, rules), partition, partners)
        # A cluster's rivals are sought anew when a partner has changed or gone, and to renew its pauses.
        unsettled = {*changed, *chain.from_iterable(map(partners.of, changed)), *bereft, *partition.pauses}
        unsettled.update(chain.from_iterable(unmet))
        partition.pauses = Barriers()
        torn = Rivals(partition, partners, rules).hold(sorted(unsettled))
        if not rounds_left:
            break
        proposals = (join for join in _pairs_of(unsettled, partners) if rules.thresholds.accepts(join.comparison))
        if not (touched := Joiner(partition, rules).join(proposals)):
            break
        changed = set(map(partition.root, touched))
        earlier = _forget(touched, partition, partners)
    return _result(partition, partners, torn)


def _with_earlier(pairs: Iterable[Pair], earlier: set[Pair]) -> Iterator[Pair]:
    """Clusters whose parts were partners meet again, even if their block no longer puts them side by side."""
    for pair in pairs:
        earlier.discard(pair)
        yield pair
    yield from earlier


def _note(scores: Scores, partition: Partition[R], partners: Links[Comparison]) -> None:
    for left, right, comparison in scores.considered:
        if right not in partition.vetoes.of(left) and not partition.decided_apart((left, right)):
            partners.add(left, right, comparison)
    # Most vetoes are between namesakes that nothing could join anyway.
    for left, right in zip(scores.vetoed[::2], scores.vetoed[1::2], strict=True):
        if partners.of(left) or partners.of(right):
            partition.vetoes.add(left, right, inf)


def _pairs_of(roots: Collection[int], partners: Links[Comparison]) -> Iterator[Join]:
    for root in roots:
        for other, comparison in partners.of(root).items():
            if root < other:
                yield Join(root, other, comparison)
            elif other not in roots:
                yield Join(other, root, comparison)


def _forget(touched: Iterable[int], partition: Partition[R], partners: Links[Comparison]) -> set[Pair]:
    """Drop the comparisons that merging has outdated, and return the pairs that now stand for them."""
    pairs = set()
    for former in touched:
        root = partition.root(former)
        for other in map(partition.root, partners.remove(former)):
            if other != root:
                pairs.add((root, other) if root < other else (other, root))
    return pairs


def _result(partition: Partition[R], partners: Links[Comparison], torn: Collection[int]) -> Clustering[R]:
    members: defaultdict[int, list[int]] = defaultdict(list)
    for position in range(len(partition.sizes)):
        members[partition.root(position)].append(position)
    numbers = {root: number for number, root in enumerate(members)}
    sizes = partition.sizes
    largest = {root: max(partners.of(root), key=lambda other: (sizes[other], -other)) for root in partners}
    doubts = []
    for left, right, comparison, _ in _pairs_of(members, partners):
        # Two that may both be one far larger cluster are asked about that one, which mostly answers this too.
        if largest[left] == largest[right] and sizes[largest[left]] >= _FAR_LARGER * max(sizes[left], sizes[right]):
            continue
        # The question is about the one that is torn, else about the smaller.
        asked, other = sorted((left, right), key=lambda root: (root not in torn, len(members[root]), -numbers[root]))
        doubts.append(Doubt(numbers[asked], numbers[other], _explained(comparison, partition.barrier(left, right))))
    return Clustering(
        tuple(Cluster(tuple(positions), partition.records[root]) for root, positions in members.items()),
        tuple(partition.joins),
        tuple(_best(doubts)),
    )


def _explained(comparison: Comparison, barrier: float) -> Comparison:
    return Comparison.of((*comparison.findings, CONFLICTING_RIVAL)) if barrier > comparison.score else comparison


def _best(doubts: Iterable[Doubt]) -> Iterator[Doubt]:
    counts: Counter[int] = Counter()
    for doubt in sorted(doubts, key=lambda doubt: (doubt.left, -doubt.comparison.score, doubt.right)):
        counts[doubt.left] += 1
        if counts[doubt.left] <= MOST_DOUBTS:
            yield doubt
