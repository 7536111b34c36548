"""Reads what someone typed as terms, and writes those as FTS5 expressions.

Only folded words reach an expression, each in quotes, so nothing that is typed acts as an operator.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from reconcile.web.search.numbers import MARK, TYPED_NUMBER, typed_number_terms
from reconcile.web.search.words import (
    is_initial,
    is_unspaced,
    whole_key,
    without_arabic_article,
    words,
    words_spelt_out,
)

_MOST_TERMS = 24
_LONGEST_CREDIT = 4


class Term(NamedTuple):
    """One thing that a result must have: a word, a run of initials or of characters, or a number."""

    typed: tuple[str, ...]
    """Its folded words, all of which a result may have."""
    others: tuple[str, ...] = ()
    """Single terms, any of which will do instead."""

    @property
    def is_number(self) -> bool:
        return any(other.startswith(MARK) for other in self.others)


def parse(text: str) -> list[Term]:
    """Return the terms of a query.

    >>> parse("J.R. Böll")
    [Term(typed=('j', 'r'), others=('jr',)), Term(typed=('boll',), others=('boell',))]
    """
    terms: list[Term] = []
    start = 0
    for found in TYPED_NUMBER.finditer(text):
        number = found[1] or found[2]
        terms += [*_word_terms(text[start : found.start()]), Term(tuple(words(number)), (*typed_number_terms(number),))]
        start = found.end()
    return [*terms, *_word_terms(text[start:])][:_MOST_TERMS]


def having_all(terms: Sequence[Term], unfinished: bool = False) -> str:
    """Return an expression for what has every term. If `unfinished`, the last may be only the beginning of a word."""
    return " AND ".join(_clause(term, unfinished and place == len(terms)) for place, term in enumerate(terms, 1))


def named_exactly(terms: Sequence[Term]) -> str:
    """Return an expression for what has the terms as its whole name or title, or as its own number."""
    numbers = [f'name: "{other}"' for term in terms if term.is_number for other in term.others]
    return " OR ".join([_whole(terms), *numbers])


def titled_and_credited(terms: Sequence[Term]) -> str:
    """Return an expression for what has a whole title in the terms, with a name before or after it."""
    sizes = range(1, min(len(terms), _LONGEST_CREDIT + 1))
    splits = [split for size in sizes for split in ((terms[size:], terms[:size]), (terms[:-size], terms[-size:]))]
    return " OR ".join(f"({_whole(title)} AND {{creator people}}: ({having_all(name)}))" for title, name in splits)


def _word_terms(text: str) -> Iterator[Term]:
    plain, spelt_out = words(text), words_spelt_out(text)
    pairs = zip(plain, spelt_out if len(spelt_out) == len(plain) else plain, strict=True)
    for initials, run in groupby(pairs, lambda pair: is_initial(pair[0])):
        if initials:
            letters = tuple(letter for letter, _ in run)[:_MOST_TERMS]
            yield Term(letters, ("".join(letters),) if len(letters) > 1 else ())
        else:
            for word, spelt in run:
                yield Term((word,), tuple(sorted({spelt, without_arabic_article(word)} - {word})))


def _whole(terms: Sequence[Term]) -> str:
    return f'"{whole_key(word for term in terms for word in term.typed)}"'


def _clause(term: Term, unfinished: bool) -> str:
    ending = "*" if unfinished and not term.is_number else ""
    typed = " AND ".join(_word(word, ending) for word in term.typed)
    return "(" + " OR ".join([f"({typed})", *(f'"{other}"{ending}' for other in term.others)]) + ")"


def _word(word: str, ending: str) -> str:
    if is_unspaced(word):
        return f'"{" ".join(word)}"'
    # An initial stands for a forename, and a forename finds its initial only through another form.
    if is_initial(word):
        return f'("{word}" OR {{name creator people}}: "{word}"*)'
    return f'"{word}"{ending}'
