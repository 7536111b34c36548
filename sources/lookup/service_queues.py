"""Queries the web services concurrently, with a queue and a thread for each. Comparing stays in the caller's thread."""

import gc
import heapq
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from threading import Thread
from typing import NamedTuple

from sources.base import Answer, Source
from sources.lookup.query_plans import QueryPlan, SourceQuery, ask_batch, next_query
from sources.services.service import Service

_LONGEST_WAIT_FOR_A_BATCH = 60.0
_FROM_THE_CACHE_AT_ONCE = 500
_BATCHES_BETWEEN_COLLECTIONS = 1000

_QueuedQuery = tuple[int, SourceQuery]
"""A query, after the position of its plan."""


class _AnsweredBatch(NamedTuple):
    queue: "_ServiceQueue"
    batch: list[_QueuedQuery]
    answers: list[Answer] | BaseException


class _ServiceQueue:
    """One service's waiting queries, and the thread that sends them."""

    def __init__(self, service: Service, done: SimpleQueue[_AnsweredBatch]) -> None:
        self.service = service
        self._fetches: list[_QueuedQuery] = []
        self._searches: list[_QueuedQuery] = []
        self.busy = False
        self._last_sent = time.monotonic()
        self._batches: SimpleQueue[list[_QueuedQuery]] = SimpleQueue()
        # A daemon, so that Ctrl-C does not wait for a reply.
        Thread(target=self._work, args=(done,), name=service.name, daemon=True).start()

    def add(self, position: int, query: SourceQuery) -> None:
        """Queue a query of the plan at this position."""
        heapq.heappush(self._fetches if query.is_fetch else self._searches, (position, query))

    def send_batch(self, even_if_small: bool = False) -> None:
        """Send off the earliest batch of fetches or of searches, if it is full or has waited long enough."""
        even_if_small |= time.monotonic() - self._last_sent > _LONGEST_WAIT_FOR_A_BATCH
        least = 1 if even_if_small else self.service.batch
        ready = [waiting for waiting in (self._fetches, self._searches) if len(waiting) >= least]
        if self.busy or not ready:
            return
        waiting = min(ready, key=lambda waiting: waiting[0][0])
        size = self.service.batch if self.service.session.is_live else _FROM_THE_CACHE_AT_ONCE
        self.busy, self._last_sent = True, time.monotonic()
        self._batches.put([heapq.heappop(waiting) for _ in range(min(len(waiting), size))])

    def close(self) -> None:
        """Let the thread end."""
        self._batches.put([])

    def _work(self, done: SimpleQueue[_AnsweredBatch]) -> None:
        while batch := self._batches.get():
            try:
                done.put(_AnsweredBatch(self, batch, ask_batch([query for _, query in batch])))
            except BaseException as error:
                done.put(_AnsweredBatch(self, batch, error))


def run_concurrently(plans: Sequence[QueryPlan], services: Sequence[Service]) -> None:
    """Run the plans to their ends. At every service the earlier plan goes first."""
    done: SimpleQueue[_AnsweredBatch] = SimpleQueue()
    with _open_queues(services, done) as queues:

        def advance(position: int, answer: Answer | None) -> None:
            if query := next_query(plans[position], answer):
                queues[query.source].add(position, query)

        for position in range(len(plans)):
            advance(position, None)
        for position, answer in _answers(list(queues.values()), done):
            advance(position, answer)


def _answers(queues: Sequence[_ServiceQueue], done: SimpleQueue[_AnsweredBatch]) -> Iterator[tuple[int, Answer]]:
    """Yield each answer as it arrives, with its plan's position, until no query is waiting."""
    batches_done = 0
    while _send_batches(queues):
        try:
            queue, batch, answers = done.get(timeout=1)
        except Empty:
            continue
        if isinstance(answers, BaseException):
            raise answers
        queue.busy = False
        batches_done += 1
        # A run keeps the garbage collector off, but HTTP leaves cycles behind, for hours on end.
        if batches_done % _BATCHES_BETWEEN_COLLECTIONS == 0:
            gc.collect(0)
        yield from zip((position for position, _ in batch), answers, strict=True)


def _send_batches(queues: Sequence[_ServiceQueue]) -> bool:
    """Send what can be sent, and return whether any answer is due. A small batch waits while it may yet fill."""
    for queue in queues:
        queue.send_batch()
    for queue in queues:
        # Queries flow down the order of the services, so only the earlier ones can fill a batch.
        queue.send_batch(even_if_small=True)
        if queue.busy:
            return True
    return False


@contextmanager
def _open_queues(
    services: Sequence[Service], done: SimpleQueue[_AnsweredBatch]
) -> Iterator[dict[Source, _ServiceQueue]]:
    queues: dict[Source, _ServiceQueue] = {service: _ServiceQueue(service, done) for service in services}
    try:
        yield queues
    finally:
        for queue in queues.values():
            queue.close()
