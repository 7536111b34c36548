"""Joins groups of Works that have different titles but are one creation, and keeps the doubtful pairs to ask about."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from clustering.findings import Comparison, Thresholds
from clustering.opuses.naming import WorkGroup
from clustering.weights import opuses as weights


class Link(NamedTuple):
    """Two things that may share an Opus, by position. If a person is asked, it is about the left one."""

    left: int
    right: int
    comparison: Comparison


def join_groups(
    groups: Sequence[WorkGroup], links: Iterable[Link], conflict: Callable[[int, int], bool], thresholds: Thresholds
) -> tuple[list[WorkGroup], list[Link]]:
    """Return the groups after the sure links between them are made, and the other links, between Works.

    Stronger links are made first. A group that fits two conflicting groups equally well joins neither.
    """
    joined = _Joined(len(groups), conflict)
    links = sorted(links, key=lambda link: (-link.comparison.score, link.left, link.right))
    doubts = [link for link in links if not thresholds.accepts(link.comparison)]
    sure = [link for link in links if thresholds.accepts(link.comparison)]
    # The first finding is the ground of a link, and the rest only add to it.
    for _, equals in groupby(sorted(sure, key=_ground), key=_ground):
        doubts += joined.make(list(equals))
    doubts = [link for link in doubts if thresholds.considers(link.comparison) and joined.is_open(link)]
    between_works = [
        Link(representative(groups[left]), representative(groups[right]), comparison)
        for left, right, comparison in doubts
    ]
    return [_combined([groups[part] for part in parts], why) for parts, why in joined.sets()], between_works


def _ground(link: Link) -> int:
    return -link.comparison.findings[0].weight


def representative(group: WorkGroup) -> int:
    """Return the position of the member that shows best what a group is: an original that many records describe."""
    best = min(
        group.works,
        key=lambda each: (not each.described, each.features.translated, -len(each.work.records), each.position),
    )
    return best.position


class _Joined:
    """Which groups have been joined so far."""

    def __init__(self, count: int, conflict: Callable[[int, int], bool]) -> None:
        self._conflict = conflict
        self._sets = [[position] for position in range(count)]
        self._reasons: dict[int, Comparison] = {}

    def make(self, links: Sequence[Link]) -> list[Link]:
        """Make some links of one kind, and return those that had a rival."""
        links = list(filter(self.is_open, links))
        ceilings = self._ambiguous(links)
        rivalled = [
            any(link.comparison.score <= ceilings.get(self._sets[end][0], 0) for end in link[:2]) for link in links
        ]
        for link, has_rival in zip(links, rivalled, strict=True):
            if not has_rival and self.is_open(link):
                self._join(link)
        doubted = (link for link, has_rival in zip(links, rivalled, strict=True) if has_rival)
        return [link._replace(comparison=link.comparison.plus(weights.RIVAL_OPUS)) for link in doubted]

    def is_open(self, link: Link) -> bool:
        """Return whether its two groups are still apart, and could be joined."""
        return self._sets[link.left] is not self._sets[link.right] and not self._in_conflict(link.left, link.right)

    def sets(self) -> list[tuple[list[int], Comparison | None]]:
        """Return each set of joined groups, with a comparison that joined it."""
        return [(each, self._reasons.get(first)) for first, each in enumerate(self._sets) if each[0] == first]

    def _ambiguous(self, links: Sequence[Link]) -> dict[int, int]:
        """Return each set that is linked to two which conflict, with the score up to which its links prove nothing."""
        partners: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for left, right, comparison in links:
            partners[self._sets[left][0]].append((right, comparison.score))
            partners[self._sets[right][0]].append((left, comparison.score))
        return {
            first: max((min(a[1], b[1]) for a, b in combinations(each, 2) if self._in_conflict(a[0], b[0])), default=0)
            for first, each in partners.items()
        }

    def _in_conflict(self, a: int, b: int) -> bool:
        ours, theirs = self._sets[a], self._sets[b]
        return ours is not theirs and any(self._conflict(one, other) for one in ours for other in theirs)

    def _join(self, link: Link) -> None:
        both = sorted(self._sets[link.left] + self._sets[link.right])
        for position in both:
            self._sets[position] = both
        self._reasons[both[0]] = link.comparison


def _combined(parts: Sequence[WorkGroup], why: Comparison | None) -> WorkGroup:
    return combine(parts, why) if why else parts[0]


def combine(parts: Sequence[WorkGroup], why: Comparison) -> WorkGroup:
    """Return one group of several, under the name of the one that is best established."""

    def rank(group: WorkGroup) -> tuple[object, ...]:
        stated = sum(bool(evidence.stated) for evidence in group.works)
        original = not all(evidence.features.translated for evidence in group.works)
        return bool(stated), original, group.citable, stated, len(group.works), group.name

    return max(parts, key=rank)._replace(works=[evidence for part in parts for evidence in part.works], comparison=why)
