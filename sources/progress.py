"""How a long step tells the user where it is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], None]


class Progress:
    """Says nothing. The command line overrides both methods; either may be called from any thread."""

    @contextmanager
    def step(self, description: str, total: int | None = None) -> Iterator[Advance]:
        """Yield a function to call with each further amount of work done."""
        yield lambda amount: None

    def say(self, message: str) -> None:
        """Show one line that the user should not miss."""


SILENT = Progress()
