"""The identifying elements of an agent's heading, and the reasons for which they may differ.

Names and dates are weighed in `compare/agents`, where any two that conflict are a veto.
"""

import re
from functools import lru_cache, partial

from clustering.compare.agents.parsed_agent import parse_agent
from clustering.differences.check import Difference, ElementRule, always, stated
from clustering.differences.tokens import tokens, words_agree
from clustering.records import Agent, ElementName, Heading
from clustering.text.calendars import in_gregorian
from clustering.text.folding import fold
from clustering.text.letter_forms import fold_name
from clustering.text.names import personal_name
from clustering.text.personal_names import is_generation
from clustering.text.word_lists import word_list
from clustering.weights import agents as weights
from clustering.weights import differences

_PIECES = re.compile(r"[,،()\[\]<>]")
_PARENTHESES = re.compile(r"\(([^()]*)\)?")
_STEM = 5
_DISTINCTIVE_WORDS = 3
_SIGNS_OF_ONE_BEARER = (
    weights.RARE_NAME,
    weights.UNCOMMON_NAME,
    weights.OWN_SCRIPT,
    weights.SHARED_TOPIC,
    weights.SHARED_TOPICS,
    weights.SHARED_SUBJECT,
)
_SAME_DATES = (weights.SAME_BIRTH_AND_DEATH, weights.SAME_BIRTHDAY, weights.SAME_BIRTH, weights.SAME_DEATH)


def _additions(agent: Agent) -> list[str]:
    """Return what a person's headings add to the name and the dates, other than a title or a role."""
    if not parse_agent(agent).personal:
        return []
    return [piece for heading in agent.headings for piece in _additions_in(heading)]


@lru_cache(maxsize=1 << 14)
def _additions_in(heading: Heading) -> tuple[str, ...]:
    name = personal_name(heading)
    own = {*name.words, *name.fuller, *name.joint.split()}
    coded = [piece for code, text in heading.subfields if code in "cg" for piece in _PIECES.split(text)]
    pieces = dict.fromkeys(piece.strip(" .") for piece in (*_PIECES.split(heading.label)[1:], *coded))
    added = (
        piece
        for piece in pieces
        if _is_addition(fold_name(in_gregorian(piece)), own) or _is_an_occupation(piece, heading)
    )
    return (*_leading_attribution(heading.label), *added)


def _is_an_occupation(piece: str, heading: Heading) -> bool:
    """Return whether a word for a role is written as a qualifier: "(Photographer)", and not ", photographer"."""
    return piece[:1].isupper() and f"({piece})" in heading.label and fold(piece) in word_list("name_relators")


def _leading_attribution(label: str) -> list[str]:
    """Return the first word of a name in direct order, such as "Follower of Jan Steen", if it is an attribution."""
    words = _PIECES.split(label)[0].split()
    return words[:1] if len(words) > 2 and fold(words[0]) in word_list("attribution_words") else []


def _is_addition(piece: str, name_words: set[str]) -> bool:
    words = {word for word in piece.split() if len(word) > 2 or not word.isascii()} - word_list("name_particles")
    if not words.isdisjoint(word_list("attribution_words") - name_words):
        return True
    if not words or words & name_words or any(map(str.isdigit, piece)) or is_generation(piece):
        return False
    # That a name is a character's has been weighed already, in whatever language it is said.
    if words <= word_list("name_fictitious"):
        return False
    # "Sir" and "King of England" come and go, and so does a role that strayed into the heading.
    titles = word_list("name_honorifics"), word_list("name_ranks")
    return (
        all(map(words.isdisjoint, titles)) and piece not in word_list("name_relators") and piece != "from old catalog"
    )


def _numerals(agent: Agent) -> list[str]:
    parsed = parse_agent(agent)
    marks = (name.generation or name.numeration for name in parsed.persons) if parsed.personal else ()
    return [str(mark) for mark in marks if mark]


def _body_qualifiers(agent: Agent) -> list[str]:
    if parse_agent(agent).personal:
        return []
    return [text for heading in agent.headings for text in _PARENTHESES.findall(heading.label)]


def _names_another(difference: Difference) -> bool:
    """A follower, a school, a spirit or a pseudo-author is never the one whose name it bears."""
    return _is_attribution(difference.ours) != _is_attribution(difference.theirs)


def _is_attribution(text: str) -> bool:
    """Return whether an addition is "Follower of" or the like. "Of Leeds Grammar School" is not."""
    words = tokens(text)
    return not word_list("attribution_words").isdisjoint(words if len(words) <= 2 else words[:1])


