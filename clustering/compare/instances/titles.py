"""Compares the titles of two Instances, which are transcribed from one title page if they are one."""

from collections.abc import Sequence
from itertools import product

from rapidfuzz import fuzz

from clustering.compare.instances.features import TitleForm
from clustering.findings import Comparison, Finding, strength
from clustering.text.subtitles import announces_sequel, names_companion, one_word_apart
from clustering.text.titles import is_generic, numbers_in
from clustering.weights import instances as weights

_NEAR_SPELLING = 90
_LIKE_SUBTITLE = 85
_MOST_FORMS = 8
_LONG_TITLE = 6


def compare_titles(ours: Sequence[TitleForm], theirs: Sequence[TitleForm], numbered: bool) -> tuple[Finding, ...]:
    """Return the findings on the two forms that agree best. `numbered` says that the Instances share a number."""
    comparisons = (
        Comparison.of(_compare(a, b, numbered)) for a, b in product(ours[:_MOST_FORMS], theirs[:_MOST_FORMS])
    )
    best = max(
        comparisons,
        key=lambda comparison: (not comparison.vetoed, not comparison.doubted, strength(list(comparison.findings))),
        default=None,
    )
    return best.findings if best else ()


def _compare(a: TitleForm, b: TitleForm, numbered: bool) -> list[Finding]:
    if a.whole == b.whole:
        return [_agreement(a, b)]
    if a.spelling == b.spelling:
        return [_agreement(a, b), *_subtitles(a.subtitle, b.subtitle, numbered)]
    # One cataloguer takes as a subtitle what another takes as part of the title proper.
    if a.whole == b.spelling or b.whole == a.spelling:
        return [_agreement(a, b)]
    # Another number or part is another volume.
    if a.numbers != b.numbers or ((a.part or b.part) and fuzz.ratio(a.part, b.part) < _NEAR_SPELLING):
        return [weights.DIFFERENT_PART]
    if _begins(a, b) or _begins(b, a) or fuzz.ratio(a.spelling, b.spelling) >= _NEAR_SPELLING:
        return [weights.SIMILAR_TITLE if numbered else weights.UNCONFIRMED_TITLE]
    return [weights.OTHER_TITLE if numbered else weights.DIFFERENT_TITLE]


def _agreement(a: TitleForm, b: TitleForm) -> Finding:
    if is_generic(a.proper) and is_generic(b.proper):
        return weights.GENERIC_TITLE
    words = min(len(f"{form.proper} {form.subtitle}".split()) for form in (a, b))
    return weights.LONG_TITLE if words >= _LONG_TITLE else weights.SAME_TITLE


def one_title_is_cut_short(ours: Sequence[TitleForm], theirs: Sequence[TitleForm]) -> bool:
    """Return whether a title stops short of the other, as older rules cut "Proceedings of the 4th congress"."""
    pairs = [(a, b) for a, b in product(ours[:_MOST_FORMS], theirs[:_MOST_FORMS]) if not (a.part or b.part)]
    if any(a.spelling in (b.spelling, b.whole) or a.whole in (b.spelling, b.whole) for a, b in pairs):
        return False
    return any(_begins(a, b) or _begins(b, a) for a, b in pairs)


def _begins(short: TitleForm, long: TitleForm) -> bool:
    return f"{long.proper} ".startswith(f"{short.proper} ")


def _subtitles(ours: str, theirs: str, numbered: bool) -> list[Finding]:
    """Return the findings about the subtitles of two equal titles.

    One may be left out or cut short.
    """
    if (
        ours != theirs
        and not numbered
        and any(says(ours) != says(theirs) for says in (announces_sequel, names_companion))
    ):
        return [weights.UNCONFIRMED_SUBTITLE]
    if not ours or not theirs:
        return []
    fewer, more = sorted((set(numbers_in(ours)), set(numbers_in(theirs))), key=len)
    if not fewer <= more:
        return [weights.DIFFERENT_PART]
    fewer_words, more_words = sorted((ours.split(), theirs.split()), key=lambda words: (len(words), words))
    if all(any(_one_word(word, other) for other in more_words) for word in fewer_words):
        return [weights.UNCONFIRMED_SUBTITLE] if not numbered and one_word_apart(ours, theirs) else []
    return [weights.OTHER_SUBTITLE if numbered else weights.DIFFERENT_SUBTITLE]


def _one_word(one: str, other: str) -> bool:
    """Return whether two words are one, allowing for an abbreviation or a typo."""
    return one.startswith(other) or other.startswith(one) or fuzz.ratio(one, other) >= _LIKE_SUBTITLE
