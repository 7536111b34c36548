"""Compares the names of two bodies, meetings, jurisdictions or families."""

from collections import Counter
from functools import lru_cache

from clustering.compare.agents.conflicts import conflict
from clustering.compare.agents.descriptions import ParsedAgent
from clustering.findings import Finding, strength
from clustering.records import Kind
from clustering.text.corporate_names import CorporateName
from clustering.text.spelling import one_slip_apart, run_together
from clustering.text.word_lists import word_list
from clustering.weights import agents as weights

_LIBRARY_OF_CONGRESS = ("library", "congress")
"""Made of generic words, yet the name of one body, and in nearly every catalogue."""


def compare_bodies(a: ParsedAgent, b: ParsedAgent) -> list[Finding]:
    """The best agreement between any two forms, or a veto where two headings were made to differ."""
    if len(a.bodies) == len(b.bodies) == 1 and match_bodies(*a.bodies, *b.bodies) == (weights.SAME_BODY_NAME,):
        return [weights.SAME_BODY_NAME]
    variants = _matches(a.bodies, b.body_variants) + _matches(a.body_variants, b.bodies)
    # A meeting's variants often leave out its number, which still holds.
    if pair := conflict(a.bodies, b.bodies, _other_meeting):
        return [weights.DIFFERENT_MEETING] if variants or match_bodies(*pair) else []
    vouched_for = any(len(match) == 1 or match[1:] == (weights.SAME_MEETING,) for match in variants)
    if not vouched_for and (pair := conflict(a.bodies, b.bodies, _clash)):
        return [min(found for our in a.bodies for their in b.bodies for found in _vetoes(our, their))]
    options = [list(match) for match in _matches(a.bodies, b.bodies)]
    options += ([*match, weights.VARIANT_FORM] for match in variants)
    options = [option for option in options if not any(found.veto for found in option)]
    best = max(options, key=strength, default=[])
    if Kind.JURISDICTION in (a.agent.kind, b.agent.kind) and min(len(name.words) for name in a.bodies + b.bodies) < 3:
        return [weights.ONE_PLACE_QUALIFIER if found == weights.ONE_QUALIFIER else found for found in best]
    return best


def _matches(ours: tuple[CorporateName, ...], theirs: tuple[CorporateName, ...]) -> list[tuple[Finding, ...]]:
    return [match for our in ours for their in theirs if (match := match_bodies(our, their))]


def _vetoes(a: CorporateName, b: CorporateName) -> list[Finding]:
    return [found for found in match_bodies(a, b) if found.veto]


def _clash(a: CorporateName, b: CorporateName) -> bool:
    return bool(_vetoes(a, b))


def _other_meeting(a: CorporateName, b: CorporateName) -> bool:
    return _neither_within(a.numbers, b.numbers) or _neither_within(a.years, b.years)


def _neither_within(a: frozenset[object], b: frozenset[object]) -> bool:
    return not (a <= b or b <= a)


@lru_cache(maxsize=1 << 13)
def match_bodies(a: CorporateName, b: CorporateName) -> tuple[Finding, ...]:
    """Symmetric. Empty for names that have nothing to do with each other."""
    a, b = sorted((a, b), key=lambda name: (len(name.words), name.words))
    ours, theirs = a.qualifier, b.qualifier
    found = [weights.SAME_BODY_NAME]
    if run_together(a.words) != run_together(b.words):
        # What one catalogue adds as a qualifier, another takes as part of the name.
        our_rest, their_rest = _rest(a, b), _rest(b, a)
        if our_rest and our_rest == their_rest:
            found.append(weights.QUALIFIER_IN_NAME)
            ours, theirs = ours.union(set(a.words) & theirs), theirs.union(set(b.words) & ours)
        elif len(a.words) > 2 and Counter(a.words) == Counter(b.words):
            found.append(weights.OTHER_WORD_ORDER)
        elif _one_word_respelled(a.words, b.words):
            found.append(weights.SIMILAR_WORDS)
        elif b.words[: len(a.words)] == a.words and len(a.words) in b.units:
            return (weights.SUBORDINATE_UNIT,)
        else:
            return ()
    if _other_meeting(a, b):
        return (weights.DIFFERENT_MEETING,)
    numbered = bool(a.numbers & b.numbers or a.years & b.years)
    if numbered:
        found.append(weights.SAME_MEETING)
        if a.numbers and b.numbers and a.numbers != b.numbers:
            found.append(weights.PART_OF_MEETING)
    elif a.numbers or a.years or b.numbers or b.years:
        found.append(weights.ONE_NUMBERED)
    if _neither_within(ours, theirs):
        # The place of one meeting is worded in many ways.
        found.append(weights.ONE_QUALIFIER if a.years & b.years and a.numbers else weights.DIFFERENT_QUALIFIER)
    elif ours != theirs:
        found.append(weights.FULLER_QUALIFIER if (ours and theirs) or numbered else weights.ONE_QUALIFIER)
    elif a.designated != b.designated:
        found.append(weights.ONE_DESIGNATION)
    if not (ours and theirs) and not numbered and is_generic(a) and not (a.designated and b.designated):
        found.append(weights.GENERIC_NAME)
    return tuple(found)


def is_generic(name: CorporateName) -> bool:
    """Whether the words alone, such as "Historical Society", "ABC" or "Smith family", could name many."""
    words = set(name.words)
    if "family" in words and len(words) == 2:
        return any(words & word_list(surnames) for surnames in ("surnames", "surnames_commonest", "surnames_dominant"))
    return (words <= word_list("body_generic_words") and name.words != _LIBRARY_OF_CONGRESS) or name.acronym


def _rest(name: CorporateName, other: CorporateName) -> str:
    return run_together(tuple(word for word in name.words if word not in other.qualifier))


def _one_word_respelled(ours: tuple[str, ...], theirs: tuple[str, ...]) -> bool:
    """Only an ending may differ: earlier in a word, one letter parts Hamburg from Homburg."""
    if len(ours) != len(theirs) or len(ours) < 2:
        return False
    unlike = [(our, their) for our, their in zip(ours, theirs, strict=True) if our != their]
    return len(unlike) == 1 and unlike[0][0][:5] == unlike[0][1][:5] and one_slip_apart(*unlike[0])
