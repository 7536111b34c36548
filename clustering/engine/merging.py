"""Clusters the records of one level. This is the engine's main loop: block, score, find rivals, merge, repeat."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from math import inf
from typing import Generic

from clustering.engine.blocking import Blocks
from clustering.engine.clusters import Cluster, Clustering, Constraints, Doubt, Join
from clustering.engine.collapsing import collapse
from clustering.engine.joining import Joiner
from clustering.engine.partition import MinimumScores, PairValues, Partition
from clustering.engine.rivals import RivalSearch, uncompared_rivals
from clustering.engine.scoring import Pair, score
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
    """Return the clusters of the records, the merges that made them, and the pairs that a person should judge.

    Ties break by position, so the same records in the same order always give the same result.
    """
    partition: Partition[R] = Partition(records, constraints)
    collapse(partition, records, rules, constraints)
    rounds: _Rounds[R] = _Rounds(partition, rules)
    rounds.compare_changed()
    for _ in range(_MOST_ROUNDS):
        if not rounds.merge_acceptable():
            break
        rounds.compare_changed()
    return rounds.result()


class _Rounds(Generic[R]):
    """What is carried from one round of comparing and merging to the next."""

    def __init__(self, partition: Partition[R], rules: Rules[R]) -> None:
        self._partition: Partition[R] = partition
        self._rules: Rules[R] = rules
        self._blocks: Blocks[R] = Blocks(rules)
        self._partners: PairValues[Comparison] = PairValues()
        """The pairs that score at least a review."""
        self._changed: Collection[int] = set(partition.records)
        self._outdated: set[Pair] = set()
        """Pairs whose parts were partners before the last merges."""
        self._unsettled: set[int] = set()
        """The clusters whose partners or rivals may have changed."""
        self._ambiguous: set[int] = set()

    def compare_changed(self) -> None:
        """Score the pairs that the last merges changed, and keep clusters from merging with rivals."""
        partition: Partition[R] = self._partition
        partners: PairValues[Comparison] = self._partners
        lost_partner: set[int] = set(chain.from_iterable(self._outdated))
        self._score(_with_outdated(self._blocks.pairs(partition.records, self._changed), self._outdated))
        rival_pairs: set[Pair] = uncompared_rivals(
            self._blocks.crowded, partners, partition.vetoes, self._rules.thresholds
        )
        self._score(rival_pairs)
        self._unsettled = {
            *self._changed,
            *chain.from_iterable(map(partners.of, self._changed)),
            *lost_partner,
            *partition.deferred,
            *chain.from_iterable(rival_pairs),
        }
        partition.deferred = MinimumScores()
        self._ambiguous = RivalSearch(partition, partners, self._rules).keep_from_rivals(sorted(self._unsettled))

    def merge_acceptable(self) -> bool:
        """Merge the acceptable pairs, and return whether there were any."""
        accepts = self._rules.thresholds.accepts
        proposals = (join for join in self._pairs_of(self._unsettled) if accepts(join.comparison))
        merged = Joiner(self._partition, self._rules).join(proposals)
        if merged:
            self._changed = set(map(self._partition.root, merged))
            self._outdated = self._drop_comparisons(merged)
        return bool(merged)

    def result(self) -> Clustering[R]:
        partition = self._partition
        members: defaultdict[int, list[int]] = defaultdict(list)
        for position in range(len(partition.sizes)):
            members[partition.root(position)].append(position)
        clusters = tuple(Cluster(tuple(positions), partition.records[root]) for root, positions in members.items())
        return Clustering(clusters, tuple(partition.joins), tuple(_best_doubts(self._doubts(members))))

    def _score(self, pairs: Iterable[Pair]) -> None:
        """Compare the pairs, and note the partners and the vetoes."""
        partition, partners = self._partition, self._partners
        scores = score(pairs, partition.records, self._rules)
        for left, right, comparison in scores.considered:
            if right not in partition.vetoes.of(left) and not partition.decided_apart((left, right)):
                partners.add(left, right, comparison)
        # Most vetoes are between namesakes that nothing could join anyway, and need not be kept.
        for left, right in zip(scores.vetoed[::2], scores.vetoed[1::2], strict=True):
            if partners.of(left) or partners.of(right):
                partition.vetoes.add(left, right, inf)

    def _pairs_of(self, roots: Collection[int]) -> Iterator[Join]:
        """Yield once each pair of partners that has one of these clusters in it."""
        for root in roots:
            for other, comparison in self._partners.of(root).items():
                if root < other:
                    yield Join(root, other, comparison)
                elif other not in roots:
                    yield Join(other, root, comparison)

    def _drop_comparisons(self, merged: Iterable[int]) -> set[Pair]:
        """Drop the comparisons that merging has outdated, and return the pairs that now stand for them."""
        pairs = set()
        for former in merged:
            root = self._partition.root(former)
            for other in map(self._partition.root, self._partners.remove(former)):
                if other != root:
                    pairs.add((root, other) if root < other else (other, root))
        return pairs

    def _doubts(self, members: Mapping[int, Sequence[int]]) -> Iterator[Doubt]:
        """Yield a doubt for each pair of partners that stayed apart."""
        partners, sizes = self._partners, self._partition.sizes
        numbers = {root: number for number, root in enumerate(members)}
        largest = {root: max(partners.of(root), key=lambda other: (sizes[other], -other)) for root in partners}
        for left, right, comparison, _ in self._pairs_of(members):
            # Two that may both be one far larger cluster are asked about that one, which mostly answers this too.
            if largest[left] == largest[right] and sizes[largest[left]] >= _FAR_LARGER * max(sizes[left], sizes[right]):
                continue
            if self._partition.minimum_score(left, right) > comparison.score:
                comparison = comparison.plus(CONFLICTING_RIVAL)
            # The question is about the ambiguous one, or else about the smaller.
            asked, other = sorted(
                (left, right), key=lambda root: (root not in self._ambiguous, sizes[root], -numbers[root])
            )
            yield Doubt(numbers[asked], numbers[other], comparison)


def _with_outdated(pairs: Iterable[Pair], outdated: set[Pair]) -> Iterator[Pair]:
    """Yield the pairs, and then the outdated ones that their blocks no longer put side by side."""
    for pair in pairs:
        outdated.discard(pair)
        yield pair
    yield from outdated


def _best_doubts(doubts: Iterable[Doubt]) -> Iterator[Doubt]:
    """Yield the highest-scoring few doubts about each cluster."""
    counts: Counter[int] = Counter()
    for doubt in sorted(doubts, key=lambda doubt: (doubt.left, -doubt.comparison.score, doubt.right)):
        counts[doubt.left] += 1
        if counts[doubt.left] <= MOST_DOUBTS:
            yield doubt
