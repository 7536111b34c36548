"""Compares the names of two persons, with what was added to them to tell namesakes apart."""

from collections.abc import Iterator, Sequence
from itertools import product
from operator import ne

from rapidfuzz import fuzz

from clustering.compare.agents.conflicts import conflict
from clustering.compare.agents.parsed_agent import ParsedAgent
from clustering.compare.agents.person_names import NameMatch, match_names, weigh
from clustering.compare.rarity import Rarity
from clustering.findings import Finding, strength
from clustering.text.personal_names import FICTITIOUS, PersonalName
from clustering.text.romanising import consonants, is_romanisation
from clustering.text.scripts import is_in_other_script, script
from clustering.text.word_lists import word_list
from clustering.weights import agents as weights

_STEM = 5
_LIKE_CONSONANTS = 60
_DATES_AGREE = {
    finding.id
    for finding in (
        weights.SAME_BIRTH_AND_DEATH,
        weights.SAME_BIRTHDAY,
        weights.SAME_BIRTH,
        weights.SAME_DEATH,
        weights.SAME_APPROXIMATE_DATES,
    )
}
_USUAL_HAN_NAME = 3


def compare_names(a: ParsedAgent, b: ParsedAgent, rarity: Rarity) -> list[Finding]:
    """Return the best agreement between any two forms, or a veto where two headings have different forenames."""
    headings = _matches(a.persons, b.persons)
    if len(headings) == 1 and not (headings[0].conflicts or a.agent.variants or b.agent.variants):
        return list(weigh(headings[0], rarity))
    variants = _variant_matches(a, b) + _variant_matches(b, a)
    originals = [match for match in _matches(_originals(a), _originals(b)) if not match.differences]
    # A reference from the other's very form, or one name in the original script, overrules differing forenames.
    referred = any(not match.differences for match in variants + originals)
    if (
        not referred
        and any(match.conflicts for match in headings)
        and conflict(a.persons, b.persons, _forenames_conflict)
    ):
        return [weights.DIFFERENT_FORENAMES]
    options = _agreements(headings, variants, originals, rarity)
    if not (headings or variants):
        options += (list(weigh(match, rarity)) for match in _romanised_matches(a, b))
    return max(options, key=strength, default=[])


def _agreements(
    headings: list[NameMatch], variants: list[NameMatch], originals: list[NameMatch], rarity: Rarity
) -> list[list[Finding]]:
    """Return the findings for each match of headings, of variants, or of forms in the original script."""
    confirmed = [weights.SAME_ORIGINAL_SCRIPT] if originals else []
    options = [[*weigh(match, rarity), *confirmed] for match in headings if not match.conflicts]
    others = (match for match in variants + originals if not match.conflicts)
    return options + [[*weigh(match, rarity), _kind_of_variant(match)] for match in others]


def _kind_of_variant(match: NameMatch) -> Finding:
    """A name in its own script is recorded as a variant, but is the person's usual name."""
    words = match.surname + match.forenames
    return weights.OWN_SCRIPT if words and is_in_other_script(words[0]) else weights.VARIANT_FORM


def _romanised_matches(a: ParsedAgent, b: ParsedAgent) -> Iterator[NameMatch]:
    """Match a heading in its own script with a romanised one, unless both give the name in that script."""
    for original, latin in (a, b), (b, a):
        if _originals(latin) or _in_own_script(latin.persons):
            continue
        for our, their in product(_in_own_script(original.persons), latin.persons):
            if is_romanisation(" ".join(our.surname + our.forenames), " ".join(their.surname + their.forenames)):
                yield NameMatch(their.surname, their.forenames, (weights.ROMANISED,))


def _matches(ours: tuple[PersonalName, ...], theirs: tuple[PersonalName, ...]) -> list[NameMatch]:
    return [match for our in ours for their in theirs if (match := match_names(our, their))]


def _variant_matches(one: ParsedAgent, other: ParsedAgent) -> list[NameMatch]:
    """Match the one's headings with the other's variants.

    A woman's record may refer from her husband's name, which does not make her him.
    """
    wife = any(name.wife for name in one.persons)
    return _matches(one.persons, tuple(name for name in other.person_variants if wife or not name.wife))


def _forenames_conflict(a: PersonalName, b: PersonalName) -> bool:
    match = match_names(a, b)
    return bool(match and match.conflicts)


def _originals(person: ParsedAgent) -> tuple[PersonalName, ...]:
    """Return the variants of a name in scripts other than Latin."""
    return _in_own_script(person.person_variants)


def _in_own_script(names: tuple[PersonalName, ...]) -> tuple[PersonalName, ...]:
    return tuple(name for name in names if script(name.words[0][0]) != "LATIN")


def question_pairing(a: ParsedAgent, b: ParsedAgent, findings: Sequence[Finding]) -> list[Finding]:
    """Return a doubt if two mentions meet only in their 880s, under romanised names with little in common.

    Cataloguers often link a translator's 880 to the author's field. Dates that agree show that it was no slip.
    """
    if weights.OWN_SCRIPT not in findings or any(finding.id in _DATES_AGREE for finding in findings):
        return []
    ours, theirs = ([consonants(name.key) for name in side.persons if name.key.isascii()] for side in (a, b))
    alike = any(fuzz.ratio(our, their) >= _LIKE_CONSONANTS for our, their in product(ours, theirs))
    return [weights.MISPAIRED] if ours and theirs and not alike else []


