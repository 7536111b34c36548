"""Runs the batches on a Dask cluster: workers on many machines that share the workspace."""

import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from secrets import token_hex
from typing import Any, TypeVar

from clustering.errors import ReconcileError, UsageError
from reconcile import __version__
from reconcile.parallel.muting import muted
from sources.progress import Progress

_Result = TypeVar("_Result")
_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 5.0
# Dask would warn of every batch above 10 MB, with advice that only a programmer could follow.
_NO_SIZE_WARNINGS = {"distributed.admin.large-graph-warning-threshold": "1TB"}


class ClusterExecutor(Executor):
    """Gives calls to Dask's workers."""

    def __init__(self, client: Any) -> None:
        self._executor: Executor = client.get_executor(pure=False)
        self.width: int = sum(client.nthreads().values())

    def submit(self, function: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        # Given the arguments themselves, the scheduler would rebuild them and search them for tasks.
        future: Future[_Result] = self._executor.submit(_call, pickle.dumps(partial(function, *args, **kwargs)))
        return future


def _call(pickled: bytes) -> Any:
    return pickle.loads(pickled)()


@contextmanager
def open_cluster(address: str, shared: Path, progress: Progress) -> Iterator[Executor]:
    """Connect, and make sure that every worker runs this release and sees the folder `shared`."""
    try:
        from dask.config import set as configured
        from distributed import Client, KilledWorker
    except ImportError:
        raise UsageError("--scheduler needs Dask. In the project's folder, run: pip install '.[distributed]'") from None
    option = f"--scheduler {address}"
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise ReconcileError(
            f"{option}: no Dask scheduler answers there. Give the address that `dask scheduler` printed, "
            "such as tcp://10.0.0.5:8786."
        ) from None
    # Dask logs a traceback when it loses the scheduler.
    with muted("distributed.client"), configured(_NO_SIZE_WARNINGS), client:
        _check_workers(client, shared, option)
        ended = threading.Event()
        threading.Thread(target=_watch_workers, args=(client, ended, option, progress), daemon=True).start()
        try:
            yield ClusterExecutor(client)
        except KilledWorker:
            raise ReconcileError(
                f"{option}: workers stopped again and again, perhaps for lack of memory. Read their logs."
            ) from None
        except Exception as error:
            if not isinstance(error, CancelledError) and client.status == "running":
                raise
            raise ReconcileError(
                f"{option}: the scheduler stopped during the run. Start it and its workers, and run the command again."
            ) from None
        finally:
            ended.set()


def _watch_workers(client: Any, ended: threading.Event, option: str, progress: Progress) -> None:
    """Tell the user when the last worker has gone, since Dask would wait for another in silence."""
    had_some = True
    # If the scheduler has gone, the run itself says so.
    with suppress(Exception):
        while not ended.wait(_SECONDS_BETWEEN_COUNTS):
            has_some = bool(client.nthreads())
            if had_some and not has_some:
                progress.say(f"{option}: no workers are left. The run waits until you start one with `dask worker`.")
            had_some = has_some


def _check_workers(client: Any, shared: Path, option: str) -> None:
    """Raise an error unless there are workers, and each has this release and sees the shared folder."""
    try:
        client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
    except TimeoutError:
        raise ReconcileError(f"{option}: it has no workers. Start some with `dask worker ADDRESS`.") from None
    marker = shared / token_hex(8)
    marker.touch()
    for worker, answer in client.run(_describe_worker, str(marker), on_error="return").items():
        if not isinstance(answer, tuple) or answer[0] != __version__:
            raise ReconcileError(f"{option}: the worker {worker} lacks bf-reconcile {__version__}. Install it there.")
        if not answer[1]:
            raise ReconcileError(
                f"{option}: the worker {worker} cannot see {shared.parent}. Give a --workspace, and inputs, that have "
                "the same path on every machine."
            )


def _describe_worker(marker: str) -> tuple[str, bool]:
    """Return the worker's release, and whether it sees a file."""
    return __version__, Path(marker).exists()
