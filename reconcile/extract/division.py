"""Divides the described nodes into lots. Works that cite one another go together, with their Instances and headings."""

from typing import NamedTuple

import numpy as np

from reconcile.extract.following import SHAPES, Described
from reconcile.lots import groups, lots_of
from reconcile.rdf.arrays import Numbers, spans

WORKS_IN_A_LOT = 2500
"""With their Instances."""


class Share(NamedTuple):
    nodes: Numbers
    common: Numbers
    """Those of its headings that other lots use too."""


def divide(described: Described) -> list[Share]:
    count, (sources, targets) = len(described.shapes), described.pointers
    bibliographic = np.isin(described.shapes, [list(SHAPES).index(shape) for shape in ("work", "instance")])
    tied = bibliographic[sources] & bibliographic[targets]
    cores = np.flatnonzero(bibliographic)
    # A subject's first component may be a Work, which the subject's own Work then cites.
    to_heading, from_heading = bibliographic[sources] & ~tied, ~bibliographic[sources]
    users, used = sources[to_heading], targets[to_heading]
    further = _followed(users, used, sources[from_heading], targets[from_heading], count)
    users, used = np.concatenate([users, further[0], sources[tied]]), np.concatenate([used, further[1], targets[tied]])
    tied = bibliographic[used]
    lots = lots_of(cores, groups(count, users[tied], used[tied])[cores], WORKS_IN_A_LOT)

    lot_of = np.zeros(count, np.int64)
    for number, lot in enumerate(lots):
        lot_of[lot] = number
    borrowers, headings = np.divmod(np.unique(lot_of[users[~tied]] * count + used[~tied]), max(count, 1))
    lent = np.bincount(headings, minlength=count)
    borrowed = np.split(headings, np.searchsorted(borrowers, np.arange(1, len(lots))))
    unused = np.flatnonzero(~bibliographic & (lent == 0))
    return [
        *(Share(np.sort(np.append(lot, own)), own[lent[own] > 1]) for lot, own in zip(lots, borrowed, strict=False)),
        *(Share(lot, lot[:0]) for lot in lots_of(unused, unused, WORKS_IN_A_LOT)),
    ]


def _followed(
    starts: Numbers, ends: Numbers, sources: Numbers, targets: Numbers, count: int
) -> tuple[Numbers, Numbers]:
    """Where each pair leads with one more pointer."""
    sizes = np.bincount(sources, minlength=count)
    onward = spans((np.cumsum(sizes) - sizes)[ends], sizes[ends])
    return np.repeat(starts, sizes[ends]), targets[np.argsort(sources)][onward]
