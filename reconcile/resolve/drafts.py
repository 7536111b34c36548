"""An entity while it is being worked out, before it has a URI."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from clustering.findings import Comparison
from reconcile.mentions import Mention
from sources.outcomes import Match


@dataclass(slots=True, eq=False)
class Draft:
    members: tuple[int, ...]
    """Positions among the mentions, smallest first."""
    record: Any
    links: tuple[Match, ...] = ()
    doubtful: tuple[Match, ...] = ()
    failures: tuple[str, ...] = ()
    lookalikes: list[tuple["Draft", Comparison]] = field(default_factory=list)
    """Entities that may be the same. Only one of the two holds each doubt."""
    components: tuple[tuple[str, Match], ...] = ()
    opus: "Draft | None" = None
    gathers: tuple["Draft", ...] = ()
    """For an Opus that the run makes, its Works and Hubs."""

    def uses(self, mentions: Sequence[Mention]) -> int:
        return len({key[:2] for member in self.all_members for key in mentions[member].keys})

    @property
    def all_members(self) -> tuple[int, ...]:
        return self.members or tuple(sorted(member for draft in self.gathers for member in draft.members))
