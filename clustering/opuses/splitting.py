"""Splits a group of Works of one title where they differ in something that makes another creation."""

from clustering.differences.opuses import are_other_creations
from clustering.opuses.evidence import OpusEvidence
from clustering.opuses.music import are_other_compositions
from clustering.opuses.naming import WorkGroup

# These keep a group of thousands from being compared in full. Past the first limit, a Work stays alone.
_MOST_PARTS = 50
_MOST_MEMBERS_COMPARED = 60


def split_by_differences(group: WorkGroup) -> list[WorkGroup]:
    """Return the group, or its parts if it has Works that are other creations.

    Where one part is far the largest, the rest are strays from it. Otherwise a Work that would fit several parts,
    and every Hub, could be any of them and joins none.
    """
    described = [evidence for evidence in group.works if evidence.described]
    parts = _parts(described)
    if len(parts) <= 1:
        return [group]
    cited = [evidence for evidence in group.works if not evidence.described]
    largest, *rest = sorted(parts, key=len, reverse=True)
    if len(largest) > 2 * sum(map(len, rest)):
        return [group._replace(works=largest + cited), *(group._replace(works=part, citable=False) for part in rest)]
    undecided = [evidence for part in parts for evidence in part if _fits_another(evidence, part, parts)]
    positions = {evidence.position for evidence in undecided}
    parts = [[evidence for evidence in part if evidence.position not in positions] for part in parts]
    return [group._replace(works=part, citable=False) for part in (*parts, *_parts(undecided)) if part]


def _parts(works: list[OpusEvidence]) -> list[list[OpusEvidence]]:
    """Put each Work into the first part from none of whose members it differs."""
    parts: list[list[OpusEvidence]] = []
    for evidence in works:
        if part := next((part for part in parts[:_MOST_PARTS] if _fits(evidence, part)), None):
            part.append(evidence)
        else:
            parts.append([evidence])
    return parts


def _fits(evidence: OpusEvidence, part: list[OpusEvidence]) -> bool:
    return not any(
        are_other_creations(evidence.work, other.work) or are_other_compositions(evidence, other)
        for other in part[:_MOST_MEMBERS_COMPARED]
    )


def _fits_another(evidence: OpusEvidence, own: list[OpusEvidence], parts: list[list[OpusEvidence]]) -> bool:
    return any(part is not own and _fits(evidence, part) for part in parts[:_MOST_PARTS])
