"""Tells the identifier of a work from that of its author, which some libraries put on every name/title heading."""

from collections import Counter
from collections.abc import Iterable, Set

from clustering.compare.works.features import PUBLICATION_SCHEMES
from clustering.records import Identifier, Kind, Work
from clustering.text.uniform_titles import parse_uniform_title

_MOST_TITLES = 2
"""A work may be cited under a former title too, which is a question for review."""


def titles_by_identifier(works: Iterable[Work]) -> set[tuple[Identifier, str]]:
    """Return each authority identifier on a name/title heading, with the title that it stands under."""
    return {
        (identifier, parse_uniform_title(title).name)
        for work in works
        if work.contributors and (work.kind is Kind.HUB or work.stub)
        for identifier in work.identifiers
        if identifier.scheme not in PUBLICATION_SCHEMES
        for title in work.uniform_titles[:1]
    }


def authors_identifiers(titled: Set[tuple[Identifier, str]]) -> frozenset[Identifier]:
    """Return the identifiers that stand under several titles, and so must be an author's."""
    counts = Counter(identifier for identifier, _ in titled)
    return frozenset(identifier for identifier, count in counts.items() if count > _MOST_TITLES)