def _same_stems(a: str, b: str) -> bool:
    ours, theirs = ({word[:_STEM] for word in tokens(text)} for text in (a, b))
    return not ours.isdisjoint(theirs) and _is_attribution(a) == _is_attribution(b)


def _stated_elsewhere(difference: Difference) -> bool:
    """The other record has the words in its name or a variant, or gives them as an occupation or a place."""
    sides = (difference.ours, difference.b), (difference.theirs, difference.a)
    return not _names_another(difference) and all(_mentions(other, text) for text, other in sides if text)


def _mentions(agent: Agent, text: str) -> bool:
    fields = (
        [form.label for form in agent.headings + agent.variants],
        agent.subjects,
        agent.citations,
        agent.publishers,
        agent.roles,
    )
    stems = {word[:_STEM] for field in fields for value in field for word in fold(value).split()}
    return any(word[:_STEM] in stems for word in tokens(text))


def _shown_to_be_one(difference: Difference) -> bool:
    """They wrote the same book, or a cataloguer gave both the same authority."""
    identified = difference.found(weights.SAME_IDENTIFIER, weights.SAME_AGGREGATED_IDENTIFIER)
    same_title = difference.found(weights.SHARED_TITLE, weights.CITED_TITLE, weights.CITED_SHORT_TITLE)
    return (identified or (same_title and not _may_be_an_attribution(difference))) and not _names_another(difference)


def _may_be_an_attribution(difference: Difference) -> bool:
    """An attribution stands after the dates, and a follower's copy bears the title of the master's picture."""
    sides = (difference.ours, difference.a), (difference.theirs, difference.b)
    return any(
        re.search(rf"\d[-.]?,? {re.escape(text)}", heading.label)
        for text, agent in sides
        for heading in agent.headings
        if text
    )


def _qualifies_the_only_bearer(difference: Difference) -> bool:
    """An authority adds an occupation that no title page gives, and nobody else in its file has the name.

    The qualifier shows that namesakes exist somewhere, so the name must be unusual, or be in the script that needed no
    qualifier, or the subjects must agree. A heading with dates of its own was established for somebody else.
    """
    sides = (difference.a, difference.ours, difference.b), (difference.b, difference.theirs, difference.a)
    qualified, text, bare = sides[0] if difference.ours else sides[1]
    in_parentheses = any(f"({text}" in heading.label for heading in qualified.headings)
    if not (difference.one_sided and in_parentheses) or qualified.records or _names_another(difference):
        return False
    dated = any(name.dates for name in parse_agent(bare).persons)
    return not dated and difference.found(weights.ONLY_BEARER) and difference.found(*_SIGNS_OF_ONE_BEARER)


def _worded_differently(difference: Difference) -> bool:
    """Two catalogues that agree on the dates word an occupation each in its own way."""
    return not difference.one_sided and _same_dates(difference) and not _names_another(difference)


def _same_dates(difference: Difference) -> bool:
    """A father and his son do not share a year of birth or of death."""
    return difference.found(*_SAME_DATES)


def _both_numbered(difference: Difference) -> bool:
    """Two numerals have been compared already: "Jr." may be "II"."""
    return not difference.one_sided


def _is_weighed_as_fuller(difference: Difference) -> bool:
    """The comparison of bodies has found it in the other's name, or to be a designation or a fuller form."""
    return not difference.found(weights.ONE_QUALIFIER)


def _needs_no_qualifier(difference: Difference) -> bool:
    """Some authority files add a place to every body. A long name that nobody else in the file has needs none."""
    only = difference.found(weights.ONLY_BEARER, weights.ONLY_EXACT_BEARER) and not difference.found(
        weights.GENERIC_NAME
    )
    lengths = (len(name.words) for agent in difference[:2] for name in parse_agent(agent).bodies)
    return only and min(lengths, default=0) >= _DISTINCTIVE_WORDS


AGENT_ELEMENTS = (
    ElementRule(
        differences.ATTRIBUTION, partial(stated, ElementName.ATTRIBUTION), words_agree, settles=always, sets_apart=True
    ),
    ElementRule(
        differences.ADDITION,
        _additions,
        _same_stems,
        (_shown_to_be_one, _worded_differently, _stated_elsewhere, _qualifies_the_only_bearer),
        _names_another,
        sets_apart=True,
    ),
    ElementRule(
        differences.GENERATION, _numerals, words_agree, (_both_numbered, _same_dates, _shown_to_be_one), sets_apart=True
    ),
    ElementRule(
        differences.BODY_QUALIFIER,
        _body_qualifiers,
        words_agree,
        (_is_weighed_as_fuller, _needs_no_qualifier, _shown_to_be_one, _stated_elsewhere),
        sets_apart=True,
    ),
)
