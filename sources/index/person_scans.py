"""Reads the ranges of keys in which a personal name may be filed. Each read is bounded, however common the name."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from clustering.records import Agent
from clustering.text.word_lists import word_lines
from sources.index.filing_forms import FilingName, distinctive_words
from sources.index.keys import ABBREVIATED, BACKWARDS, DIRECT, INVERTED, TITLE_WORD, first_forename
from sources.index.person_fit import is_one_typo_apart, surnames_alike
from sources.index.shortlist import MOST_NAMESAKES
from sources.index.store import IndexFile, KeyEntry

SCAN_LIMIT = 64
"""The most keys that are read from one range."""
FEW = 4
_TITLES_SOUGHT = 24
_LONGEST_ENDING = 3


class NameEntries(NamedTuple):
    """The entries under one surname that may fit a name."""

    entries: list[KeyEntry]
    common: bool
    """More people share the surname and first initial than can be told apart by name."""
    truncated: bool
    """Some entries were left unread."""


def filed_under(store: IndexFile, name: FilingName) -> NameEntries:
    """Return the entries with the name's surname whose forenames may fit."""
    prefix = f"{INVERTED}{name.surname},"
    if not name.forenames:
        entries = store.with_key(prefix, SCAN_LIMIT)
        # A surname alone points to its bearers only if they are very few.
        bearers = store.starting(prefix, FEW + 1)
        few_bearers = bearers if len(bearers) <= FEW else []
        return NameEntries(entries + few_bearers, len(entries) > MOST_NAMESAKES, len(entries) == SCAN_LIMIT)
    first = name.forenames.partition(" ")[0]
    abbreviated = []
    if len(first) == 1:
        abbreviated = store.starting(f"{ABBREVIATED}{name.surname},{name.forenames}", MOST_NAMESAKES)
    entries = store.starting(prefix + first[0], MOST_NAMESAKES + 1)
    if len(entries) <= MOST_NAMESAKES:
        return NameEntries(entries + abbreviated, common=False, truncated=False)
    entries, truncated = _filed_under_common_name(store, prefix, name.forenames)
    return NameEntries(entries + abbreviated, common=True, truncated=truncated)


def _filed_under_common_name(store: IndexFile, prefix: str, forenames: str) -> tuple[list[KeyEntry], bool]:
    """Return the entries with the first forename or a shorter form of it, and whether some were left unread."""
    first = forenames.partition(" ")[0]
    entries = store.starting(prefix + first, SCAN_LIMIT)
    truncated = len(entries) == SCAN_LIMIT
    if truncated and first != forenames:
        entries += store.with_key(prefix + first, MOST_NAMESAKES)
        entries += store.starting(prefix + forenames[: len(first) + 2], SCAN_LIMIT)
        entries += store.starting(prefix + forenames, MOST_NAMESAKES)
    if len(first) > 1:
        initials = " ".join(word[0] for word in forenames.split())
        shortened = [prefix + first[:end] for end in range(1, len(first))]
        entries += store.with_any_key([*shortened, prefix + initials], MOST_NAMESAKES)
        entries += store.starting(prefix + initials[:3] + ("" if len(initials) > 1 else " "), MOST_NAMESAKES)
    return entries, truncated


def with_misspelling(store: IndexFile, name: FilingName) -> Iterator[KeyEntry]:
    """Yield the entries that differ from the name by one typing error."""
    first = first_forename(name.forenames)
    # One error leaves either the start or the end of a surname as it was.
    yield from _with_similar_surname(store, f"{DIRECT}{first}," if first else INVERTED, name.surname)
    yield from _with_similar_surname(store, f"{BACKWARDS}{first},", name.surname[::-1])
    if len(first) > 3 and " " not in first:
        yield from _with_similar_forename(store, f"{INVERTED}{name.surname},", first)


