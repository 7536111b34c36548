"""Turns the drafts into entities, and their doubts into questions."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import starmap

from clustering.findings import Comparison
from reconcile.model.resolution import Candidate, Entity, Question, Reason, Resolution, Status
from reconcile.resolve.levels import Levels
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.store.run_tables import ENTITIES, REASONS, finish_entities
from reconcile.store.table import Table, TableWriter

MOST_CANDIDATES = 5


def conclude(
    levels: Levels, drafts: Sequence[LinkedCluster], uris: Sequence[str], files: tuple[str, ...]
) -> Resolution:
    mentions, decided = levels.mentions, levels.decided
    places = {draft: place for place, draft in enumerate(drafts)}
    uses = [draft.uses(mentions) for draft in drafts]
    questions = sorted(_questions(places, uses), key=lambda question: (-question.settles, question.entity))
    asked = {question.entity for question in questions}

    def entity(draft: LinkedCluster, place: int) -> Entity:
        """Its label is a person's choice; else the authority's heading; else what its members make it."""
        gist = draft.gist
        authorised = next((link.authority.label for link in draft.links if link.authority), "") if draft.links else ""
        return Entity(
            uris[place],
            draft.kind,
            _decided(draft, decided.labels) or authorised or gist.label,
            draft.record,
            draft.members,
            uses[place],
            _status(draft, place in asked),
            draft.links,
            uris[places[draft.opus]] if draft.opus else "",
            draft.components,
            _decided(draft, decided.credits),
        )

    entities = TableWriter(levels.scratch / ENTITIES)
    entities.extend(starmap(entity, places.items()))
    finish_entities(entities, uris)
    levels.finish_reasons()
    unchecked = tuple(sorted(Counter(failure for draft in drafts for failure in draft.failures).items()))
    reasons: Table[Reason | None] = Table(levels.scratch / REASONS, Reason | None)
    return Resolution(files, mentions, reasons, Table(levels.scratch / ENTITIES, Entity), tuple(questions), unchecked)


def _decided(draft: LinkedCluster, texts: Mapping[int, str]) -> str:
    return next((texts[member] for member in draft.members if member in texts), "") if texts else ""


def _questions(places: dict[LinkedCluster, int], uses: Sequence[int]) -> Iterator[Question]:
    """A doubt between two entities is asked once, of the less used: "is this one of those?"."""
    lookalikes: dict[int, dict[int, Comparison]] = defaultdict(dict)
    for draft, place in places.items():
        for other, comparison in draft.lookalikes:
            if not _linked_apart(draft, other):
                lesser, greater = sorted((place, places[other]), key=lambda one: (uses[one], -one))
                lookalikes[lesser].setdefault(greater, comparison)
        # A decision names mentions, and an Opus that the run made has none.
        if draft.doubtful and draft.members:
            candidates = (Candidate(match.comparison, match=match) for match in draft.doubtful[:MOST_CANDIDATES])
            yield Question(place, tuple(candidates), uses[place])
    for place, others in lookalikes.items():
        best = sorted(others, key=lambda other: (-others[other].score, other))[:MOST_CANDIDATES]
        yield Question(place, tuple(Candidate(others[other], entity=other) for other in best), uses[place])


def _linked_apart(one: LinkedCluster, other: LinkedCluster) -> bool:
    """Two records of one authority file have answered the question already."""
    if not (one.links and other.links):
        return False
    first, second = one.links[0].identifier, other.links[0].identifier
    return first.scheme == second.scheme and first != second


def _status(draft: LinkedCluster, asked: bool) -> Status:
    if draft.links:
        return Status.LINKED
    if draft.failures:
        return Status.UNCHECKED
    if asked:
        return Status.REVIEW
    return Status.MERGED if len(draft.members) > 1 else Status.UNMATCHED
