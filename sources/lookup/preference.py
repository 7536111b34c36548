"""Which authority files go before which, and which are worth a link that only a crosswalk supplies."""

from collections.abc import Sequence

from sources.identifiers import SCHEMES

LINKED_FILES = frozenset({"lchub", "lc", "lcsh", "lcgft", "viaf", "isni", "wikidata"})
"""The files of the four services, which cite one another."""


class Preference:
    def __init__(self, first: Sequence[str] = ()) -> None:
        # A Hub is LC's own name for a work, so to prefer LC is to prefer its Hubs.
        named = [scheme for name in first for scheme in (("lchub", name) if name == "lc" else (name,))]
        self._ranks = {scheme: rank for rank, scheme in enumerate(dict.fromkeys((*named, *SCHEMES)))}
        self.crosswalked = LINKED_FILES.union(first)

    def rank(self, scheme: str) -> tuple[int, str]:
        return self._ranks.get(scheme, len(self._ranks)), scheme
