"""Holds what all the services' sessions share in a run: the cache, the time limit, and each host's pace."""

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
    """Decides when a request may be made. Several threads may use it."""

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
    def allowing_requests(self) -> Iterator[None]:
        """Allow requests within this block. Only the time spent in it counts towards the limit."""
        self._deadline = time.monotonic() + self._budget
        try:
            yield
        finally:
            self._budget, self._deadline = self.time_left, None

    @property
    def time_left(self) -> float:
        """The seconds that remain of the time limit."""
        return self._budget if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    def require_permission(self, pause: float = 0) -> None:
        """Raise NotAsked unless a request may be made after this pause."""
        if self.offline:
            raise NotAsked("was not asked, since the run is offline and the cache has no answer")
        if self.time_left <= pause:
            self.ran_out_of_time = True
            raise NotAsked("was not asked within the time allowed")
        if self._deadline is None or self._closed.is_set():
            raise NotAsked("has not been asked")

    def sleep(self, seconds: float) -> None:
        """Wait, or raise NotAsked if no request could follow the wait."""
        self.require_permission(seconds)
        self._closed.wait(seconds)
        self.require_permission()

    def await_turn(self, host: str, interval: float) -> None:
        """Wait until `interval` seconds have passed since the host's last request."""
        with self._lock:
            now = time.monotonic()
            pause = max(0.0, self._turns[host] - now)
            self.require_permission(pause)
            self._turns[host] = now + pause + interval
        self.sleep(pause)

    def return_turn(self, host: str) -> None:
        """Let the next request go at once, since the last never reached the host."""
        self._turns[host] = 0

    def close(self) -> None:
        """Wake any thread that is waiting, and close the cache."""
        self._closed.set()
        if self.cache:
            self.cache.close()
