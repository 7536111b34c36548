"""Turns the doubts about Opuses into questions for a cataloguer."""

from collections.abc import Iterator, Mapping

from reconcile.model.resolution import Candidate, Question
from reconcile.resolve.linked_cluster import LinkedCluster


def opus_questions(positions: Mapping[LinkedCluster, int], uses: Mapping[int, int], most: int) -> Iterator[Question]:
    """Yield "does this Work share an Opus with one of those?", with at most `most` candidates."""
    for work, position in positions.items():
        doubts = [(other, comparison) for other, comparison in work.opus_doubts if _is_open(work, other)]
        doubts.sort(key=lambda doubt: (-doubt[1].score, positions[doubt[0]]))
        if doubts:
            candidates = (Candidate(comparison, entity=positions[other]) for other, comparison in doubts[:most])
            yield Question(position, tuple(candidates), uses[position], opus=True)


def _is_open(a: LinkedCluster, b: LinkedCluster) -> bool:
    """Return whether no authority has settled it, and nobody is being asked whether the two are one Work."""
    if any(other is second for first, second in ((a, b), (b, a)) for other, _ in first.lookalikes):
        return False
    if not (a.opus and b.opus):
        return True
    schemes = ({link.identifier.scheme for link in opus.links} for opus in (a.opus, b.opus))
    return a.opus is not b.opus and not set.intersection(*schemes)
