"""Grades how well a filed personal name fits the one that is searched for, from its key alone."""

from enum import IntEnum

from rapidfuzz.distance import OSA


class NameFit(IntEnum):
    """The grades of fit. A lower one is better."""

    SAME = 0
    FULLER = 1
    """The same first forename, and further ones that one side lacks or abbreviates."""
    INITIALS = 2
    NEAR = 3
    """A typing error, a part of a compound surname, or the same surname and year of birth."""
    DOUBTFUL = 4
    """Shown only where there is little else, so that a person can see why it was refused."""


def forenames_fit(sought: str, filed: str) -> NameFit | None:
    """Return how well the forenames of two names with one surname agree; None if they are different people's."""
    if sought == filed:
        return NameFit.SAME
    if not sought or not filed:
        return NameFit.NEAR
    first, _, later = sought.partition(" ")
    filed_first, _, filed_later = filed.partition(" ")
    if first.startswith(filed_first) or filed_first.startswith(first):
        fit = _prefix_fit(first, filed_first)
    else:
        return NameFit.NEAR if is_one_typo_apart(first, filed_first) or is_one_typo_apart(sought, filed) else None
    # Second forenames conflict when neither one's initial appears among the other name's later forenames.
    if later and filed_later and _initials_conflict(later[0], filed_later[0], sought, filed):
        return NameFit.DOUBTFUL if fit is NameFit.FULLER else None
    return fit


def _initials_conflict(initial: str, filed_initial: str, sought: str, filed: str) -> bool:
    return initial != filed_initial and f" {initial}" not in filed and f" {filed_initial}" not in sought


def _prefix_fit(first: str, other: str) -> NameFit:
    """Return the fit of two first forenames, one of which begins the other."""
    if len(first) == 1 or len(other) == 1:
        return NameFit.INITIALS
    return NameFit.FULLER if first == other else NameFit.NEAR


def surnames_alike(surname: str, other: str) -> bool:
    """Return whether two surnames differ only by a typing error, by spacing, or by a second part."""
    return (
        is_one_typo_apart(surname, other)
        or other.startswith(surname + " ")
        or surname.startswith(other + " ")
        or surname.replace(" ", "") == other.replace(" ", "")
    )


def is_one_typo_apart(word: str, other: str) -> bool:
    """Return whether one edit turns a word into the other. Very short words are too easily alike to count."""
    return len(word) + len(other) > 6 and OSA.distance(word, other, score_cutoff=1) == 1
