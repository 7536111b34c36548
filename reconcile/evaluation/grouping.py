"""Groups the mentions that could be matched with one another, so that a sample or a test keeps them together."""

from collections.abc import Iterable, Mapping

import numpy as np

from reconcile.parallel.batches import connected_groups


def group_by_keys(keys: Mapping[int, Iterable[str]]) -> dict[int, int]:
    """Return, for each item, the first item that a chain of shared keys connects it with.

    >>> group_by_keys({3: "a", 5: "b", 8: "ac", 9: "c"})
    {3: 3, 5: 5, 8: 3, 9: 3}
    """
    items = list(keys)
    first: dict[str, int] = {}
    pairs = [(index, first.setdefault(key, index)) for index, own in enumerate(keys.values()) for key in own]
    left, right = np.array(pairs, np.int64).reshape(-1, 2).T
    groups = connected_groups(len(items), left, right).tolist()
    return {item: items[group] for item, group in zip(items, groups, strict=True)}
