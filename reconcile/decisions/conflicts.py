"""Finds the contradictions that new decisions would bring, without needing a run."""

from collections.abc import Sequence
from typing import NamedTuple

from reconcile.decisions.combining import combine_decisions
from reconcile.decisions.decision import Decision, Verb
from reconcile.decisions.locating import locate_decisions
from reconcile.model.mentions import MentionKey


class Conflict(NamedTuple):
    """A decision, and the others that it contradicts."""

    decision: Decision
    others: tuple[Decision, ...]
    """Empty when its two sides are the same mentions."""

    def __str__(self) -> str:
        if not self.others:
            return f"Decision {self.decision.id} ({self.decision}) has the same headings and records on both sides."
        others = " and ".join(f"{other.id} ({other})" for other in self.others)
        return f"Decision {self.decision.id} ({self.decision}) contradicts {others}."


def conflicts_with(new: Sequence[Decision], earlier: Sequence[Decision]) -> list[Conflict]:
    """Return the conflicts in which a new decision takes part. Those among the earlier ones alone are left out."""
    decisions = [*earlier, *new]
    combined = combine_decisions(locate_decisions(decisions, enumerate(_mention_keys(decisions))))
    new_ids = {decision.id for decision in new}
    conflicts = {}
    for overruled in combined.overruled:
        parties = [located.decision for located in (overruled.located, *overruled.by)]
        subject = next((party for party in parties if party.id in new_ids), None)
        if subject and (not overruled.exception or _undoes_a_split(parties, new_ids)):
            others = tuple(party for party in parties if party is not subject)
            conflicts[frozenset(party.id for party in parties)] = Conflict(subject, others)
    return list(conflicts.values())


def _mention_keys(decisions: Sequence[Decision]) -> list[MentionKey]:
    """Return the keys that the decisions name, to stand in for the mentions of a run."""
    keys = set()
    for decision in decisions:
        for target in decision.targets:
            keys.update(target.keys or [MentionKey(target.member, "", target.kind, target.heading, target.title)])
    return sorted(keys)


def _undoes_a_split(parties: Sequence[Decision], new_ids: set[str]) -> bool:
    """Return whether the first of the parties is new, and is overruled by an earlier split.

    A split narrows what was decided before it, but must not quietly narrow what is decided after.
    """
    overruled, *others = parties
    return overruled.id in new_ids and any(
        other.verb.plain is Verb.SPLIT and other.id not in new_ids for other in others
    )
