"""The check that ends every comparison: each identifying element must be equal, absent, or explained."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from clustering.findings import Comparison, Finding, Thresholds
from clustering.records import ElementName, Record
from clustering.text.scripts import is_in_other_script

_LONGEST_SHOWN = 120
ABSENT = "none"


class Difference(NamedTuple):
    """Two records, and a value of one element in each. A value is empty where the record has none."""

    a: Any
    b: Any
    ours: str
    theirs: str
    comparison: Comparison

    @property
    def one_sided(self) -> bool:
        return not (self.ours and self.theirs)

    def found(self, *findings: Finding) -> bool:
        """Return whether the comparison so far has any of these findings."""
        return any(own.id == finding.id for own in self.comparison.findings for finding in findings)


Test = Callable[[Difference], bool]


@dataclass(frozen=True, slots=True)
class ElementRule:
    """How one identifying element is compared."""

    finding: Finding
    values: Callable[[Any], Collection[str]]
    agree: Callable[[str, str], bool]
    """Whether two values are one, allowing for the way that each is written."""
    explanations: tuple[Test, ...] = ()
    """Reasons for which a difference is harmless."""
    settles: Test | None = None
    """Whether a difference that is left rules the pair out, so that nobody need be asked."""
    sets_apart: bool = False
    """It is recorded only to tell one thing from another, so its absence on one side is a difference too."""
    comparable: Callable[[str, str], bool] | None = None
    """For an element with many unrelated values, such as notes: whether two values speak of the same matter."""


@dataclass(frozen=True, slots=True)
class DifferenceCheck:
    """Adds a doubt or a veto, with both values, for each element of a likely pair that differs."""

    rules: tuple[ElementRule, ...]
    thresholds: Thresholds

    def __call__(self, a: Record, b: Record, comparison: Comparison) -> Comparison:
        if not self.thresholds.considers(comparison):
            return comparison
        findings = list(unexplained(self.rules, a, b, comparison))
        return comparison.plus(*findings) if findings else comparison

    def may_veto(self, a: Record, b: Record) -> bool:
        """Return False if this check cannot veto the pair, whatever its comparison says."""
        return any(rule.settles and any(_differing_values(rule, a, b)) for rule in self.rules)

    def key(self, record: Record) -> Hashable:
        """Return a key that is equal for records between which this check finds nothing."""
        return tuple(frozenset(rule.values(record)) for rule in self.rules if rule.sets_apart)


def unexplained(rules: Sequence[ElementRule], a: Record, b: Record, comparison: Comparison) -> Iterator[Finding]:
    """Yield a finding for each element that differs between two records for no known reason."""
    for rule in rules:
        differences = (Difference(a, b, *values, comparison) for values in _differing_values(rule, a, b))
        left = (each for each in differences if not any(explains(each) for explains in rule.explanations))
        if findings := [_finding(rule, each) for each in left]:
            yield min(findings, key=lambda finding: (not finding.veto, finding.detail))


def stated(name: ElementName, record: Any) -> list[str]:
    """Return the values of one of the elements that extraction has read into a record."""
    return [text for element, text in record.elements if element is name]


def always(difference: Difference) -> bool:
    return True


def _differing_values(rule: ElementRule, a: Record, b: Record) -> Iterator[tuple[str, str]]:
    """Yield the pairs of values that differ, one of each record."""
    ours = rule.values(a)
    if not (ours or rule.sets_apart) or ours == (theirs := rule.values(b)):
        return
    if rule.sets_apart:
        yield from ((one, min(theirs, default="")) for one in _unmatched(rule, ours, theirs))
        yield from ((min(ours, default=""), other) for other in _unmatched(rule, theirs, ours))
    elif rule.comparable:
        pairs = (pair for pair in product(ours, theirs) if pair[0] != pair[1] and rule.comparable(*pair))
        yield from _both_unmatched(rule, list(pairs), ours, theirs)
    else:
        yield from _without_common_value(rule, ours, theirs)


def _both_unmatched(
    rule: ElementRule, pairs: Sequence[tuple[str, str]], ours: Collection[str], theirs: Collection[str]
) -> list[tuple[str, str]]:
    """Return the pairs of which neither value agrees with any value of the other record."""
    only_ours = set(_unmatched(rule, {one for one, _ in pairs}, theirs))
    only_theirs = set(_unmatched(rule, {other for one, other in pairs if one in only_ours}, ours))
    return [(one, other) for one, other in pairs if one in only_ours and other in only_theirs]


def _without_common_value(
    rule: ElementRule, ours: Collection[str], theirs: Collection[str]
) -> Iterator[tuple[str, str]]:
    """Yield a value of each record for each script in which they have none in common."""
    # A text is compared only with one in its own script: two titles may have one romanisation.
    for other_script in False, True:
        left, right = ([text for text in side if is_in_other_script(text) == other_script] for side in (ours, theirs))
        # A record may have several values, such as two report numbers, and one in common is enough.
        if left and right and not any(rule.agree(one, other) for one in left for other in right):
            yield min(left), min(right)


def _unmatched(rule: ElementRule, values: Collection[str], others: Collection[str]) -> list[str]:
    return [value for value in values if not any(rule.agree(value, other) for other in others)]


def _finding(rule: ElementRule, difference: Difference) -> Finding:
    values = sorted(filter(None, (difference.ours, difference.theirs)))
    shown = [_shorten(value, values[-1 - place]) for place, value in enumerate(values)]
    finding = rule.finding.about(" / ".join([*shown, ABSENT][:2]))
    return finding._replace(veto=True, doubt=False) if rule.settles and rule.settles(difference) else finding


def _shorten(text: str, other: str) -> str:
    """Return a long text cut to the part where it begins to differ from the other."""
    if len(text) <= _LONGEST_SHOWN:
        return text
    common = next((at for at, (one, two) in enumerate(zip(text, other, strict=False)) if one != two), 0)
    start = max(0, common - _LONGEST_SHOWN // 3)
    return "…" * bool(start) + text[start : start + _LONGEST_SHOWN] + "…" * (start + _LONGEST_SHOWN < len(text))
