"""Answers searches and fetches from an index file, as a `Source` of authorities."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path

from pymarc import Record

from clustering.frozen import changed
from clustering.records import Agent, Concept, Identifier, Kind, Work, distinct
from clustering.text.folding import fold
from sources.base import Answer, Authority, AuthorityRecord, Source
from sources.formats.concepts import as_concept
from sources.index import keys
from sources.index.batches import NUMBER_ONLY
from sources.index.headings import count_bodies, find_bodies, find_labels, find_works
from sources.index.persons import count_persons, find_persons
from sources.index.shortlist import Shortlist
from sources.index.store import IndexFile

_RECORDS_REMEMBERED = 4096
_SHARING_AN_IDENTIFIER = 16
_MOST_SUGGESTIONS = 200


class IndexSource(Source):
    """An index, open as a source. It may be used from several threads, and sent to other processes."""

    def __init__(self, path: Path, name: str | None = None) -> None:
        self.name = name or path.name
        self.store = IndexFile(path)
        self._has_crosswalk = bool(self.store.starting(keys.CROSSWALK, 1))
        # A table of links holds no names, so it says nothing of how rare one is.
        counts = self.store.categories()
        self._size = sum(count.records for count in counts if count.kind != NUMBER_ONLY or count.deprecated)
        self._authority = lru_cache(_RECORDS_REMEMBERED)(self._load)

    def __reduce__(self) -> tuple[type["IndexSource"], tuple[Path, str]]:
        return IndexSource, (self.store.path, self.name)

    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        return [self._search(record) for record in records]

    def fetch(self, identifiers: Sequence[Identifier]) -> list[Answer]:
        return [
            Answer(tuple(map(self._authority, self._records_with_identifier(identifier)))) for identifier in identifiers
        ]

    def record(self, identifier: Identifier) -> Authority | None:
        """Return the record whose own identifier this is, cancelled or not."""
        entries = self.store.with_key(keys.identifier_key(keys.IDENTIFIER, identifier), 1)
        return self._authority(entries[0][1]) if entries else None

    def marc(self, identifier: Identifier) -> Record | None:
        """Return the whole MARC record that has this identifier, if the index was given it."""
        entries = self.store.with_key(keys.identifier_key(keys.IDENTIFIER, identifier), 1)
        return self.store.marc(entries[0][1]) if entries else None

    def namesakes(self, agent: Agent) -> int:
        """Return how many records bear the agent's name, whatever their dates. Counting stops at a few hundred."""
        persons = count_persons(self.store, agent) if agent.kind in keys.PERSONS else 0
        return max(persons, count_bodies(self.store, agent) if agent.kind in keys.BODIES else 0)

    def suggest(self, text: str, kinds: Collection[Kind] = (), limit: int = 10) -> list[Authority]:
        """Return live records of these kinds (by default, any) with a heading or variant that begins with the text."""
        limit = min(limit, _MOST_SUGGESTIONS)
        entries = []
        for prefix in _key_prefixes(fold(text), kinds or tuple(Kind)):
            entries += self.store.starting(prefix, 4 * limit)
        entries.sort(key=lambda entry: (entry[0][1:].replace(",", " ").rstrip(), entry[1]))
        accepted = {each for kind in kinds or Kind for each in _ACCEPTED_KINDS.get(kind, (kind,))}
        authorities = map(self._authority, dict.fromkeys(number for _, number, _ in entries))
        suitable = (each for each in authorities if not each.deprecated and each.record.kind in accepted)
        return list(islice(suitable, max(limit, 0)))

    def close(self) -> None:
        self.store.close()

    def _search(self, record: AuthorityRecord) -> Answer:
        if isinstance(record, Concept):
            authorities = map(self._authority, find_labels(self.store, record).numbers)
            return Answer(tuple(authority for authority in authorities if _has_label(authority, record)))
        shortlists = self._shortlists(record)
        numbers = dict.fromkeys(number for shortlist in shortlists for number in shortlist.numbers)
        candidates = tuple(each for each in map(self._authority, numbers) if type(each.record) is type(record))
        return Answer(
            candidates, incomplete=any(shortlist.incomplete for shortlist in shortlists), file_size=self._size
        )

    def _shortlists(self, record: Agent | Work) -> list[Shortlist]:
        if isinstance(record, Work):
            return [find_works(self.store, record)]
        # An agent of unknown kind is searched for both as a person and as a body.
        shortlists = []
        if record.kind in keys.PERSONS:
            shortlists.append(find_persons(self.store, record))
        if record.kind in keys.BODIES:
            shortlists.append(find_bodies(self.store, record))
        return shortlists

    def _records_with_identifier(self, identifier: Identifier) -> list[int]:
        """Return the number of the record with this identifier, and then of those that refer to it."""
        sought = [keys.identifier_key(prefix, identifier) for prefix in (keys.IDENTIFIER, keys.CROSS_REFERENCE)]
        sought += [keys.identifier_key(keys.IDENTIFIER, other) for other in self._crosswalk(identifier)]
        entries = [entry for key in sought for entry in self.store.with_key(key, _SHARING_AN_IDENTIFIER)]
        return list(dict.fromkeys(number for _, number, _ in entries))

    def _crosswalk(self, identifier: Identifier) -> tuple[Identifier, ...]:
        """Return the identifiers that the newest table of links gives for the same thing."""
        if not self._has_crosswalk:
            return ()
        entries = self.store.with_key(keys.identifier_key(keys.CROSSWALK, identifier), _SHARING_AN_IDENTIFIER)
        sets = [links.record.identifiers for links in self.store.authorities(entry[1] for entry in entries)]
        newest: dict[str, list[Identifier]] = {}
        for linked in sets:
            by_scheme: dict[str, list[Identifier]] = defaultdict(list)
            for other in linked:
                by_scheme[other.scheme].append(other)
            # A set with two numbers from this file unites two identities, and says nothing sure of either.
            if len(by_scheme[identifier.scheme]) == 1:
                newest |= by_scheme
        return distinct(other for others in newest.values() for other in others if other != identifier)

    def _load(self, number: int) -> Authority:
        """Return a record, with the crosswalk's identifiers in the files where it gives none itself."""
        [authority] = self.store.authorities([number])
        stated = {identifier.scheme for identifier in authority.record.identifiers} if self._has_crosswalk else ()
        if linked := tuple(other for other in self._crosswalk(authority.identifier) if other.scheme not in stated):
            identifiers = distinct(authority.record.identifiers + linked)
            return changed(authority, record=changed(authority.record, identifiers=identifiers))
        return authority


