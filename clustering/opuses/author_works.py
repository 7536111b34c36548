"""Sorts the works of one person into creations, by the titles that the records give each other.

Every work is assigned one name, and works gather only under equal names, so no record can chain two creations.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from clustering.compare.works.title_counts import TitleStatistics
from clustering.compare.works.titles import ParsedTitle, parse_title, subtitles_conflict
from clustering.opuses.evidence import OpusEvidence, part_name, short_name
from clustering.opuses.typos import TypoIndex
from clustering.records import Heading, Title
from clustering.text.titles import numbers_in, spelling_key, title_key
from clustering.text.uniform_titles import UniformTitle, parse_uniform_title

_MOST_RETITLINGS = 3
"""More unrelated titles than this in one language, and a uniform title covers a series or a collection."""
_FEWEST_IN_A_SERIES = 3
_MOST_SUBTITLES = 50
_SHORTEST_DISTINCTIVE_WORD = 4


class AuthorWorks:
    """The titles of one person's works, and which originals their records give for each."""

    def __init__(self, works: Sequence[OpusEvidence], statistics: TitleStatistics) -> None:
        self._statistics = statistics
        self._titles = Counter(name for evidence in works for name in self._own(evidence))
        self._stated = Counter(
            title.name
            for evidence in works
            for title in evidence.stated
            if evidence.described or not evidence.work.stub
        )
        self._series_titles = _series_titles_in(works)
        self._volumes = _volume_titles(works)
        self._typos = TypoIndex(self._titles)
        self._originals: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._established: Counter[str] = Counter()
        for evidence in works:
            if original := self._original(evidence):
                self._established[original] += 1
                for name in self._own(evidence):
                    self._originals[name][original] += 1
        self._synonyms = {
            name: min(names)
            for evidence in works
            if not evidence.described and len(names := set(map(self._plain, evidence.stated))) > 1
            for name in names
        }

    def knows(self, name: str) -> bool:
        """Return whether the author has a work of this name."""
        return name in self._titles or name in self._established

    def is_established(self, name: str) -> bool:
        """Whether a cataloguer has given it as the title of a creation."""
        return name in self._established

    def is_access_point(self, name: str, works: Sequence[OpusEvidence]) -> bool:
        """Whether the name is a whole uniform title or title proper, and not one volume or an omnibus under it."""
        if stated := [title for evidence in works for title in evidence.stated]:
            return any(name in (title.name, self._plain(title)) for title in stated)
        return any(
            name == own.main and not self._statistics.is_collection(evidence.features) and not evidence.features.uniform
            for evidence in works
            for own in evidence.names
        )

    def name_of(self, evidence: OpusEvidence) -> str:
        """Return the name of the creation, or nothing if the record leaves it open."""
        own = sorted(self._own(evidence), key=lambda name: (-self._titles[name], name))
        original = self._original(evidence) or self._mentioned(evidence)
        if not original:
            name = self._follow(self._corrected(own[0], evidence)) if own else ""
        elif own and self._outvoted(own[0], original):
            name = self._follow(own[0]) if self._is_retitling(evidence, own[0], original) else f"{own[0]}|{original}"
        else:
            name = self._follow(original)
        return self._synonyms.get(name, name)

    def _own(self, evidence: OpusEvidence) -> set[str]:
        """Return the keys of a Work's own titles."""
        if self._statistics.is_collection(evidence.features):
            return {name.whole for name in evidence.names}
        return {name.whole if subtitles_conflict(name.subtitle, "") else name.main for name in evidence.names}

    def _plain(self, title: UniformTitle) -> str:
        """Return the key of a uniform title, as the author's books bear it."""
        # In "The saga : the second book", what looks like a subtitle is a work of its own.
        subtitle = parse_title(Title(title.creation.label)).subtitle
        if subtitle and spelling_key(title_key(subtitle)) in self._titles:
            return title.name
        for name in part_name(title), short_name(title):
            if name in self._titles or (name in self._stated and name != title.name):
                return name
        # A uniform title that no book bears is a typo for the title that one does.
        return title.name if title.name in self._titles or title.qualifier else self._typos.corrected(title.name)

    def _original(self, evidence: OpusEvidence) -> str:
        """Return the name of the original that a record states, if it can be believed."""
        usable = [
            title for title in evidence.stated if (title.name, evidence.features.languages) not in self._series_titles
        ]
        if not usable:
            return ""
        title = max(usable, key=lambda title: (self._stated[title.name], title.name))
        parts = {number for name in evidence.names for number in name.parts}
        if parts and not numbers_in(title.key) and not part_name(title) and title.name not in self._volumes:
            return f"{title.name}|{' '.join(sorted(parts))}"
        return "" if evidence.described and self._statistics.is_collection(evidence.features) else self._plain(title)

    def _mentioned(self, evidence: OpusEvidence) -> str:
        """Return the original that a translation only mentions.

        A translation that gives just one other title of its author, without saying why, gives its original.
        """
        if (
            not evidence.features.translated
            or evidence.features.uniform
            or self._statistics.is_collection(evidence.features)
        ):
            return ""
        texts = [variant.text for variant in evidence.work.variant_titles]
        texts += [relation.title for relation in evidence.work.relations if relation.type in ("relatedto", "part")]
        names = {short_name(parse_uniform_title(Heading(text))) for text in texts} - self._own(evidence)
        return name if len(names) == 1 and self.knows(name := names.pop()) else ""

    def _outvoted(self, own: str, original: str) -> bool:
        """Return whether the other records of this title name another original, or it is an Opus's title itself."""
        if self._follow(own) == self._follow(original):
            return False
        return own in self._established or self._follow(own) != own

    def _is_retitling(self, evidence: OpusEvidence, own: str, original: str) -> bool:
        """Return whether this is an untranslated book that one library files under another country's title."""
        qualified = "|" in original or original.startswith(own)
        return (
            not (evidence.features.translated or qualified) and self._established[own] > self._established[original] + 1
        )

    def _follow(self, name: str) -> str:
        """Follow a title to the original that its records give, and return the name that this one is best known by."""
        path = [name]
        while (original := self._usual_original(path[-1])) not in path:
            path.append(original)
        return max(path[path.index(original) :], key=lambda name: (self._established[name], name))

    def _usual_original(self, name: str) -> str:
        votes = self._originals.get(name)
        if not votes:
            return name
        original = max(votes, key=lambda original: (votes[original], original))
        # A title that is given as an original in its own right yields only to more records than give it so.
        clear = 3 * votes[original] >= 2 * votes.total() and votes[original] >= self._established[name]
        return original if clear else name

    def _corrected(self, name: str, evidence: OpusEvidence) -> str:
        """Return the better known title, for one that opens with its author's name or has one typo."""
        if name in self._established or name in self._originals:
            return name
        for shorter in _without_author(evidence):
            if self.knows(shorter):
                return shorter
        corrected = self._typos.corrected(name) if self._titles[name] == 1 else name
        return corrected if self._titles[corrected] + self._established[corrected] > 1 else name


