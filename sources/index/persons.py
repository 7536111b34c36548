"""Finds the persons that a name might be, reading a bounded number of keys however common it is."""

from collections import Counter
from collections.abc import Iterator
from enum import IntEnum

from rapidfuzz.distance import OSA

from clustering.records import Agent
from clustering.text.names import personal_name
from sources.index.forms import PersonalName, birth_year, personal_names, telling_words
from sources.index.keys import BACKWARDS, BORN, CITED, DIRECT, INVERTED, crowd_of
from sources.index.shortlist import CROWD, Shortlist
from sources.index.store import Entry, Store

_SCAN = 64
_FORMS_SOUGHT = 12
_TITLES_SOUGHT = 24
_YEARS_OF_DOUBT = 2
_FEW = 4


class Fit(IntEnum):
    SAME = 0
    FULLER = 1
    """The same first forename, and further ones that one side lacks or abbreviates."""
    INITIALS = 2
    NEAR = 3
    """A typing error, a part of a compound surname, or the same surname and year of birth."""
    DOUBTFUL = 4
    """Shown only where there is little else, so that a person can see why it was refused."""


def find_persons(store: Store, agent: Agent) -> Shortlist:
    born = birth_year(agent)
    names = _names(agent)
    fits: dict[int, Fit] = {}
    years: dict[int, int | None] = {}
    crowds = set()
    cut = False

    def consider(entry: Entry, fit: Fit) -> None:
        _, number, year = entry
        if born and year and abs(born - year) > _YEARS_OF_DOUBT:
            fit = Fit.DOUBTFUL
        fits[number], years[number] = min(fit, fits.get(number, fit)), year

    for name in names + _reordered(names):
        entries, crowded, overflowed = _filed_under(store, name)
        cut |= overflowed
        if crowded:
            crowds.add(crowd_of(name))
        start = len(name.surname) + 2
        for entry in entries:
            if (fit := _fit(name.forenames, entry[0][start:])) is not None:
                consider(entry, fit)
    for name in names if born else ():
        # Finds the dated among a crowd, and a nickname or a translated forename.
        entries = store.starting(f"{BORN}{born}{name.surname},", _FEW + 1)
        for entry in entries if len(entries) <= _FEW else store.equal(f"{BORN}{born}{crowd_of(name)}", _SCAN):
            if entry[1] not in fits:
                consider(entry, Fit.NEAR)
    if not any(fit is Fit.SAME and (not born or years[number]) for number, fit in fits.items()):
        for name in names:
            for entry in _near(store, name):
                consider(entry, Fit.NEAR)
    if not any(fit < Fit.NEAR for fit in fits.values()):
        for name in names[:_FEW]:
            for entry in _distant(store, name):
                consider(entry, Fit.DOUBTFUL)
    cited = _cited(store, agent, crowds)
    for number, entry in cited.items():
        if number not in fits and cut:
            consider(entry[1], Fit.NEAR)

    def promise(number: int) -> tuple[bool, bool, Fit, int, int]:
        words = cited[number][0] if number in cited else 0
        fit = fits[number]
        singled_out = words > 1 or (fit < Fit.NEAR and (words or (born and years[number] == born)))
        return fit is Fit.DOUBTFUL, not singled_out, fit, -words, number

    ranked = sorted(fits, key=promise)
    likely = sum(fit < Fit.DOUBTFUL for fit in fits.values())
    namesakes = sum(fit <= Fit.INITIALS for fit in fits.values())
    return Shortlist.of(ranked[: max(likely, _FEW)], incomplete=cut or namesakes > CROWD)


def count_persons(store: Store, agent: Agent) -> int:
    """How many records have the agent's name or a fuller form of it, whatever their dates."""
    found = set()
    for heading in agent.headings[:_FEW]:
        for name in personal_names(heading)[:1]:
            start = len(name.surname) + 2
            first = name.forenames.partition(" ")[0]
            key = f"{INVERTED}{name.surname},{first}"
            for filed, number, _ in store.starting(key, 4 * _SCAN) if first else store.equal(key, 4 * _SCAN):
                if (fit := _fit(name.forenames, filed[start:])) is not None and (
                    fit <= Fit.FULLER or (fit is Fit.INITIALS and len(first) == 1)
                ):
                    found.add(number)
    return len(found)


def _names(agent: Agent) -> list[PersonalName]:
    names = []
    for heading in (agent.headings + agent.variants)[:_FORMS_SOUGHT]:
        names += personal_names(heading)
        # The comparison's own reading leaves out terms of address and particles.
        parsed = personal_name(heading)
        if parsed.surname and parsed.forenames:
            names.append(PersonalName(" ".join(parsed.surname), " ".join(parsed.forenames)))
    return list(dict.fromkeys(names))[:_FORMS_SOUGHT]


def _reordered(names: list[PersonalName]) -> list[PersonalName]:
    """Another cataloguer may enter the name under another of its words."""
    others = []
    for surname, forenames in names[:_FEW]:
        words = f"{forenames} {surname}".split()
        if forenames and len(forenames) > 1:
            others.append(PersonalName(forenames, surname))
        if len(words) > 2:
            others += [PersonalName(" ".join(words[at:]), " ".join(words[:at])) for at in range(1, min(len(words), 5))]
            # In much of Asia and in Hungary the surname comes first, and a compound one may lose its second part.
            others.append(PersonalName(words[0], " ".join(words[1:])))
            others.append(PersonalName(words[-2], " ".join(words[:-2])))
    return [name for name in dict.fromkeys(others) if name not in names and len(name.surname) > 1]


