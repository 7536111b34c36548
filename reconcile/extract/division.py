"""Divides the described nodes into batches: Works that cite one another, with their Instances and headings.

A much-cited work that cites none, such as a series, would tie most of a catalogue into one batch. So it is read
beforehand and lent to each batch that cites it, and its own mention is made afterwards from what they say.
"""

from typing import NamedTuple

import numpy as np

from reconcile.extract.describing import Described
from reconcile.extract.dialects import SHAPES
from reconcile.model.arrays import Flags, Numbers, spans
from reconcile.parallel.batches import batch_groups, connected_groups

WORKS_PER_BATCH = 2500
"""With their Instances."""
MUCH_CITED = 10

_Pointers = tuple[Numbers, Numbers]


class NodeBatch(NamedTuple):
    """The numbers of the nodes that are read together."""

    nodes: Numbers
    borrowed: Numbers
    """Nodes whose mentions are made elsewhere: headings that other batches use too, and much-cited works."""
    much_cited: Numbers
    """The much-cited works whose mentions it makes."""


def divide(described: Described) -> list[NodeBatch]:
    """Return batches that hold each Work and Instance once, with every heading that it points to."""
    count = len(described.shapes)
    is_work, is_instance = (described.shapes == list(SHAPES).index(shape) for shape in ("work", "instance"))
    is_heading = ~(is_work | is_instance)
    users, used = _uses(described.pointers, is_heading)
    much_cited = is_work & (np.bincount(used, minlength=count) >= MUCH_CITED)
    much_cited[users[~is_heading[used]]] = False

    # A pointer ties two nodes into one batch, unless what it points to can be borrowed.
    ties = ~is_heading[used] & ~much_cited[used]
    ordinary, cited = np.flatnonzero(~is_heading & ~much_cited), np.flatnonzero(much_cited)
    batches = batch_groups(ordinary, connected_groups(count, users[ties], used[ties])[ordinary], WORKS_PER_BATCH)
    batches += batch_groups(cited, cited, WORKS_PER_BATCH // MUCH_CITED + 1)

    batch_numbers, nodes = _distinct(_batch_of_each(batches, count)[users[~ties]], used[~ties], count)
    needed = np.split(nodes, np.searchsorted(batch_numbers, np.arange(1, len(batches))))
    batch_counts = np.bincount(nodes, minlength=count)
    is_shared = batch_counts + much_cited > 1
    unused = np.flatnonzero(is_heading & (batch_counts == 0))
    return [
        *(
            NodeBatch(
                np.union1d(batch, others[is_heading[others]]), others[is_shared[others]], batch[much_cited[batch]]
            )
            for batch, others in zip(batches, needed, strict=False)
        ),
        *(NodeBatch(batch, batch[:0], batch[:0]) for batch in batch_groups(unused, unused, WORKS_PER_BATCH)),
    ]


def _uses(pointers: _Pointers, is_heading: Flags) -> _Pointers:
    """Return each Work or Instance with each node that it uses."""
    sources, targets = pointers
    direct = ~is_heading[sources]
    # A subject's first component may be a Work, which the subject's own Work then cites.
    to_heading = direct & is_heading[targets]
    of_headings = sources[~direct], targets[~direct]
    further = _follow((sources[to_heading], targets[to_heading]), of_headings, len(is_heading))
    return np.concatenate([sources[direct], further[0]]), np.concatenate([targets[direct], further[1]])


def _batch_of_each(batches: list[Numbers], count: int) -> Numbers:
    """Return the number of each node's batch."""
    batch_of = np.zeros(count, np.int64)
    for number, batch in enumerate(batches):
        batch_of[batch] = number
    return batch_of


def _distinct(batch_numbers: Numbers, nodes: Numbers, count: int) -> _Pointers:
    """Return each pair of a batch and a node once, in order."""
    return np.divmod(np.unique(batch_numbers * count + nodes), max(count, 1))


def _follow(pairs: _Pointers, pointers: _Pointers, count: int) -> _Pointers:
    """Return where each pair leads with one more pointer."""
    (starts, ends), (sources, targets) = pairs, pointers
    sizes = np.bincount(sources, minlength=count)
    onward = spans((np.cumsum(sizes) - sizes)[ends], sizes[ends])
    return np.repeat(starts, sizes[ends]), targets[np.argsort(sources)][onward]
