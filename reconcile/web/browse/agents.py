"""Sums up an agent's publications: who published them, what they are about, who else took part, and when."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clustering.records import Instance, Kind
from clustering.text.folding import fold
from reconcile.review.display import role_names
from reconcile.web.run_index import RunIndex

_MOST_LISTED = 30
_MOST_BARS = 30
_NO_PUBLISHER = frozenset({"", "s n", "sn", "publisher not identified"})


class Period(NamedTuple):
    """One bar of a timeline."""

    years: str
    """As the year filter takes them: `1851` or `1850-1859`."""
    editions: int


class Collaborator(NamedTuple):
    """Another agent of the same records."""

    agent: int
    roles: list[str]
    works: int


class Overview(NamedTuple):
    """What an agent's page says of all their publications. Each list has the commonest first."""

    publishers: list[tuple[str, int]]
    """With their numbers of editions."""
    subjects: list[tuple[int, int]]
    """With their numbers of works."""
    collaborators: list[Collaborator]
    timeline: list[Period]


def overview(index: RunIndex, agent: int) -> Overview:
    """Return the overview of the records that credit an agent."""
    records = index.credited_in.get(agent, [])
    described = [index.described[record] for record in records]
    editions: dict[int, list[Instance]] = defaultdict(list)
    for one in described:
        if one.instance is not None and isinstance(own := index.publication(one), Instance):
            editions[one.instance].append(own)
    works = {one.work for one in described}
    subjects = {(subject, index.listed_as(work)) for work in works for subject in index.subjects.of_work.get(work, ())}
    topics = [at for at, _ in sorted(subjects) if at != agent and index.entities[at].kind is not Kind.GENRE]
    years = [min(dated) for same in editions.values() if (dated := [year for one in same for year in one.years])]
    return Overview(
        _publishers(editions.values()),
        Counter(topics).most_common(_MOST_LISTED),
        _collaborators(index, agent, records),
        timeline(years),
    )


def timeline(years: Sequence[int]) -> list[Period]:
    """Count some years by the year, the decade or the century, whichever fits, with the empty periods between.

    >>> [tuple(period) for period in timeline([1851, 1853, 1851])]
    [('1851', 2), ('1852', 0), ('1853', 1)]
    >>> timeline([1851, 1992])[0]
    Period(years='1850-1859', editions=1)
    """
    if not years:
        return []
    step = next((step for step in (1, 10) if max(years) // step - min(years) // step < _MOST_BARS), 100)
    counts = Counter(year - year % step for year in years)
    starts = range(min(counts), max(counts) + 1, step)
    return [Period(f"{start}-{start + step - 1}" if step > 1 else str(start), counts[start]) for start in starts]


def _publishers(editions: Iterable[list[Instance]]) -> list[tuple[str, int]]:
    counts: Counter[str] = Counter()
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for same in editions:
        names = {fold(name): name.strip("[] ") for record in same for name in record.publishers}
        for key in sorted(names.keys() - _NO_PUBLISHER):
            counts[key] += 1
            spellings[key][names[key]] += 1
    return [(spellings[key].most_common(1)[0][0], count) for key, count in counts.most_common(_MOST_LISTED)]


def _collaborators(index: RunIndex, agent: int, records: Sequence[int]) -> list[Collaborator]:
    works: dict[int, set[int]] = defaultdict(set)
    roles: dict[int, set[str]] = defaultdict(set)
    for record in map(index.described.__getitem__, records):
        for other, theirs in index.credits(record).items():
            if other != agent:
                works[other].add(index.listed_as(record.work))
                roles[other] |= theirs
    commonest = sorted(works, key=lambda other: (-len(works[other]), -index.entities[other].uses))[:_MOST_LISTED]
    return [Collaborator(other, role_names(roles[other]), len(works[other])) for other in commonest]
