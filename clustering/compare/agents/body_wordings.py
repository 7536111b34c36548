"""Matches a body's heading with its name as a title page words it: abbreviated, reordered, or with more or less."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, chain, pairwise, takewhile
from typing import NamedTuple

from clustering.compare.agents.parsed_agent import ParsedAgent
from clustering.findings import Finding
from clustering.records import Heading
from clustering.text.body_parts import Words, implies_a_parent, parts_of, units_of, without_count
from clustering.text.corporate_names import CorporateName, is_generic, is_place
from clustering.text.letter_forms import fold_letters
from clustering.text.names import corporate_name
from clustering.text.word_lists import word_list
from clustering.weights import agents as weights

_MOST_FORMS = 24
_DISTINCTIVE_WORDS = 3
_SHORTEST_ABBREVIATION = 3
_WORD_WITH_STOP = re.compile(r"(\w+)\.")


def compare_wordings(a: ParsedAgent, b: ParsedAgent) -> Iterator[list[Finding]]:
    """Yield the findings for each way in which a heading of one agent may be a wording of a name of the other."""
    for worded, established in (a, b), (b, a):
        forms = (established.agent.headings + established.agent.variants)[:_MOST_FORMS]
        other_names = frozenset(corporate_name(form).words for form in forms)
        for heading in worded.agent.headings[:_MOST_FORMS]:
            for form in forms:
                if findings := _abbreviated(heading, form) or _in_other_words(heading, form, other_names):
                    variant = [] if form in established.agent.headings else [weights.VARIANT_FORM]
                    yield [weights.SAME_BODY_NAME, *findings, *variant]


def _abbreviated(short: Heading, full: Heading) -> list[Finding]:
    """Match "Dept. of Agric. Sci." with "Department of Agricultural Science"."""
    ours, theirs = corporate_name(short), corporate_name(full)
    if len(ours.words) != len(theirs.words) or len(ours.words) < _DISTINCTIVE_WORDS or ours.words == theirs.words:
        return []
    if (ours.qualifier, ours.numbers, ours.years) != (theirs.qualifier, theirs.numbers, theirs.years):
        return []
    # A full stop that both have only ends a unit: "Niger." does not abbreviate "Nigeria."
    our_stops, their_stops = _words_with_stops(short), _words_with_stops(full)
    unlike = [(our, their) for our, their in zip(ours.words, theirs.words, strict=True) if our != their]
    marked = {our for our, their in unlike if our in our_stops and their not in their_stops}
    # A heading loses its closing full stop, so the last word needs none if another has one.
    cut_short = all(
        their.startswith(our) and len(our) >= _SHORTEST_ABBREVIATION and (our in marked or our == ours.words[-1])
        for our, their in unlike
    )
    return [weights.ABBREVIATED] if marked and cut_short else []


def _words_with_stops(heading: Heading) -> set[str]:
    return set(map(fold_letters, _WORD_WITH_STOP.findall(heading.label)))


class _Part(NamedTuple):
    """Some words that a wording has beside a body's own name."""

    words: Words
    follows: bool
    runs_on: bool = False
    """No punctuation sets it off from the name."""


@lru_cache(maxsize=1 << 13)
def _in_other_words(heading: Heading, form: Heading, other_names: frozenset[Words]) -> tuple[Finding, ...]:
    """Find the body's own name in the heading, and account for all else that either has."""
    worded, name = corporate_name(heading), corporate_name(form)
    *parents, own = units_of(name)
    rest = _around(own, parts_of(heading))
    if rest is None or worded.words == name.words:
        return ()
    words = worded.qualifier.union(*(part.words for part in rest))
    if not (_places_agree(worded, name) and _numbers_agree(worded, words, name)):
        return ()
    left_out = [parent for parent in parents if not _is_named(parent, worded, rest)]
    added = [part for part in rest if not _is_known(part, name, other_names)]
    elsewhere = name.qualifier - words and any(not part.follows for part in added)
    if elsewhere or any(_is_a_unit_named_first(part, worded) for part in added):
        return ()
    finding = _weigh_rest(name, left_out, added) if left_out or added else _weigh_rewording(name, words)
    numbered = [weights.SAME_MEETING] if name.numbers or name.years else []
    return (finding, *numbered) if finding else ()


def _around(own: Words, parts: tuple[Words, ...]) -> list[_Part] | None:
    """Return what stands before and after these words, or None if they do not stand together in the parts."""
    words = tuple(chain.from_iterable(parts))
    start = next((at for at in range(len(words)) if words[at : at + len(own)] == own), None)
    if start is None:
        return None
    end, bounds = start + len(own), {0, *accumulate(map(len, parts))}
    return [
        _Part(words[first:last], first >= end, not bounds.issuperset({first, last}))
        for first, last in pairwise(sorted({*bounds, start, end}))
        if last <= start or first >= end
    ]


def _places_agree(worded: CorporateName, name: CorporateName) -> bool:
    """Return whether the wording names no place that the heading lacks. One that does may be of another town."""
    return worded.qualifier <= name.qualifier.union(name.words) or (not name.units and not name.qualifier)


def _numbers_agree(worded: CorporateName, words: frozenset[str], name: CorporateName) -> bool:
    """Return whether both name one meeting, or neither does. A name without a number is the whole series."""
    stated, established = set(map(str, worded.numbers | worded.years)), set(map(str, name.numbers | name.years))
    if not established:
        return not stated
    given = stated.union(filter(str.isdigit, words))
    return bool(given) and given <= established


