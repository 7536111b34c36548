"""Formats the timestamps that graphs and decisions record."""

import os
from datetime import UTC, datetime

from clustering.errors import UsageError


def stamp(seconds: float | None = None) -> str:
    """Return a time, by default now, in a form that a spreadsheet leaves alone.

    >>> stamp(86400)
    '1970-01-02T00:00:00Z'
    """
    moment = datetime.now(UTC) if seconds is None else datetime.fromtimestamp(seconds, UTC)
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


def output_stamp() -> str:
    """Return the time for an output: now, unless the user has fixed it so that equal runs give equal bytes."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return stamp(int(epoch) if epoch else None)
    except (ValueError, OverflowError, OSError):
        raise UsageError(f"SOURCE_DATE_EPOCH is {epoch!r}. Set it to whole seconds since 1970, or unset it.") from None
