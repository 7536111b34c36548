"""Compares the names of two bodies, meetings, jurisdictions or families."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from clustering.compare.agents.body_wordings import compare_wordings
from clustering.compare.agents.conflicts import conflict
from clustering.compare.agents.parsed_agent import ParsedAgent
from clustering.findings import Finding, by_sentence, strength
from clustering.records import Kind
from clustering.text.body_parts import units_of
from clustering.text.corporate_names import CorporateName, is_generic
from clustering.text.spelling import one_typo_apart, run_together
from clustering.weights import agents as weights


def compare_bodies(a: ParsedAgent, b: ParsedAgent) -> list[Finding]:
    """Return the best agreement between any two forms, or a veto where two headings were made to differ."""
    if len(a.bodies) == len(b.bodies) == 1 and match_bodies(*a.bodies, *b.bodies) == (weights.SAME_BODY_NAME,):
        return [weights.SAME_BODY_NAME]
    variants = _matches(a.bodies, b.body_variants) + _matches(a.body_variants, b.bodies)
    # A meeting's variants often leave out its number, which still holds.
    if pair := conflict(a.bodies, b.bodies, _other_meeting):
        return [weights.DIFFERENT_MEETING] if variants or match_bodies(*pair) else []
    # A reference from the very form that the other uses overrules a difference between their headings.
    referred = any(len(match) == 1 or match[1:] == (weights.SAME_MEETING,) for match in variants)
    if not referred and conflict(a.bodies, b.bodies, _veto_each_other):
        vetoes = (veto for our in a.bodies for their in b.bodies for veto in _vetoes(our, their))
        return [min(vetoes, key=by_sentence)]
    return _best_agreement(a, b, variants)


def _best_agreement(a: ParsedAgent, b: ParsedAgent, variants: list[tuple[Finding, ...]]) -> list[Finding]:
    options = [list(match) for match in _matches(a.bodies, b.bodies)]
    options += ([*match, weights.VARIANT_FORM] for match in variants)
    options = [option for option in options if not any(finding.veto for finding in option)]
    if all(len(option) > 2 or any(finding.doubt for finding in option) for option in options):
        options += compare_wordings(a, b)
    best = max(options, key=strength, default=[])
    # Many places share a short name, so there a qualifier is all that identifies one.
    if Kind.JURISDICTION in (a.agent.kind, b.agent.kind) and min(len(name.words) for name in a.bodies + b.bodies) < 3:
        return [weights.ONE_PLACE_QUALIFIER if finding == weights.ONE_QUALIFIER else finding for finding in best]
    return best


def _matches(ours: tuple[CorporateName, ...], theirs: tuple[CorporateName, ...]) -> list[tuple[Finding, ...]]:
    return [match for our in ours for their in theirs if (match := match_bodies(our, their))]


def _vetoes(a: CorporateName, b: CorporateName) -> list[Finding]:
    return [finding for finding in match_bodies(a, b) if finding.veto]


def _veto_each_other(a: CorporateName, b: CorporateName) -> bool:
    return bool(_vetoes(a, b))


def _other_meeting(a: CorporateName, b: CorporateName) -> bool:
    reordered = a.numbers == b.numbers and a.number_order != b.number_order
    return reordered or _neither_within(a.numbers, b.numbers) or _neither_within(a.years, b.years)


def _neither_within(a: frozenset[object], b: frozenset[object]) -> bool:
    return not (a <= b or b <= a)


@lru_cache(maxsize=1 << 13)
def match_bodies(a: CorporateName, b: CorporateName) -> tuple[Finding, ...]:
    """Return the findings about two names, in either order; none if they have nothing to do with each other."""
    a, b = sorted((a, b), key=lambda name: (len(name.words), name.words))
    differences = _compare_words(a, b)
    if differences is None:
        return _compare_hierarchies(a, b)
    if _other_meeting(a, b):
        return (weights.DIFFERENT_MEETING,)
    if weights.QUALIFIER_IN_NAME in differences:
        a, b = _with_qualifier_from_name(a, b), _with_qualifier_from_name(b, a)
    findings = (weights.SAME_BODY_NAME, *differences, *_compare_numbers(a, b), *_compare_qualifiers(a, b))
    # A generic name identifies a body only with a qualifier, a number or a designation on both sides.
    identified = (a.qualifier and b.qualifier) or _share_a_number(a, b) or (a.designated and b.designated)
    return (*findings, weights.GENERIC_NAME) if not identified and is_generic(a) else findings


def _compare_hierarchies(a: CorporateName, b: CorporateName) -> tuple[Finding, ...]:
    """Return a veto if two different names stand in a hierarchy that parts them. The second is the longer."""
    # A unit is not its parent body.
    if b.words[: len(a.words)] == a.words and len(a.words) in b.units:
        return (weights.SUBORDINATE_UNIT,)
    # Two parents have each their own unit of one name, and a heading that names neither must not join them.
    ours, theirs = units_of(a), units_of(b)
    same_unit = a.units and b.units and ours[-1] == theirs[-1]
    return (weights.DIFFERENT_PARENT,) if same_unit and set(ours[0]).isdisjoint(theirs[0]) else ()


def _compare_words(a: CorporateName, b: CorporateName) -> list[Finding] | None:
    """Return how the words of two forms of one name differ, or None if these are different names."""
    if run_together(a.words) == run_together(b.words):
        return []
    # What one catalogue adds as a qualifier, another takes as part of the name.
    our_rest = _words_outside_qualifier(a, b)
    if our_rest and our_rest == _words_outside_qualifier(b, a):
        return [weights.QUALIFIER_IN_NAME]
    # Older rules entered a body under its place, or inverted its name.
    if len(a.words) > 2 and Counter(a.words) == Counter(b.words):
        return [weights.OTHER_WORD_ORDER]
    return [weights.SIMILAR_WORDS] if _one_word_respelled(a.words, b.words) else None


def _with_qualifier_from_name(name: CorporateName, other: CorporateName) -> CorporateName:
    return name._replace(qualifier=name.qualifier.union(other.qualifier.intersection(name.words)))


def _share_a_number(a: CorporateName, b: CorporateName) -> bool:
    return bool(a.numbers & b.numbers or a.years & b.years)


def _compare_numbers(a: CorporateName, b: CorporateName) -> Iterator[Finding]:
    if _share_a_number(a, b):
        yield weights.SAME_MEETING
        # "Congress (99th, 1st session)" is a part of "Congress (99th)".
        if a.numbers and b.numbers and a.numbers != b.numbers:
            yield weights.PART_OF_MEETING
    elif a.numbers or a.years or b.numbers or b.years:
        # A heading without a number stands for the whole series of meetings.
        yield weights.ONE_NUMBERED


def _compare_qualifiers(a: CorporateName, b: CorporateName) -> Iterator[Finding]:
    # A qualifier is added to tell bodies of one name apart.
    if _neither_within(a.qualifier, b.qualifier):
        # But the place of one meeting is worded in many ways.
        yield weights.ONE_QUALIFIER if a.years & b.years and a.numbers else weights.DIFFERENT_QUALIFIER
    elif a.qualifier != b.qualifier:
        fuller = (a.qualifier and b.qualifier) or _share_a_number(a, b)
        yield weights.FULLER_QUALIFIER if fuller else weights.ONE_QUALIFIER
    elif a.designated != b.designated:
        yield weights.ONE_DESIGNATION


def _words_outside_qualifier(name: CorporateName, other: CorporateName) -> str:
    return run_together(tuple(word for word in name.words if word not in other.qualifier))


def _one_word_respelled(ours: tuple[str, ...], theirs: tuple[str, ...]) -> bool:
    """Return whether two names differ in the ending of one word.

    Only an ending may differ: earlier in a word, one letter parts Hamburg from Homburg.
    """
    if len(ours) != len(theirs) or len(ours) < 2:
        return False
    unlike = [(our, their) for our, their in zip(ours, theirs, strict=True) if our != their]
    return len(unlike) == 1 and unlike[0][0][:5] == unlike[0][1][:5] and one_typo_apart(*unlike[0])
