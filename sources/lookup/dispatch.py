"""Works the services side by side, a thread for each, while all judging stays in the calling thread."""

import heapq
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from threading import Thread
from typing import NamedTuple

from sources.base import Answer, Source
from sources.lookup.inquiry import Inquiry, Question, put, resume
from sources.services.service import Service

_LONGEST_WAIT_FOR_A_BATCH = 60.0
_FROM_THE_CACHE_AT_ONCE = 500

_Entry = tuple[int, Question]
"""A question, after the position of its inquiry."""


class _Done(NamedTuple):
    desk: "_Desk"
    batch: list[_Entry]
    answers: list[Answer] | BaseException


class _Desk:
    """One service's queue of questions, and the thread that puts them."""

    def __init__(self, service: Service, done: SimpleQueue[_Done]) -> None:
        self.service = service
        self.waiting: list[_Entry] = []
        self.busy = False
        self._served = time.monotonic()
        self._batches: SimpleQueue[list[_Entry]] = SimpleQueue()
        # A daemon, so that Ctrl-C does not wait for a reply.
        Thread(target=self._work, args=(done,), name=service.name, daemon=True).start()

    @property
    def has_a_batch(self) -> bool:
        overdue = time.monotonic() - self._served > _LONGEST_WAIT_FOR_A_BATCH
        return len(self.waiting) >= (1 if overdue else self.service.batch)

    def serve(self) -> None:
        """Send off the first question, with others of its sort."""
        size = self.service.batch if self.service.session.is_live else _FROM_THE_CACHE_AT_ONCE
        entries = [heapq.heappop(self.waiting) for _ in range(min(len(self.waiting), size))]
        batch = [entry for entry in entries if entry[1].desk == entries[0][1].desk]
        for entry in entries:
            if entry[1].desk != entries[0][1].desk:
                heapq.heappush(self.waiting, entry)
        self.busy, self._served = True, time.monotonic()
        self._batches.put(batch)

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
                heapq.heappush(desks[question.source].waiting, (position, question))

        for position in range(len(inquiries)):
            advance(position, None)
        while _serve(list(desks.values())):
            try:
                desk, batch, answers = done.get(timeout=1)
            except Empty:
                continue
            if isinstance(answers, BaseException):
                raise answers
            desk.busy = False
            for (position, _), answer in zip(batch, answers, strict=True):
                advance(position, answer)


def _serve(desks: Sequence[_Desk]) -> bool:
    """Start what can be started; False when nothing is left. A small batch waits while others may yet fill it."""
    for desk in desks:
        if not desk.busy and desk.has_a_batch:
            desk.serve()
    for desk in desks:
        # Questions flow down the order of the services, so only the earlier ones can fill a batch.
        if desk.busy:
            return True
        if desk.waiting:
            desk.serve()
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
