"""Lists the questions that still await an answer, as a reviewer is asked them: each heading once, and in order."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from clustering.records import Kind, level_name
from clustering.text.folding import fold
from reconcile.decisions.constraints import RunConstraints, constraints_for
from reconcile.decisions.decision import Verb, short_id
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Question, Resolution
from reconcile.review.alike import shared_difference
from reconcile.review.doubts import RunDoubts
from reconcile.review.settling import Settled

SORTING_PREFIX = "g"


@dataclass(frozen=True, slots=True)
class ReviewQuestion:
    """What a reviewer is asked at one time."""

    id: str
    parts: tuple[Question, ...]
    """One for each cluster that is asked about: several if clusters share a heading, or claim one authority."""
    difference: str = ""
    """The only thing that stops the merge, if other questions have that in common with this one."""
    alike: int = 0
    """How many questions have that difference."""

    @property
    def settles(self) -> int:
        """How many records the answer would settle."""
        return sum(part.settles for part in self.parts)

    @property
    def is_about_links(self) -> bool:
        return self.parts[0].candidates[0].entity is None

    @property
    def is_sorting(self) -> bool:
        """Whether it asks to sort several clusters, and not about one."""
        return self.id.startswith(SORTING_PREFIX)

    @property
    def entities(self) -> list[int]:
        """All the entities that it shows, those that are asked about first."""
        offered = (candidate.entity for part in self.parts for candidate in part.candidates)
        return list(dict.fromkeys(at for at in (*(part.entity for part in self.parts), *offered) if at is not None))


def question_id(resolution: Resolution, question: Question) -> str:
    """Return a question's id, which is the same in every run for as long as its entity has the same first mention."""
    entity = resolution.entities[question.entity]
    sort = "opus" if question.opus else question.candidates[0].entity is None
    return short_id("q", (sort, resolution.mentions[entity.members[0]].key))


def review_questions(
    resolution: Resolution, decisions: Decisions, decided: RunConstraints | None = None
) -> list[ReviewQuestion]:
    """Return the questions that decisions have not settled, even since the run.

    `decided` is what the decisions require of the mentions, if the caller has already worked that out.
    """
    if decided is None:
        decided = constraints_for(decisions, resolution.mentions) if resolution.questions else RunConstraints()
    doubts = RunDoubts(resolution)
    return questions_left(doubts, Settled(doubts, decided), decisions)


def questions_left(doubts: RunDoubts, settled: Settled, decisions: Decisions) -> list[ReviewQuestion]:
    """Return the open questions, first those that settle the most records and bear on the most others.

    Deferred ones go last.
    """
    by_subject: dict[Hashable, list[Question]] = defaultdict(list)
    for part in settled.open_questions():
        by_subject[_subject(doubts, part)].append(part)
    questions = list(_marked_alike([_review_question(doubts, *each) for each in by_subject.items()], doubts))
    deferred = {decision.text for decision in decisions if decision.verb is Verb.DEFER}
    # What is left of a heading that was skipped stays skipped, even if it is only one cluster.
    deferred |= {
        question.id
        for subject, question in zip(by_subject, questions, strict=True)
        if short_id(SORTING_PREFIX, subject) in deferred
    }
    appearances = Counter(entity for question in questions for entity in question.entities)

    def rank(question: ReviewQuestion) -> tuple[bool, int, int, int, bool]:
        others = question.alike + sum(appearances[part.entity] - 1 for part in question.parts)
        # Of two questions about one heading, its authority comes first, since that mostly answers the other.
        return (
            question.id in deferred,
            -question.settles,
            -others,
            question.parts[0].entity,
            not question.is_about_links,
        )

    return sorted(questions, key=rank)


def _subject(doubts: RunDoubts, part: Question) -> Hashable:
    """Return a value that is equal for the parts of one question."""
    entity, match = doubts.entity(part.entity), part.candidates[0].match
    level = level_name(entity.kind)
    if match and part.entity in doubts.claimants.get(match.identifier, ()):
        return level, match.identifier
    # The title of a Work or an Instance is no heading: many different things rightly bear it.
    if part.opus or entity.kind in (Kind.WORK, Kind.INSTANCE):
        return part.entity, part.opus, bool(match)
    return level, fold(entity.label), bool(match)


def _review_question(doubts: RunDoubts, subject: Hashable, parts: Sequence[Question]) -> ReviewQuestion:
    first = doubts.entity(parts[0].entity)
    offered = (doubts.entity(each.entity) for each in parts[0].candidates if each.entity is not None)
    namesakes = sum(fold(other.label) == fold(first.label) for other in offered)
    is_heading = not parts[0].opus and first.kind not in (Kind.WORK, Kind.INSTANCE)
    if len(parts) == 1 and not (is_heading and namesakes > 1):
        return ReviewQuestion(question_id(doubts.resolution, parts[0]), tuple(parts))
    ordered = sorted(parts, key=lambda part: (-doubts.entity(part.entity).uses, part.entity))
    return ReviewQuestion(short_id(SORTING_PREFIX, subject), tuple(ordered))


def _marked_alike(questions: Sequence[ReviewQuestion], doubts: RunDoubts) -> Iterator[ReviewQuestion]:
    """Yield the questions, each with the difference that it shares with others, if any."""
    differences = []
    for question in questions:
        difference = "" if question.is_sorting else shared_difference(question.parts[0])
        differences.append(difference and f"{level_name(doubts.entity(question.parts[0].entity).kind)}: {difference}")
    counts = Counter(filter(None, differences))
    for question, difference in zip(questions, differences, strict=True):
        yield replace(question, difference=difference, alike=counts[difference]) if counts[difference] > 1 else question
