"""Chooses, among the candidates of one authority file, the one that a record is linked to, if any."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from clustering.findings import Comparison
from clustering.learning.model import Advised
from clustering.levels import Rules
from clustering.records import R, Record
from clustering.weights.links import CLOSE_RIVAL, UNSEEN_RIVALS

MOST_DOUBTFUL = 5


class Choice(NamedTuple):
    """Candidates are named by their position in the list given."""

    link: int | None
    doubtful: tuple[int, ...]
    """For a person to choose from, best first. Empty when there is a link."""
    comparisons: tuple[Comparison, ...]
    """One for each candidate."""


@runtime_checkable
class WeighsCandidates(Protocol):
    """Rules that learn something from the candidates as a whole, such as that a name is borne by only one."""

    def among(self, record: Record, comparisons: Sequence[Comparison], incomplete: bool) -> Sequence[Comparison]: ...


def choose(record: R, candidates: Sequence[R], rules: Rules[R], incomplete: bool = False) -> Choice:
    """A link must be acceptable in itself, since the right authority may be absent, and must lead every rival.

    `incomplete` says that the source cut its list short. An unseen candidate may then fit as well as a barely
    acceptable one does, so the link must lead that too.
    """
    thresholds = rules.thresholds
    comparisons = _weighed(record, candidates, rules, incomplete)
    possible = (place for place, comparison in enumerate(comparisons) if not comparison.vetoed)
    ranked = sorted(possible, key=lambda place: -comparisons[place].score)
    best: Comparison = comparisons[ranked[0]] if ranked else Comparison()
    if ranked and thresholds.accepts(best):
        rivals = (place for place in ranked[1:] if candidates[place] != candidates[ranked[0]])
        if (rival := next(rivals, None)) is not None and best.score - comparisons[rival].score < thresholds.margin:
            comparisons[ranked[0]] = Comparison.of((*best.findings, CLOSE_RIVAL))
        elif incomplete and best.score < thresholds.accept + thresholds.margin:
            comparisons[ranked[0]] = Comparison.of((*best.findings, UNSEEN_RIVALS))
        else:
            return Choice(ranked[0], (), tuple(comparisons))
    doubtful = [place for place in ranked if thresholds.considers(comparisons[place])]
    return Choice(None, tuple(doubtful[:MOST_DOUBTFUL]), tuple(comparisons))


def _weighed(record: R, candidates: Sequence[R], rules: Rules[R], incomplete: bool) -> list[Comparison]:
    if isinstance(rules, Advised):
        # A model learnt from what reviewers saw, which includes what the candidates show as a whole.
        weighed = _weighed(record, candidates, rules.rules, incomplete)
        return [rules.advise(record, *pair) for pair in zip(candidates, weighed, strict=True)]
    comparisons = [rules.compare(record, candidate) for candidate in candidates]
    return list(rules.among(record, comparisons, incomplete)) if isinstance(rules, WeighsCandidates) else comparisons