def _with_similar_surname(store: IndexFile, prefix: str, surname: str) -> Iterator[KeyEntry]:
    first_half = surname[: max((len(surname) - 1) // 2, 1)].partition(" ")[0]
    entries = store.starting(prefix + first_half, SCAN_LIMIT)
    if len(entries) == SCAN_LIMIT:
        entries += store.around(prefix + surname, MOST_NAMESAKES)
    start = len(prefix)
    for entry in entries:
        filed = entry[0][start:].removesuffix(",")
        if filed != surname and entry[0].startswith(prefix) and surnames_alike(surname, filed):
            yield entry


def _with_similar_forename(store: IndexFile, prefix: str, forename: str) -> Iterator[KeyEntry]:
    entries = store.starting(prefix, SCAN_LIMIT)
    # Under a common surname, the misspelt forename may be filed beyond what was read.
    if len(entries) == SCAN_LIMIT:
        entries = store.around(prefix + forename, FEW) + store.starting(prefix + forename[:2], SCAN_LIMIT)
    start = len(prefix)
    for entry in entries:
        if entry[0].startswith(prefix) and is_one_typo_apart(forename, entry[0][start:].partition(" ")[0]):
            yield entry


def with_other_forenames(store: IndexFile, name: FilingName) -> Iterator[KeyEntry]:
    """Yield the entries under a pet form or a translation of the first forename, or under a later forename.

    The first may be one that the person does not use, or a title.
    """
    first, *later = name.forenames.split() or [""]
    prefix = f"{INVERTED}{name.surname},"
    for word in later[:FEW]:
        if len(word) > 1:
            yield from store.starting(prefix + word, FEW)
    if (forms := _equivalent_forenames().get(first)) and store.starting(prefix, 1):
        yield from store.with_any_key([" ".join((prefix + form, *later)) for form in forms], FEW)
        if later:
            yield from store.with_any_key([prefix + form for form in forms], FEW)


@cache
def _equivalent_forenames() -> dict[str, list[str]]:
    forms: defaultdict[str, set[str]] = defaultdict(set)
    for line in word_lines("forenames_equivalent"):
        for form in line:
            forms[form].update(line)
    return {form: sorted(others - {form}) for form, others in forms.items()}


def with_distant_forms(store: IndexFile, name: FilingName) -> Iterator[KeyEntry]:
    """Yield, as a last resort, the name without forenames, whole in direct order, or in another grammatical case."""
    surname, first = name.surname, name.forenames.partition(" ")[0]
    prefix = f"{INVERTED}{surname},"
    yield from store.with_key(prefix, FEW)
    yield from store.starting(f"{INVERTED}{name.forenames} {surname},", FEW)
    if not first or len(surname) <= 4:
        return
    # Slavic and Baltic title pages inflect both names: "Pawła Tańskiego" is Tański, Paweł, and "Very Nabokovoĭ" is
    # Nabokova, Vera. Each name is sought without its ending, beside the other's stem.
    surname_stem, stem = _stem(surname), _stem(first)
    if not store.starting(INVERTED + surname_stem, 1):
        return
    for ending in range(1, _LONGEST_ENDING + 1):
        if len(surname) - ending > 2:
            for nominative in ("", "a"):
                yield from store.starting(f"{INVERTED}{surname[:-ending]}{nominative},{stem}", FEW)
        if len(first) - ending > 2:
            yield from store.starting(f"{DIRECT}{first[:-ending]},{surname_stem}", FEW)


def _stem(word: str) -> str:
    return word[: max(len(word) - 4, min(len(word) - 1, 3), 1)]


def citing_titles(store: IndexFile, agent: Agent, groups: set[str]) -> list[KeyEntry]:
    """Return an entry for each word of the agent's titles that a record in these groups of namesakes cites."""
    if not groups:
        return []
    words = distinctive_words((agent.titles + agent.subject_of)[:_TITLES_SOUGHT], "", 4)
    keys = [f"{TITLE_WORD}{group},{word}" for group in sorted(groups) for word in sorted(words)]
    return store.with_any_key(keys, 4 * SCAN_LIMIT) if keys else []
