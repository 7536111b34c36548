"""The few records that are worth unpacking and comparing."""

from collections.abc import Sequence
from dataclasses import dataclass

CROWD = 24
"""With more namesakes than this, only those that a date or a title singles out can be told apart."""
_FROM_A_CROWD = 8


@dataclass(frozen=True, slots=True)
class Shortlist:
    numbers: Sequence[int]
    incomplete: bool = False

    @classmethod
    def of(cls, ranked: Sequence[int], incomplete: bool) -> "Shortlist":
        return cls(ranked[: _FROM_A_CROWD if incomplete else CROWD], incomplete)
