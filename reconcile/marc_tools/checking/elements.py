"""Checks each Work for the identifying elements of the BIBCO Standard Record."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from clustering.records import Heading, Work
from clustering.text.folding import fold
from clustering.text.titles import is_generic, title_key
from reconcile.marc_tools.checking.faults import Fault, Flag
from reconcile.model.mentions import creator_of

_CREATOR_ROLES = frozenset({"aut", "author", "cre", "creator", "cmp", "composer", "art", "artist", "ctg", "pht"})
# Editions of one work vary in title, but not this much without a word in common.
_MOST_UNRELATED_TITLES = 3


def missing_elements(works: Mapping[str, Work]) -> Iterator[Flag]:
    """Flag the Works that have no creator, no language or no content type."""
    for node, work in works.items():
        if not any(agent.primary or _CREATOR_ROLES.intersection(agent.roles) for agent in work.contributors):
            yield Flag(node, Fault.NO_CREATOR, "It has other contributors" if work.contributors else "")
        if not work.languages:
            yield Flag(node, Fault.NO_LANGUAGE)
        if not work.content_types:
            yield Flag(node, Fault.NO_CONTENT_TYPE)


def generic_uniform_titles(works: Mapping[str, Work]) -> Iterator[Flag]:
    """Flag the uniform titles that name only a form, and those given to many unrelated titles in one language."""
    covered: dict[tuple[str, str, tuple[str, ...]], dict[str, Heading]] = defaultdict(dict)
    for node, work in works.items():
        for heading in work.uniform_titles[:1]:
            parts = dict(heading.subfields)
            # A date, number, part or key (`$d`, `$f`, `$n`, `$p`, `$r`) makes a form name one work.
            if is_generic(title_key(parts.get("t", heading.label))) and parts.keys().isdisjoint("dfnpr"):
                yield Flag(node, Fault.GENERIC_UNIFORM_TITLE, f"“{heading.label}” names only a form")
            elif "l" not in parts and not work.original_languages:
                covered[fold(creator_of(work)), fold(heading.label), work.languages][node] = heading
    for (_, uniform, _), headings in covered.items():
        unrelated = _count_unrelated_titles(uniform, [works[node] for node in headings])
        if unrelated > _MOST_UNRELATED_TITLES and 2 * unrelated > len(headings):
            for node, heading in headings.items():
                yield Flag(node, Fault.GENERIC_UNIFORM_TITLE, f"“{heading.label}” covers {unrelated} unrelated titles")


def _count_unrelated_titles(uniform_title: str, works: list[Work]) -> int:
    """Count the titles that share no long word with the uniform title or with an earlier title."""
    seen, unrelated = _long_words(uniform_title), 0
    for key in sorted({title_key(title.main) for work in works for title in work.titles[:1]}):
        unrelated += seen.isdisjoint(_long_words(key))
        seen |= _long_words(key)
    return unrelated


def _long_words(key: str) -> set[str]:
    return {word for word in key.split() if len(word) > 3} or {key}
