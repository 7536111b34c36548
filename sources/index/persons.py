"""Searches an index for the persons that a name might be, and ranks them so that a long list can be cut short."""

from clustering.records import Agent
from clustering.text.names import personal_name
from clustering.text.scripts import is_in_other_script
from sources.index import person_scans as scans
from sources.index.filing_forms import FilingName, birth_year, filing_names, in_all_letter_forms
from sources.index.keys import BORN, INVERTED, romanised_key, surname_and_initial
from sources.index.person_fit import NameFit, forenames_fit
from sources.index.person_scans import FEW, SCAN_LIMIT
from sources.index.shortlist import MOST_NAMESAKES, Shortlist
from sources.index.store import IndexFile, KeyEntry

_FORMS_SOUGHT = 12
_BIRTH_YEAR_TOLERANCE = 2


def find_persons(store: IndexFile, agent: Agent) -> Shortlist:
    """Return the records that may be this person, the most promising first."""
    search = _PersonSearch(store, agent)
    search.add_by_name()
    search.add_by_birth_year()
    if not search.has_convincing_match():
        search.add_near_names()
    if not search.fits:
        search.add_in_other_scripts()
    if search.best_fit() >= NameFit.NEAR:
        search.add_distant_names()
    search.add_by_titles()
    search.drop_weak_rivals()
    return search.shortlist()


class _PersonSearch:
    """The records found so far for one person, by number."""

    def __init__(self, store: IndexFile, agent: Agent) -> None:
        self.store = store
        self.agent = agent
        self.born = birth_year(agent)
        self.names = _names_to_search(agent)
        self.fits: dict[int, NameFit] = {}
        self.birth_years: dict[int, int | None] = {}
        self.title_words: dict[int, int] = {}
        """How many words of the agent's titles each record cites."""
        self.common_groups: set[str] = set()
        self.truncated = False

    def add_by_name(self) -> None:
        """Add the records filed under each form of the name, and under its words in other orders."""
        forms = _reordered(self.names) | dict.fromkeys(self.names, NameFit.SAME)
        for name, best_possible in forms.items():
            entries, common, truncated = scans.filed_under(self.store, name)
            as_written = best_possible is NameFit.SAME
            self.truncated |= truncated and as_written
            if common and best_possible < NameFit.NEAR:
                self.common_groups.add(surname_and_initial(name))
            start = len(name.surname) + 2
            for entry in entries:
                fit = forenames_fit(name.forenames, entry[0][start:])
                if fit is None:
                    continue
                if as_written or fit is NameFit.SAME:
                    self._add(entry, max(fit, best_possible))
                # A reordered name that also differs in its forenames is worth a look only if it is rare.
                elif not common:
                    self._add(entry, max(fit, NameFit.NEAR))

    def add_by_birth_year(self) -> None:
        """Add those with the surname and year of birth: one of many namesakes, a nickname, a translated forename."""
        if not self.born:
            return
        for name in self.names:
            entries = self.store.starting(f"{BORN}{self.born}{name.surname},", FEW + 1)
            if len(entries) > FEW:
                entries = self.store.with_key(f"{BORN}{self.born}{surname_and_initial(name)}", SCAN_LIMIT)
            for entry in entries:
                if entry[1] not in self.fits:
                    self._add(entry, NameFit.NEAR)

    def add_near_names(self) -> None:
        """Add the names that differ by a typing error or by the choice of forename."""
        for name in self.names:
            for entry in (*scans.with_misspelling(self.store, name), *scans.with_other_forenames(self.store, name)):
                self._add(entry, NameFit.NEAR)

    def add_in_other_scripts(self) -> None:
        """Add the records whose heading may be the name's romanisation, or its form in its own script."""
        entries = self.store.with_any_key(sorted(set(map(romanised_key, self.names[:FEW]))), SCAN_LIMIT)
        authorities = self.store.authorities(number for _, number, _ in entries)
        scripts = {is_in_other_script(name.surname) for name in self.names}
        for entry, authority in zip(entries, authorities, strict=False):
            if is_in_other_script(authority.label) not in scripts:
                self._add(entry, NameFit.NEAR)

    def add_distant_names(self) -> None:
        """Add the names that only faintly resemble this one."""
        for name in self.names[:FEW]:
            for entry in scans.with_distant_forms(self.store, name):
                self._add(entry, NameFit.DOUBTFUL)

    def add_by_titles(self) -> None:
        """Count the agent's title words that each bearer of a common name cites, and add those that went unread."""
        last_entries = {}
        for entry in scans.citing_titles(self.store, self.agent, self.common_groups):
            number = entry[1]
            self.title_words[number] = self.title_words.get(number, 0) + 1
            last_entries[number] = entry
        for number, entry in last_entries.items():
            if self.truncated and number not in self.fits:
                self._add(entry, NameFit.NEAR)

    def drop_weak_rivals(self) -> None:
        """If a record has the very name and the very year, drop those that have neither and cite no title."""
        if not self.born or all(self.birth_years[number] != self.born for number in self._with_same_name()):
            return
        self.fits = {
            number: fit
            for number, fit in self.fits.items()
            if fit < NameFit.INITIALS or self.birth_years[number] == self.born or number in self.title_words
        }

    def has_convincing_match(self) -> bool:
        """Return whether some record has the very name, and a year of birth if the heading has one."""
        return any(not self.born or self.birth_years[number] for number in self._with_same_name())

    def best_fit(self) -> NameFit:
        """Return the best fit so far; the worst grade if nothing has been found."""
        return min(self.fits.values(), default=NameFit.DOUBTFUL)

    def shortlist(self) -> Shortlist:
        """Return the records that are worth comparing."""
        ranked = sorted(self.fits, key=self._rank)
        likely = sum(fit < NameFit.DOUBTFUL for fit in self.fits.values())
        namesakes = sum(fit <= NameFit.INITIALS for fit in self.fits.values())
        # Doubtful records are shown only where there is little else.
        shown = likely if self.best_fit() <= NameFit.FULLER else max(likely, FEW)
        shortlist = Shortlist.of(ranked[:shown], incomplete=self.truncated or namesakes > MOST_NAMESAKES)
        numbers = dict.fromkeys((*shortlist.numbers, *self._exact_namesakes(ranked)))
        return Shortlist(list(numbers), shortlist.incomplete)

    def _exact_namesakes(self, ranked: list[int]) -> list[int]:
        """Return those who bear the very name, if they are few, as they may be however many share its initials."""
        same = [number for number in ranked if self.fits[number] is NameFit.SAME]
        if len(same) > MOST_NAMESAKES:
            same = [number for number in same if self.birth_years[number] == self.born]
        return same if len(same) <= MOST_NAMESAKES else []

    def _with_same_name(self) -> list[int]:
        return [number for number, fit in self.fits.items() if fit is NameFit.SAME]

    def _add(self, entry: KeyEntry, fit: NameFit) -> None:
        _, number, year = entry
        # Sources often differ by a year or two about a birth. A wider gap means another person.
        if self.born and year and abs(self.born - year) > _BIRTH_YEAR_TOLERANCE:
            fit = NameFit.DOUBTFUL
        self.fits[number] = min(fit, self.fits.get(number, fit))
        self.birth_years[number] = year

    def _rank(self, number: int) -> tuple[bool, bool, NameFit, int, bool, int]:
        """Return a key that sorts the more promising record first."""
        fit, year, words = self.fits[number], self.birth_years[number], self.title_words.get(number, 0)
        same_year = self.born and year == self.born
        singled_out = words > 1 or (fit < NameFit.NEAR and (words or same_year))
        # A heading without dates was most often copied from a record without them, so the undated go first.
        return fit is NameFit.DOUBTFUL, not singled_out, fit, -words, bool(year), number


