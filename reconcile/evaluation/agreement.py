"""Works out how far clusters and links agree with the labels, and how sure those figures are."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from math import comb, fsum
from typing import NamedTuple

from reconcile.evaluation.labelled import LINKS
from reconcile.evaluation.own_labels import Label
from reconcile.evaluation.trials import Matched, Trials
from reconcile.model.intervals import wilson_interval
from reconcile.resolve.linked_cluster import LinkedCluster

LEAST_CLUSTERS, LEAST_MENTIONS = 10, 30
"""With fewer, there is no figure."""
LARGEST = 10
"""A cluster counts as at most this many mentions. Else the library's own name would decide the whole figure."""


class Tally(NamedTuple):
    """For one cluster, how many of its pairs or links are right."""

    members: Sequence[int]
    right: int
    judged: int
    weight: int


class Estimate(NamedTuple):
    """A share, with its 95% interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low:.3f} to {self.high:.3f})"


@dataclass(frozen=True, slots=True)
class Agreement:
    """The tallies of the clusters that were made, which give the precision, and of the true ones, the recall."""

    made: Sequence[Tally]
    true: Sequence[Tally]

    @classmethod
    def joined(cls, parts: Sequence["Agreement"]) -> "Agreement":
        """Return the agreement of several parts of a catalogue together."""
        return cls([each for part in parts for each in part.made], [each for part in parts for each in part.true])

    @property
    def share_right(self) -> float:
        """The precision, however few the labels. It is 1 if nothing was made."""
        return _share(self.made) if self.made else 1.0

    @property
    def precision(self) -> Estimate | None:
        # Where the labels hold almost no true match, every merge among them is false, which says nothing of the rest.
        return estimate(self.made) if self.recall else None

    @property
    def recall(self) -> Estimate | None:
        return estimate(self.true)

    @property
    def missed(self) -> int:
        """The true pairs or links that were not made."""
        return sum(tally.judged - tally.right for tally in self.true)

    @property
    def false(self) -> int:
        """The pairs or links that were made against the labels."""
        return sum(tally.judged - tally.right for tally in self.made)


def estimate(tallies: Sequence[Tally]) -> Estimate | None:
    """Return the weighted share that is right, or None if there is too little to go by.

    The pairs of one cluster stand or fall together, so the interval counts clusters (Kish's effective number).
    """
    if len(tallies) < LEAST_CLUSTERS or sum(len(tally.members) for tally in tallies) < LEAST_MENTIONS:
        return None
    total = sum(tally.weight for tally in tallies)
    share = _share(tallies)
    effective = total**2 / sum(tally.weight**2 for tally in tallies)
    return Estimate(share, *wilson_interval(share * effective, effective))


def _share(tallies: Sequence[Tally]) -> float:
    return fsum(tally.weight * tally.right / tally.judged for tally in tallies) / sum(tally.weight for tally in tallies)


def agreement(trials: Trials, task: str, matched: Mapping[str, Matched], among: Set[int] | None = None) -> Agreement:
    """Return the agreement at one task, of all the labelled mentions or of those `among`."""
    labels = {at: label for at, label in trials.labelled.labels[task].items() if among is None or at in among}
    if not labels:
        return Agreement((), ())
    cluster_of = matched[task].cluster_of()
    if task == LINKS:
        return _link_agreement(labels, cluster_of, trials.authorities(matched[task]))
    made = divide(labels, cluster_of).values()
    return Agreement(
        list(_pair_tallies(made, labels, {position: label.file for position, label in labels.items()})),
        list(_pair_tallies(divide(labels, labels).values(), cluster_of, labels)),
    )


def divide(positions: Iterable[int], by: Mapping[int, Hashable]) -> dict[Hashable, list[int]]:
    """Return the positions that have each value."""
    parts = defaultdict(list)
    for position in positions:
        parts[by[position]].append(position)
    return parts


def link_made(cluster: LinkedCluster, label: Label) -> Label | None:
    """Return a cluster's link in the label's authority file. Against a label of "none", any link counts."""
    return next((Label(*link) for link in cluster.linked_identifiers if label.file in ("", link.scheme)), None)


def _pair_tallies(
    clusters: Iterable[Sequence[int]], right: Mapping[int, Hashable], judged: Mapping[int, Hashable]
) -> Iterator[Tally]:
    """Yield a tally for each cluster. A pair is judged if it agrees in `judged`, and right if it does in `right`."""
    for members in clusters:
        agreeing, pairs = (
            sum(comb(size, 2) for size in Counter(values[member] for member in members).values())
            for values in (right, judged)
        )
        if pairs:
            yield Tally(members, agreeing, pairs, min(pairs, comb(LARGEST, 2)))


def _link_agreement(
    labels: Mapping[int, Label], cluster_of: Mapping[int, LinkedCluster], held: Mapping[Label, Label | None]
) -> Agreement:
    """Count the links. One is not missed where the sources lack the authority, or where its lookup failed."""
    made, true = [], []
    for members in divide(labels, labels).values():
        label = labels[members[0]]
        links = {member: link for member in members if (link := link_made(cluster_of[member], label))}
        right = sum(link in (label, held.get(label)) for link in links.values())
        asked = [member for member in members if member in links or not cluster_of[member].failures]
        if links:
            made.append(Tally(list(links), right, len(links), min(len(links), LARGEST)))
        if asked and held.get(label):
            true.append(Tally(asked, right, len(asked), min(len(asked), LARGEST)))
    return Agreement(made, true)
