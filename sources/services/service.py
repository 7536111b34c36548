"""What the services have in common: failures become answers, and a service that keeps failing is dropped."""

import json
from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

from clustering.records import Agent, Heading, Identifier, Kind
from sources.base import Answer, AuthorityRecord, Source
from sources.session import Failure, Session

T = TypeVar("T")
Batching = Callable[[Sequence[str]], Iterable[Sequence[str]]]

KNOWN_HEADING = Agent(Kind.PERSON, (Heading("Melville, Herman, 1819-1891"),))
"""A name that every general authority file holds."""
_FAILURES_BEFORE_A_TEST = 3


def in_batches(size: int) -> Batching:
    return lambda questions: (questions[start : start + size] for start in range(0, len(questions), size))


class Service(Source):
    files: ClassVar[frozenset[str]] = frozenset()
    """The schemes whose records it fetches."""
    crosswalks: ClassVar[frozenset[str]] = frozenset()
    """The other schemes by whose identifiers it finds its own records."""
    hits_cite_other_files: ClassVar[bool] = True
    batch: ClassVar[int] = 1
    """How many questions are worth gathering before it is asked."""
    requests_per_search: ClassVar[float] = 1.0
    """For the estimate, with what a match leads to."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.name = session.settings.title
        self.rationed = session.settings.daily_quota is not None

    @abstractmethod
    def covers(self, record: AuthorityRecord) -> bool:
        """Whether a search for this could find anything."""

    @abstractmethod
    def find(self, record: AuthorityRecord) -> Answer:
        """One search. Raises Failure."""

    def read(self, identifier: Identifier) -> Answer:
        """One fetch. Raises Failure."""
        return Answer()

    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        return [self._answer(self.find, record) if self.covers(record) else Answer() for record in records]

    def fetch(self, identifiers: Sequence[Identifier]) -> list[Answer]:
        return [self._answer(self.read, each) if each.scheme in self.files else Answer() for each in identifiers]

    def close(self) -> None:
        self.session.close()

    def failed(self, failure: Failure) -> Answer:
        """Some questions fail every time, so several failures in a row do not show that the service is down."""
        session = self.session
        if session.unanswered >= _FAILURES_BEFORE_A_TEST and not session.dropped:
            with suppress(Failure), session.bypassing_cache():
                self.find(KNOWN_HEADING)
            if session.unanswered > _FAILURES_BEFORE_A_TEST:
                session.drop(failure)
        return Answer(failure=f"{self.name} {failure}")

    def recall_or_ask(
        self, questions: Iterable[str], batches: Batching, ask: Callable[[Sequence[str]], Mapping[str, Any]]
    ) -> dict[str, Any]:
        """Each question's answer as JSON data, or the `Answer` that gives its failure. They are stored one by one."""
        stored = {question: self.session.recall(question) for question in dict.fromkeys(questions)}
        answers = {question: json.loads(answer) for question, answer in stored.items() if answer}
        for batch in batches([question for question in stored if question not in answers]):
            try:
                fresh = ask(batch)
            except Failure as failure:
                answers |= dict.fromkeys(batch, self.failed(failure))
            else:
                answers |= fresh
                for question, answer in fresh.items():
                    self.session.remember(question, json.dumps(answer).encode())
        return answers

    def address(self, path: str, root: str = "") -> str:
        """The URL of a path under `root`, which the configured URL may or may not end in."""
        return self.session.settings.url.rstrip("/").removesuffix(root) + root + path

    def _answer(self, ask: Callable[[T], Answer], about: T) -> Answer:
        try:
            return ask(about)
        except Failure as failure:
            return self.failed(failure)
