"""Matches two personal names, and weighs the match by how rare the part is that they share."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from clustering.compare.rarity import Rarity
from clustering.findings import Finding
from clustering.text.forenames import Likeness, compare_forenames
from clustering.text.personal_names import PersonalName
from clustering.text.spelling import one_typo_apart, sound, without_umlauts
from clustering.weights import agents as weights

_FORENAMES = {
    Likeness.FULLER: weights.FULLER_FORENAMES,
    Likeness.INITIALS: weights.INITIALS,
    Likeness.OTHER_FORM: weights.OTHER_FORENAME_FORM,
    Likeness.OTHER_ORDER: weights.OTHER_FORENAME_ORDER,
    Likeness.MISSING: weights.NO_FORENAMES,
    Likeness.DIFFERENT: weights.DIFFERENT_FORENAMES,
}
_RARITIES = (
    (27, weights.RARE_NAME),
    (24, weights.UNCOMMON_NAME),
    (19, weights.FAIRLY_COMMON_NAME),
    (16, weights.COMMON_NAME),
    (0, weights.VERY_COMMON_NAME),
)
_ESTIMATES = frozenset(finding for _, finding in _RARITIES)
_MOST_FROM_INITIALS = 22
"""Initials hide the difference between any number of forenames, however rare the surname."""


class NameMatch(NamedTuple):
    """What two names share, and how they differ."""

    surname: tuple[str, ...]
    forenames: tuple[str, ...]
    differences: tuple[Finding, ...] = ()

    @property
    def conflicts(self) -> bool:
        return weights.DIFFERENT_FORENAMES in self.differences


@lru_cache(maxsize=1 << 13)
def weigh(match: NameMatch, rarity: Rarity) -> tuple[Finding, ...]:
    """Return the findings for a match: that the names agree, how they differ, and how common the shared part is."""
    opening = weights.COMPATIBLE_NAME if match.differences else weights.SAME_NAME
    return opening, *match.differences, *_commonness(match.surname, match.forenames, rarity)


def _commonness(surname: tuple[str, ...], forenames: tuple[str, ...], rarity: Rarity) -> Iterator[Finding]:
    bits = rarity.bits(surname, forenames)
    if surname and max(map(len, forenames), default=0) <= 1:
        bits = min(bits, _MOST_FROM_INITIALS)
    estimate = next(finding for least, finding in _RARITIES if bits >= least)
    yield estimate
    key = " ".join(forenames + surname)
    if key in rarity.shared_names or key in rarity.indexed_names:
        known = weights.NAMESAKES_IN_INPUT if key in rarity.shared_names else weights.NAMESAKES_IN_INDEX
        yield beyond_estimate(known, [estimate])


def beyond_estimate(namesakes: Finding, findings: Iterable[Finding]) -> Finding:
    """Return a finding about known namesakes, less what the estimate of rarity has already taken off."""
    estimate = sum(finding.weight for finding in findings if finding in _ESTIMATES)
    return namesakes._replace(weight=min(0, namesakes.weight - estimate))


@lru_cache(maxsize=1 << 14)
def match_names(a: PersonalName, b: PersonalName) -> NameMatch | None:
    """Return how two names match, in either order; or None if they have nothing to do with each other."""
    a, b = sorted((a, b), key=lambda name: (len(name.surname), name.surname, name.fuller, name.forenames))
    if not b.surname:
        if len(a.forenames) == 1 or len(b.forenames) == 1:
            return _match_single_names(a, b)
        b = next(_inverted_forms(b, 1))
    if a.surname:
        return _match_inverted(a, b)
    matches = [match for form in _inverted_forms(a, len(b.surname)) if (match := _match_inverted(form, b))]
    if len(a.forenames) > 2 and a.key == b.key:
        matches.append(NameMatch(b.surname, b.forenames))
    return min(matches, key=_distance, default=None)


def _distance(match: NameMatch) -> tuple[bool, int]:
    return match.conflicts, -sum(finding.weight for finding in match.differences)


def _inverted_forms(name: PersonalName, length: int) -> Iterator[PersonalName]:
    """Yield the ways to read a name in direct order as having a surname of `length` words.

    A name in direct order has its surname last or, as in China and Hungary, first.
    """
    words = name.forenames
    if len(words) > length:
        yield name._replace(surname=words[-length:], forenames=words[:-length], fuller=words[:-length])
        yield name._replace(surname=words[:length], forenames=words[length:], fuller=words[length:])
    else:
        yield name._replace(surname=words, forenames=(), fuller=())


def _match_single_names(a: PersonalName, b: PersonalName) -> NameMatch | None:
    ours, theirs = "".join(a.forenames), "".join(b.forenames)
    if ours == theirs:
        return NameMatch((), (ours,))
    similar = sound(ours) == sound(theirs) or one_typo_apart(ours, theirs)
    if similar or compare_forenames((ours,), (theirs,)).likeness is Likeness.OTHER_FORM:
        return NameMatch((), (min(ours, theirs),), (weights.OTHER_FORENAME_FORM,))
    return None


def _match_inverted(a: PersonalName, b: PersonalName) -> NameMatch | None:
    """Match two names that both have a surname."""
    differences = _same_surname(a, b)
    if differences is None:
        # Catalogues enter compound names under different words, and sometimes take the forename for the surname.
        if a.key == b.key:
            return NameMatch(a.surname, a.forenames, (weights.OTHER_ENTRY_WORD,))
        if sorted(a.words) == sorted(b.words):
            return NameMatch(a.surname, a.forenames, (weights.SWAPPED,))
        differences = _similar_surname(a, b)
    if differences is None:
        return _match_former_surname(a, b)
    likeness, shared = _best_forenames(a, b)
    if likeness is not Likeness.SAME:
        differences += (_FORENAMES[likeness],)
    surname = min(a.surname, b.surname, key=lambda words: (len(words), len(words[0]), words))
    return NameMatch(surname, shared, differences)


def _same_surname(a: PersonalName, b: PersonalName) -> tuple[Finding, ...] | None:
    """Return the small differences between two writings of one surname, or None if it is not one."""
    ours, theirs = "".join(a.surname), "".join(b.surname)
    if ours == theirs:
        return (weights.OTHER_PARTICLE,) if a.particles and b.particles not in ("", a.particles) else ()
    # "De Quincey" and "DeQuincey".
    if a.particles + ours == b.particles + theirs:
        return ()
    return (weights.UMLAUT_WRITTEN_OUT,) if without_umlauts(ours) == without_umlauts(theirs) else None


def _similar_surname(a: PersonalName, b: PersonalName) -> tuple[Finding, ...] | None:
    """Return how two surnames that may be one differ, or None."""
    # Spanish and Portuguese authors use one surname or both.
    if len(a.surname) < len(b.surname) and a.surname in (b.surname[: len(a.surname)], b.surname[-len(a.surname) :]):
        return (weights.SHORTER_SURNAME,)
    ours, theirs = sound("".join(a.surname)), sound("".join(b.surname))
    return (weights.SIMILAR_SURNAME,) if ours == theirs or one_typo_apart(ours, theirs) else None


def _match_former_surname(a: PersonalName, b: PersonalName) -> NameMatch | None:
    """Match "Stowe, Harriet Beecher" with "Beecher, Harriet": a woman may keep her surname as a middle name."""
    earlier = next((name for name, other in ((a, b), (b, a)) if other.fuller == name.words), None)
    if earlier and earlier.forenames:
        return NameMatch(earlier.surname, earlier.forenames, (weights.FORMER_SURNAME,))
    return None


def _best_forenames(a: PersonalName, b: PersonalName) -> tuple[Likeness, tuple[str, ...]]:
    """Return how alike the forenames are at best, and what they share."""
    likeness, shared = compare_forenames(a.fuller, b.fuller)
    # Two fuller forms that differ were added to tell their bearers apart.
    if likeness is Likeness.DIFFERENT and a.fuller != a.forenames and b.fuller != b.forenames:
        return likeness, shared
    # A fuller form explains the name as entered, so the other may agree with either.
    for pair in (a.forenames, b.forenames), (a.forenames, b.fuller), (a.fuller, b.forenames):
        entered = compare_forenames(*pair)
        if entered.likeness < likeness and (likeness is not Likeness.DIFFERENT or entered.likeness is Likeness.SAME):
            likeness, shared = entered.likeness, max(shared, entered.shared, key=_fullness)
    return likeness, shared


def _fullness(forenames: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    return sum(map(len, forenames)), forenames
