"""Says how far the review of a run has come: the questions that are left, and what became of each decision."""

from collections.abc import Collection, Set
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from reconcile.decisions.constraints import RunConstraints, constraints_for
from reconcile.decisions.decision import Decision, Verb
from reconcile.decisions.locating import locate_decisions
from reconcile.decisions.outcomes import side_effects, unobeyed
from reconcile.decisions.storage import Decisions
from reconcile.review.doubts import RunDoubts
from reconcile.review.questions import ReviewQuestion, questions_left
from reconcile.review.settling import Settled


class Standing(StrEnum):
    """What became of a decision."""

    NEW = "New"
    APPLIED = "Applied"
    OVERRULED = "Overruled"
    NO_EFFECT = "No effect"
    SKIPPED = "Skipped"


class ListedDecision(NamedTuple):
    """A stored decision, naming its headings as they now stand."""

    decision: Decision
    standing: Standing
    reason: str
    """Why it was overruled or has no effect, or what else it did."""
    mentions: Set[int]


class ReviewProgress:
    """One run, with the decisions file as it stood at one time. `applied` has the digests of those that the run had."""

    def __init__(self, doubts: RunDoubts, decisions: Decisions, applied: Collection[str]) -> None:
        self.doubts, self.decisions, self._applied = doubts, decisions, frozenset(applied)

    @cached_property
    def decided(self) -> RunConstraints:
        return constraints_for(self.decisions, self.doubts.resolution.mentions)

    @cached_property
    def settled(self) -> Settled:
        return Settled(self.doubts, self.decided)

    @cached_property
    def questions(self) -> list[ReviewQuestion]:
        return questions_left(self.doubts, self.settled, self.decisions)

    @cached_property
    def pending(self) -> int:
        """How many decisions were made, edited or withdrawn since the run read them."""
        return len(self._applied.symmetric_difference(self.decisions.digests()))

    @cached_property
    def listed(self) -> list[ListedDecision]:
        """All the stored decisions, the latest first."""
        resolution, stored = self.doubts.resolution, self.decisions.stored
        keys = ((position, key) for position, mention in enumerate(resolution.mentions) for key in mention.keys)
        located = {each.decision.id: each for each in locate_decisions(stored, keys)}
        listed = [
            ListedDecision(located[one.id].decision, *self._standing(one), frozenset().union(*located[one.id].sides))
            for one in reversed(stored)
        ]
        return sorted(listed, key=lambda each: each.decision.by.date, reverse=True)

    def _standing(self, decision: Decision) -> tuple[Standing, str]:
        if later := self._overruled_by.get(decision.id):
            return Standing.OVERRULED, f"by {later.id} ({later}). Withdrawing that brings this back."
        if decision.verb is Verb.DEFER:
            return Standing.SKIPPED, ""
        if fault := self.decided.faults.get(decision.id):
            return Standing.NO_EFFECT, fault
        if decision.digest not in self._applied:
            return Standing.NEW, ""
        unobeyed_because, effects = self._outcomes
        if why := unobeyed_because.get(decision.id):
            return Standing.NO_EFFECT, why
        return Standing.APPLIED, f"it {effects[decision.id]}" if decision.id in effects else ""

    @cached_property
    def _overruled_by(self) -> dict[str, Decision]:
        return {id: decision for decision in self.decisions.stored for id in decision.replaces}

    @cached_property
    def _outcomes(self) -> tuple[dict[str, str], dict[str, str]]:
        resolution = self.doubts.resolution
        return dict(unobeyed(self.decided, resolution)), dict(side_effects(self.decided, resolution))
