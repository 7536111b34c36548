"""Calls a function in a process of its own, which can be stopped and which leaves the server's memory alone."""

import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Lock
from typing import TypeVar, cast

from clustering.errors import ReconcileError

_Result = TypeVar("_Result")
_SECONDS_TO_CLEAN_UP = 5


class Subprocesses:
    """The processes that the server has started."""

    def __init__(self) -> None:
        self._running: set[subprocess.Popen[bytes]] = set()
        self._closed = False
        self._lock = Lock()

    def call(self, job: Callable[[], _Result], seconds: float | None = None) -> _Result:
        """Return the result of `job`, which must pickle.

        Raises its `ReconcileError`, or `TimeoutError` after killing it.
        """
        command = [sys.executable, "-P", "-m", __name__]
        with self._lock:
            if self._closed:
                raise ReconcileError("The work was stopped. Try again.")
            child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            self._running.add(child)
        with child:
            try:
                reply, _ = child.communicate(pickle.dumps(job), seconds)
            except subprocess.TimeoutExpired:
                child.kill()
                raise TimeoutError from None
            finally:
                with self._lock:
                    self._running.discard(child)
        if child.returncode:
            raise ReconcileError("The work stopped short, perhaps for want of memory. See the server's terminal.")
        result = pickle.loads(reply)
        if isinstance(result, ReconcileError):
            raise result
        return cast(_Result, result)

    def close(self) -> None:
        """Stop every process, and start no more."""
        with self._lock:
            self._closed, running = True, list(self._running)
        for child in running:
            child.terminate()
            with suppress(subprocess.TimeoutExpired):
                child.wait(_SECONDS_TO_CLEAN_UP)
            child.kill()


def _work() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        result = pickle.load(sys.stdin.buffer)()
    except ReconcileError as error:
        result = ReconcileError(str(error))
    except OSError as error:
        result = ReconcileError(f"{error}. Check the free space and the permissions.")
    except KeyboardInterrupt:
        sys.exit(1)
    replies.write(pickle.dumps(result))


if __name__ == "__main__":
    _work()
