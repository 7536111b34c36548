"""Gathers a few Works, and says which share an Opus and which a person is asked about."""

from clustering.compare.works import TitleCounts, TitleStatistics
from clustering.engine.clusters import Constraints
from clustering.factory import OPUSES, make_rules
from clustering.findings import Thresholds
from clustering.opuses import gather


def gathering(works, together=(), apart=()):
    decided = Constraints(tuple(together), tuple((frozenset(left), frozenset(right)) for left, right in apart))
    return gather(works, make_rules(OPUSES, Thresholds()), TitleStatistics.of([TitleCounts.of(works)]), decided=decided)


def opuses(*works, **decided):
    return [list(opus.members) for opus in gathering(works, **decided).opuses]


def doubts(*works, **decided):
    return sorted(doubt[:2] for doubt in gathering(works, **decided).doubts)
