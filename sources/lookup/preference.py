"""Ranks the authority files in order of preference, and says in which of them a crosswalk alone makes a link."""

from collections.abc import Sequence

from sources.identifiers import SCHEMES

LINKED_FILES = frozenset({"lchub", "lc", "lcsh", "lcshac", "lcgft", "viaf", "isni", "wikidata"})
"""The files of the four services, which cite one another."""


class FilePreference:
    """The order of the authority files: those named `first`, and then the default order."""

    def __init__(self, first: Sequence[str] = ()) -> None:
        # A Hub is LC's own name for a work, so to prefer LC is to prefer its Hubs.
        named: list[str] = []
        for scheme in first:
            named += ["lchub", "lc"] if scheme == "lc" else [scheme]
        self._ranks = {scheme: rank for rank, scheme in enumerate(dict.fromkeys((*named, *SCHEMES)))}
        self.crosswalked = LINKED_FILES.union(first)

    def rank(self, scheme: str) -> tuple[int, str]:
        """Return a key that sorts the more preferred file first."""
        return self._ranks.get(scheme, len(self._ranks)), scheme
