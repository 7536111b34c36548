"""Puts small items together, where each call or query has a cost of its own."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")


def packed(items: Iterable[_Item], size_of: Callable[[_Item], int], limit: int) -> Iterator[list[_Item]]:
    """Yield the items in order, in lists whose sizes add up to no more than `limit`. A larger item is alone.

    >>> list(packed(["a", "bc", "defgh", "i", "j"], len, 3))
    [['a', 'bc'], ['defgh'], ['i', 'j']]
    """
    pack: list[_Item] = []
    total = 0
    for item in items:
        size = size_of(item)
        if pack and total + size > limit:
            yield pack
            pack, total = [], 0
        pack.append(item)
        total += size
    if pack:
        yield pack