def _filed_under(store: Store, name: PersonalName) -> tuple[list[Entry], bool, bool]:
    """The entries that may fit the name; whether they are of a crowd; and whether some were left unread."""
    surname = f"{INVERTED}{name.surname},"
    if not name.forenames:
        entries = store.equal(surname, _SCAN)
        others = store.starting(surname, _FEW + 1)
        return entries + (others if len(others) <= _FEW else []), len(entries) > CROWD, len(entries) == _SCAN
    entries = store.starting(surname + name.forenames[0], CROWD + 1)
    if len(entries) <= CROWD:
        return entries, False, False
    first = name.forenames.partition(" ")[0]
    entries = store.starting(surname + first, _SCAN)
    if overflowed := len(entries) == _SCAN:
        entries += store.equal(surname + first, CROWD) if first != name.forenames else []
        if first != name.forenames:
            initial = len(first) + 2
            entries += store.starting(surname + name.forenames[:initial], _SCAN)
            entries += store.starting(surname + name.forenames, CROWD)
    if len(first) > 1:
        initials = " ".join(word[0] for word in name.forenames.split())
        entries += store.among([surname + first[:end] for end in range(1, len(first))] + [surname + initials], CROWD)
        entries += store.starting(f"{surname}{initials[:3]}" + ("" if len(initials) > 1 else " "), CROWD)
    return entries, True, overflowed


def _fit(sought: str, filed: str) -> Fit | None:
    if sought == filed:
        return Fit.SAME
    if not sought or not filed:
        return Fit.NEAR
    (first, _, rest), (other, _, others) = sought.partition(" "), filed.partition(" ")
    if first == other:
        fit = Fit.FULLER if len(first) > 1 else Fit.INITIALS
    elif first.startswith(other) or other.startswith(first):
        fit = Fit.INITIALS if len(first) == 1 or len(other) == 1 else Fit.NEAR
    else:
        return Fit.NEAR if _one_slip(first, other) or _one_slip(sought, filed) else None
    if rest and others and rest[0] != others[0] and f" {rest[0]}" not in filed and f" {others[0]}" not in sought:
        return Fit.DOUBTFUL if fit is Fit.FULLER else None
    return fit


def _near(store: Store, name: PersonalName) -> Iterator[Entry]:
    """One slip leaves either the start or the end of a surname as it was."""
    surname, first = name.surname, name.forenames.partition(" ")[0]
    kept = max((len(surname) - 1) // 2, 1)
    forwards = f"{DIRECT}{first}," if first else INVERTED
    for opening, spelling in ((forwards, surname), (f"{BACKWARDS}{first},", surname[::-1])):
        start = len(opening)
        entries = store.starting(opening + spelling[:kept].partition(" ")[0], _SCAN)
        if len(entries) == _SCAN:
            entries += store.around(opening + spelling, CROWD)
        for entry in entries:
            filed = entry[0][start:].removesuffix(",")
            if filed != spelling and entry[0].startswith(opening) and _alike(spelling, filed):
                yield entry
    if len(first) > 3:
        # A slip in the forename, which in a crowd may be filed far away.
        start = len(surname) + 2
        opening = f"{INVERTED}{surname},"
        entries = store.starting(opening, _SCAN)
        if len(entries) == _SCAN:
            entries = store.around(opening + first, _FEW) + store.starting(opening + first[:2], _SCAN)
        for entry in entries:
            if entry[0].startswith(opening) and _one_slip(first, entry[0][start:].partition(" ")[0]):
                yield entry


def _distant(store: Store, name: PersonalName) -> Iterator[Entry]:
    """The last resort: a name behind an unknown term of address, without its forenames, or in another case."""
    surname, words = name.surname, name.forenames.split()
    opening = f"{INVERTED}{surname},"
    for at in range(1, min(len(words), _FEW)):
        if len(words[at]) > 1:
            yield from store.starting(opening + words[at], _FEW)
    yield from store.among([opening, f"{INVERTED}{name.forenames} {surname},"], _FEW)
    if words and len(surname) > 4:
        # Slavic and Baltic title pages inflect both names: "Pawła Tańskiego" is Tański, Paweł.
        stem = _stem(words[0])
        for entry in store.around(opening, CROWD // 2):
            filed, _, forenames = entry[0][1:].partition(",")
            if filed.startswith(_stem(surname)) and forenames.startswith(stem) and filed != surname:
                yield entry


def _stem(word: str) -> str:
    return word[: max(len(word) - 4, min(len(word) - 1, 3), 1)]


def _alike(surname: str, other: str) -> bool:
    return (
        _one_slip(surname, other)
        or other.startswith(surname + " ")
        or surname.startswith(other + " ")
        or surname.replace(" ", "") == other.replace(" ", "")
    )


def _one_slip(word: str, other: str) -> bool:
    return len(word) + len(other) > 6 and OSA.distance(word, other, score_cutoff=1) == 1


def _cited(store: Store, agent: Agent, crowds: set[str]) -> dict[int, tuple[int, Entry]]:
    """Those of a crowd whose records cite words of the agent's titles, and how many."""
    if not crowds or not (words := telling_words((agent.titles + agent.subject_of)[:_TITLES_SOUGHT], "", 4)):
        return {}
    entries = store.among([f"{CITED}{crowd},{word}" for crowd in sorted(crowds) for word in sorted(words)], 4 * _SCAN)
    counts = Counter(entry[1] for entry in entries)
    return {entry[1]: (counts[entry[1]], entry) for entry in entries}
