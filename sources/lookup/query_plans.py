"""Runs the queries of many headings together, so that each source is asked in batches.

A query plan is a generator for one heading. It yields a query, is sent the answer, and yields the next.
"""

from collections import defaultdict
from collections.abc import Generator, Sequence
from typing import Any, NamedTuple

from clustering.records import Identifier
from sources.base import Answer, AuthorityRecord, Source
from sources.lookup.candidates import Candidates


class SourceQuery(NamedTuple):
    """A search for a record, or a fetch of an identifier."""

    source: Source
    about: AuthorityRecord | Identifier

    @property
    def is_fetch(self) -> bool:
        """Whether it asks for an identifier."""
        return isinstance(self.about, Identifier)


QueryPlan = Generator[SourceQuery, Answer, None]


def fetch(candidates: Candidates, source: Source, identifier: Identifier) -> QueryPlan:
    """Fetch one identifier, and add the answer to the candidates."""
    answer = yield SourceQuery(source, identifier)
    candidates.add_fetch_result(source.name, identifier, answer)


def next_query(plan: QueryPlan, answer: Answer | None = None) -> SourceQuery | None:
    """Give a plan the answer to its last query, and return its next; None when it has ended."""
    try:
        return next(plan) if answer is None else plan.send(answer)
    except StopIteration:
        return None


def ask_batch(queries: Sequence[SourceQuery]) -> list[Answer]:
    """Return the answers to queries that have one source, and are all fetches or all searches."""
    source = queries[0].source
    wanted: list[Any] = [query.about for query in queries]
    return source.fetch(wanted) if queries[0].is_fetch else source.search(wanted)


def run_in_rounds(plans: Sequence[QueryPlan]) -> None:
    """Run the plans to their ends in this thread, in as few batches as possible."""
    waiting = [(plan, next_query(plan)) for plan in plans]
    while waiting:
        batches: dict[object, list[tuple[QueryPlan, SourceQuery]]] = defaultdict(list)
        for plan, query in waiting:
            if query:
                batches[query.source, query.is_fetch].append((plan, query))
        waiting = []
        for batch in batches.values():
            answers = ask_batch([query for _, query in batch])
            waiting += [(plan, next_query(plan, answer)) for (plan, _), answer in zip(batch, answers, strict=True)]
