"""Prepares a run's doubts for a reviewer: each is asked of the entity that has rivals, and names those rivals."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from typing import Any

from clustering.factory import LEVEL_OF_RECORD, make_rules
from clustering.findings import Comparison, Finding, Thresholds
from clustering.frozen import changed
from clustering.levels import conflict_test
from clustering.records import LEVELS, Identifier
from clustering.weights.engine import CONFLICTING_RIVAL
from clustering.weights.links import AUTHORITY_CLAIMED, CLOSE_RIVAL
from reconcile.model.resolution import Candidate, Entity, Question, Resolution
from reconcile.model.wording import counted
from reconcile.review.display import label_of
from sources.identifiers import cite

MOST_CANDIDATES = 9
_RIVALS_NAMED = 4
_LONGEST_NAME = 90
_HELD_BACK = CONFLICTING_RIVAL._replace(sentence="it was held back while other records of this name were in doubt")


class RunDoubts:
    """The doubts of one run. Entities are named by their position, and each is read from its table once."""

    def __init__(self, resolution: Resolution) -> None:
        self.resolution = resolution
        self.entity: Callable[[int], Entity] = cache(resolution.entities.__getitem__)
        self._conflicts: dict[tuple[int, int], bool] = {}
        self._neighbours: dict[int, dict[int, Comparison]] = defaultdict(dict)
        for question in resolution.questions:
            for candidate in () if question.opus else question.candidates:
                if candidate.entity is not None:
                    self._neighbours[question.entity][candidate.entity] = candidate.comparison
                    self._neighbours[candidate.entity][question.entity] = candidate.comparison

    @cached_property
    def questions(self) -> list[Question]:
        """The run's questions, such that every rival of a candidate is a candidate in the same question."""
        offered: dict[int, set[int]] = defaultdict(set)
        questions = []
        for question in self.resolution.questions:
            if question.opus:
                questions.append(question)
            elif question.candidates[0].match:
                questions.append(changed(question, candidates=tuple(self._naming_claimants(question))))
            else:
                for candidate in question.candidates:
                    asked, others = self._oriented(question.entity, candidate.entity or 0)
                    offered[asked].update(others)
        return questions + [self._pair_question(asked, others) for asked, others in offered.items()]

    def conflict(self, a: int, b: int) -> bool:
        """Return whether the rules know two entities to be different. Each pair is compared once."""
        pair = min(a, b), max(a, b)
        if pair not in self._conflicts:
            self._conflicts[pair] = known_to_differ(*map(self.entity, pair))
        return self._conflicts[pair]

    def doubt_between(self, a: int, b: int) -> Comparison | None:
        """Return the comparison of two entities, if the run asks whether they are one."""
        return self._neighbours.get(a, {}).get(b)

    def name(self, position: int) -> str:
        """Return an entity's label, with enough to tell it from another of that label."""
        entity = self.entity(position)
        whole = label_of(entity)
        label = whole if len(whole) <= _LONGEST_NAME else whole[:_LONGEST_NAME] + "…"
        key = self.resolution.mentions[entity.members[0]].key
        where = f"{key.member or 'record'} {key.record}" if entity.uses == 1 else counted(entity.uses, "record")
        return f"{label} [{where}]"

    @cached_property
    def claimants(self) -> dict[Identifier, list[int]]:
        """For each authority that entities dispute, those entities, with any that keeps the link first."""
        claimants: dict[Identifier, list[int]] = defaultdict(list)
        for question in self.resolution.questions:
            for candidate in question.candidates:
                if candidate.match and AUTHORITY_CLAIMED in candidate.comparison.findings:
                    claimants[candidate.match.identifier].append(question.entity)
        for position, entity in enumerate(self.resolution.entities if claimants else ()):
            for link in entity.links if entity.members else ():
                if (others := claimants.get(link.identifier)) and LEVELS[self.entity(others[0]).kind] is LEVELS[
                    entity.kind
                ]:
                    others.insert(0, position)
        return dict(claimants)

    def _oriented(self, a: int, b: int) -> tuple[int, list[int]]:
        """Return the one of a pair to ask about, and its candidates: the other, and the rivals of that."""
        if CONFLICTING_RIVAL in self._neighbours[a][b].findings:
            for asked, other in (a, b), (b, a):
                if rivals := [third for third in self._others(asked, other) if self.conflict(third, other)]:
                    return asked, [other, *rivals]
            # One of them may be torn between two others, and is then kept from merging with anything.
            for asked, other in (a, b), (b, a):
                if rivals := self._others(asked, other):
                    return asked, [other, *rivals]
        return a, [b]

    def _others(self, asked: int, other: int) -> list[int]:
        return [third for third in self._best(asked, self._neighbours[asked]) if third != other][:_RIVALS_NAMED]

    def _best(self, asked: int, others: Iterable[int]) -> list[int]:
        scores = self._neighbours[asked]
        return sorted(others, key=lambda other: (-scores[other].score, -self.entity(other).uses, other))

    def _pair_question(self, asked: int, others: set[int]) -> Question:
        candidates, best = [], self._best(asked, others)[:MOST_CANDIDATES]
        for other in best:
            comparison = self._neighbours[asked][other]
            if CONFLICTING_RIVAL in comparison.findings:
                comparison = _replaced(comparison, CONFLICTING_RIVAL, self._rival_finding(asked, other, best))
            candidates.append(Candidate(comparison, entity=other))
        settles = min(self.entity(asked).uses, max(self.entity(other).uses for other in others))
        return Question(asked, tuple(candidates), settles)

    def _rival_finding(self, asked: int, other: int, offered: list[int]) -> Finding:
        rest = [third for third in offered if third != other]
        rivals = [third for third in rest if self.conflict(third, other)] or rest or self._others(other, asked)
        return CONFLICTING_RIVAL.about(" | ".join(map(self.name, rivals[:_RIVALS_NAMED]))) if rivals else _HELD_BACK

    def _naming_claimants(self, question: Question) -> Iterator[Candidate]:
        """Yield the authorities of a question, with the rival authorities or entities named in their findings."""
        matches = [candidate.match for candidate in question.candidates if candidate.match]
        for candidate, match in zip(question.candidates, matches, strict=True):
            comparison = candidate.comparison
            rivals = (
                one.authority.label if one.authority else cite(one.identifier) for one in matches if one is not match
            )
            comparison = _replaced(comparison, CLOSE_RIVAL, CLOSE_RIVAL.about(" | ".join(rivals)))
            if AUTHORITY_CLAIMED in comparison.findings:
                others = [other for other in self.claimants[match.identifier] if other != question.entity]
                named = AUTHORITY_CLAIMED.about(" | ".join(map(self.name, others[:_RIVALS_NAMED])))
                comparison = _replaced(comparison, AUTHORITY_CLAIMED, named)
            yield changed(candidate, comparison=comparison)


def known_to_differ(a: Entity, b: Entity) -> bool:
    """Return whether the rules veto a merge of two entities."""
    return type(a.record) is not type(b.record) or _conflict_test(type(a.record))(a.record, b.record)


def _replaced(comparison: Comparison, old: Finding, new: Finding) -> Comparison:
    return comparison._replace(findings=tuple(new if finding == old else finding for finding in comparison.findings))


@cache
def _conflict_test(record_type: type) -> Callable[[Any, Any], bool]:
    return conflict_test(make_rules(LEVEL_OF_RECORD[record_type], Thresholds()))
