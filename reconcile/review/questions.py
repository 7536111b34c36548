"""Says which of a run's questions still await an answer."""

from collections import defaultdict
from collections.abc import Sequence

from clustering.frozen import changed
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import Verb, short_id
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Candidate, Entity, Question, Resolution


def question_id(resolution: Resolution, question: Question) -> str:
    """Return a question's id, which is the same in every run for as long as its entity has the same first mention."""
    entity = resolution.entities[question.entity]
    return short_id("q", (question.candidates[0].entity is None, resolution.mentions[entity.members[0]].key))


def open_questions(resolution: Resolution, decisions: Decisions) -> list[Question]:
    """Return the questions, less the candidates that have been decided, even since the run. Deferred ones go last."""
    answers = _Answers(resolution, decisions)
    questions = []
    for question in resolution.questions:
        entity = resolution.entities[question.entity]
        candidates = tuple(candidate for candidate in question.candidates if not answers.cover(entity, candidate))
        if candidates and entity.members:
            questions.append(changed(question, candidates=candidates))
    if deferred := {decision.text for decision in decisions if decision.verb is Verb.DEFER}:
        questions.sort(key=lambda question: question_id(resolution, question) in deferred)
    return questions


class _Answers:
    """The decisions about a run's mentions, indexed to tell whether a candidate still needs judging."""

    def __init__(self, resolution: Resolution, decisions: Decisions) -> None:
        self._entities = resolution.entities
        self._decided = constraints_for(decisions, resolution.mentions)
        constraints = self._decided.constraints
        self._group_of = {mention: number for number, group in enumerate(constraints.together) for mention in group}
        # For each mention, the number of every cannot-link constraint that has it, and on which side (0 or 1).
        self._separations: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for number, sides in enumerate(constraints.apart):
            for side, mentions in enumerate(sides):
                for mention in mentions:
                    self._separations[mention].append((number, side))

    def cover(self, entity: Entity, candidate: Candidate) -> bool:
        """Return whether nothing is left to ask about this candidate for this entity."""
        if candidate.entity is None:
            return any(self._link_is_decided(member, candidate) for member in entity.members)
        others = self._entities[candidate.entity].members
        # No decision can name an entity that has no mentions.
        return not others or self._are_together(entity.members, others) or self._are_apart(entity.members, others)

    def _link_is_decided(self, member: int, candidate: Candidate) -> bool:
        decided = self._decided
        if member in decided.chosen or member in decided.no_authority:
            return True
        return candidate.match is not None and candidate.match.identifier in decided.refused.get(member, ())

    def _are_together(self, members: Sequence[int], others: Sequence[int]) -> bool:
        groups = {self._group_of[member] for member in members if member in self._group_of}
        return any(self._group_of.get(other) in groups for other in others)

    def _are_apart(self, members: Sequence[int], others: Sequence[int]) -> bool:
        opposite = {(number, 1 - side) for member in members for number, side in self._separations.get(member, ())}
        return any(not opposite.isdisjoint(self._separations.get(other, ())) for other in others)
