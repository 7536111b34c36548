"""How well a filed name fits the one that is sought, told from its key alone."""

from enum import IntEnum

from rapidfuzz.distance import OSA


class Fit(IntEnum):
    SAME = 0
    FULLER = 1
    """The same first forename, and further ones that one side lacks or abbreviates."""
    INITIALS = 2
    NEAR = 3
    """A typing error, a part of a compound surname, or the same surname and year of birth."""
    DOUBTFUL = 4
    """Shown only where there is little else, so that a person can see why it was refused."""


def fit_of(sought: str, filed: str) -> Fit | None:
    if sought == filed:
        return Fit.SAME
    if not sought or not filed:
        return Fit.NEAR
    (first, _, rest), (other, _, others) = sought.partition(" "), filed.partition(" ")
    if first == other:
        fit = Fit.FULLER if len(first) > 1 else Fit.INITIALS
    elif first.startswith(other) or other.startswith(first):
        fit = Fit.INITIALS if len(first) == 1 or len(other) == 1 else Fit.NEAR
    else:
        return Fit.NEAR if one_slip(first, other) or one_slip(sought, filed) else None
    if rest and others and rest[0] != others[0] and f" {rest[0]}" not in filed and f" {others[0]}" not in sought:
        return Fit.DOUBTFUL if fit is Fit.FULLER else None
    return fit


def surnames_alike(surname: str, other: str) -> bool:
    return (
        one_slip(surname, other)
        or other.startswith(surname + " ")
        or surname.startswith(other + " ")
        or surname.replace(" ", "") == other.replace(" ", "")
    )


def one_slip(word: str, other: str) -> bool:
    return len(word) + len(other) > 6 and OSA.distance(word, other, score_cutoff=1) == 1
