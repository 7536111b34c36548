"""Finds the identifiers that prove nothing: an author's on a name/title heading, and one that many titles bear."""

from collections import Counter
from collections.abc import Iterable, Set

from clustering.compare.works.features import PUBLICATION_SCHEMES
from clustering.records import Identifier, Kind, Work
from clustering.text.folding import fold
from clustering.text.uniform_titles import parse_uniform_title

_MOST_UNIFORM_TITLES = 2
"""A work may be cited under a former title too, which is a question for review."""
_MOST_TITLES_OF_A_PUBLICATION = 4
"""The records of one publication may transcribe its title in a few ways."""
_OPENING = 12


def titles_by_identifier(works: Iterable[Work]) -> set[tuple[Identifier, str]]:
    """Return each identifier with the title that it stands under: a name/title heading's, or a publication's."""
    titled: set[tuple[Identifier, str]] = set()
    for work in works:
        is_heading = work.kind is Kind.HUB or work.stub
        for identifier in work.identifiers:
            if identifier.scheme in PUBLICATION_SCHEMES:
                titled.update((identifier, fold(title.main[: 2 * _OPENING])[:_OPENING]) for title in work.titles[:1])
            elif is_heading and work.contributors:
                titled.update((identifier, parse_uniform_title(title).name) for title in work.uniform_titles[:1])
    return titled


def junk_identifiers(titled: Set[tuple[Identifier, str]]) -> frozenset[Identifier]:
    """Return the identifiers that stand under too many titles to identify any: an author's, a series' or a dummy."""
    counts = Counter(identifier for identifier, _ in titled)
    return frozenset(
        identifier
        for identifier, count in counts.items()
        if count > (_MOST_TITLES_OF_A_PUBLICATION if identifier.scheme in PUBLICATION_SCHEMES else _MOST_UNIFORM_TITLES)
    )
