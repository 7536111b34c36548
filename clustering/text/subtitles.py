"""Reads the small differences between subtitles that make another book. All take folded words."""

from clustering.text.titles import is_filler
from clustering.text.word_lists import word_list

_MOST_WORDS = 3


def announces_sequel(subtitle: str) -> bool:
    """Return whether a subtitle says that the book is a sequel.

    >>> announces_sequel("more tales of the north"), announces_sequel("more than a game")
    (True, False)
    """
    first, _, rest = subtitle.partition(" ")
    # "More than", in English, Dutch and the Scandinavian languages, announces no sequel.
    return first in word_list("sequel_words") and not rest.startswith(("than ", "dan ", "an ", "enn ", "end "))


def counts_works(subtitle: str) -> bool:
    """Return whether a subtitle says how many works the book holds.

    >>> counts_works("4 funny stories"), counts_works("4 years at sea")
    (True, False)
    """
    words = subtitle.split()
    return 1 < len(words) <= _MOST_WORDS and words[0].isdigit() and words[-1] in word_list("subtitle_words")


def names_companion(subtitle: str) -> bool:
    """Return whether a subtitle calls the book a summary, a supplement or an index.

    >>> names_companion("executive summary"), names_companion("a history of the ports with an index")
    (True, False)
    """
    words = subtitle.split()
    return 0 < len(words) <= _MOST_WORDS and words[-1] in word_list("companion_words") and "with" not in words


def one_word_apart(a: str, b: str) -> bool:
    """Whether one adds a word to the other, which is so short that the word changes its meaning.

    >>> one_word_apart("virginia", "west virginia"), one_word_apart("life", "a life"), one_word_apart("", "virginia")
    (True, False, False)
    """
    if a == b or min(a.count(" "), b.count(" ")) > 2 * _MOST_WORDS:
        return False
    fewer, more = sorted(({word for word in text.split() if not is_filler(word)} for text in (a, b)), key=len)
    return 0 < len(fewer) < _MOST_WORDS and len(more) == len(fewer) + 1 and fewer < more
