"""Says which of a run's questions still await an answer."""

from collections import defaultdict

from clustering.frozen import changed
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import Verb, short_id
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Candidate, Entity, Question, Resolution


def question_id(resolution: Resolution, question: Question) -> str:
    """The same in every run, for as long as the entity has the same first mention."""
    entity = resolution.entities[question.entity]
    return short_id("q", (question.candidates[0].entity is None, resolution.mentions[entity.members[0]].key))


def open_questions(resolution: Resolution, decisions: Decisions) -> list[Question]:
    """Without what has been decided, even since the run, and with deferred questions last."""
    bound = constraints_for(decisions, resolution.mentions)
    group_of = {mention: number for number, group in enumerate(bound.constraints.together) for mention in group}
    fences = defaultdict(list)
    for number, sides in enumerate(bound.constraints.apart):
        for hand, side in enumerate(sides):
            for mention in side:
                fences[mention].append((number, hand))

    def answered(entity: Entity, candidate: Candidate) -> bool:
        if candidate.entity is None:
            return any(
                m in bound.chosen
                or m in bound.no_authority
                or (candidate.match and candidate.match.identifier in bound.refused.get(m, ()))
                for m in entity.members
            )
        others = resolution.entities[candidate.entity].members
        groups = {group_of[m] for m in entity.members if m in group_of}
        beyond = {(number, 1 - hand) for m in entity.members for number, hand in fences.get(m, ())}
        return not others or any(group_of.get(m) in groups or not beyond.isdisjoint(fences.get(m, ())) for m in others)

    questions = []
    for question in resolution.questions:
        entity = resolution.entities[question.entity]
        candidates = tuple(candidate for candidate in question.candidates if not answered(entity, candidate))
        if candidates and entity.members:
            questions.append(changed(question, candidates=candidates))
    if deferred := {decision.text for decision in decisions if decision.verb is Verb.DEFER}:
        questions.sort(key=lambda question: question_id(resolution, question) in deferred)
    return questions
