"""The interface through which a long step reports its progress to the user."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], None]


class Progress:
    """A reporter that shows nothing. The command line overrides both methods; any thread may call them."""

    @contextmanager
    def step(self, description: str, total: int | None = None) -> Iterator[Advance]:
        """Yield a function to call with each further amount of work done."""
        yield lambda amount: None

    def say(self, message: str) -> None:
        """Show one line that the user should not miss."""


SILENT = Progress()
