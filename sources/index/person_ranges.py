"""The ranges of keys in which a personal name may be filed. Each is read only so far, however common the name."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

from clustering.records import Agent
from clustering.text.word_lists import word_lines
from sources.index.forms import FilingName, telling_words
from sources.index.keys import ABBREVIATED, BACKWARDS, CITED, DIRECT, INVERTED, lead
from sources.index.person_fit import one_slip, surnames_alike
from sources.index.shortlist import CROWD
from sources.index.store import Entry, Store

SCAN = 64
FEW = 4
_TITLES_SOUGHT = 24
_LONGEST_ENDING = 3


def filed_under(store: Store, name: FilingName) -> tuple[list[Entry], bool, bool]:
    """The entries that may fit the name; whether they are of a crowd; and whether some were left unread."""
    surname = f"{INVERTED}{name.surname},"
    if not name.forenames:
        entries = store.equal(surname, SCAN)
        others = store.starting(surname, FEW + 1)
        return entries + (others if len(others) <= FEW else []), len(entries) > CROWD, len(entries) == SCAN
    first = name.forenames.partition(" ")[0]
    abbreviated = store.starting(f"{ABBREVIATED}{name.surname},{name.forenames}", CROWD) if len(first) == 1 else []
    entries = store.starting(surname + first[0], CROWD + 1)
    if len(entries) <= CROWD:
        return entries + abbreviated, False, False
    entries = store.starting(surname + first, SCAN)
    overflowed = len(entries) == SCAN
    if overflowed and first != name.forenames:
        entries += store.equal(surname + first, CROWD)
        entries += store.starting(surname + name.forenames[: len(first) + 2], SCAN)
        entries += store.starting(surname + name.forenames, CROWD)
    if len(first) > 1:
        initials = " ".join(word[0] for word in name.forenames.split())
        entries += store.among([surname + first[:end] for end in range(1, len(first))] + [surname + initials], CROWD)
        entries += store.starting(f"{surname}{initials[:3]}" + ("" if len(initials) > 1 else " "), CROWD)
    return entries + abbreviated, True, overflowed


def misspelt(store: Store, name: FilingName) -> Iterator[Entry]:
    """One slip leaves either the start or the end of a surname as it was."""
    surname, first = name.surname, lead(name.forenames)
    kept = max((len(surname) - 1) // 2, 1)
    forwards = f"{DIRECT}{first}," if first else INVERTED
    for opening, spelling in ((forwards, surname), (f"{BACKWARDS}{first},", surname[::-1])):
        start = len(opening)
        entries = store.starting(opening + spelling[:kept].partition(" ")[0], SCAN)
        if len(entries) == SCAN:
            entries += store.around(opening + spelling, CROWD)
        for entry in entries:
            filed = entry[0][start:].removesuffix(",")
            if filed != spelling and entry[0].startswith(opening) and surnames_alike(spelling, filed):
                yield entry
    if len(first) > 3 and " " not in first:
        # A slip in the forename, which in a crowd may be filed far away.
        start = len(surname) + 2
        opening = f"{INVERTED}{surname},"
        entries = store.starting(opening, SCAN)
        if len(entries) == SCAN:
            entries = store.around(opening + first, FEW) + store.starting(opening + first[:2], SCAN)
        for entry in entries:
            if entry[0].startswith(opening) and one_slip(first, entry[0][start:].partition(" ")[0]):
                yield entry


def other_forenames(store: Store, name: FilingName) -> Iterator[Entry]:
    """A pet form or a translation of the first forename; or a later one, as the first may be unused, or a title."""
    first, *later = name.forenames.split() or [""]
    opening = f"{INVERTED}{name.surname},"
    for word in later[:FEW]:
        if len(word) > 1:
            yield from store.starting(opening + word, FEW)
    if (forms := _equivalents().get(first)) and store.starting(opening, 1):
        yield from store.among([" ".join((opening + form, *later)) for form in forms], FEW)
        yield from store.among([opening + form for form in forms], FEW) if later else ()


@cache
def _equivalents() -> dict[str, list[str]]:
    forms: defaultdict[str, set[str]] = defaultdict(set)
    for line in word_lines("forenames_equivalent"):
        for form in line:
            forms[form].update(line)
    return {form: sorted(others - {form}) for form, others in forms.items()}


def distant(store: Store, name: FilingName) -> Iterator[Entry]:
    """The last resort: a name without its forenames, entered whole in direct order, or in another case."""
    surname, first = name.surname, name.forenames.partition(" ")[0]
    opening = f"{INVERTED}{surname},"
    yield from store.equal(opening, FEW)
    yield from store.starting(f"{INVERTED}{name.forenames} {surname},", FEW)
    if not first or len(surname) <= 4:
        return
    # Slavic and Baltic title pages inflect both names: "Pawła Tańskiego" is Tański, Paweł, and "Very Nabokovoĭ" is
    # Nabokova, Vera. Each name is sought without its ending, beside the other's stem.
    surname_stem, stem = _stem(surname), _stem(first)
    if not store.starting(INVERTED + surname_stem, 1):
        return
    for ending in range(1, _LONGEST_ENDING + 1):
        for nominative in ("", "a") if len(surname) - ending > 2 else ():
            yield from store.starting(f"{INVERTED}{surname[:-ending]}{nominative},{stem}", FEW)
        if len(first) - ending > 2:
            yield from store.starting(f"{DIRECT}{first[:-ending]},{surname_stem}", FEW)


def _stem(word: str) -> str:
    return word[: max(len(word) - 4, min(len(word) - 1, 3), 1)]


def citing(store: Store, agent: Agent, crowds: set[str]) -> dict[int, tuple[int, Entry]]:
    """Those of a crowd whose records cite words of the agent's titles, and how many."""
    if not crowds or not (words := telling_words((agent.titles + agent.subject_of)[:_TITLES_SOUGHT], "", 4)):
        return {}
    entries = store.among([f"{CITED}{crowd},{word}" for crowd in sorted(crowds) for word in sorted(words)], 4 * SCAN)
    counts = Counter(entry[1] for entry in entries)
    return {entry[1]: (counts[entry[1]], entry) for entry in entries}
