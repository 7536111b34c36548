"""Samples the merges and links that no person made, and estimates from the answers how many are right."""

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.learning.evidence import Evidence
from clustering.pooling import pool
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import short_id, side_of
from reconcile.decisions.storage import Decisions
from reconcile.model.intervals import wilson_interval
from reconcile.model.resolution import Candidate, Entity, Question, Resolution
from reconcile.review.judgments import JudgedRow, ReviewAnswer
from reconcile.review.row_references import RowReference, cluster_digest, keys_of, reference_for
from reconcile.review.sheet import SheetRow, sheet_row
from sources.outcomes import Match, Method


class PrecisionEstimate(NamedTuple):
    """How many of the audited merges or links were judged right."""

    right: int
    judged: int

    @property
    def interval(self) -> tuple[float, float]:
        """Its 95% interval."""
        return wilson_interval(self.right, self.judged)

    def __str__(self) -> str:
        low, high = self.interval
        share = self.right / self.judged
        return f"{self.right:,} of {self.judged:,} right: precision {share:.1%} (95% interval {low:.1%} to {high:.1%})"


def audit_rows(resolution: Resolution, decisions: Decisions, entities: Iterable[int], size: int) -> list[SheetRow]:
    """Return the rows for a simple random sample of these entities' merges and links.

    A cluster of n mentions counts as n - 1 merges, and an entity's links as one. The sample is the same until a
    decision is added, and holds nothing that a person has decided.
    """
    decided = constraints_for(decisions, resolution.mentions)
    merged_by_decision = {member for group in decided.constraints.together for member in group}
    automatic: list[tuple[int, int | Match]] = []
    for position in entities:
        entity = resolution.entities[position]
        automatic += [(position, member) for member in _automatic_merges(resolution, entity, merged_by_decision)]
        if entity.members and entity.links and not any(member in decided.chosen for member in entity.members):
            # The others mostly follow from one link by crosswalk, and would count it several times.
            automatic.append((position, min(entity.links, key=lambda link: link.method is Method.IDENTIFIER)))
    sample = random.Random(len(decisions)).sample(automatic, min(size, len(automatic)))
    rows = []
    for number, (position, link_or_member) in enumerate(sample, 1):
        if isinstance(link_or_member, Match):
            rows.append(_link_row(resolution, position, link_or_member, number))
        else:
            rows.append(_merge_row(resolution, position, link_or_member, number))
    return rows


def _automatic_merges(resolution: Resolution, entity: Entity, merged_by_decision: set[int]) -> Iterator[int]:
    """Yield the members that joined an entity without a person's decision, and that one could split off."""
    for member in entity.members[1:]:
        reason = resolution.reasons[member]
        if reason and member not in merged_by_decision and not _has_same_keys(resolution, member, reason.partner):
            yield member


def _has_same_keys(resolution: Resolution, member: int, partner: int) -> bool:
    """Return whether two mentions are nodes for one heading in one record, which no decision can tell apart."""
    return set(resolution.mentions[partner].keys) <= set(resolution.mentions[member].keys)


def _link_row(resolution: Resolution, position: int, link: Match, number: int) -> SheetRow:
    """Return the row that asks whether an entity's link is right."""
    entity = resolution.entities[position]
    candidate = Candidate(link.comparison, match=link)
    reference = reference_for(resolution, Question(position, (candidate,), entity.uses), candidate)
    evidence = None
    if link.authority and link.method is not Method.IDENTIFIER:
        evidence = Evidence.of(entity.record, link.authority.record, link.comparison, accepted=True)
    reference = replace(reference, question=short_id("a", reference.question), evidence=evidence, audit=True)
    question = f"{number}. Audit: is this heading that authority?"
    return sheet_row(resolution, question, entity, link, link.comparison, reference)


def _merge_row(resolution: Resolution, position: int, member: int, number: int) -> SheetRow:
    """Return the row that asks whether one member belongs with the rest of its entity."""
    entity, mention, reason = resolution.entities[position], resolution.mentions[member], resolution.reasons[member]
    comparison = reason.comparison if reason else Comparison()
    others = tuple(other for other in entity.members if other != member)
    staying = set(keys_of(resolution, others)).difference(mention.keys)
    alone = changed(entity, label=mention.label, record=mention.record, members=(member,), uses=len(mention.keys))
    rest = _rest_of_cluster(resolution, entity, others, len({key[:2] for key in staying}))
    by_rule = reason and reason.method is Method.RULE
    reference = RowReference(
        short_id("a", mention.key),
        (side_of(mention.keys), side_of(staying)),
        (cluster_digest(keys_of(resolution, entity.members)),) * 2,
        tuple(link.identifier for link in entity.links),
        Evidence.of(alone.record, rest.record, comparison, accepted=True) if by_rule else None,
        audit=True,
    )
    question = f"{number}. Audit: does this record belong with those?"
    return sheet_row(resolution, question, alone, rest, comparison, reference)


def _rest_of_cluster(resolution: Resolution, entity: Entity, others: tuple[int, ...], uses: int) -> Entity:
    """Return an entity with only its other members, so that its titles omit those of the record in question."""
    record = pool([resolution.mentions[other].record for other in others])  # type: ignore[type-var]
    return changed(entity, record=record, members=others, uses=uses)


def estimate_precision(judged: Sequence[JudgedRow]) -> dict[str, PrecisionEstimate]:
    """Return the precision of the audited links and merges.

    Another authority, or `new`, makes a link wrong and says nothing of a merge.
    """
    verdicts: dict[str, dict[str, bool]] = {"links": {}, "merges": {}}
    for row in judged:
        if not row.reference.audit or row.judgment is ReviewAnswer.DEFER:
            continue
        if len(row.reference.sides) == 1:
            verdicts["links"][row.reference.question] = row.judgment in (ReviewAnswer.YES, *row.reference.authorities)
        elif row.judgment in (ReviewAnswer.YES, ReviewAnswer.NO):
            verdicts["merges"][row.reference.question] = row.judgment is ReviewAnswer.YES
    return {
        name: PrecisionEstimate(sum(answers.values()), len(answers)) for name, answers in verdicts.items() if answers
    }