def compare_additions(a: ParsedAgent, b: ParsedAgent, dates_agree: bool) -> Iterator[Finding]:
    """Yield what the additions to two names show: numerals, titles and other qualifiers."""
    yield from _compare_numerations(a, b)
    # "Webb, Sidney and Beatrice" is not Sidney Webb.
    if any(name.joint for name in a.persons + b.persons):
        partners = {name.joint for name in a.persons}.intersection(name.joint for name in b.persons)
        if partners != {""}:
            yield weights.SAME_TWO_PERSONS if partners else weights.TWO_PERSONS
    # Catalogues word their qualifiers differently, so agreeing dates overrule them.
    if not dates_agree:
        yield from _qualified_on_one_side(a, b)
        yield from _differing_qualifiers(a, b)
    # Many names in Han characters have one romanisation, and some of their bearers one year of birth.
    if conflict(_characters(a), _characters(b), _other_characters):
        yield weights.OTHER_CHARACTERS if dates_agree else weights.DIFFERENT_CHARACTERS
    yield from _shared_qualifiers(a, b)


def _compare_numerations(a: ParsedAgent, b: ParsedAgent) -> Iterator[Finding]:
    # A numeral, "Jr." or "Sr." is there to tell relatives or rulers apart.
    ours, theirs = _numerations(a), _numerations(b)
    if conflict(ours, theirs, ne):
        yield weights.DIFFERENT_NUMERATION
    elif ours and theirs:
        yield weights.SAME_NUMERATION
    elif ours or theirs:
        yield weights.ONE_NUMERATION


def _qualified_on_one_side(a: ParsedAgent, b: ParsedAgent) -> Iterator[Finding]:
    if _fictitious(a) != _fictitious(b):
        # Someone with dates or works is a real person, and not the character of that name.
        other = b if _fictitious(a) else a
        if other.births or other.deaths or other.contributes:
            yield weights.CHARACTER
    elif bool(_qualifiers(a)) != bool(_qualifiers(b)) and (_distinguished(a) or _distinguished(b)):
        # The qualifier was needed, so the bare name is somebody else's.
        yield weights.ONE_QUALIFIED


def _differing_qualifiers(a: ParsedAgent, b: ParsedAgent) -> Iterator[Finding]:
    # "Ward, Humphry, Mrs." is not her husband.
    if any(name.wife for name in a.persons) != any(name.wife for name in b.persons):
        yield weights.WIFE
    if conflict(_qualifiers(a), _qualifiers(b), _differ):
        yield weights.DIFFERENT_QUALIFIER


def _shared_qualifiers(a: ParsedAgent, b: ParsedAgent) -> Iterator[Finding]:
    # A qualifier that was chosen to identify someone is nearly as good as a date.
    ours, theirs = _qualifiers(a), _qualifiers(b)
    if (shared := ours & theirs - {frozenset({FICTITIOUS})}) and (_has_marked_qualifier(a) or _has_marked_qualifier(b)):
        yield weights.SAME_QUALIFIER.about(min(" ".join(sorted(words)) for words in shared))
    elif any(FICTITIOUS in our & their or _stems(our) & _stems(their) for our in ours for their in theirs):
        yield weights.LIKE_QUALIFIER


def _numerations(person: ParsedAgent) -> set[str | int]:
    # A son named for his father is "Jr." in one catalogue and "II" in the next.
    marks = (name.numeration or name.generation for name in person.persons)
    return {2 if mark == "Jr." else 1 if mark == "Sr." else mark for mark in marks if mark}


def _qualifiers(person: ParsedAgent) -> set[frozenset[str]]:
    return {name.qualifier for name in person.persons if name.qualifier}


def _fictitious(person: ParsedAgent) -> bool:
    return any(FICTITIOUS in name.qualifier for name in person.persons)


def _has_marked_qualifier(person: ParsedAgent) -> bool:
    return any(name.qualifier and not name.loose for name in person.persons)


def _distinguished(person: ParsedAgent) -> bool:
    """Whether every heading has a qualifier in place of dates. A rank is given whether or not there are namesakes."""
    ranks = word_list("name_ranks")
    return all(
        name.qualifier and not name.loose and not name.dates and ranks.isdisjoint(name.qualifier)
        for name in person.persons
    )


def _stems(qualifier: frozenset[str]) -> set[str]:
    """Return the beginnings of a qualifier's words.

    A rank is left out: it is the realm that tells two kings apart.
    """
    return {word[:_STEM] for word in qualifier - word_list("name_ranks") if word != FICTITIOUS}


def _differ(a: frozenset[str], b: frozenset[str]) -> bool:
    ours, theirs = _stems(a), _stems(b)
    # A title in its own script and its translation are no difference.
    comparable = ours and theirs and is_in_other_script(min(ours)) == is_in_other_script(min(theirs))
    return bool(comparable) and ours.isdisjoint(theirs)


def _characters(person: ParsedAgent) -> set[str]:
    """Return the forms of a name in Han characters."""
    names = ("".join(name.surname + name.forenames) for name in person.person_variants)
    return {name for name in names if set(map(script, name)) == {"CJK"}}


def _other_characters(a: str, b: str) -> bool:
    """Return whether two names in Han characters are two people's.

    A long one may be a transcription of a foreign name, and those vary. Under one surname of two characters it is not.
    """
    longest = max(len(a), len(b))
    return a != b and (longest <= _USUAL_HAN_NAME or (longest == _USUAL_HAN_NAME + 1 and a[:2] == b[:2]))
