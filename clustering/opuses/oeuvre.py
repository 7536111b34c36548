"""Sorts the works of one person into creations, by the titles that the records give each other.

Every work is assigned one name, and works gather only under equal names, so no record can chain two creations.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from clustering.compare.works.names import ParsedTitle, read_name, subtitles_conflict
from clustering.compare.works.title_counts import TitleStatistics
from clustering.opuses.evidence import OpusEvidence, part_name, short_name
from clustering.opuses.slips import Slips
from clustering.records import Heading, Title
from clustering.text.titles import numbers_in, spelling_key, title_key
from clustering.text.uniform_titles import UniformTitle, parse_uniform_title

_MOST_RETITLINGS = 3
"""More unrelated titles than this in one language, and a uniform title covers a series or a collection."""
_FEWEST_IN_A_SERIES = 3
_MOST_SUBTITLES = 50
_SHORTEST_TELLING_WORD = 4


class Oeuvre:
    def __init__(self, claims: Sequence[OpusEvidence], survey: TitleStatistics) -> None:
        self._survey = survey
        self._titles = Counter(name for claim in claims for name in self._own(claim))
        self._stated = Counter(
            title.name for claim in claims for title in claim.stated if claim.described or not claim.work.stub
        )
        self._covers = _covering(claims)
        self._volumes = _volume_titles(claims)
        self._slips = Slips(self._titles)
        self._originals: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._established: Counter[str] = Counter()
        for claim in claims:
            if original := self._original(claim):
                self._established[original] += 1
                for name in self._own(claim):
                    self._originals[name][original] += 1
        self._synonyms = {
            name: min(names)
            for claim in claims
            if not claim.described and len(names := set(map(self._plain, claim.stated))) > 1
            for name in names
        }

    def knows(self, name: str) -> bool:
        return name in self._titles or name in self._established

    def is_established(self, name: str) -> bool:
        """Whether a cataloguer has given it as the title of a creation."""
        return name in self._established

    def is_access_point(self, name: str, claims: Sequence[OpusEvidence]) -> bool:
        """Whether the name is a whole uniform title or title proper, and not one volume or an omnibus under it."""
        if stated := [title for claim in claims for title in claim.stated]:
            return any(name in (title.name, self._plain(title)) for title in stated)
        return any(
            name == own.main and not self._survey.is_collection(claim.found) and not claim.found.uniform
            for claim in claims
            for own in claim.names
        )

    def name_of(self, claim: OpusEvidence) -> str:
        """The name of the creation, or nothing if the record leaves it open."""
        own = sorted(self._own(claim), key=lambda name: (-self._titles[name], name))
        original = self._original(claim) or self._mentioned(claim)
        if not original:
            name = self._follow(self._corrected(own[0], claim)) if own else ""
        elif own and self._outvoted(own[0], original):
            name = self._follow(own[0]) if self._is_retitling(claim, own[0], original) else f"{own[0]}|{original}"
        else:
            name = self._follow(original)
        return self._synonyms.get(name, name)

    def _own(self, claim: OpusEvidence) -> set[str]:
        if self._survey.is_collection(claim.found):
            return {name.whole for name in claim.names}
        return {name.whole if subtitles_conflict(name.subtitle, "") else name.main for name in claim.names}

    def _plain(self, title: UniformTitle) -> str:
        # In "The saga : the second book", what looks like a subtitle is a work of its own.
        subtitle = read_name(Title(title.creation.label)).subtitle
        if subtitle and spelling_key(title_key(subtitle)) in self._titles:
            return title.name
        for name in part_name(title), short_name(title):
            if name in self._titles or (name in self._stated and name != title.name):
                return name
        # A uniform title that no book bears is a slip for the title that one does.
        return title.name if title.name in self._titles or title.qualifier else self._slips.meant(title.name)

    def _original(self, claim: OpusEvidence) -> str:
        usable = [title for title in claim.stated if (title.name, claim.found.languages) not in self._covers]
        if not usable:
            return ""
        title = max(usable, key=lambda title: (self._stated[title.name], title.name))
        parts = {number for name in claim.names for number in name.parts}
        if parts and not numbers_in(title.key) and not part_name(title) and title.name not in self._volumes:
            return f"{title.name}|{' '.join(sorted(parts))}"
        return "" if claim.described and self._survey.is_collection(claim.found) else self._plain(title)

    def _mentioned(self, claim: OpusEvidence) -> str:
        """A translation that gives just one other title of its author, without saying why, gives its original."""
        if not claim.found.translated or claim.found.uniform or self._survey.is_collection(claim.found):
            return ""
        texts = [variant.text for variant in claim.work.variant_titles]
        texts += [relation.title for relation in claim.work.relations if relation.type in ("relatedto", "part")]
        names = {short_name(parse_uniform_title(Heading(text))) for text in texts} - self._own(claim)
        return name if len(names) == 1 and self.knows(name := names.pop()) else ""

    def _outvoted(self, own: str, original: str) -> bool:
        """The other records of this title name another original, or it is the title of a creation itself."""
        if self._follow(own) == self._follow(original):
            return False
        return own in self._established or self._follow(own) != own

    def _is_retitling(self, claim: OpusEvidence, own: str, original: str) -> bool:
        """An untranslated book of the established title, which one library files under another country's title."""
        qualified = "|" in original or original.startswith(own)
        return not (claim.found.translated or qualified) and self._established[own] > self._established[original] + 1

    def _follow(self, name: str) -> str:
        """From a title to the original that its records give, and on to the title that this one is best known by."""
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

    def _corrected(self, name: str, claim: OpusEvidence) -> str:
        """A title that opens with its author's name, or has one slip of the pen, is the better known one."""
        if name in self._established or name in self._originals:
            return name
        for shorter in _without_author(claim):
            if self.knows(shorter):
                return shorter
        meant = self._slips.meant(name) if self._titles[name] == 1 else name
        return meant if self._titles[meant] + self._established[meant] > 1 else name


