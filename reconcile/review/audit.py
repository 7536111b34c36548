"""Samples the merges and links that no person made, and estimates from the answers how many are right."""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.learning.evidence import Evidence
from clustering.pooling import pool
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import short_id, side_of
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Candidate, Entity, Question, Resolution
from reconcile.review.judgments import JudgedRow, ReviewAnswer
from reconcile.review.row_references import RowReference, cluster_digest, keys_of, reference_for
from reconcile.review.sheet import SheetRow, sheet_row
from sources.outcomes import Match, Method

_Z_95 = 1.959964


class Estimate(NamedTuple):
    right: int
    judged: int

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, which stays sound when nearly every answer is yes.

        >>> [round(end, 3) for end in Estimate(81, 263).interval]
        [0.255, 0.366]
        """
        square = _Z_95**2
        spread = _Z_95 * math.sqrt(self.right * (self.judged - self.right) / self.judged + square / 4)
        low, high = ((self.right + square / 2 + sign * spread) / (self.judged + square) for sign in (-1, 1))
        return max(low, 0), min(high, 1)

    def __str__(self) -> str:
        low, high = self.interval
        share = self.right / self.judged
        return f"{self.right:,} of {self.judged:,} right: precision {share:.1%} (95% interval {low:.1%} to {high:.1%})"


def audit_rows(resolution: Resolution, decisions: Decisions, entities: Iterable[int], size: int) -> list[SheetRow]:
    """A simple random sample. A cluster of n mentions counts as n - 1 merges, and an entity's links as one.

    It is the same sample until a decision is added, and holds nothing that a person has decided.
    """
    bound = constraints_for(decisions, resolution.mentions)
    joined = {member for group in bound.constraints.together for member in group}
    automatic: list[tuple[int, int | Match]] = []
    for at in entities:
        entity = resolution.entities[at]
        reasons = ((member, resolution.reasons[member]) for member in entity.members[1:])
        automatic += [
            (at, member)
            for member, reason in reasons
            # Two nodes for one heading in one record cannot be told apart by a decision.
            if reason and member not in joined and not _twin(resolution, member, reason.partner)
        ]
        if entity.members and entity.links and not any(member in bound.chosen for member in entity.members):
            # The others mostly follow from one link by crosswalk, and would count it several times.
            automatic.append((at, min(entity.links, key=lambda link: link.method is Method.IDENTIFIER)))
    sample = random.Random(len(decisions)).sample(automatic, min(size, len(automatic)))
    return [
        _link_row(resolution, at, what, number) if isinstance(what, Match) else _merge_row(resolution, at, what, number)
        for number, (at, what) in enumerate(sample, 1)
    ]


def _twin(resolution: Resolution, member: int, partner: int) -> bool:
    return set(resolution.mentions[partner].keys) <= set(resolution.mentions[member].keys)


def _link_row(resolution: Resolution, at: int, link: Match, number: int) -> SheetRow:
    entity = resolution.entities[at]
    candidate = Candidate(link.comparison, match=link)
    ticket = reference_for(resolution, Question(at, (candidate,), entity.uses), candidate)
    evidence = None
    if link.authority and link.method is not Method.IDENTIFIER:
        evidence = Evidence.of(entity.record, link.authority.record, link.comparison, accepted=True)
    ticket = replace(ticket, question=short_id("a", ticket.question), evidence=evidence, audit=True)
    question = f"{number}. Audit: is this heading that authority?"
    return sheet_row(resolution, question, entity, link, link.comparison, ticket)


def _merge_row(resolution: Resolution, at: int, member: int, number: int) -> SheetRow:
    entity, mention, reason = resolution.entities[at], resolution.mentions[member], resolution.reasons[member]
    comparison = reason.comparison if reason else Comparison()
    others = tuple(other for other in entity.members if other != member)
    staying = set(keys_of(resolution, others)).difference(mention.keys)
    alone = changed(entity, label=mention.label, record=mention.record, members=(member,), uses=len(mention.keys))
    rest = _without(resolution, entity, others, len({key[:2] for key in staying}))
    ticket = RowReference(
        short_id("a", mention.key),
        (side_of(mention.keys), side_of(staying)),
        (cluster_digest(keys_of(resolution, entity.members)),) * 2,
        tuple(link.identifier for link in entity.links),
        Evidence.of(alone.record, rest.record, comparison, True) if reason and reason.method is Method.RULE else None,
        audit=True,
    )
    question = f"{number}. Audit: does this record belong with those?"
    return sheet_row(resolution, question, alone, rest, comparison, ticket)


def _without(resolution: Resolution, entity: Entity, others: tuple[int, ...], uses: int) -> Entity:
    """The rest of the cluster, whose titles must not include those of the record that is in question."""
    record = pool([resolution.mentions[other].record for other in others])  # type: ignore[type-var]
    return changed(entity, record=record, members=others, uses=uses)


def estimates(judged: Sequence[JudgedRow]) -> dict[str, Estimate]:
    """For links and for merges. Another authority, or `new`, makes a link wrong and says nothing of a merge."""
    verdicts: dict[str, dict[str, bool]] = {"links": {}, "merges": {}}
    for one in judged:
        if not one.ticket.audit or one.judgment is ReviewAnswer.DEFER:
            continue
        if len(one.ticket.sides) == 1:
            verdicts["links"][one.ticket.question] = one.judgment in (ReviewAnswer.YES, *one.ticket.authorities)
        elif one.judgment in (ReviewAnswer.YES, ReviewAnswer.NO):
            verdicts["merges"][one.ticket.question] = one.judgment is ReviewAnswer.YES
    return {name: Estimate(sum(found.values()), len(found)) for name, found in verdicts.items() if found}
