"""Gives the interval within which a share that was measured on a sample probably lies."""

import math

_Z_95 = 1.96


def wilson_interval(right: float, judged: float) -> tuple[float, float]:
    """Return Wilson's 95% interval, which stays sound when nearly every answer is yes.

    >>> [round(end, 3) for end in wilson_interval(81, 263)]
    [0.255, 0.366]
    """
    square = _Z_95**2
    spread = _Z_95 * math.sqrt(right * (judged - right) / judged + square / 4)
    low, high = ((right + square / 2 + sign * spread) / (judged + square) for sign in (-1, 1))
    return max(low, 0), min(high, 1)
