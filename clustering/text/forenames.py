"""Compares the forenames of two people. Initials fit forenames but never equal them."""

from collections import defaultdict
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from clustering.text.spelling import one_typo_apart, run_together, sound, without_umlauts
from clustering.text.word_lists import word_lines, word_list


class Likeness(IntEnum):
    """How alike two people's forenames are, from the closest to the farthest."""

    SAME = 0
    FULLER = 1
    """The first forename agrees; later ones are abbreviated or left out."""
    INITIALS = 2
    OTHER_FORM = 3
    """A pet form, a translation or another spelling."""
    OTHER_ORDER = 4
    """One goes by what is a later forename of the other."""
    MISSING = 5
    DIFFERENT = 6


class Agreement(NamedTuple):
    """The result of comparing forenames."""

    likeness: Likeness
    shared: tuple[str, ...] = ()
    """As much of each forename as both give."""


@lru_cache(maxsize=1 << 13)
def compare_forenames(a: tuple[str, ...], b: tuple[str, ...]) -> Agreement:
    """Return how alike two runs of forenames are. Their order does not matter.

    >>> compare_forenames(("t", "s"), ("thomas", "stearns"))
    Agreement(likeness=<Likeness.INITIALS: 2>, shared=('t', 's'))
    >>> compare_forenames(("mario",), ("maria",)).likeness.name
    'DIFFERENT'
    """
    few, many = sorted((a, b), key=lambda words: (len(words), words))
    if few == many or (few and run_together(few) == run_together(many) and len(few[0]) > 1):
        return Agreement(Likeness.SAME, few)
    if not few:
        return Agreement(Likeness.MISSING)
    first = _compare_word(few[0], many[0])
    # The first forename agrees, and the later ones of the shorter name are all in the longer.
    if first and (later := _within(few[1:], many[1:])):
        if later.likeness is Likeness.OTHER_FORM and first.likeness is Likeness.SAME:
            return Agreement(Likeness.OTHER_FORM, first.shared + later.shared)
        return Agreement(max(first.likeness, Likeness.FULLER), first.shared + later.shared)
    # Many people go by a middle name.
    if len(few[0]) > 1 and (later := _within(few, many[1:])) and len(later.shared[0]) > 1:
        return Agreement(Likeness.OTHER_ORDER, later.shared)
    if sorted(few) == sorted(many) and max(map(len, few)) > 1:
        return Agreement(Likeness.OTHER_ORDER, few)
    # Romanisations space and spell one name differently.
    if sound("".join(few)) == sound("".join(many)) and min(map(len, few)) > 1:
        return Agreement(Likeness.OTHER_FORM, few)
    return Agreement(Likeness.DIFFERENT)


def _within(few: tuple[str, ...], many: tuple[str, ...]) -> Agreement | None:
    """Finds each of the few among the many, in order."""
    rest = iter(many)
    found = [next(filter(None, (_compare_word(word, other) for other in rest)), None) for word in few]
    agreements = [agreement for agreement in found if agreement]
    if len(agreements) < len(few):
        return None
    likeness = max((agreement.likeness for agreement in agreements), default=Likeness.SAME)
    return Agreement(likeness, tuple(agreement.shared[0] for agreement in agreements))


def _compare_word(a: str, b: str) -> Agreement | None:
    """Return how alike two forenames are, or None if they are different names."""
    short, long = sorted((a, b), key=lambda word: (len(word), word))
    if short == long or (len(short) > 2 and without_umlauts(short) == without_umlauts(long)):
        return Agreement(Likeness.SAME, (short,))
    if len(short) == 1:
        return Agreement(Likeness.INITIALS, (short,)) if long.startswith(short) else None
    known, forms = word_list("forenames"), _forms()
    commoner = long if long in known and short not in known else short
    if not forms.get(short, frozenset()).isdisjoint(forms.get(long, ())) or sound(short) == sound(long):
        return Agreement(Likeness.OTHER_FORM, (commoner,))
    # "Chr." and "Benj." are abbreviations, which say no more than an initial.
    if long.startswith(short) and short not in known and len(long) - len(short) > 2:
        return Agreement(Likeness.INITIALS, (short[0],))
    # A last letter often tells a woman from a man, and two established forenames are no slips for each other.
    if short[-1] == long[-1] and not (short in known and long in known) and one_typo_apart(short, long):
        return Agreement(Likeness.OTHER_FORM, (commoner,))
    return None


@cache
def _forms() -> dict[str, set[str]]:
    """Return the standard forenames that each pet form or translation may stand for."""
    forms: defaultdict[str, set[str]] = defaultdict(set)
    for line in word_lines("forenames_equivalent"):
        for form in line:
            forms[form].add(line[0])
    return dict(forms)
