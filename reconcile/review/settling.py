"""Takes out of a run's questions all that decisions have settled, directly or by what follows from them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product

from clustering.engine.clusters import Constraints
from clustering.frozen import changed
from clustering.records import Identifier, Instance
from reconcile.decisions.combining import is_one_identity
from reconcile.decisions.constraints import RunConstraints
from reconcile.model.resolution import Candidate, Question
from reconcile.review.doubts import RunDoubts

_LARGEST_COMPARED = 5


class _Merged:
    """Entities in the groups that decisions make of them, and which groups people have kept apart."""

    def __init__(self, constraints: Constraints) -> None:
        self._parents: dict[Hashable, Hashable] = {}
        self._together = {mention: number for number, group in enumerate(constraints.together) for mention in group}
        # The two sides of the nth `apart` are the numbers n and ~n.
        self._mention_sides: dict[int, set[int]] = defaultdict(set)
        for number, (left, right) in enumerate(constraints.apart):
            for side, mentions in (number, left), (~number, right):
                for mention in mentions:
                    self._mention_sides[mention].add(side)
        self._sides: dict[Hashable, set[int]] = defaultdict(set)

    def add(self, entity: int, members: Iterable[int], *names: Hashable) -> None:
        """Add an entity to the group of all that shares a decision or one of the `names` with it."""
        ties = {("together", self._together[member]) for member in members if member in self._together}
        root = self.group(entity)
        self._sides[root].update(self.sides_of(members))
        for other in {*map(self.group, (*ties, *names))} - {root}:
            self._parents[other] = root
            self._sides[root] |= self._sides.pop(other, set())

    def group(self, node: Hashable) -> Hashable:
        """Return a value that is equal for the entities of one group."""
        while node in self._parents:
            node = self._parents[node]
        return node

    def sides_of(self, members: Iterable[int]) -> set[int]:
        return {side for member in members for side in self._mention_sides.get(member, ())}

    def is_divided(self, members: Iterable[int]) -> bool:
        sides = self.sides_of(members)
        return any(~side in sides for side in sides)

    def are_apart(self, a: int, b: int) -> bool:
        theirs = self._sides[self.group(b)]
        return any(~side in theirs for side in self._sides[self.group(a)])

    def are_decided(self, a: int, b: int) -> bool:
        return self.group(a) == self.group(b) or self.are_apart(a, b)


class Settled:
    """What some decisions, whether or not they are applied yet, say of the entities in a run's questions."""

    def __init__(self, doubts: RunDoubts, decided: RunConstraints) -> None:
        self._doubts, self._decided = doubts, decided
        self._entities, self._opuses = _Merged(decided.constraints), _Merged(decided.opuses)
        self._asked = sorted({each for question in doubts.questions for each in _entities_in(question)})
        for position in self._asked:
            self._entities.add(position, doubts.entity(position).members)
        self._groups: dict[Hashable, list[int]] = defaultdict(list)
        for position in sorted(self._asked, key=lambda position: -doubts.entity(position).uses):
            entity, group = doubts.entity(position), self._entities.group(position)
            self._groups[group].append(position)
            self._opuses.add(position, entity.members, ("work", group), entity.opus or entity.uri)
        self._being_split = {at for at in self._asked if self._entities.is_divided(doubts.entity(at).members)}
        self._chosen_by_group = {
            group: {authority for member in self._members(positions[0]) for authority in decided.chosen.get(member, ())}
            for group, positions in self._groups.items()
        }
        self._by_first_member = {doubts.entity(position).members[:1]: position for position in self._asked}

    def open_questions(self) -> Iterator[Question]:
        """Yield the questions with the candidates that are left. One that others ask as well is left out."""
        seen: set[Hashable] = set()
        # Of two that ask the same, keep the one with more rivals on show, or about the entity that is better known.
        for question in sorted(
            self._doubts.questions, key=lambda one: (-len(one.candidates), -one.settles, one.entity)
        ):
            candidates: dict[Hashable, Candidate] = {}
            for candidate in question.candidates:
                if not self._is_settled(question, candidate):
                    candidates.setdefault(self._what_is_asked(question, candidate), candidate)
            if not seen.issuperset(candidates):
                seen.update(candidates)
                yield changed(question, candidates=tuple(candidates.values()))

    @cached_property
    def merged(self) -> dict[int, list[int]]:
        """For each entity that decisions have merged with others since the run, the best known of those."""
        groups = (group for group in self._groups.values() if len(group) > 1)
        return {at: [other for other in group[:_LARGEST_COMPARED] if other != at] for group in groups for at in group}

    def _group_of(self, position: int) -> list[int]:
        """Return the entities in the questions that decisions have made one with this, itself included."""
        return self._groups[self._entities.group(position)]

    def _what_is_asked(self, question: Question, candidate: Candidate) -> Hashable:
        if candidate.match:
            return self._entities.group(question.entity), candidate.match.identifier
        merged = self._opuses if question.opus else self._entities
        return question.opus, frozenset(map(merged.group, (question.entity, candidate.entity)))

    def _is_settled(self, question: Question, candidate: Candidate) -> bool:
        asked = question.entity
        if self._cannot_be_named(asked):
            return True
        if candidate.match:
            return self._link_is_settled(asked, candidate.match.identifier)
        other = candidate.entity or 0
        if question.opus:
            return self._cannot_be_named(other) or self._opuses.are_decided(asked, other)
        return (
            self._cannot_be_named(other) or self._pair_is_settled(asked, other) or self._waits_for_works(asked, other)
        )

    def _cannot_be_named(self, position: int) -> bool:
        """Return whether an entity has no mentions, or is about to be split, so that no answer could fit it."""
        return not self._doubts.entity(position).members or position in self._being_split

    def _pair_is_settled(self, a: int, b: int) -> bool:
        if self._entities.are_decided(a, b):
            return True
        is_news = self._chosen(a) or self._chosen(b)
        # Two records of one file are two things. One LC name is one thing, which the next run merges.
        for one, other in product(self._authorities(a), self._authorities(b)) if is_news else ():
            if one.scheme == other.scheme:
                return one != other or is_one_identity(one, self._doubts.entity(a).kind)
        # What has joined one of two rivals is not the other.
        pairs = product(self._group_of(a)[:_LARGEST_COMPARED], self._group_of(b)[:_LARGEST_COMPARED])
        return any(pair != (a, b) and self._doubts.conflict(*pair) for pair in pairs)

    def _waits_for_works(self, a: int, b: int) -> bool:
        """Return whether two Instances have Works that are themselves in question, or that people kept apart."""
        ours, theirs = self._works(a), self._works(b)
        if not ours.isdisjoint(theirs):
            return False
        opposite = {~side for side in self._entities.sides_of(ours)}
        works = (
            [at for member in side if (at := self._by_first_member.get((member,))) is not None]
            for side in (ours, theirs)
        )
        in_question = any(self._doubts.doubt_between(*pair) for pair in product(*works))
        return in_question or not opposite.isdisjoint(self._entities.sides_of(theirs))

    def _works(self, position: int) -> set[int]:
        """Return the first mention of each Work that an Instance embodies."""
        record = self._doubts.entity(position).record
        return {int(name[1:]) for name in record.works if name[0] == "#"} if isinstance(record, Instance) else set()

    def _link_is_settled(self, position: int, authority: Identifier) -> bool:
        members, decided = self._members(position), self._decided
        if self._chosen(position) or not decided.no_authority.isdisjoint(members):
            return True
        if any(authority in decided.refused.get(member, ()) for member in members):
            return True
        others = (self._doubts.entity(other) for other in self._group_of(position) if other != position)
        if any(link.identifier.scheme == authority.scheme for other in others for link in other.links):
            return True
        # Of those that dispute an authority, people have given it to another.
        claimants = self._doubts.claimants.get(authority, ())
        return any(authority in self._chosen(other) for other in claimants)

    def _members(self, position: int) -> Sequence[int]:
        return [member for each in self._group_of(position) for member in self._doubts.entity(each).members]

    def _chosen(self, position: int) -> set[Identifier]:
        return self._chosen_by_group.get(self._entities.group(position), set())

    def _authorities(self, position: int) -> list[Identifier]:
        """Return the authorities that people chose for an entity, or else those that it has."""
        links = (link.identifier for each in self._group_of(position) for link in self._doubts.entity(each).links)
        return sorted(self._chosen(position) or links)


def _entities_in(question: Question) -> Iterator[int]:
    yield question.entity
    yield from (candidate.entity for candidate in question.candidates if candidate.entity is not None)
