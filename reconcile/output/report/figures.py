"""Counts what the report shows: coverage, the largest clusters, and what awaits review."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import nsmallest
from typing import NamedTuple

from clustering.records import Kind
from reconcile.model.resolution import Entity, Question, Resolution, Status
from reconcile.output.summary import LEVELS, level_of
from reconcile.review.facts import doubts, join_a_few
from sources.identifiers import SCHEMES, cite

_ROWS = 8
_CLUSTERS = 5
_MOST_FILES = 6


class Coverage(NamedTuple):
    """The entities of one kind."""

    kind: Kind
    statuses: dict[Status, int]
    files: Counter[str]
    """How many are linked to each authority file."""
    sources: Counter[str]
    """How many have a link that each source supplied."""

    @property
    def entities(self) -> int:
        return sum(self.statuses.values())


class ClusterRow(NamedTuple):
    """One of the largest clusters."""

    label: str
    mentions: int
    other_forms: str
    links: str


class QuestionRow(NamedTuple):
    """One of the first questions."""

    heading: str
    candidate: str
    rivals: int
    settles: int
    score: int
    doubt: str


def duplicates(resolution: Resolution) -> Counter[str]:
    """Count, for each level, the nodes that merging did away with."""
    return Counter(level_of(entity) for entity in resolution.entities for _ in entity.members[1:])


def coverage(resolution: Resolution) -> list[Coverage]:
    """Count the statuses and links of each kind of entity."""
    kinds = {kind: Coverage(kind, dict.fromkeys(Status, 0), Counter(), Counter()) for kind in Kind}
    for entity in resolution.entities:
        counts = kinds[entity.kind]
        counts.statuses[entity.status] += 1
        if entity.links:
            schemes = (link.identifier.scheme for link in entity.links)
            counts.files.update({SCHEMES[name].title if name in SCHEMES else "Other" for name in schemes})
            counts.sources.update({link.source or "The records" for link in entity.links})
    return [counts for counts in kinds.values() if counts.entities]


def column_names(counters: Sequence[Counter[str]]) -> list[str]:
    """Return the names that head a table's columns, the commonest first."""
    totals = sum(counters, Counter[str]())
    return sorted(totals, key=lambda name: (-totals[name], name))[:_MOST_FILES]


def largest_clusters(resolution: Resolution) -> dict[str, list[ClusterRow]]:
    """Return the largest clusters of each level."""
    merged = defaultdict(list)
    for entity in resolution.entities:
        if len(entity.members) > 1:
            merged[level_of(entity)].append(entity)
    return {
        level: [
            _cluster(resolution, entity)
            for entity in nsmallest(_CLUSTERS, merged[level], key=lambda one: (-len(one.members), one.label))
        ]
        for level in LEVELS
        if level in merged
    }


def _cluster(resolution: Resolution, entity: Entity) -> ClusterRow:
    forms = Counter(resolution.mentions[member].label for member in entity.members)
    others = join_a_few(form for form, _ in forms.most_common() if form != entity.label)
    return ClusterRow(
        entity.label, len(entity.members), others, ", ".join(cite(one.identifier) for one in entity.links)
    )


def first_questions(resolution: Resolution, questions: Sequence[Question]) -> list[QuestionRow]:
    """Return the first questions, each with its best candidate."""
    rows = []
    for question in questions[:_ROWS]:
        best = question.candidates[0]
        if best.match:
            label = best.match.authority.label if best.match.authority else ""
            candidate = f"{label} ({cite(best.match.identifier)})" if label else cite(best.match.identifier)
        else:
            candidate = resolution.entities[best.entity or 0].label
        heading, rivals = resolution.entities[question.entity].label, len(question.candidates) - 1
        rows.append(QuestionRow(heading, candidate, rivals, question.settles, best.comparison.score, _doubt(question)))
    return rows


def commonest_doubts(questions: Sequence[Question]) -> list[tuple[str, int]]:
    """Return the commonest reasons for a question, with their counts."""
    return Counter(map(_doubt, questions)).most_common(_ROWS)


def _doubt(question: Question) -> str:
    return next((found.sentence for found in doubts(question.candidates[0].comparison)), "too little evidence")
