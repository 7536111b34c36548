"""Reads a reconciliation query as a record that the rules can compare, and ranks what was found for it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import msgspec

from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.records import Agent, Concept, Contributor, Heading, Identifier, Kind, Record, Title, Work, distinct
from clustering.text.folding import fold
from clustering.text.languages import language_code
from reconcile.decisions.authority_text import read_authority
from sources.base import AuthorityRecord
from sources.identifiers import recognise

TYPES = {
    Kind.AGENT: "Any agent", Kind.PERSON: "Person", Kind.FAMILY: "Family", Kind.ORGANIZATION: "Organization",
    Kind.MEETING: "Meeting", Kind.JURISDICTION: "Jurisdiction", Kind.HUB: "Opus or uniform title", Kind.WORK: "Work",
    Kind.SUBJECT: "Subject", Kind.GENRE: "Genre", Kind.PLACE: "Place",
}  # fmt: skip
AGENTS = Kind.AGENT, Kind.PERSON, Kind.FAMILY, Kind.ORGANIZATION, Kind.MEETING, Kind.JURISDICTION
PROPERTIES = {
    "dates": "Dates, as in a heading",
    "birth": "Year of birth",
    "death": "Year of death",
    "title": "Title of a work by the agent",
    "creator": "Creator of the work",
    "language": "Language",
    "identifier": "Authority URI, LCCN or Q-id",
    "scheme": "Vocabulary of a subject, such as lcsh",
}
_MOST_VALUES = 50

_Text = Annotated[str, msgspec.Meta(max_length=2000)]


class _Cell(msgspec.Struct):
    id: _Text
    name: _Text = ""


_Value = _Text | float | bool | _Cell | None


class _Property(msgspec.Struct):
    pid: str
    v: _Value | list[_Value] = None


class ReconciliationQuery(msgspec.Struct):
    """One query of a batch."""

    query: _Text | float | None = None
    type: str | Annotated[list[str], msgspec.Meta(max_length=20)] | None = None
    limit: float | None = None
    properties: Annotated[list[_Property], msgspec.Meta(max_length=_MOST_VALUES)] = []

    @property
    def text(self) -> str:
        """The name or title that is sought, unless the query is an identifier."""
        return _text(self.query) if fold(_text(self.query)) and not self._cited else ""

    @property
    def _cited(self) -> Identifier | None:
        """The authority that the query gives in place of a name.

        "Q2" or "Fast 5" could be a title, so neither counts.
        """
        text = _text(self.query)
        found = read_authority(text)
        return found if found and (recognise(text) or found.scheme in ("lc", "lcsh", "lcshac", "lcgft")) else None

    def values(self, pid: str) -> list[str]:
        """Return the values of one property, as text."""
        given = (part.v if isinstance(part.v, list) else [part.v] for part in self.properties if part.pid == pid)
        cells = (one.id if pid == "identifier" and isinstance(one, _Cell) else one for some in given for one in some)
        return list(filter(None, map(_text, cells)))[:_MOST_VALUES]

    @property
    def identifiers(self) -> tuple[Identifier, ...]:
        return distinct(filter(None, (self._cited, *map(read_authority, self.values("identifier")))))

    def records(self) -> list[AuthorityRecord]:
        """Return the query as each kind of record that it may be. A type that is not served counts as none."""
        named = [self.type] if isinstance(self.type, str) else self.type or []
        kinds = [kind for kind in TYPES if kind in named]
        untyped = [Kind.HUB, Kind.WORK] if self.values("creator") else [Kind.AGENT, Kind.HUB, Kind.WORK, Kind.SUBJECT]
        untyped = [Kind.SUBJECT] if self.values("scheme") else untyped
        return [self._record(kind) for kind in kinds or untyped] if self.text or self.identifiers else []

    def _record(self, kind: Kind) -> AuthorityRecord:
        text, languages = self.text, distinct(map(language_code, self.values("language")))
        if kind in AGENTS:
            dates = [] if any(map(str.isdigit, text)) else self.values("dates")[:1]
            return Agent(
                kind,
                (Heading(", ".join([text, *dates])),) if text else (),
                identifiers=self.identifiers,
                births=distinct(self.values("birth")),
                deaths=distinct(self.values("death")),
                titles=distinct(self.values("title")),
                languages=languages,
            )
        if kind not in (Kind.HUB, Kind.WORK):
            scheme = next(iter(self.values("scheme")), "").lower()
            return Concept(kind, scheme, (Heading(text),) if text else (), identifiers=self.identifiers)
        creators = distinct(Contributor("", name, primary=True) for name in self.values("creator"))
        work = Work(kind, contributors=creators, identifiers=self.identifiers, languages=languages)
        if kind is Kind.WORK:
            return changed(work, titles=(Title(text),))
        return changed(work, uniform_titles=(Heading(text, (("t", text),)),))


def _text(value: Any) -> str:
    """Return a cell's value as text.

    >>> _text(1819.0), _text(" Twain,  Mark "), _text(None)
    ('1819', 'Twain, Mark', '')
    """
    if isinstance(value, _Cell):
        value = value.name or value.id
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())


@dataclass(frozen=True, slots=True)
class ServiceEntity:
    """An entity or an authority, as a client is told of it."""

    id: str
    name: str
    record: Record
    description: str
    identifiers: tuple[Identifier, ...]
    href: str
    """Its page."""


class ScoredEntity(NamedTuple):
    """A candidate, and how it compares with the query."""

    entity: ServiceEntity
    comparison: Comparison
    match: bool = False

    @property
    def score(self) -> int:
        return 0 if self.comparison.vetoed else max(0, self.comparison.score)


class Matcher(ABC):
    """What the endpoint answers from."""

    name: str
    space: str
    """What the identifiers have in common."""

    @abstractmethod
    def candidates(self, record: AuthorityRecord, text: str) -> Iterable[ScoredEntity]:
        """Return the candidates, with `match` on the one, if any, that the rules accept."""

    @abstractmethod
    def suggest(self, text: str, kinds: Sequence[Kind], limit: int) -> list[ServiceEntity]:
        """Return entities of these kinds, or of any, for a name that is being typed."""

    @abstractmethod
    def entity(self, id: str) -> ServiceEntity | None:
        """Return the entity with this id, if there is one."""

    def ranked(self, query: ReconciliationQuery) -> list[ScoredEntity]:
        """Return a query's candidates, the best first. A text that matches two different entities matches neither."""
        found: dict[str, ScoredEntity] = {}
        for one in (one for record in query.records() for one in self.candidates(record, query.text)):
            known = found.setdefault(one.entity.id, one)
            found[one.entity.id] = max(known, one, key=lambda scored: (scored.match, scored.score))
        matches = [one for one in found.values() if one.match]
        # An Opus and one of its Works are no rivals: the wider is what a bare title names.
        if [one.entity.record.kind for one in matches] == [Kind.HUB, Kind.WORK]:
            matches.pop()
        certain = matches[0].entity.id if len(matches) == 1 else None
        judged = (one._replace(match=id == certain) for id, one in found.items())
        return sorted(judged, key=lambda one: (not one.match, -one.score))