def split_by_subtitle(claims: Sequence[OpusEvidence]) -> list[list[OpusEvidence]]:
    """Parts a book from its sequel. A record without a subtitle then joins neither."""
    groups: list[list[tuple[OpusEvidence, ParsedTitle]]] = []
    bare: list[OpusEvidence] = []
    for claim in sorted(claims, key=lambda claim: max((name.subtitle for name in claim.names), default="")):
        name = max(claim.names, key=lambda name: len(name.subtitle), default=None)
        if name is None or not name.subtitle:
            bare.append(claim)
            continue
        fitting = (
            group for group in groups[-_MOST_SUBTITLES:] if not subtitles_conflict(name.subtitle, group[0][1].subtitle)
        )
        if home := next(fitting, None):
            home.append((claim, name))
        else:
            groups.append([(claim, name)])
    if len(groups) <= 1:
        return [list(claims)]
    return [bare, *([claim for claim, _ in group] for group in groups)]


def is_series(claims: Sequence[OpusEvidence]) -> bool:
    """Whether several books of one language differ by subtitle, and no record of them has a uniform title."""
    if len(claims) < _FEWEST_IN_A_SERIES or _have_uniform_title(claims):
        return False
    subtitled: defaultdict[tuple[str, ...], list[OpusEvidence]] = defaultdict(list)
    for claim in claims:
        if claim.names and all(name.subtitle for name in claim.names):
            subtitled[claim.found.languages].append(claim)
    return any(sum(map(bool, split_by_subtitle(same))) >= _FEWEST_IN_A_SERIES for same in subtitled.values())


def split_by_contents(claims: list[OpusEvidence]) -> list[list[OpusEvidence]]:
    """Where one title stands over different collections in one language, each that lists its works goes by those."""
    listing = [claim.found for claim in claims if len(claim.found.listed) > 1][:_MOST_SUBTITLES]
    differ = any(a.languages == b.languages and a.holds_other_works(b) for a, b in combinations(listing, 2))
    if not differ or _have_uniform_title(claims):
        return [claims]
    groups: defaultdict[frozenset[str], list[OpusEvidence]] = defaultdict(list)
    for claim in claims:
        groups[claim.found.listed].append(claim)
    return list(groups.values())


def _have_uniform_title(claims: Iterable[OpusEvidence]) -> bool:
    return any(not title.collective for claim in claims if claim.described for title in claim.found.uniform)


def _covering(claims: Iterable[OpusEvidence]) -> set[tuple[str, tuple[str, ...]]]:
    """The uniform titles that, in some language, stand over many titles with no word in common."""
    titles: defaultdict[tuple[str, tuple[str, ...]], set[str]] = defaultdict(set)
    for claim in claims:
        for title in claim.stated if claim.medium != "music" else ():
            titles[title.name, claim.found.languages].update(name.key for name in claim.names[:1])
    return {stated for stated, keys in titles.items() if _unrelated(keys) > _MOST_RETITLINGS}


def _volume_titles(claims: Iterable[OpusEvidence]) -> set[str]:
    """Originals that name one volume of a set: only that volume gives it, and other volumes give others."""
    parts: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)
    sets: defaultdict[str, set[str]] = defaultdict(set)
    for claim in claims:
        for name in claim.names:
            for title in claim.stated if name.parts else ():
                parts[title.name].add(name.parts)
                sets[name.key.partition(" ")[0]].add(title.name)
    single = ({name for name in names if len(parts[name]) == 1} for names in sets.values())
    return {name for names in single if len({min(parts[name]) for name in names}) > 1 for name in names}


def _unrelated(keys: Iterable[str]) -> int:
    seen: set[str] = set()
    count = 0
    for key in sorted(keys, key=lambda key: (-len(key), key)):
        words = {word[:5] for word in key.split() if len(word) >= _SHORTEST_TELLING_WORD} or {key}
        count += seen.isdisjoint(words)
        seen |= words
    return count


def _without_author(claim: OpusEvidence) -> Iterator[str]:
    for creator in claim.found.makers.creators:
        for name in claim.names:
            before, surname, rest = f" {name.key}".partition(f" {creator.surname}s ")
            if surname and all(word in creator.words or len(word) <= 3 for word in before.split()):
                yield spelling_key(title_key(rest))