def _is_named(parent: Words, worded: CorporateName, rest: list[_Part]) -> bool:
    """Return whether a wording names a parent. Its words in another order are an earlier or a later name."""
    text = " ".join(word for part in rest for word in part.words)
    return worded.qualifier.issuperset(parent) or f" {' '.join(parent)} " in f" {text} "


def _is_a_unit_named_first(part: _Part, worded: CorporateName) -> bool:
    """Return whether a part is a unit with its parent after a comma: "Fire Division, Engineering Laboratory"."""
    in_last_unit = set(part.words) <= set(units_of(worded)[-1])
    return not part.follows and in_last_unit and not _is_a_parent_or_a_place(part.words)


def _is_known(part: _Part, name: CorporateName, other_names: frozenset[Words]) -> bool:
    """Return whether a part only repeats what the heading says: a parent, its place, its number, or its name."""
    # One word of a parent's name that runs on from the unit's makes another unit's name.
    parents = [unit for unit in units_of(name)[:-1] if not part.runs_on or set(unit) <= set(part.words)]
    said = name.qualifier.union(*parents, map(str, name.numbers | name.years))
    new = [word for word in part.words if word not in said]
    # "Republic of" and "Annual" are dropped only beside the parent or the number that they go with.
    if len(new) < len(part.words) and word_list("body_title_page_words").issuperset(new):
        return True
    return not part.runs_on and (part.words in other_names or _is_acronym(" ".join(part.words), name.words))


def _is_acronym(word: str, name: Words) -> bool:
    """Return whether a word is made of the first letter or two of most words of a name."""
    pattern = "".join(f"(?:{re.escape(each[0])}{re.escape(each[1:2])}?)?" if each[1:] else "" for each in name[:16])
    return len(word) >= max(_SHORTEST_ABBREVIATION, len(name) / 2) and bool(re.fullmatch(pattern, word))


def _weigh_rewording(name: CorporateName, named: frozenset[str]) -> Finding | None:
    """Return the finding for a wording with every unit and nothing new. A generic name also needs its place."""
    needs_place = name.qualifier and not name.years and is_generic(name)
    return None if needs_place and named.isdisjoint(name.qualifier) else weights.REWORDED


def _weigh_rest(name: CorporateName, left_out: list[Words], added: list[_Part]) -> Finding | None:
    """Return the finding for a wording that leaves out some parents or adds some parts; None if it is another body."""
    *parents, own = units_of(name)
    following = _up_to_an_address([part.words for part in added if part.follows])
    if (left_out and added) or any(part.runs_on for part in added):
        return None
    # Rules allow the middle of a hierarchy to be left out, but two of its branches may have units of one name.
    if _differ_in_the_middle(parents, left_out, added):
        return weights.PARENT_UNPROVEN
    if len(own) < 2 or is_place(" ".join(own)) or any(_may_be_a_unit(part, own) for part in following):
        return None
    top = left_out[:1] or [part.words for part in added[:1] if not part.follows]
    explained = all(map(_is_a_parent_or_a_place, following[:1])) and not any(map(_is_a_jurisdiction, top))
    return (
        weights.PARENT_LEFT_OUT if explained and _identifies(own, bool(parents and added)) else weights.PARENT_UNPROVEN
    )


def _differ_in_the_middle(parents: list[Words], left_out: list[Words], added: list[_Part]) -> bool:
    under_one_parent = bool(parents) and parents[0] not in left_out
    return under_one_parent and bool(left_out or any(not part.follows for part in added))


def _is_a_jurisdiction(parent: Words) -> bool:
    """Return whether a parent is a town or a country. Bodies are entered under one when their own names recur."""
    return len(parent) <= 2 and word_list("body_generic_words").isdisjoint(parent)


def _identifies(own: Words, with_parents: bool) -> bool:
    """Return whether a name is one body's. That of a department or a ministry is so only with its parent's."""
    distinctive = len(own) >= _DISTINCTIVE_WORDS and not is_generic(CorporateName(own))
    return with_parents or (distinctive and not implies_a_parent(own))


def _up_to_an_address(parts: list[Words]) -> list[Words]:
    """Return the parts after a name, as far as one with a number. That is a street or a postcode, as is the rest."""
    return list(takewhile(lambda part: not _is_an_address(part), parts))


def _is_an_address(part: Words) -> bool:
    # "Division 3" and "Local 600" are units.
    return any(map(str.isdigit, "".join(part))) and not implies_a_parent(part)


def _may_be_a_unit(part: Words, own: Words) -> bool:
    """Return whether a part that follows a body's name is rather one of its units than its parent or its place."""
    large = word_list("body_parent_words")
    if is_place(" ".join(part)):
        return False
    return not large.isdisjoint(own) or (implies_a_parent(part) and large.isdisjoint(part))


def _is_a_parent_or_a_place(part: Words) -> bool:
    return is_place(" ".join(part)) or not word_list("body_parent_words").isdisjoint(part)


def own_names(heading: Heading) -> Iterator[Words]:
    """Yield the runs of words in a heading that may be the body's own name, for blocking."""
    name = corporate_name(heading)
    own = units_of(name)[-1]
    # Departments of one name are many, and meet only under their parent's name.
    for part in {own, *(part for part in parts_of(heading) if set(without_count(part)) <= set(own))}:
        if len(words := without_count(part)) > 1 and words != name.words and not implies_a_parent(words):
            yield words
