"""Defines the result of searching an index's keys: the few records that are worth unpacking and comparing."""

from collections.abc import Sequence
from dataclasses import dataclass

MOST_NAMESAKES = 24
"""With more namesakes than this, only those that a date or a title singles out can be told apart."""
_KEPT_IF_INCOMPLETE = 8


@dataclass(frozen=True, slots=True)
class Shortlist:
    """The numbers of some records, best first, and whether namesakes were left out."""

    numbers: Sequence[int]
    incomplete: bool = False

    @classmethod
    def of(cls, ranked: Sequence[int], incomplete: bool) -> "Shortlist":
        """Keep the first of the ranked records: fewer if the list is incomplete anyway."""
        return cls(ranked[: _KEPT_IF_INCOMPLETE if incomplete else MOST_NAMESAKES], incomplete)
