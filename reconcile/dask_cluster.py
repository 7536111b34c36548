"""Dask distributed as the executor, for workers on many machines that share the workspace."""

import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from secrets import token_hex
from typing import Any, TypeVar

from clustering.errors import ReconcileError, UsageError
from reconcile import __version__

_Result = TypeVar("_Result")
_SECONDS_TO_CONNECT = 10


class ClusterExecutor(Executor):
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
def open_cluster(address: str, shared: Path) -> Iterator[Executor]:
    """Connect, and make sure that every worker runs this release and sees the folder `shared`."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise UsageError("--scheduler needs Dask. In the project's folder, run: pip install '.[distributed]'") from None
    place = f"--scheduler {address}"
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise ReconcileError(
            f"{place}: no Dask scheduler answers there. Give the address that `dask scheduler` printed, "
            "such as tcp://10.0.0.5:8786."
        ) from None
    with client:
        _check_workers(client, shared, place)
        try:
            yield ClusterExecutor(client)
        except KilledWorker:
            raise ReconcileError(
                f"{place}: workers stopped again and again, perhaps for lack of memory. Read their logs."
            ) from None


def _check_workers(client: Any, shared: Path, place: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
    except TimeoutError:
        raise ReconcileError(f"{place}: it has no workers. Start some with `dask worker ADDRESS`.") from None
    sign = shared / token_hex(8)
    sign.touch()
    for worker, answer in client.run(_look, str(sign), on_error="return").items():
        if not isinstance(answer, tuple) or answer[0] != __version__:
            raise ReconcileError(f"{place}: the worker {worker} lacks bf-reconcile {__version__}. Install it there.")
        if not answer[1]:
            raise ReconcileError(
                f"{place}: the worker {worker} cannot see {shared.parent}. Give a --workspace, and inputs, that have "
                "the same path on every machine."
            )


def _look(sign: str) -> tuple[str, bool]:
    return __version__, Path(sign).exists()
