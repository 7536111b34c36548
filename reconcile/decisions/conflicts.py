"""Finds what new decisions contradict, from their keys alone."""

from collections.abc import Sequence
from typing import NamedTuple

from reconcile.decisions.decision import Decision, Verb
from reconcile.decisions.placing import place
from reconcile.decisions.settling import settle
from reconcile.model.mentions import MentionKey


class Conflict(NamedTuple):
    decision: Decision
    others: tuple[Decision, ...]
    """Empty when its two sides are the same mentions."""

    def __str__(self) -> str:
        if not self.others:
            return f"Decision {self.decision.id} ({self.decision}) has the same headings and records on both sides."
        others = " and ".join(f"{other.id} ({other})" for other in self.others)
        return f"Decision {self.decision.id} ({self.decision}) contradicts {others}."


def conflicts_with(new: Sequence[Decision], earlier: Sequence[Decision]) -> list[Conflict]:
    """Each has a new decision as its subject. Contradictions among the earlier ones are not its fault."""
    decisions = [*earlier, *new]
    keys = {
        MentionKey(target.member, record, target.kind, target.heading, target.title)
        for decision in decisions
        for side in decision.sides
        for target in side
        for record in target.records or ("",)
    }
    ids = {decision.id for decision in new}
    conflicts = {}
    for clash in settle(place(decisions, enumerate(sorted(keys)))).clashes:
        parties = [one.decision for one in (clash.overruled, *clash.by)]
        # A split narrows what was decided before it, but must not quietly narrow what is decided after.
        undoes_split = parties[0].id in ids and any(p.verb is Verb.SPLIT and p.id not in ids for p in parties[1:])
        subject = next((party for party in parties if party.id in ids), None)
        if subject and (undoes_split or not clash.exception):
            others = tuple(party for party in parties if party is not subject)
            conflicts[frozenset(party.id for party in parties)] = Conflict(subject, others)
    return list(conflicts.values())
