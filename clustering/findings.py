"""The result of comparing two records: named findings, their total score, and the thresholds that judge it."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self


class Finding(NamedTuple):
    """One thing that a cataloguer would notice: "birth year agrees", "different translator"."""

    id: str
    """Names the finding in stored models and decisions, so it never changes. Unique within a level."""
    sentence: str
    """What a person reads."""
    weight: int = 0
    veto: bool = False
    """The two cannot be one, whatever else agrees."""
    doubt: bool = False
    """The two may be one, but only a person may say so."""
    detail: str = ""

    def about(self, detail: object) -> "Finding":
        """Return the same finding, naming the value that it rests on."""
        return Finding(self.id, self.sentence, self.weight, self.veto, self.doubt, str(detail))

    def weighing(self, weight: int) -> "Finding":
        """Return the same finding with another weight."""
        return Finding(self.id, self.sentence, weight, self.veto, self.doubt, self.detail)

    def __str__(self) -> str:
        if not self.detail:
            return self.sentence
        shows_both_values = self.sentence.endswith(" differs")
        return f"{self.sentence}: {self.detail}" if shows_both_values else f"{self.sentence} ({self.detail})"


def by_sentence(finding: Finding) -> tuple[object, ...]:
    """Return a key that sorts findings by what a person reads, so that no result depends on their ids."""
    return finding[1:]


def strength(findings: list[Finding]) -> tuple[int, list[tuple[object, ...]]]:
    """Return a key that ranks the readings of one pair by their score.

    The sentences break a tie, so the choice is the same whichever record comes first.
    """
    return sum(finding.weight for finding in findings), list(map(by_sentence, findings))


class Comparison(NamedTuple):
    """All the findings about one pair, with their total weight."""

    findings: tuple[Finding, ...] = ()
    score: int = 0
    vetoed: bool = False
    doubted: bool = False

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> Self:
        """Add up some findings."""
        found = tuple(findings)
        score, vetoed, doubted = 0, False, False
        for finding in found:
            score += finding.weight
            vetoed |= finding.veto
            doubted |= finding.doubt
        return cls(found, score, vetoed, doubted)

    def plus(self, *findings: Finding) -> "Comparison":
        """Return this comparison with further findings."""
        return Comparison.of((*self.findings, *findings))

    @property
    def reasons(self) -> str:
        """The findings as one line of text."""
        return "; ".join(map(str, self.findings))


class Strictness(StrEnum):
    """The user's choice of thresholds."""

    LENIENT = "lenient"
    NORMAL = "normal"
    STRICT = "strict"


@dataclass(frozen=True, slots=True)
class Thresholds:
    """The scores at which a pair is reviewed or accepted. Every level scores on this one scale."""

    review: int = 60
    accept: int = 100
    margin: int = 20
    """How far the best partner must lead a rival that conflicts with it."""

    @classmethod
    def at(cls, strictness: Strictness) -> "Thresholds":
        return _THRESHOLDS[strictness]

    def accepts(self, comparison: Comparison) -> bool:
        """Return whether the pair may be merged or linked without asking anyone."""
        return comparison.score >= self.accept and not comparison.vetoed and not comparison.doubted

    def considers(self, comparison: Comparison) -> bool:
        """Return whether the pair is at least worth a person's time."""
        return comparison.score >= self.review and not comparison.vetoed


_THRESHOLDS = {
    Strictness.LENIENT: Thresholds(review=50, accept=85, margin=15),
    Strictness.NORMAL: Thresholds(),
    Strictness.STRICT: Thresholds(review=60, accept=125, margin=30),
}
