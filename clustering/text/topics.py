"""Picks out the words of a title or a subject that hint at an author's field."""

from functools import lru_cache

from clustering.text.folding import fold
from clustering.text.word_lists import word_list

_SHORTEST = 5
_STEM = 7


@lru_cache(maxsize=1 << 13)
def topics_in(text: str) -> frozenset[str]:
    """Return the long words of a text, cut short so that their inflections are equal.

    >>> sorted(topics_in("An introduction to glaciers and glaciology"))
    ['glacier', 'glaciol']
    """
    usual = word_list("topic_stop_words")
    return frozenset(word[:_STEM] for word in fold(text).split() if len(word) >= _SHORTEST and word not in usual)
