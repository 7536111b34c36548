"""Works the services side by side, a thread for each, while all judging stays in the calling thread."""

import gc
import heapq
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from threading import Thread
from typing import NamedTuple

from sources.base import Answer, Source
from sources.lookup.inquiry import Inquiry, SourceQuery, put, resume
from sources.services.service import Service

_LONGEST_WAIT_FOR_A_BATCH = 60.0
_FROM_THE_CACHE_AT_ONCE = 500
_BATCHES_BETWEEN_SWEEPS = 1000

_Entry = tuple[int, SourceQuery]
"""A question, after the position of its inquiry."""


class _Done(NamedTuple):
    desk: "_Desk"
    batch: list[_Entry]
    answers: list[Answer] | BaseException


class _Desk:
    """One service's queue of questions, and the thread that puts them."""

    def __init__(self, service: Service, done: SimpleQueue[_Done]) -> None:
        self.service = service
        self._fetches: list[_Entry] = []
        self._searches: list[_Entry] = []
        self.busy = False
        self._served = time.monotonic()
        self._batches: SimpleQueue[list[_Entry]] = SimpleQueue()
        # A daemon, so that Ctrl-C does not wait for a reply.
        Thread(target=self._work, args=(done,), name=service.name, daemon=True).start()

    def add(self, position: int, question: SourceQuery) -> None:
        heapq.heappush(self._fetches if question.is_fetch else self._searches, (position, question))

    def serve(self, however_few: bool = False) -> None:
        """Send off the earliest batch of fetches or of searches, if it is full or has waited long enough."""
        however_few |= time.monotonic() - self._served > _LONGEST_WAIT_FOR_A_BATCH
        least = 1 if however_few else self.service.batch
        if self.busy or not (ready := [queue for queue in (self._fetches, self._searches) if len(queue) >= least]):
            return
        queue = min(ready, key=lambda queue: queue[0][0])
        size = self.service.batch if self.service.session.is_live else _FROM_THE_CACHE_AT_ONCE
        self.busy, self._served = True, time.monotonic()
        self._batches.put([heapq.heappop(queue) for _ in range(min(len(queue), size))])

    def close(self) -> None:
        self._batches.put([])

    def _work(self, done: SimpleQueue[_Done]) -> None:
        while batch := self._batches.get():
            try:
                done.put(_Done(self, batch, put([question for _, question in batch])))
            except BaseException as error:
                done.put(_Done(self, batch, error))


def answer_side_by_side(inquiries: Sequence[Inquiry], services: Sequence[Service]) -> None:
    """Run the inquiries to their ends. At every service the earlier inquiry goes first."""
    done: SimpleQueue[_Done] = SimpleQueue()
    with _desks(services, done) as desks:

        def advance(position: int, answer: Answer | None) -> None:
            if question := resume(inquiries[position], answer):
                desks[question.source].add(position, question)

        for position in range(len(inquiries)):
            advance(position, None)
        served = 0
        while _serve(list(desks.values())):
            try:
                desk, batch, answers = done.get(timeout=1)
            except Empty:
                continue
            if isinstance(answers, BaseException):
                raise answers
            desk.busy = False
            # A run keeps the collector off, but HTTP leaves cycles behind, for hours on end.
            if (served := served + 1) % _BATCHES_BETWEEN_SWEEPS == 0:
                gc.collect(0)
            for (position, _), answer in zip(batch, answers, strict=True):
                advance(position, answer)


def _serve(desks: Sequence[_Desk]) -> bool:
    """Start what can be started; False when nothing is left. A small batch waits while others may yet fill it."""
    for desk in desks:
        desk.serve()
    for desk in desks:
        # Questions flow down the order of the services, so only the earlier ones can fill a batch.
        desk.serve(however_few=True)
        if desk.busy:
            return True
    return False


@contextmanager
def _desks(services: Sequence[Service], done: SimpleQueue[_Done]) -> Iterator[dict[Source, _Desk]]:
    desks: dict[Source, _Desk] = {service: _Desk(service, done) for service in services}
    try:
        yield desks
    finally:
        for desk in desks.values():
            desk.close()
