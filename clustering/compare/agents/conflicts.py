"""Finds a conflict between the members of two clusters."""

from collections.abc import Callable, Collection
from typing import TypeVar

_Value = TypeVar("_Value")


def conflict(
    ours: Collection[_Value], theirs: Collection[_Value], contradict: Callable[[_Value, _Value], object]
) -> tuple[_Value, _Value] | None:
    """Return two values, one from each side, that cannot be one agent's.

    A side may already hold two such values, because an identifier, an authority or a person united them. That
    disagreement is settled, and is not raised again against a newcomer who agrees with either.

    >>> from operator import ne
    >>> conflict([1850], [1851], ne), conflict([1850, 1851], [1851], ne)
    ((1850, 1851), None)
    """
    for our in ours:
        for their in theirs:
            if (
                contradict(our, their)
                and not any(contradict(our, other) and not contradict(other, their) for other in ours)
                and not any(contradict(their, other) and not contradict(other, our) for other in theirs)
            ):
                return our, their
    return None
