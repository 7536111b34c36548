"""Sends one service's requests: from the cache if possible, else paced and retried, until the service refuses."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from http import HTTPStatus
from typing import TypeVar
from urllib.parse import quote, urlencode, urljoin, urlsplit

from tenacity import RetryCallState, Retrying, retry_if_exception_type, wait_exponential_jitter

from sources.config import ServiceSettings
from sources.session.cache import Reply
from sources.session.failures import (
    Failure,
    NoReply,
    NotAsked,
    Refusal,
    TemporaryFailure,
    Throttled,
    Unreachable,
    duration,
)
from sources.session.network import Network
from sources.session.transport import LONGEST_PAUSE, HttpResponse, Transport, pause_for_quota, raise_for_status

T = TypeVar("T")

FIRST_PAUSE = 0.5
_ATTEMPTS = {Unreachable: 2, NoReply: 2, TemporaryFailure: 3, Throttled: 4}
_REDIRECTS = 5
# What reading a reply of an unexpected shape raises.
_UNEXPECTED_SHAPE = (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError)
# ISNI echoes the caller's IP address, which is kept out of the cache.
_CALLERS_ADDRESS = re.compile(rb"(authenticationToken\b[^<>]*>)[^<]*(?=</[\w:]*authenticationToken)")


class Session:
    """The connection to one web service for the length of a run."""

    def __init__(self, settings: ServiceSettings, network: Network) -> None:
        self.settings = settings
        self.network = network
        self.interval = network.config.interval(settings)
        self.dropped = ""
        """Why the service is asked no more."""
        self.failures_in_a_row = 0
        """Queries that have failed since the last good reply."""
        self._has_answered = False
        self._bypassing = False
        self._quota_pause = 0.0
        self._host = urlsplit(settings.url).netloc
        self._transport = Transport(network.config.contact, direct=settings.is_local)

    @property
    def is_live(self) -> bool:
        """Whether a query that the cache cannot answer would still be sent."""
        return not (self.dropped or self.network.offline) and self.network.time_left > 0

    def get(
        self,
        url: str,
        query: Mapping[str, object],
        read: Callable[[bytes], T],
        *,
        absent: T | None = None,
        accept: str = "application/json",
        form: Mapping[str, str] | None = None,
        cached: bool = True,
    ) -> T:
        """Return what `read` makes of the reply, or `absent` if it is given and there is no such record.

        Raises Failure. A reply is stored only once `read` has accepted it, so an error that comes as HTTP 200 never is.
        """
        if query:
            url += ("&" if "?" in url else "?") + urlencode(query, quote_via=quote, errors="replace")

        def attempt() -> T:
            reply = self._send_following_redirects(url, form, accept)
            result = _read_reply(reply, read, absent)
            if cached:
                self._store(url, reply)
            return result

        if cached and (stored := self._stored(url)):
            # What another release could read, and this one cannot, is asked for again.
            with suppress(Failure):
                return _read_reply(stored, read, absent)
        return self._with_retries(attempt)

    def cached_answer(self, query: str) -> bytes | None:
        """Return the stored answer to one query of a batch. The next run's batches will be other ones."""
        stored = self._stored(f"{self.settings.url}#{query}")
        return stored.body if stored else None

    def cache_answer(self, query: str, answer: bytes) -> None:
        """Store the answer to one query of a batch."""
        self._store(f"{self.settings.url}#{query}", Reply(HTTPStatus.OK.value, answer))

    @contextmanager
    def bypassing_cache(self) -> Iterator[None]:
        """Ignore stored replies within this block."""
        self._bypassing = True
        try:
            yield
        finally:
            self._bypassing = False

    def drop(self, reason: object) -> None:
        """Stop asking the service for the rest of the run, and tell the user once."""
        if not self.dropped:
            self.dropped = str(reason)
            self.network.progress.say(f"{self.settings.title} {reason}. It is not asked again in this run.")

    def close(self) -> None:
        """Close the connections."""
        self._transport.close()

    def _stored(self, url: str) -> Reply | None:
        cache = self.network.cache
        return cache.get(url, stale_too=self.network.offline) if cache and not self._bypassing else None

    def _store(self, url: str, reply: Reply) -> None:
        if self.network.cache:
            body = _CALLERS_ADDRESS.sub(rb"\1", reply.body) if reply.status == HTTPStatus.OK else b""
            self.network.cache.put(url, Reply(reply.status, body))

    def _with_retries(self, attempt: Callable[[], T]) -> T:
        """Make the attempt, retrying a temporary failure. Drop the service if it refuses or has never answered."""
        if self.dropped:
            raise NotAsked(self.dropped)
        self.network.require_permission()
        retrying = Retrying(
            retry=retry_if_exception_type(TemporaryFailure),
            stop=self._is_last_attempt,
            wait=self._pause_before_retry,
            sleep=self.network.sleep,
            reraise=True,
        )
        try:
            result = retrying(attempt)
        except NotAsked:
            raise
        except Failure as failure:
            # A request that the time limit cut short says nothing against the service.
            self.network.require_permission()
            self.failures_in_a_row += 1
            hopeless = isinstance(failure, Unreachable | NoReply) and not self._has_answered
            if hopeless or isinstance(failure, Refusal | Throttled):
                self.drop(failure)
            raise
        self.failures_in_a_row, self._has_answered = 0, True
        return result

    def _is_last_attempt(self, state: RetryCallState) -> bool:
        failure = _last_failure(state)
        # A service with a daily quota that names no time to come back has most likely run out of it.
        spent = isinstance(failure, Throttled) and failure.retry_after is None and self.settings.daily_quota is not None
        return spent or self.network.config.brief or state.attempt_number >= _ATTEMPTS[type(failure)]

    def _pause_before_retry(self, state: RetryCallState) -> float:
        failure = _last_failure(state)
        first = max(FIRST_PAUSE, 2 * self.interval) if isinstance(failure, Throttled) else FIRST_PAUSE
        backoff = wait_exponential_jitter(multiplier=first, max=LONGEST_PAUSE, jitter=first)(state)
        return max(backoff, failure.retry_after or 0)

    def _send_following_redirects(self, url: str, form: Mapping[str, str] | None, accept: str) -> Reply:
        """Return the final reply. Redirects are followed at the host's pace, and never to another site."""
        for _ in range(_REDIRECTS):
            response = self._send(url, form, accept)
            if response.status not in (301, 302, 303, 307, 308):
                raise_for_status(response)
                return Reply(response.status, response.body)
            url = self._redirect_target(url, response.headers.get("Location", ""))
        raise Failure("redirects in a circle")

    def _redirect_target(self, url: str, location: str) -> str:
        try:
            old, new = urlsplit(url), urlsplit(urljoin(url, location))
        except ValueError:
            raise Failure("redirects to something that is not an address") from None
        if new.netloc.removeprefix("www.") != old.netloc.removeprefix("www."):
            raise Failure(f"redirects to another site, {new.netloc!r}; if it has moved there, set its new URL")
        return new._replace(scheme="https" if new.scheme == "https" else old.scheme).geturl()

    def _send(self, url: str, form: Mapping[str, str] | None, accept: str) -> HttpResponse:
        if self._quota_pause > LONGEST_PAUSE:
            until = "" if math.isinf(self._quota_pause) else f" for the next {duration(self._quota_pause)}"
            raise Refusal(f"has no quota left{until}")
        self.network.sleep(self._quota_pause)
        self.network.await_turn(self._host, self.interval)
        timeout = max(0.001, min(self.network.config.timeout, self.network.time_left))
        try:
            response = self._transport.send(url, form, accept, timeout)
        except Unreachable:
            self.network.return_turn(self._host)
            raise
        self._quota_pause = pause_for_quota(response.headers) if response.status != 429 else 0
        return response


def _read_reply(reply: Reply, read: Callable[[bytes], T], absent: T | None) -> T:
    if reply.status != HTTPStatus.OK:
        if absent is None:
            raise Failure(f"has no such address (HTTP {reply.status}); check its URL")
        return absent
    try:
        return read(reply.body)
    except _UNEXPECTED_SHAPE:
        is_page = re.match(rb"\s*<(!doctype html|html)", reply.body, re.IGNORECASE)
        raise TemporaryFailure(f"sent {'a web page' if is_page else 'a reply that cannot be read'}") from None


def _last_failure(state: RetryCallState) -> TemporaryFailure:
    failure = state.outcome.exception() if state.outcome else None
    assert isinstance(failure, TemporaryFailure)
    return failure
