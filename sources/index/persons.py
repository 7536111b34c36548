"""Finds the persons that a name might be, and ranks them so that a crowd can be cut short."""

from clustering.records import Agent
from clustering.text.names import personal_name
from sources.index.forms import FilingName, birth_year, personal_names
from sources.index.keys import BORN, INVERTED, crowd_of
from sources.index.person_fit import Fit, fit_of
from sources.index.person_ranges import FEW, SCAN, citing, distant, filed_under, misspelt, other_forenames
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

    for name, at_best in {**_reordered(names), **dict.fromkeys(names, Fit.SAME)}.items():
        entries, crowded, overflowed = filed_under(store, name)
        cut |= overflowed and at_best is Fit.SAME
        if crowded and at_best < Fit.NEAR:
            crowds.add(crowd_of(name))
        start = len(name.surname) + 2
        for entry in entries:
            if (fit := fit_of(name.forenames, entry[0][start:])) is None:
                continue
            if at_best is Fit.SAME or fit is Fit.SAME:
                consider(entry, max(fit, at_best))
            elif not crowded:
                consider(entry, max(fit, Fit.NEAR))
    for name in names if born else ():
        # Finds the dated among a crowd, and a nickname or a translated forename.
        entries = store.starting(f"{BORN}{born}{name.surname},", FEW + 1)
        for entry in entries if len(entries) <= FEW else store.equal(f"{BORN}{born}{crowd_of(name)}", SCAN):
            if entry[1] not in fits:
                consider(entry, Fit.NEAR)
    if not any(fit is Fit.SAME and (not born or years[number]) for number, fit in fits.items()):
        for name in names:
            for entry in (*misspelt(store, name), *other_forenames(store, name)):
                consider(entry, Fit.NEAR)
    if not any(fit < Fit.NEAR for fit in fits.values()):
        for name in names[:FEW]:
            for entry in distant(store, name):
                consider(entry, Fit.DOUBTFUL)
    cited = citing(store, agent, crowds)
    for number, (_, entry) in cited.items():
        if number not in fits and cut:
            consider(entry, Fit.NEAR)

    def promise(number: int) -> tuple[bool, bool, Fit, int, bool, int]:
        words = cited[number][0] if number in cited else 0
        fit = fits[number]
        singled_out = words > 1 or (fit < Fit.NEAR and (words or (born and years[number] == born)))
        # A heading without dates was most often copied from a record without them.
        return fit is Fit.DOUBTFUL, not singled_out, fit, -words, bool(years[number]), number

    if born and any(fit is Fit.SAME and years[number] == born for number, fit in fits.items()):
        # Beside the very name with the very year, those who have neither are no rivals.
        for number in [n for n, fit in fits.items() if fit >= Fit.INITIALS and years[n] != born and n not in cited]:
            del fits[number]
    ranked = sorted(fits, key=promise)
    likely = sum(fit < Fit.DOUBTFUL for fit in fits.values())
    namesakes = sum(fit <= Fit.INITIALS for fit in fits.values())
    shown = likely if min(fits.values(), default=Fit.SAME) <= Fit.FULLER else max(likely, FEW)
    shortlist = Shortlist.of(ranked[:shown], incomplete=cut or namesakes > CROWD)
    # Those who bear the very name may be few, however many share its initials.
    same = [number for number in ranked if fits[number] is Fit.SAME]
    if len(same) > CROWD:
        same = [number for number in same if years[number] == born]
    if len(same) > CROWD:
        return shortlist
    return Shortlist(list(dict.fromkeys((*shortlist.numbers, *same))), shortlist.incomplete)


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


def _names(agent: Agent) -> list[FilingName]:
    names = []
    for heading in (agent.headings + agent.variants)[:_FORMS_SOUGHT]:
        names += personal_names(heading)
        # The comparison's own reading leaves out terms of address and particles.
        parsed = personal_name(heading)
        if parsed.surname and parsed.forenames:
            names.append(FilingName(" ".join(parsed.surname), " ".join(parsed.forenames)))
    return list(dict.fromkeys(names))[:_FORMS_SOUGHT]


def _reordered(names: list[FilingName]) -> dict[FilingName, Fit]:
    """Another cataloguer may enter the name under another of its words. Each form has the best fit that it gives."""
    others: dict[FilingName, Fit] = {}
    for surname, forenames in names[:FEW]:
        words = f"{forenames} {surname}".split()
        forms = [FilingName(forenames, surname)] if len(forenames) > 1 else []
        if len(words) > 2:
            forms += [FilingName(" ".join(words[at:]), " ".join(words[:at])) for at in range(1, min(len(words), 5))]
            # In much of Asia and in Hungary the surname comes first, and a compound one may lose its second part.
            forms.append(FilingName(words[0], " ".join(words[1:])))
            others.setdefault(FilingName(words[-2], " ".join(words[:-2])), Fit.NEAR)
        others |= dict.fromkeys(forms, Fit.FULLER)
    return {name: fit for name, fit in others.items() if len(name.surname) > 1}
