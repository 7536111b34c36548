"""Runs functions over batches, in this process or on a pool of processes. All parallel work goes through here."""

import atexit
import gc
import multiprocessing
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import cached_property, lru_cache, partial
from hashlib import sha256
from importlib import import_module
from itertools import chain, islice
from operator import call
from pathlib import Path
from typing import Any, Generic, TypeVar

from clustering.errors import ReconcileError

_Part = TypeVar("_Part")
_Result = TypeVar("_Result")
_CALLS_AHEAD = 6
"""For each worker, so that one long call does not leave the others idle."""


class InlineExecutor(Executor):
    """Does the work at once, in this process. Starting others costs more than a small job takes."""

    def submit(self, function: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        future: Future[_Result] = Future()
        future.set_result(function(*args, **kwargs))
        return future


class LocalPool(Executor):
    """A pool of worker processes on this machine, started when the first work arrives."""

    def __init__(self, jobs: int) -> None:
        self.width = jobs
        self._workers: ProcessPoolExecutor | None = None

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Stop the workers. Later work starts new ones."""
        workers, self._workers = self._workers, None
        if workers:
            workers.shutdown(wait, cancel_futures=cancel_futures)

    def submit(self, function: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        """Give a call to a worker."""
        self._workers = self._workers or ProcessPoolExecutor(
            self.width, multiprocessing.get_context("spawn"), _start_worker
        )
        if not hasattr(signal, "pthread_sigmask"):
            return self._workers.submit(_run_task, partial(function, *args, **kwargs))
        # A worker may start here. It inherits the blocked signal, so Ctrl-C cannot reach it while it is importing.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return self._workers.submit(_run_task, partial(function, *args, **kwargs))
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def core_count() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_executor(jobs: int | None, preload: str = "") -> Iterator[Executor]:
    """Open a pool of `jobs` processes, by default one for each core.

    With `preload`, the workers start at once and import that module, while this process does what only it can.
    """
    jobs = jobs or core_count()
    if jobs == 1:
        yield InlineExecutor()
        return
    others = set(multiprocessing.active_children())
    pool = LocalPool(jobs)
    try:
        for _ in range(jobs if preload else 0):
            pool.submit(_import, preload)
        yield pool
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        if isinstance(error, BrokenProcessPool):
            raise ReconcileError(
                "A worker process stopped, perhaps for lack of memory. Try again with --jobs 1. "
                'A script that asks for several jobs must do so under `if __name__ == "__main__":`.'
            ) from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would walk millions of objects without cycles again and again."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        # Count all that was made as old, so that the next collection does not walk it either.
        gc.freeze()
        gc.unfreeze()
        gc.enable()


def retire_workers(executor: Executor) -> None:
    """Stop a local pool's workers, so that the next stage gets new ones. A process keeps memory that it once used."""
    if isinstance(executor, LocalPool):
        executor.shutdown()


def _import(module: str) -> None:
    import_module(module)


def _width(executor: Executor) -> int:
    return getattr(executor, "width", None) or core_count()


def in_order(
    executor: Executor, function: Callable[[_Part], _Result], parts: Iterable[_Part], ahead: int = 0
) -> Iterator[_Result]:
    """Yield the function's result for each part, in order. Only a few are submitted ahead, to bound the memory."""
    ahead = ahead or 2 * _width(executor)
    pending: deque[Future[_Result]] = deque()
    for part in parts:
        pending.append(executor.submit(function, part))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def calls_in_order(executor: Executor, calls: Iterable[Callable[[], _Result]]) -> Iterator[_Result]:
    """Yield each call's result, in order. A single call is made here, since this process would only wait for it."""
    remaining = iter(calls)
    first = list(islice(remaining, 2))
    if len(first) < 2 or isinstance(executor, InlineExecutor):
        return map(call, chain(first, remaining))
    return in_order(executor, call, chain(first, remaining), _CALLS_AHEAD * _width(executor))


class Broadcast(Generic[_Result]):
    """A large value that many calls need. It passes through a file in `folder`, which each worker reads once."""

    def __init__(self, value: _Result, folder: Path) -> None:
        self.value, self._folder = value, folder

    def __reduce__(self) -> tuple[Any, ...]:
        return _load_broadcast, (self._path,)

    @cached_property
    def _path(self) -> Path:
        data = pickle.dumps(self.value)
        (path := self._folder.absolute() / sha256(data).hexdigest()).write_bytes(data)
        return path


@lru_cache(maxsize=1)
def _load_broadcast(path: Path) -> Broadcast[Any]:
    # Others may be able to write in a shared workspace, and unpickling runs code.
    if sha256(data := path.read_bytes()).hexdigest() != path.name:
        raise ReconcileError(f"{path}: it changed during the run. Give a --workspace that nothing else writes to.")
    return Broadcast(pickle.loads(data), path.parent)


def _run_task(task: Callable[[], _Result]) -> _Result:
    """Run a task in a worker, and collect garbage only afterwards, when few of its many objects are left."""
    try:
        return task()
    finally:
        gc.collect(0)


def _start_worker() -> None:
    """Set up a worker so that it leaves Ctrl-C to its parent, and ends when that does."""

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    gc.disable()
    # Freeing its caches, object by object, would keep the parent waiting for seconds.
    atexit.register(os._exit, 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()
