"""The interface between the engine and each level of matching: agents, Works, Opuses, Instances and concepts."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar, runtime_checkable

from clustering.findings import Comparison, Thresholds
from clustering.records import Agent, R, Record

_Record = TypeVar("_Record", contravariant=True)

CountNamesakes = Callable[[Agent], int]
"""Returns how many records in the authority files have an agent's name."""


class Rules(Protocol[_Record]):
    """How the records of one level are compared. Rules are sent to other processes, so they must pickle."""

    @property
    def thresholds(self) -> Thresholds: ...

    def compare(self, a: _Record, b: _Record) -> Comparison:
        """Return what speaks for and against the two being one.

        The order of the two must not matter. A veto between them must also hold between clusters that contain them.
        """

    def blocks(self, record: _Record) -> Iterable[str]:
        """Return the record's block keys. Only records that share one are compared."""

    def narrower_blocks(self, record: _Record) -> Iterable[str]:
        """Return further keys (dates, a title, a co-author) that split a block too large to compare in full."""

    def sort_key(self, record: _Record) -> str:
        """Return a key that puts likely partners side by side in a block that stays large."""

    def collapse_key(self, record: _Record) -> Hashable | None:
        """Return a key that is equal for records that merge on their heading alone, or None if it is not enough."""


@runtime_checkable
class FindsConflicts(Protocol):
    """Rules that can find a veto without the cost of a whole comparison."""

    def conflict(self, a: Any, b: Any) -> bool:
        """Return whether comparing the two would give a veto."""


@runtime_checkable
class WeighsCandidates(Protocol):
    """Rules that learn from an authority file's candidates as a whole, such as that only one bears the name."""

    def among(self, comparisons: Sequence[Comparison], incomplete: bool, file_size: int | None) -> Sequence[Comparison]:
        """Return the comparisons with what the whole list shows. The other arguments are as for `linking.choose`."""


class Check(Protocol):
    """A last look at a pair that the rules have scored."""

    def __call__(self, a: Record, b: Record, comparison: Comparison) -> Comparison:
        """Return the comparison, with any finding that this check adds."""


@runtime_checkable
class KeepsApart(Protocol):
    """A check that may stop a merge, and so has a say in the short cuts that the engine takes."""

    def may_veto(self, a: Record, b: Record) -> bool:
        """Return False if the check cannot veto the pair."""

    def key(self, record: Record) -> Hashable:
        """Return a key that two records must share to merge on their heading alone."""


class Level(Generic[R]):
    """What differs from one level to the next. `clustering.factory` has a subclass for each."""

    record_type: type[R]
    uses_model = True
    """Whether a trained model may add its finding at this level."""

    def count(self, records: Sequence[R], start: int = 0, total: int = 0) -> Any:
        """Return the counts over the input that the rules need, or None if they need none.

        Counts have a method `update`, which adds another batch's, and `divided`, which gives parts that share no key.
        A batch begins at `start` among `total` records.
        """
        return None

    def batch_keys(self, record: R) -> Iterable[str]:
        """Return keys such that records which no chain of shared keys connects can be clustered apart."""
        return self.scoring_rules(Thresholds(), (), None).blocks(record)

    def scoring_rules(
        self, thresholds: Thresholds, counts: Iterable[Any], namesakes: CountNamesakes | None
    ) -> Rules[R]:
        """Return the level's rules without any checks. `counts` has the result of `count`, whole or in parts."""
        raise NotImplementedError


@dataclass(frozen=True, slots=True)
class CheckedRules(Generic[R]):
    """A level's rules, with the checks that every comparison ends in."""

    rules: Rules[R]
    checks: tuple[Check, ...] = ()
    _keeping_apart: tuple[KeepsApart, ...] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_keeping_apart", tuple(each for each in self.checks if isinstance(each, KeepsApart)))

    @property
    def thresholds(self) -> Thresholds:
        return self.rules.thresholds

    def compare(self, a: R, b: R) -> Comparison:
        return self.apply_checks(a, b, self.rules.compare(a, b))

    def apply_checks(self, a: R, b: R, comparison: Comparison) -> Comparison:
        """Return the comparison after each check in turn."""
        for check in self.checks:
            comparison = check(a, b, comparison)
        return comparison

    def blocks(self, record: R) -> Iterable[str]:
        return self.rules.blocks(record)

    def narrower_blocks(self, record: R) -> Iterable[str]:
        return self.rules.narrower_blocks(record)

    def sort_key(self, record: R) -> str:
        return self.rules.sort_key(record)

    def collapse_key(self, record: R) -> Hashable | None:
        key = self.rules.collapse_key(record)
        return None if key is None else (key, *(check.key(record) for check in self._keeping_apart))

    def check_may_veto(self, a: R, b: R) -> bool:
        """Return False if no check can veto the pair."""
        return any(check.may_veto(a, b) for check in self._keeping_apart)


def conflict_test(rules: Rules[R]) -> Callable[[R, R], bool]:
    """Return the cheapest function that tells whether these rules veto a pair."""
    if isinstance(rules, CheckedRules):
        scoring_vetoes = conflict_test(rules.rules)
        return lambda a, b: rules.compare(a, b).vetoed if rules.check_may_veto(a, b) else scoring_vetoes(a, b)
    if isinstance(rules, FindsConflicts):
        return rules.conflict
    return lambda a, b: rules.compare(a, b).vetoed


def compare_with_candidates(
    record: R, candidates: Sequence[R], rules: Rules[R], incomplete: bool, file_size: int | None
) -> list[Comparison]:
    """Compare a record with each of an authority file's candidates, adding what they show as a whole."""
    if isinstance(rules, CheckedRules):
        # The checks come last, since a model learnt from what reviewers saw, which was the whole comparison.
        scored = compare_with_candidates(record, candidates, rules.rules, incomplete, file_size)
        return [rules.apply_checks(record, *pair) for pair in zip(candidates, scored, strict=True)]
    comparisons = [rules.compare(record, candidate) for candidate in candidates]
    return list(rules.among(comparisons, incomplete, file_size)) if isinstance(rules, WeighsCandidates) else comparisons