def count_persons(store: IndexFile, agent: Agent) -> int:
    """Return how many records have the agent's name or a fuller form of it, whatever their dates."""
    numbers: set[int] = set()
    for heading in agent.headings[:FEW]:
        if names := filing_names(heading):
            numbers.update(_records_named(store, names[0]))
    return len(numbers)


def _records_named(store: IndexFile, name: FilingName) -> list[int]:
    first = name.forenames.partition(" ")[0]
    key = f"{INVERTED}{name.surname},{first}"
    entries = store.starting(key, 4 * SCAN_LIMIT) if first else store.with_key(key, 4 * SCAN_LIMIT)
    # A heading that has only an initial could be anyone with that initial.
    worst = NameFit.INITIALS if len(first) == 1 else NameFit.FULLER
    start = len(name.surname) + 2
    fits = ((number, forenames_fit(name.forenames, filed[start:])) for filed, number, _ in entries)
    return [number for number, fit in fits if fit is not None and fit <= worst]


def _names_to_search(agent: Agent) -> list[FilingName]:
    names = []
    for heading in in_all_letter_forms(agent)[:_FORMS_SOUGHT]:
        names += filing_names(heading)
        # The comparison's own reading leaves out terms of address and particles.
        parsed = personal_name(heading)
        if parsed.surname and parsed.forenames:
            names.append(FilingName(" ".join(parsed.surname), " ".join(parsed.forenames)))
    return list(dict.fromkeys(names))[:_FORMS_SOUGHT]


def _reordered(names: list[FilingName]) -> dict[FilingName, NameFit]:
    """Return each name entered under its other words, as another cataloguer might, with its best possible fit."""
    others: dict[FilingName, NameFit] = {}
    for surname, forenames in names[:FEW]:
        words = f"{forenames} {surname}".split()
        forms = [FilingName(forenames, surname)] if len(forenames) > 1 else []
        if len(words) > 2:
            forms += [FilingName(" ".join(words[cut:]), " ".join(words[:cut])) for cut in range(1, min(len(words), 5))]
            # In much of Asia and in Hungary the surname comes first.
            forms.append(FilingName(words[0], " ".join(words[1:])))
            # A compound surname may lose its second part.
            others.setdefault(FilingName(words[-2], " ".join(words[:-2])), NameFit.NEAR)
        others |= dict.fromkeys(forms, NameFit.FULLER)
    return {name: fit for name, fit in others.items() if len(name.surname) > 1}
