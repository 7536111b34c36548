"""Gathers what the review pages show of a question: one pair, a heading to sort, or many like pairs."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import NamedTuple

from clustering.records import Identifier, Record
from reconcile.decisions.decision import side_of
from reconcile.model.resolution import Candidate, Question, Resolution
from reconcile.review.questions import ReviewQuestion
from reconcile.review.row_references import LONGEST_IN_A_FORM, RowReference, cluster_digest, keys_of, reference_for
from reconcile.review.sorting import lay_out

_MOST_SORTED_AT_ONCE = 60
_MOST_NEW_GROUPS = 6
_LONGEST_TICKET_AMONG_MANY = 8000


class Offer(NamedTuple):
    """A candidate for an entity, with its record and the ticket that answers for the two."""

    entity: int
    candidate: Candidate
    record: Record | None
    ticket: str


class SortedRow(NamedTuple):
    """A cluster that is to be sorted."""

    entity: int
    candidates: Sequence[Candidate]
    tickets: Sequence[str]


class Sorting(NamedTuple):
    """A form that sorts clusters among the known entities or authorities, and into new groups."""

    rows: list[SortedRow]
    known: list[Offer]
    letters: str
    more: int
    """Clusters that must wait for the next page."""


def offers(resolution: Resolution, part: Question, id: str, longest: int = LONGEST_IN_A_FORM) -> list[Offer]:
    """Return the candidates of one part of the question with this id."""
    return [
        Offer(part.entity, each, _record(resolution, each), reference_for(resolution, part, each, id).encode(longest))
        for each in part.candidates
    ]


def like_offers(resolution: Resolution, questions: Sequence[ReviewQuestion]) -> list[Offer]:
    """Return the pair that each of some like questions is about."""
    return [offers(resolution, each.parts[0], each.id, _LONGEST_TICKET_AMONG_MANY)[0] for each in questions]


def sorting(resolution: Resolution, question: ReviewQuestion) -> Sorting:
    """Return the form for a question that is about several clusters."""
    if question.is_about_links:
        return _sorting_links(resolution, question)
    clusters, known = lay_out(resolution, question)
    shown = list(clusters.items())[:_MOST_SORTED_AT_ONCE]
    rows = [SortedRow(at, candidates, [_ticket(resolution, at, question.id)]) for at, candidates in shown]
    offered = {candidate.entity: candidate for row in rows for candidate in row.candidates}
    people = [
        Offer(at, offered[at], resolution.entities[at].record, _ticket(resolution, at, question.id))
        for at in known
        if at in offered
    ]
    return Sorting(rows, people, ascii_uppercase[: min(len(rows) // 2, _MOST_NEW_GROUPS)], len(clusters) - len(rows))


def _sorting_links(resolution: Resolution, question: ReviewQuestion) -> Sorting:
    rows, known = [], dict[Identifier, Offer]()
    for part in question.parts[:_MOST_SORTED_AT_ONCE]:
        offered = offers(resolution, part, question.id, _LONGEST_TICKET_AMONG_MANY)
        rows.append(SortedRow(part.entity, part.candidates, [offer.ticket for offer in offered]))
        known |= {offer.candidate.match.identifier: offer for offer in offered if offer.candidate.match}
    return Sorting(rows, list(known.values()), "", len(question.parts) - len(rows))


def _record(resolution: Resolution, candidate: Candidate) -> Record | None:
    described = candidate.match.authority if candidate.match else resolution.entities[candidate.entity or 0]
    return described.record if described else None


def _ticket(resolution: Resolution, position: int, id: str) -> str:
    keys = keys_of(resolution, resolution.entities[position].members)
    return RowReference(id, (side_of(keys),), (cluster_digest(keys),)).encode(LONGEST_IN_A_FORM)
