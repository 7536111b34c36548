"""The base class of the web services' clients. It turns failures into answers, and drops a service that is down."""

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
    """Return a function that cuts queries into batches of this size."""
    return lambda queries: (queries[start : start + size] for start in range(0, len(queries), size))


class Service(Source):
    """A web service as a source. A client implements `covers` and `find`, and `read` if it sets `files`."""

    files: ClassVar[frozenset[str]] = frozenset()
    """The schemes whose records it fetches."""
    crosswalks: ClassVar[frozenset[str]] = frozenset()
    """The other schemes by whose identifiers it finds its own records."""
    hits_cite_other_files: ClassVar[bool] = True
    """False if only a full record, and no search hit, gives the identifiers in other files."""
    batch: ClassVar[int] = 1
    """How many queries are worth gathering before it is asked."""
    requests_per_search: ClassVar[float] = 1.0
    """The average, counting the fetches that a match leads to. Used for the estimate of time."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.name = session.settings.title
        self.has_daily_quota = session.settings.daily_quota is not None

    @abstractmethod
    def covers(self, record: AuthorityRecord) -> bool:
        """Return whether a search for this record could find anything."""

    @abstractmethod
    def find(self, record: AuthorityRecord) -> Answer:
        """Search for one record. Raises Failure."""

    def read(self, identifier: Identifier) -> Answer:
        """Fetch the record of one identifier. Raises Failure."""
        return Answer()

    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        return [self._answer(self.find, record) if self.covers(record) else Answer() for record in records]

    def fetch(self, identifiers: Sequence[Identifier]) -> list[Answer]:
        return [self._answer(self.read, each) if each.scheme in self.files else Answer() for each in identifiers]

    def close(self) -> None:
        self.session.close()

    def failure_answer(self, failure: Failure) -> Answer:
        """Return the answer that reports a failure, and drop the service if it is down."""
        session = self.session
        # Some queries fail every time, so only a failure for the known heading shows that the service is down.
        if session.failures_in_a_row >= _FAILURES_BEFORE_A_TEST and not session.dropped:
            with suppress(Failure), session.bypassing_cache():
                self.find(KNOWN_HEADING)
            if session.failures_in_a_row > _FAILURES_BEFORE_A_TEST:
                session.drop(failure)
        return Answer(failure=f"{self.name} {failure}")

    def cached_or_ask(
        self, queries: Iterable[str], batches: Batching, ask: Callable[[Sequence[str]], Mapping[str, Any]]
    ) -> dict[str, Any]:
        """Return each query's answer as JSON data, or the `Answer` that gives its failure.

        What the cache lacks is asked in batches, and cached query by query.
        """
        stored = {query: self.session.cached_answer(query) for query in dict.fromkeys(queries)}
        answers = {query: json.loads(answer) for query, answer in stored.items() if answer}
        for batch in batches([query for query in stored if query not in answers]):
            try:
                fresh = ask(batch)
            except Failure as failure:
                answers |= dict.fromkeys(batch, self.failure_answer(failure))
            else:
                answers |= fresh
                for query, answer in fresh.items():
                    if not isinstance(answer, Answer):
                        self.session.cache_answer(query, json.dumps(answer).encode())
        return answers

    def url_of(self, path: str, root: str = "") -> str:
        """Return the URL of a path under `root`, which the configured URL may or may not end in."""
        return self.session.settings.url.rstrip("/").removesuffix(root) + root + path

    def _answer(self, ask: Callable[[T], Answer], about: T) -> Answer:
        try:
            return ask(about)
        except Failure as failure:
            return self.failure_answer(failure)
