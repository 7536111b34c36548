"""Parses the heading of any agent, once for each distinct value."""

import re
from functools import lru_cache

from clustering.records import Heading, Kind
from clustering.text.corporate_names import CorporateName, parse_corporate_name
from clustering.text.folding import fold
from clustering.text.personal_names import PersonalName, parse_personal_name
from clustering.text.word_lists import word_list

Name = PersonalName | CorporateName
"""Both have `words`, and a `key` that leaves out dates and qualifiers."""

personal_name = lru_cache(maxsize=1 << 14)(parse_personal_name)
corporate_name = lru_cache(maxsize=1 << 14)(parse_corporate_name)


def parse_name(heading: Heading, kind: Kind) -> Name:
    """Return the parts of a name. An agent of unknown kind is read as what its heading looks like.

    >>> parse_name(Heading("Gogh, Vincent van, 1853-1890"), Kind.AGENT).key
    'vincent gogh'
    >>> parse_name(Heading("United States. Dept. of Agriculture"), Kind.AGENT).key
    'united states department agriculture'
    """
    if kind is Kind.PERSON or (kind is Kind.AGENT and looks_personal(heading)):
        return personal_name(heading)
    return corporate_name(heading)


@lru_cache(maxsize=1 << 13)
def is_placeholder(name: str) -> bool:
    """Return whether a heading says only that no name is known.

    >>> [is_placeholder(name) for name in ("Unknown, Author", "[s.n.]", "Anonymous 4 (Musical group)")]
    [True, True, False]
    """
    folded, placeholders = fold(name), word_list("placeholder_names")
    return folded in placeholders or (bool(folded) and placeholders.issuperset(folded.split()))


@lru_cache(maxsize=1 << 13)
def looks_personal(heading: Heading) -> bool:
    """Whether a heading of unknown kind has the shape of a person's name."""
    entry, comma, rest = heading.label.partition(" ; ")[0].partition("(")[0].partition(",")
    words = fold(entry).split()
    if len(words) > 4 or "family" in words or re.search(r"\w{4}\. \w|\d", entry):
        return False
    if comma and len(words) == 1:
        return fold(rest) not in ("inc", "ltd", "llc")
    return word_list("body_generic_words").isdisjoint(words) and not corporate_name(heading).designated
