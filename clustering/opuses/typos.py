"""Finds the title that a mistyped one was meant to be, without comparing it with every other."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property

from rapidfuzz import process
from rapidfuzz.distance import OSA

from clustering.text.titles import numbers_in

_SHORTEST = 12
_END = 5
_MOST_ALIKE = 200


class TypoIndex:
    """Some titles, indexed by their beginnings and endings."""

    def __init__(self, names: Collection[str]) -> None:
        self._names = names

    def corrected(self, name: str) -> str:
        """Return the one other name that is a letter away, or else the name itself."""
        if len(name) < _SHORTEST or len(self._names) <= (name in self._names):
            return name
        alike = {other for end in _ends(name) for other in self._by_end.get(end, ())[:_MOST_ALIKE]} - {name}
        near = process.extract(name, list(alike), scorer=OSA.distance, score_cutoff=1, limit=None) if alike else []
        better = [other for other, _, _ in near if _may_be_typo(name, other)]
        return better[0] if len(better) == 1 else name

    @cached_property
    def _by_end(self) -> dict[str, list[str]]:
        by_end = defaultdict(list)
        for name in sorted(self._names):
            for end in _ends(name):
                by_end[end].append(name)
        return by_end


def _ends(name: str) -> Sequence[str]:
    """Return a name's keys in the index.

    One typo leaves the beginning of a long name whole, or its ending.
    """
    return f"{name[:_END]}-", f"-{name[-_END:]}"


def _may_be_typo(name: str, other: str) -> bool:
    """Return whether a difference of one letter may be a typo.

    A last letter tells parts and plurals apart.
    """
    return numbers_in(name) == numbers_in(other) and name[-2:] == other[-2:] and name[0] == other[0]
