"""Shows progress on standard error: bars on a terminal, plain lines anywhere else."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil

from rich import progress as bars
from rich.console import Console

from sources.progress import SILENT, Advance, Progress

_SECONDS_BETWEEN_LINES = 30


class _Lines(Progress):
    def __init__(self) -> None:
        self._announced: set[str] = set()

    @contextmanager
    def step(self, description: str, total: int | None = None) -> Iterator[Advance]:
        if description not in self._announced:
            self._announced.add(description)
            self.say(description)
        started = last_line = time.monotonic()
        done = 0

        def advance(amount: int) -> None:
            nonlocal done, last_line
            done += amount
            if done and (now := time.monotonic()) - last_line >= _SECONDS_BETWEEN_LINES:
                last_line = now
                minutes = ceil((now - started) * ((total or done) - done) / done / 60)
                left = f" of {total:,}, about {minutes:,} min left" if total else ""
                self.say(f"{description}: {done:,}{left}")

        yield advance

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)


class _Bars(Progress):
    def __init__(self, display: bars.Progress) -> None:
        self._display = display

    @contextmanager
    def step(self, description: str, total: int | None = None) -> Iterator[Advance]:
        task = self._display.add_task(description, total=total, count="")
        done = 0

        def advance(amount: int) -> None:
            nonlocal done
            done += amount
            self._display.update(task, completed=done, count=f"{done:,}/{total:,}" if total else f"{done:,}")

        try:
            yield advance
        finally:
            self._display.remove_task(task)

    def say(self, message: str) -> None:
        self._display.console.print(message, markup=False, highlight=False, emoji=False, soft_wrap=True)


@contextmanager
def show_progress(quiet: bool = False) -> Iterator[Progress]:
    """Open a display of progress that suits where standard error goes."""
    if quiet:
        yield SILENT
    elif not sys.stderr.isatty():
        yield _Lines()
    else:
        columns = (
            bars.SpinnerColumn(),
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TextColumn("{task.fields[count]}"),
            bars.TimeElapsedColumn(),
            bars.TimeRemainingColumn(),
        )
        with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:
            yield _Bars(display)
