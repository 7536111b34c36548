"""An index as a source of authorities."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from clustering.frozen import changed
from clustering.records import Agent, Concept, Identifier, Kind, Work, distinct
from clustering.text.folding import fold
from sources.base import Answer, Authority, AuthorityRecord, Source
from sources.formats.concepts import as_concept
from sources.index import keys
from sources.index.headings import count_bodies, find_bodies, find_labels, find_works
from sources.index.persons import count_persons, find_persons
from sources.index.store import Store

_RECORDS_REMEMBERED = 4096
_SHARING_AN_IDENTIFIER = 16
_MOST_SUGGESTIONS = 200


class IndexSource(Source):
    """May be used from several threads, and sent to other processes."""

    def __init__(self, path: Path, name: str | None = None) -> None:
        self.name = name or path.name
        self.store = Store(path)
        self._has_crosswalk = bool(self.store.starting(keys.CROSSWALK, 1))
        self._authority = lru_cache(_RECORDS_REMEMBERED)(self._load)

    def __reduce__(self) -> tuple[type["IndexSource"], tuple[Path, str]]:
        return IndexSource, (self.store.path, self.name)

    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        return [self._search(record) for record in records]

    def fetch(self, identifiers: Sequence[Identifier]) -> list[Answer]:
        return [Answer(tuple(map(self._authority, self._bearing(identifier)))) for identifier in identifiers]

    def namesakes(self, agent: Agent) -> int:
        """How many records bear the agent's name, whatever their dates. Counting stops at a few hundred."""
        persons = count_persons(self.store, agent) if agent.kind in keys.PERSONS else 0
        return max(persons, count_bodies(self.store, agent) if agent.kind in keys.BODIES else 0)

    def suggest(self, text: str, kinds: Collection[Kind] = (), limit: int = 10) -> list[Authority]:
        """Live records of these kinds (by default, any) with a heading or a variant that begins with the text."""
        limit = min(limit, _MOST_SUGGESTIONS)
        entries = [
            entry
            for prefix in _openings(fold(text), kinds or tuple(Kind))
            for entry in self.store.starting(prefix, 4 * limit)
        ]
        entries.sort(key=lambda entry: (entry[0][1:].replace(",", " ").rstrip(), entry[1]))
        found: list[Authority] = []
        for number in dict.fromkeys(entry[1] for entry in entries):
            if len(found) >= limit:
                break
            authority = self._authority(number)
            kind = authority.record.kind
            if not authority.deprecated and (not kinds or any(kind in _STAND_INS.get(k, (k,)) for k in kinds)):
                found.append(authority)
        return found

    def close(self) -> None:
        self.store.close()

    def _search(self, record: AuthorityRecord) -> Answer:
        if isinstance(record, Concept):
            found = map(self._authority, find_labels(self.store, record).numbers)
            return Answer(tuple(authority for authority in found if _bears(authority, record)))
        if isinstance(record, Work):
            shortlists = [find_works(self.store, record)]
        else:
            shortlists = [find_persons(self.store, record)] if record.kind in keys.PERSONS else []
            shortlists += [find_bodies(self.store, record)] if record.kind in keys.BODIES else []
        numbers = dict.fromkeys(number for shortlist in shortlists for number in shortlist.numbers)
        candidates = tuple(each for each in map(self._authority, numbers) if type(each.record) is type(record))
        return Answer(candidates, incomplete=any(shortlist.incomplete for shortlist in shortlists))

    def _bearing(self, identifier: Identifier) -> list[int]:
        """The record with this identifier comes first, then those that refer to it."""
        sought = [keys.identifier_key(mark, identifier) for mark in (keys.OWN, keys.CROSS_REFERENCE)]
        sought += [keys.identifier_key(keys.OWN, other) for other in self._crosswalk(identifier)]
        entries = [entry for key in sought for entry in self.store.equal(key, _SHARING_AN_IDENTIFIER)]
        return list(dict.fromkeys(number for _, number, _ in entries))

    def _crosswalk(self, identifier: Identifier) -> tuple[Identifier, ...]:
        """The identifiers that the newest table of links gives for the same thing."""
        if not self._has_crosswalk:
            return ()
        entries = self.store.equal(keys.identifier_key(keys.CROSSWALK, identifier), _SHARING_AN_IDENTIFIER)
        sets = [links.record.identifiers for links in self.store.authorities(entry[1] for entry in entries)]
        newest: dict[str, list[Identifier]] = {}
        for linked in sets:
            # A set with two numbers from this file unites two identities, and says nothing sure of either.
            if sum(other.scheme == identifier.scheme for other in linked) == 1:
                newest |= {other.scheme: [one for one in linked if one.scheme == other.scheme] for other in linked}
        return distinct(other for others in newest.values() for other in others if other != identifier)

    def _load(self, number: int) -> Authority:
        [authority] = self.store.authorities([number])
        stated = {identifier.scheme for identifier in authority.record.identifiers} if self._has_crosswalk else ()
        if linked := tuple(other for other in self._crosswalk(authority.identifier) if other.scheme not in stated):
            identifiers = distinct(authority.record.identifiers + linked)
            return changed(authority, record=changed(authority.record, identifiers=identifiers))
        return authority


_STAND_INS = {
    **{kind: (kind, Kind.AGENT) for kind in keys.PERSONS + keys.BODIES},
    Kind.AGENT: keys.PERSONS + keys.BODIES,
    Kind.PLACE: (Kind.PLACE, Kind.JURISDICTION),
    Kind.WORK: (Kind.WORK, Kind.HUB),
}


def _openings(text: str, kinds: Collection[Kind]) -> Iterator[str]:
    if not text:
        return
    words = text.split()
    parted = [text, *(f"{' '.join(words[:at])},{' '.join(words[at:])}" for at in range(1, min(len(words), 8)))]
    if any(kind in keys.PERSONS for kind in kinds):
        yield from (mark + form for form in parted for mark in (keys.INVERTED, keys.ABBREVIATED, keys.DIRECT))
    if any(kind in (Kind.WORK, Kind.HUB) for kind in kinds):
        yield from (keys.WORK + form for form in parted)
    if any(kind in (*keys.BODIES, Kind.PLACE, Kind.SUBJECT, Kind.GENRE) for kind in kinds):
        yield from (keys.BODY + text.removeprefix("the "), keys.LABEL + text)


def _bears(authority: Authority, sought: Concept) -> bool:
    """Whether the authority has the heading's label, and is not of another scheme than the heading claims."""
    if not (record := as_concept(authority, sought)) or (sought.scheme and record.scheme not in ("", sought.scheme)):
        return False
    labels = {fold(heading.label) for heading in sought.headings + sought.variants}
    return any(fold(heading.label) in labels for heading in record.headings + record.variants)
