"""The review queue: the decisions file, which reviewer is looking at which question, and what each has answered."""

import time
from collections import defaultdict
from collections.abc import Sequence
from threading import RLock
from typing import NamedTuple

from reconcile.decisions import storage
from reconcile.decisions.decision import Decision
from reconcile.decisions.storage import Decisions
from reconcile.review.doubts import RunDoubts
from reconcile.review.progress import ReviewProgress
from reconcile.store.workspace import Run
from reconcile.web.file_versions import file_version

_SECONDS_HELD = 300


class Answer(NamedTuple):
    """The decisions that one step of a reviewer made, and the id of the question that it answered, if any."""

    decisions: list[Decision]
    question: str


class ReviewQueue:
    """The decisions file, and the reviewers who are working on it."""

    def __init__(self, run: Run) -> None:
        self.path = run.settings.decisions
        self._lock = RLock()
        self._file_version: object = ()
        self._decisions = Decisions()
        self._progress: ReviewProgress | None = None
        self._answers: dict[str, list[Answer]] = defaultdict(list)
        self._viewing: dict[str, tuple[str, float]] = {}
        # A file that cannot be read is reported now, and not to the first reviewer.
        self.decisions()

    def decisions(self) -> Decisions:
        """Return the decisions as the file now stands, whoever wrote to it."""
        with self._lock:
            if (version := file_version(self.path)) != self._file_version:
                self._decisions, self._file_version = storage.load_decisions(self.path), version
            return self._decisions

    def progress(self, run: Run) -> ReviewProgress:
        """Return how far the review of a run has come."""
        with self._lock:
            last, decisions = self._progress, self.decisions()
            if not last or last.doubts.resolution is not run.resolution:
                last = ReviewProgress(RunDoubts(run.resolution), decisions, run.manifest.decisions)
            elif last.decisions is not decisions:
                last = ReviewProgress(last.doubts, decisions, run.manifest.decisions)
            self._progress = last
            return last

    def take(self, session: str, run: Run, start: int, wanted: str = "") -> tuple[ReviewProgress, int]:
        """Return the place of the `wanted` question, or else of the first from `start` that nobody else has open."""
        # One step: with an older list, a reviewer could be given what another has just answered and left.
        with self._lock:
            progress, now = self.progress(run), time.monotonic()
            if not (ids := [question.id for question in progress.questions]):
                return progress, 0
            self._viewing = {who: seen for who, seen in self._viewing.items() if now - seen[1] < _SECONDS_HELD}
            held = {id for who, (id, _) in self._viewing.items() if who != session}
            places = (place % len(ids) for place in range(start, start + len(ids)))
            free = (place for place in places if ids[place] not in held)
            place = ids.index(wanted) if wanted in ids else next(free, start % len(ids))
            self._viewing[session] = ids[place], now
            return progress, place

    def record(self, session: str, run: Run, answer: Answer, overrule: bool) -> bool:
        """Store all of an answer's decisions or none. Return False if they were in force already."""
        added = storage.add(self.path, answer.decisions, overrule=overrule, mentions=run.resolution.mentions)
        with self._lock:
            self._answers[session].append(Answer(added, answer.question))
            self._file_version = ()
        return bool(added)

    def latest(self, session: str) -> Answer | None:
        """Return what undo would withdraw."""
        stored = {(decision.id, decision.by.date) for decision in self.decisions().stored}
        for made, question in reversed(self._answers.get(session, ())):
            if standing := [decision for decision in made if (decision.id, decision.by.date) in stored]:
                return Answer(standing, question)
        return None

    def withdraw(self, ids: Sequence[str]) -> None:
        """Delete decisions."""
        storage.withdraw(self.path, ids)
        with self._lock:
            self._file_version = ()
            # Another reviewer may make the same decision, which then has the same id and is not ours to undo.
            for answers in self._answers.values():
                answers[:] = [Answer([one for one in made if one.id not in ids], asked) for made, asked in answers]

    def leave(self, session: str) -> None:
        """Free a reviewer's question for others, and forget what that reviewer could undo."""
        with self._lock:
            self._viewing.pop(session, None)
            self._answers.pop(session, None)
