"""Finds the persons that a name might be, and ranks them so that a crowd can be cut short."""

from clustering.records import Agent
from clustering.text.names import personal_name
from sources.index.forms import PersonalName, birth_year, personal_names
from sources.index.keys import BORN, INVERTED, crowd_of
from sources.index.person_fit import Fit, fit_of
from sources.index.person_ranges import FEW, SCAN, citing, distant, filed_under, later_forenames, misspelt
from sources.index.shortlist import CROWD, Shortlist
from sources.index.store import Entry, Store

_FORMS_SOUGHT = 12
_YEARS_OF_DOUBT = 2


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
        entries, crowded, overflowed = filed_under(store, name)
        cut |= overflowed
        if crowded:
            crowds.add(crowd_of(name))
        start = len(name.surname) + 2
        for entry in entries:
            if (fit := fit_of(name.forenames, entry[0][start:])) is not None:
                consider(entry, fit)
    for name in names if born else ():
        # Finds the dated among a crowd, and a nickname or a translated forename.
        entries = store.starting(f"{BORN}{born}{name.surname},", FEW + 1)
        for entry in entries if len(entries) <= FEW else store.equal(f"{BORN}{born}{crowd_of(name)}", SCAN):
            if entry[1] not in fits:
                consider(entry, Fit.NEAR)
    if not any(fit is Fit.SAME and (not born or years[number]) for number, fit in fits.items()):
        for name in names:
            for entry in (*misspelt(store, name), *later_forenames(store, name)):
                consider(entry, Fit.NEAR)
    if not any(fit < Fit.NEAR for fit in fits.values()):
        for name in names[:FEW]:
            for entry in distant(store, name):
                consider(entry, Fit.DOUBTFUL)
    cited = citing(store, agent, crowds)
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
    return Shortlist.of(ranked[: max(likely, FEW)], incomplete=cut or namesakes > CROWD)


def count_persons(store: Store, agent: Agent) -> int:
    """How many records have the agent's name or a fuller form of it, whatever their dates."""
    found = set()
    for heading in agent.headings[:FEW]:
        for name in personal_names(heading)[:1]:
            start = len(name.surname) + 2
            first = name.forenames.partition(" ")[0]
            key = f"{INVERTED}{name.surname},{first}"
            for filed, number, _ in store.starting(key, 4 * SCAN) if first else store.equal(key, 4 * SCAN):
                if (fit := fit_of(name.forenames, filed[start:])) is not None and (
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
    for surname, forenames in names[:FEW]:
        words = f"{forenames} {surname}".split()
        if forenames and len(forenames) > 1:
            others.append(PersonalName(forenames, surname))
        if len(words) > 2:
            others += [PersonalName(" ".join(words[at:]), " ".join(words[:at])) for at in range(1, min(len(words), 5))]
            # In much of Asia and in Hungary the surname comes first, and a compound one may lose its second part.
            others.append(PersonalName(words[0], " ".join(words[1:])))
            others.append(PersonalName(words[-2], " ".join(words[:-2])))
    return [name for name in dict.fromkeys(others) if name not in names and len(name.surname) > 1]
