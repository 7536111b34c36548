"""Divides the described nodes into lots. Works that cite one another go together, with their Instances and headings.

A much-cited work that cites none, such as a series, would tie most of a catalogue into one lot. It is lent to each lot
that cites it, and made afterwards from what they say.
"""

from typing import NamedTuple

import numpy as np

from reconcile.extract.following import SHAPES, Described
from reconcile.model.arrays import Numbers, spans
from reconcile.parallel.batches import batch_groups, connected_groups

WORKS_IN_A_LOT = 2500
"""With their Instances."""
MUCH_CITED = 10

_Pointers = tuple[Numbers, Numbers]


class Share(NamedTuple):
    nodes: Numbers
    common: Numbers
    """Those that it only borrows: headings that other lots use too, and much-cited works."""
    cited: Numbers
    """The much-cited works that it makes."""


def divide(described: Described) -> list[Share]:
    count, (sources, targets) = len(described.shapes), described.pointers
    is_work, is_instance = (described.shapes == list(SHAPES).index(shape) for shape in ("work", "instance"))
    core = is_work | is_instance
    own = core[sources]
    # A subject's first component may be a Work, which the subject's own Work then cites.
    to_heading = own & ~core[targets]
    further = _followed((sources[to_heading], targets[to_heading]), (sources[~own], targets[~own]), count)
    users, used = np.concatenate([sources[own], further[0]]), np.concatenate([targets[own], further[1]])
    cited = is_work & (np.bincount(used, minlength=count) >= MUCH_CITED)
    cited[users[core[used]]] = False
    tied = core[used] & ~cited[used]
    cores, lent = np.flatnonzero(core & ~cited), np.flatnonzero(cited)
    lots = batch_groups(cores, connected_groups(count, users[tied], used[tied])[cores], WORKS_IN_A_LOT)
    lots += batch_groups(lent, lent, WORKS_IN_A_LOT // MUCH_CITED + 1)

    lot_of = np.zeros(count, np.int64)
    for number, lot in enumerate(lots):
        lot_of[lot] = number
    # A lot that borrows a work must borrow its headings too.
    further = _followed((users[cited[used]], used[cited[used]]), (users, used), count)
    users, used = np.concatenate([users[~tied], further[0]]), np.concatenate([used[~tied], further[1]])
    borrowers, borrowed = np.divmod(np.unique(lot_of[users] * count + used), max(count, 1))
    borrowings = np.bincount(borrowed, minlength=count) + cited
    by_lot = np.split(borrowed, np.searchsorted(borrowers, np.arange(1, len(lots))))
    unused = np.flatnonzero(~core & (borrowings == 0))
    return [
        *(
            Share(np.sort(np.append(lot, others)), others[borrowings[others] > 1], lot[cited[lot]])
            for lot, others in zip(lots, by_lot, strict=False)
        ),
        *(Share(lot, lot[:0], lot[:0]) for lot in batch_groups(unused, unused, WORKS_IN_A_LOT)),
    ]


def _followed(pairs: _Pointers, pointers: _Pointers, count: int) -> _Pointers:
    """Where each pair leads with one more pointer."""
    (starts, ends), (sources, targets) = pairs, pointers
    sizes = np.bincount(sources, minlength=count)
    onward = spans((np.cumsum(sizes) - sizes)[ends], sizes[ends])
    return np.repeat(starts, sizes[ends]), targets[np.argsort(sources)][onward]
