"""The ways in which a request fails. Each message completes a sentence that begins with the service's name."""


class Failure(Exception):
    """This query has no answer for now. It is never a miss, and is never stored."""


class NotAsked(Failure):
    """No request was made: the run is offline or out of time, or the service was dropped."""


class TemporaryFailure(Failure):
    """The same request may well succeed shortly."""

    def __init__(self, reason: str, retry_after: float | None = None) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class Unreachable(TemporaryFailure):
    """No connection could be made."""


class NoReply(TemporaryFailure):
    """A connection was made, but no reply came."""


class Throttled(TemporaryFailure):
    """The service wants fewer requests."""


class Refusal(Failure):
    """A block or a spent quota, which more requests would only prolong."""


def duration(seconds: float) -> str:
    """Return a length of time as a person would say it.

    >>> [duration(seconds) for seconds in (4.2, 150, 6300, 400_000)]
    ['4 s', '2 min', '1 h 45 min', '5 days']
    """
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours >= 48:
        return f"{hours / 24:,.0f} days"
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
