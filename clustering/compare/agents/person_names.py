"""Weighs how far two personal names agree, by how rare that part is which they share."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from clustering.compare.rarity import Rarity
from clustering.findings import Finding
from clustering.text.forenames import Likeness, compare_forenames
from clustering.text.personal_names import PersonalName
from clustering.text.spelling import one_slip_apart, sound, without_umlauts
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


def beyond_estimate(namesakes: Finding, found: Iterable[Finding]) -> Finding:
    """Its weight is for the name's commonness as a whole, so what the estimate has taken off counts towards it."""
    estimate = sum(finding.weight for finding in found if finding in _ESTIMATES)
    return namesakes._replace(weight=min(0, namesakes.weight - estimate))


@lru_cache(maxsize=1 << 14)
def match_names(a: PersonalName, b: PersonalName) -> NameMatch | None:
    """Symmetric. None for names that have nothing to do with each other."""
    a, b = sorted((a, b), key=lambda name: (len(name.surname), name.surname, name.fuller, name.forenames))
    if not b.surname:
        if len(a.forenames) == 1 or len(b.forenames) == 1:
            return _match_single_names(a, b)
        b = next(_invertings(b, 1))
    if a.surname:
        return _match_inverted(a, b)
    matches = [match for form in _invertings(a, len(b.surname)) if (match := _match_inverted(form, b))]
    if len(a.forenames) > 2 and a.key == b.key:
        matches.append(NameMatch(b.surname, b.forenames))
    return min(matches, key=_distance, default=None)


def _distance(match: NameMatch) -> tuple[bool, int]:
    return match.conflicts, -sum(finding.weight for finding in match.differences)


def _invertings(name: PersonalName, length: int) -> Iterator[PersonalName]:
    """A name in direct order has its surname last or, as in China and Hungary, first."""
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
    similar = sound(ours) == sound(theirs) or one_slip_apart(ours, theirs)
    if similar or compare_forenames((ours,), (theirs,)).likeness is Likeness.OTHER_FORM:
        return NameMatch((), (min(ours, theirs),), (weights.OTHER_FORENAME_FORM,))
    return None


def _match_inverted(a: PersonalName, b: PersonalName) -> NameMatch | None:
    ours, theirs = "".join(a.surname), "".join(b.surname)
    surname = min(a.surname, b.surname, key=lambda words: (len(words), len(words[0]), words))
    differences: tuple[Finding, ...]
    if ours == theirs:
        differences = (weights.OTHER_PARTICLE,) if a.particles and b.particles not in ("", a.particles) else ()
    elif a.particles + ours == b.particles + theirs:
        differences = ()
    elif without_umlauts(ours) == without_umlauts(theirs):
        differences = (weights.UMLAUT_WRITTEN_OUT,)
    elif a.key == b.key:
        return NameMatch(a.surname, a.forenames, (weights.OTHER_ENTRY_WORD,))
    elif sorted(a.words) == sorted(b.words):
        return NameMatch(a.surname, a.forenames, (weights.SWAPPED,))
    elif len(a.surname) < len(b.surname) and a.surname in (b.surname[: len(a.surname)], b.surname[-len(a.surname) :]):
        differences = (weights.SHORTER_SURNAME,)
    elif sound(ours) == sound(theirs) or one_slip_apart(sound(ours), sound(theirs)):
        differences = (weights.SIMILAR_SURNAME,)
    else:
        maiden = next((one for one, other in ((a, b), (b, a)) if other.fuller == one.words), None)
        return (
            NameMatch(maiden.surname, maiden.forenames, (weights.FORMER_SURNAME,))
            if maiden and maiden.forenames
            else None
        )
    likeness, shared = compare_forenames(a.fuller, b.fuller)
    if likeness is not Likeness.DIFFERENT or a.fuller == a.forenames or b.fuller == b.forenames:
        # A fuller form explains the name as entered, so the other may agree with either.
        for pair in (a.forenames, b.forenames), (a.forenames, b.fuller), (a.fuller, b.forenames):
            entered = compare_forenames(*pair)
            if entered.likeness < likeness and (
                likeness is not Likeness.DIFFERENT or entered.likeness is Likeness.SAME
            ):
                likeness, shared = entered.likeness, max(shared, entered.shared, key=_fullness)
    if likeness is not Likeness.SAME:
        differences += (_FORENAMES[likeness],)
    return NameMatch(surname, shared, differences)


def _fullness(forenames: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    return sum(map(len, forenames)), forenames