# The kinds of record that are suggested when one kind is asked for.
_ACCEPTED_KINDS = {
    **{kind: (kind, Kind.AGENT) for kind in keys.PERSONS + keys.BODIES},
    Kind.AGENT: keys.PERSONS + keys.BODIES,
    Kind.PLACE: (Kind.PLACE, Kind.JURISDICTION),
    Kind.WORK: (Kind.WORK, Kind.HUB),
}


def _key_prefixes(text: str, kinds: Collection[Kind]) -> Iterator[str]:
    """Yield the ways in which a key of these kinds may begin with the typed text."""
    if not text:
        return
    words = text.split()
    # A key has a comma after the surname or the title, which may end at any word.
    forms = [text, *(f"{' '.join(words[:cut])},{' '.join(words[cut:])}" for cut in range(1, min(len(words), 8)))]
    wanted = set(kinds)
    if wanted.intersection(keys.PERSONS):
        yield from (prefix + form for form in forms for prefix in (keys.INVERTED, keys.ABBREVIATED, keys.DIRECT))
    if wanted & {Kind.WORK, Kind.HUB}:
        yield from (keys.WORK + form for form in forms)
    if wanted & {*keys.BODIES, Kind.PLACE, Kind.SUBJECT, Kind.GENRE}:
        yield from (keys.BODY + text.removeprefix("the "), keys.LABEL + text)


def _has_label(authority: Authority, sought: Concept) -> bool:
    """Return whether the authority has the heading's label, and is not of another scheme than the heading claims."""
    if not (record := as_concept(authority, sought)) or (sought.scheme and record.scheme not in ("", sought.scheme)):
        return False
    labels = {fold(heading.label) for heading in sought.headings + sought.variants}
    return any(fold(heading.label) in labels for heading in record.headings + record.variants)
