"""What all the sessions of a run share: the cache, the clock, and each host's pace."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sources.config import Config
from sources.progress import SILENT, Progress
from sources.session.cache import Cache
from sources.session.failures import NotAsked


class Network:
    def __init__(
        self,
        config: Config,
        cache: Path | None = None,
        offline: bool = False,
        max_time: float | None = None,
        progress: Progress = SILENT,
    ) -> None:
        self.config = config
        self.cache = Cache(cache, config.cache_days) if cache else None
        self.offline = offline
        self.progress = progress
        self.ran_out_of_time = False
        self._budget = math.inf if max_time is None else max_time
        self._deadline: float | None = None
        self._closed = threading.Event()
        self._turns: dict[str, float] = defaultdict(float)
        self._lock = threading.Lock()

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Requests are made only within this block, and only its time counts towards the limit."""
        self._deadline = time.monotonic() + self._budget
        try:
            yield
        finally:
            self._budget, self._deadline = self.time_left, None

    @property
    def time_left(self) -> float:
        return self._budget if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    def require_leave(self, pause: float = 0) -> None:
        """Raise unless a request may be made after this pause."""
        if self.offline:
            raise NotAsked("was not asked, since the run is offline and the cache has no answer")
        if self.time_left <= pause:
            self.ran_out_of_time = True
            raise NotAsked("was not asked within the time allowed")
        if self._deadline is None or self._closed.is_set():
            raise NotAsked("has not been asked")

    def sleep(self, seconds: float) -> None:
        self.require_leave(seconds)
        self._closed.wait(seconds)
        self.require_leave()

    def await_turn(self, host: str, interval: float) -> None:
        with self._lock:
            now = time.monotonic()
            pause = max(0.0, self._turns[host] - now)
            self.require_leave(pause)
            self._turns[host] = now + pause + interval
        self.sleep(pause)

    def return_turn(self, host: str) -> None:
        """A request that never reached its host has cost the host nothing."""
        self._turns[host] = 0

    def close(self) -> None:
        self._closed.set()
        if self.cache:
            self.cache.close()
