"""The review queue: the open questions, which reviewer is looking at which, and what each has decided."""

import time
from collections import defaultdict
from collections.abc import Collection
from threading import RLock

from reconcile.decisions import storage as decisions
from reconcile.decisions.decision import Decision, Verb
from reconcile.decisions.storage import Decisions
from reconcile.model import clock
from reconcile.model.mentions import MentionKey
from reconcile.model.resolution import Question, Resolution
from reconcile.review.questions import open_questions
from reconcile.store.workspace import Run
from reconcile.web.file_versions import file_version

_SECONDS_HELD = 120


class ReviewQueue:
    """The decisions file, and the reviewers who are working on it."""

    def __init__(self, run: Run) -> None:
        self.path = run.settings.decisions
        self.applied = applied_by(run)
        """The ids of the decisions that the run obeyed."""
        self._lock = RLock()
        self._file_version: object = ()
        self._decisions = Decisions()
        self._open: tuple[Resolution, Decisions, list[Question]] | None = None
        self._made: dict[str, list[str]] = defaultdict(list)
        self._viewing: dict[str, tuple[int, float]] = {}

    def decisions(self) -> Decisions:
        """Return the decisions as the file now stands, whoever wrote to it."""
        with self._lock:
            if (version := file_version(self.path)) != self._file_version:
                self._decisions, self._file_version = decisions.load_decisions(self.path), version
            return self._decisions

    def in_force(self) -> set[str]:
        """Return the ids of the decisions that a run would obey."""
        return {decision.id for decision in _binding(self.decisions())}

    def pending(self) -> int:
        """Return how many decisions were made or withdrawn since the run."""
        return len(self.in_force() ^ self.applied)

    def awaits(self, keys: Collection[MentionKey]) -> bool:
        """Return whether a decision about any of these mentions is not applied yet."""
        new = (decision for decision in _binding(self.decisions()) if decision.id not in self.applied)
        return any(key in keys for one in new for side in one.sides for target in side for key in target.keys)

    def take(self, session: str, resolution: Resolution, start: int) -> tuple[list[Question], int]:
        """Return the open questions, and the place of the first from `start` that no other reviewer has before them."""
        # One step: with an older list, a reviewer could be given what another has just answered and left.
        with self._lock:
            decided, now = self.decisions(), time.monotonic()
            if not self._open or self._open[0] is not resolution or self._open[1] is not decided:
                self._open = resolution, decided, open_questions(resolution, decided)
            if not (questions := self._open[2]):
                return questions, 0
            self._viewing = {who: seen for who, seen in self._viewing.items() if now - seen[1] < _SECONDS_HELD}
            held = {entity for who, (entity, _) in self._viewing.items() if who != session}
            places = (place % len(questions) for place in range(start, start + len(questions)))
            place = next((place for place in places if questions[place].entity not in held), start % len(questions))
            self._viewing[session] = questions[place].entity, now
            return questions, place

    def record(self, session: str, decision: Decision, overrule: bool) -> bool:
        """Store a decision. Return False if it was in force already."""
        added = decisions.add(self.path, [decision], overrule=overrule)
        with self._lock:
            self._made[session] += [one.id for one in added]
            self._file_version = ()
        return bool(added)

    def latest(self, session: str) -> Decision | None:
        """Return what undo would withdraw."""
        stored = {decision.id: decision for decision in self.decisions().stored}
        return next((stored[id] for id in reversed(self._made.get(session, ())) if id in stored), None)

    def withdraw(self, id: str) -> None:
        """Delete a decision."""
        decisions.withdraw(self.path, [id])
        with self._lock:
            self._file_version = ()
            # Another reviewer may make the same decision, which then has the same id and is not ours to undo.
            for session, made in self._made.items():
                self._made[session] = [other for other in made if other != id]


def _binding(made: Decisions) -> list[Decision]:
    """Return the decisions other than skips, which only reorder the queue."""
    return [decision for decision in made if decision.verb is not Verb.DEFER]


def applied_by(run: Run) -> set[str]:
    """Return the ids of the decisions that were stored before a run ended."""
    path, finished = run.settings.decisions, (run.folder / "run.json").stat().st_mtime
    untouched = not path.exists() or path.stat().st_mtime <= finished
    date = clock.stamp(finished)
    return {one.id for one in _binding(decisions.load_decisions(path)) if untouched or one.by.date < date}
