"""Tells the identifier of a work from that of its author, which some libraries put on every name/title heading."""

from collections import defaultdict
from collections.abc import Iterable

from clustering.compare.works.profiles import PUBLICATION_SCHEMES
from clustering.records import Identifier, Kind, Work
from clustering.text.uniform_titles import parse_uniform_title

_MOST_TITLES = 2
"""A work may be cited under a former title too, which is a question for review."""


def authors_identifiers(works: Iterable[Work]) -> set[Identifier]:
    """Those that stand under several titles."""
    titles: defaultdict[Identifier, set[str]] = defaultdict(set)
    for work in works:
        if work.contributors and (work.kind is Kind.HUB or work.stub):
            for identifier in work.identifiers:
                if identifier.scheme not in PUBLICATION_SCHEMES:
                    titles[identifier].update(parse_uniform_title(title).name for title in work.uniform_titles[:1])
    return {identifier for identifier, names in titles.items() if len(names) > _MOST_TITLES}
