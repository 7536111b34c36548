"""Finds what became of each entity that the registry knows."""

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from rapidfuzz import fuzz

from reconcile.catalogue.anchors import Footing
from reconcile.catalogue.registry import Anchor, RegistryEntry

_LEAST_LIKENESS = 85


class Tie(IntEnum):
    """How an entry is tied to its heir. The closer tie keeps the identifier, whatever their ages."""

    SAME_HEADINGS = 0
    INDIRECT = 1
    """By corrected headings, by an authority, or across levels."""
    RETURNED = 2


class Heir(NamedTuple):
    footing: Footing
    tie: Tie
    others: Sequence[Footing] = ()
    """Where its smaller parts went."""


class Heirs:
    def __init__(self, entries: Sequence[RegistryEntry], footings: Sequence[Footing]) -> None:
        self._places = {footing: place for place, footing in enumerate(footings)}
        self._holders = {anchor: footing for footing in footings for anchor in footing.own}
        self._linked = {(footing.level, footing.authority): footing for footing in footings if footing.authority}
        known = {anchor for entry in entries if not entry.ended for anchor in entry.anchors}
        self._fresh: dict[tuple[str, ...], list[Anchor]] = defaultdict(list)
        for anchor in self._holders if known else ():
            if anchor not in known:
                self._fresh[anchor[:3]].append(anchor)

    def of(self, entry: RegistryEntry) -> Heir | None:
        """The entity of the entry's level that has most of its records."""
        parts: dict[Footing, set[tuple[str, ...]]] = defaultdict(set)
        unchanged = set()
        for anchor in entry.anchors:
            holder = self._holders.get(anchor) or (None if entry.ended else self._corrected(anchor))
            if holder:
                part = (holder.opus or holder) if entry.level == "opus" else holder
                parts[part].add(anchor[:2])
                if anchor in self._holders and part.level == entry.level:
                    unchanged.add(part)
        ranked = sorted(parts, key=lambda part: (part.level != entry.level, -len(parts[part]), self._places[part]))
        heir = ranked[0] if ranked else self._linked.get((entry.level, entry.authority))
        if heir is None:
            return None
        if entry.ended:
            return Heir(heir, Tie.RETURNED)
        tie = Tie.SAME_HEADINGS if heir in unchanged else Tie.INDIRECT
        return Heir(heir, tie, [part for part in ranked[1:] if part in unchanged])

    def _corrected(self, anchor: Anchor) -> Footing | None:
        """Who holds the heading that took this one's place in its record, if it is the same but for a correction."""
        offered = [(_likeness(anchor, other), other) for other in self._fresh.get(anchor[:3], ())]
        likeness, best = max(offered, default=(0, anchor))
        return self._holders[best] if likeness >= _LEAST_LIKENESS else None


def _likeness(old: Anchor, new: Anchor) -> float:
    """A date or a subtitle may be added or dropped, and a slip mended. Another number makes it another thing."""
    texts = [f"{anchor.heading} {anchor.title}" for anchor in (old, new)]
    fewer, more = sorted((set(re.findall(r"\d+", text)) for text in texts), key=len)
    if not fewer <= more:
        return 0
    return min(
        fuzz.token_set_ratio(one, other) if one != other else 100
        for one, other in ((old.heading, new.heading), (old.title, new.title))
    )