def split_by_subtitle(works: Sequence[OpusEvidence]) -> list[list[OpusEvidence]]:
    """Split a book from its sequel. A record without a subtitle then joins neither."""
    groups: list[list[tuple[OpusEvidence, ParsedTitle]]] = []
    bare: list[OpusEvidence] = []
    for evidence in sorted(works, key=lambda evidence: max((name.subtitle for name in evidence.names), default="")):
        name = max(evidence.names, key=lambda name: len(name.subtitle), default=None)
        if name is None or not name.subtitle:
            bare.append(evidence)
            continue
        fitting = (
            group for group in groups[-_MOST_SUBTITLES:] if not subtitles_conflict(name.subtitle, group[0][1].subtitle)
        )
        if group_of_title := next(fitting, None):
            group_of_title.append((evidence, name))
        else:
            groups.append([(evidence, name)])
    if len(groups) <= 1:
        return [list(works)]
    return [bare, *([evidence for evidence, _ in group] for group in groups)]


def is_series(works: Sequence[OpusEvidence]) -> bool:
    """Whether several books of one language differ by subtitle, and no record of them has a uniform title."""
    if len(works) < _FEWEST_IN_A_SERIES or _have_uniform_title(works):
        return False
    subtitled: defaultdict[tuple[str, ...], list[OpusEvidence]] = defaultdict(list)
    for evidence in works:
        if evidence.names and all(name.subtitle for name in evidence.names):
            subtitled[evidence.features.languages].append(evidence)
    return any(sum(map(bool, split_by_subtitle(same))) >= _FEWEST_IN_A_SERIES for same in subtitled.values())


def split_by_contents(works: list[OpusEvidence]) -> list[list[OpusEvidence]]:
    """Split different collections of one title and language, by the works that each says it contains."""
    listing = [evidence.features for evidence in works if len(evidence.features.listed) > 1][:_MOST_SUBTITLES]
    differ = any(a.languages == b.languages and a.holds_other_works(b) for a, b in combinations(listing, 2))
    if not differ or _have_uniform_title(works):
        return [works]
    groups: defaultdict[frozenset[str], list[OpusEvidence]] = defaultdict(list)
    for evidence in works:
        groups[evidence.features.listed].append(evidence)
    return list(groups.values())


def _have_uniform_title(works: Iterable[OpusEvidence]) -> bool:
    return any(not title.collective for evidence in works if evidence.described for title in evidence.features.uniform)


def _series_titles_in(works: Iterable[OpusEvidence]) -> set[tuple[str, tuple[str, ...]]]:
    """Return the uniform titles that, in some language, stand over many titles with no word in common."""
    titles: defaultdict[tuple[str, tuple[str, ...]], set[str]] = defaultdict(set)
    for evidence in works:
        for title in evidence.stated if evidence.medium != "music" else ():
            titles[title.name, evidence.features.languages].update(name.key for name in evidence.names[:1])
    return {stated for stated, keys in titles.items() if _count_unrelated(keys) > _MOST_RETITLINGS}


def _volume_titles(works: Iterable[OpusEvidence]) -> set[str]:
    """Return the originals that name one volume of a set: only that volume gives it, and others give others."""
    parts: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)
    sets: defaultdict[str, set[str]] = defaultdict(set)
    for evidence in works:
        for name in evidence.names:
            for title in evidence.stated if name.parts else ():
                parts[title.name].add(name.parts)
                sets[name.key.partition(" ")[0]].add(title.name)
    single = ({name for name in names if len(parts[name]) == 1} for names in sets.values())
    return {name for names in single if len({min(parts[name]) for name in names}) > 1 for name in names}


def _count_unrelated(keys: Iterable[str]) -> int:
    """Return how many of these titles share no long word with an earlier one."""
    seen: set[str] = set()
    count = 0
    for key in sorted(keys, key=lambda key: (-len(key), key)):
        words = {word[:5] for word in key.split() if len(word) >= _SHORTEST_DISTINCTIVE_WORD} or {key}
        count += seen.isdisjoint(words)
        seen |= words
    return count


def _without_author(evidence: OpusEvidence) -> Iterator[str]:
    """Yield each title without an opening such as "Agatha Christie's"."""
    for creator in evidence.features.makers.creators:
        for name in evidence.names:
            before, surname, rest = f" {name.key}".partition(f" {creator.surname}s ")
            if surname and all(word in creator.words or len(word) <= 3 for word in before.split()):
                yield spelling_key(title_key(rest))
