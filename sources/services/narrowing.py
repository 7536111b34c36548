"""Searches again with a year when a common name has more bearers than a page holds."""

from collections.abc import Callable

from sources.base import Answer
from sources.services.search_words import SearchWords


def search_narrowing(search: Callable[[str], Answer], query: SearchWords) -> Answer:
    """Return what `search` finds for a heading's words and, if that list is cut short, for them with its year."""
    answer = search(query.words)
    if not (answer.incomplete and query.year):
        return answer
    dated = search(f"{query.words} {query.year}")
    candidates = {authority.identifier: authority for authority in (*dated.candidates, *answer.candidates)}
    # A service may not index dates, so to find nobody with the year proves nothing.
    return Answer(tuple(candidates.values()), incomplete=dated.incomplete or not dated.candidates)
