"""Makes the groups of Works obey what people decided about Opuses, whatever the rules found."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from clustering.engine.clusters import Constraints
from clustering.findings import Comparison
from clustering.opuses.evidence import OpusEvidence, evidence_for_a_decision
from clustering.opuses.joining import Link, combine
from clustering.opuses.naming import WorkGroup
from clustering.records import Work
from clustering.weights.opuses import DECIDED

_BY_A_PERSON = Comparison.of([DECIDED])


def obey(groups: Sequence[WorkGroup], works: Sequence[Work], decided: Constraints) -> list[WorkGroup]:
    """Return the groups, parted where people kept Works apart and joined where they put Works together."""
    if not (decided.together or decided.apart):
        return list(groups)
    sets = _Sets(decided)
    grouped = {evidence.position for group in groups for evidence in group.works}
    ungrouped = sorted({position for each in decided.together for position in each} - grouped)
    lone = [WorkGroup([evidence_for_a_decision(each, works[each])], "", _BY_A_PERSON, False) for each in ungrouped]
    parts: defaultdict[int, list[WorkGroup]] = defaultdict(list)
    pieces = [piece for group in (*groups, *lone) for piece in _divide(group, sets)]
    for piece in pieces:
        parts[sets.root(piece.works[0].position)].append(piece)
    return [combine(each, _BY_A_PERSON) if len(each) > 1 else each[0] for each in parts.values()]


def open_doubts(doubts: Iterable[Link], groups: Sequence[WorkGroup], decided: Constraints) -> list[Link]:
    """Return the best doubt between each two groups, unless a person has parted them or placed the first."""
    group_of = {evidence.position: number for number, group in enumerate(groups) for evidence in group.works}
    settled = {
        frozenset((one, other))
        for left, right in decided.apart
        for one in {group_of.get(position) for position in left}
        for other in {group_of.get(position) for position in right}
    }
    best: dict[frozenset[int], Link] = {}
    for doubt in sorted(doubts, key=lambda doubt: (-doubt.comparison.score, doubt.left, doubt.right)):
        pair = frozenset((group_of[doubt.left], group_of[doubt.right]))
        if len(pair) > 1 and pair not in settled and groups[group_of[doubt.left]].comparison is not _BY_A_PERSON:
            best.setdefault(pair, doubt)
    return list(best.values())


class _Sets:
    """Works that share an Opus so far, and the separations that each such set is party to."""

    def __init__(self, decided: Constraints) -> None:
        self._parents: dict[int, int] = {}
        self._sides: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)
        for number, (left, right) in enumerate(decided.apart):
            # A merged Work may hold mentions of both sides, and cannot be parted from itself.
            for side, positions in enumerate((left - right, right - left)):
                for position in positions:
                    self._sides[position].add((number, side))
        self.named = {*self._sides, *(position for each in decided.together for position in each)}
        for first, *others in decided.together:
            for other in others:
                self.join(first, other)

    def root(self, position: int) -> int:
        while position in self._parents:
            position = self._parents[position]
        return position

    def join(self, a: int, b: int) -> bool:
        """Join the sets of two Works unless a decision keeps them apart, and return whether they are now one."""
        a, b = self.root(a), self.root(b)
        if a == b:
            return True
        if any((number, 1 - side) in self._sides[a] for number, side in self._sides[b]):
            return False
        self._parents[b] = a
        self._sides[a] |= self._sides.pop(b)
        return True


def _divide(group: WorkGroup, sets: _Sets) -> list[WorkGroup]:
    """Return the group in as few parts as the decisions allow. Only the main part may be sought in an authority."""
    named = [evidence for evidence in group.works if evidence.position in sets.named]
    if not named:
        return [group]
    parts: list[list[OpusEvidence]] = []
    for evidence in named:
        if part := next((part for part in parts if sets.join(part[0].position, evidence.position)), None):
            part.append(evidence)
        else:
            parts.append([evidence])
    parts.sort(key=_weight, reverse=True)
    marks = [Counter(mark for evidence in part for mark in _marks(evidence)) for part in parts]
    for evidence in group.works:
        if evidence.position not in sets.named:
            parts[_likest(evidence, marks)].append(evidence)
    return [group._replace(works=part, citable=group.citable and part is parts[0]) for part in parts]


def _weight(part: Sequence[OpusEvidence]) -> tuple[int, int, int]:
    """Return a key that is greatest for the part that stays the Opus, when the others leave it."""
    originals = sum(not evidence.features.translated for evidence in part)
    return len(part), originals, sum(len(evidence.work.records) for evidence in part)


def _marks(evidence: OpusEvidence) -> Iterable[object]:
    """Return what shows where a Work or Hub that no decision names belongs: its records, title and language."""
    return *evidence.work.records, *((name.whole, evidence.features.languages) for name in evidence.names)


def _likest(evidence: OpusEvidence, marks: Sequence[Mapping[object, int]]) -> int:
    """Return the first part that has anything in common with a Work, or else the main part."""
    return next((number for number, each in enumerate(marks) if any(mark in each for mark in _marks(evidence))), 0)
