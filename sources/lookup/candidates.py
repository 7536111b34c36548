"""Collects what the sources return for one request: authority records, their successors and ranked candidates."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from typing import Any, NamedTuple

from clustering.engine.linking import choose
from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.levels import Rules
from clustering.records import Agent, Concept, Identifier, Work, distinct
from sources.base import Answer, Authority, AuthorityRecord
from sources.formats.concepts import as_concept
from sources.identifiers import fits, record_uri
from sources.lookup.preference import FilePreference
from sources.outcomes import Match, Method, Request


class KnownCandidate(NamedTuple):
    """An authority record, with the name of the source that supplied it."""

    source: str
    authority: Authority


class RankedCandidates(NamedTuple):
    """The result of searching one authority file by name: a link, or the candidates for review."""

    link: Match | None
    doubtful: tuple[Match, ...]


class _Comparable(NamedTuple):
    source: str
    authority: Authority
    record: Any
    """The authority's record at the level of the request."""


class Candidates:
    """Everything that the sources have returned so far for one request."""

    def __init__(self, request: Request, rules: Rules[Any], preference: FilePreference) -> None:
        self.request = request
        self.rules = rules
        self.preference = preference
        self.known: dict[Identifier, KnownCandidate] = {}
        """The records that were fetched, or that a search showed to be worth keeping."""
        self.successors: dict[Identifier, Identifier] = {}
        self.shortlists: dict[str, RankedCandidates] = {}
        """By the scheme of the authority file."""
        self.failures: list[str] = []
        self.cut_short: list[str] = []
        """The services whose search found more than they returned."""
        self.fetched: set[tuple[str, Identifier]] = set()
        """Which identifiers each source has been asked for."""
        self._verified: dict[Identifier, Comparison] = {}

    def copy(self) -> "Candidates":
        """Return a copy that can be added to without changing this one."""
        duplicate = copy(self)
        for name, value in vars(self).items():
            if type(value) in (dict, list, set):
                setattr(duplicate, name, copy(value))
        return duplicate

    @property
    def given_identifiers(self) -> list[Identifier]:
        """The authority identifiers that the catalogue itself gives for the heading."""
        record = self.request.record
        if not self.request.search:
            return []
        return [
            identifier
            for identifier in record.identifiers
            if fits(identifier, record.kind)
            and identifier not in self.request.refused
            # A work's identifiers that have no URI are its publications' numbers, such as ISBNs.
            and (record_uri(identifier) or not isinstance(record, Work))
        ]

    def current(self, identifier: Identifier) -> Identifier:
        """Return the identifier that is in use now, following any chain of merges and replacements."""
        visited = set()
        while identifier in self.successors and identifier not in visited:
            visited.add(identifier)
            identifier = self.successors[identifier]
        return identifier

    def is_refused(self, identifier: Identifier, authority: Authority | None = None) -> bool:
        """Return whether a person has rejected this authority for the heading."""
        rank = self.preference.rank
        cited = authority.record.identifiers if authority else ()
        # A refusal also covers the same thing in less preferred files, or a crosswalk would bring it back.
        return any(
            self.current(refused) == identifier or (refused in cited and rank(refused.scheme) < rank(identifier.scheme))
            for refused in self.request.refused
        )

    def verify(self, identifier: Identifier) -> Comparison | None:
        """Compare the heading with a known record, as if it cited that record alone.

        Returns None if the record describes another kind of thing.
        """
        if identifier not in self._verified:
            record = self.request.record
            candidate = record_at_level_of(self.known[identifier].authority, record)
            if candidate is None:
                return None
            self._verified[identifier] = self.rules.compare(changed(record, identifiers=(identifier,)), candidate)
        return self._verified[identifier]

    def score_alone(self, match: Match) -> int:
        """Return a candidate's score, without what it gains or loses by the other candidates in its file."""
        record = self._record_without_bad_identifiers()
        candidate = record_at_level_of(self.known[match.identifier].authority, record)
        return self.rules.compare(record, candidate).score if candidate else 0

    def add_fetch_result(self, source: str, identifier: Identifier, answer: Answer) -> None:
        """Keep the records that a source returned for an identifier."""
        self.fetched.add((source, identifier))
        self._add_failure(answer)
        for authority in answer.candidates:
            self._keep(source, authority)
        # A number that has no record, and that one other record of its file lists, was merged into that record.
        successors = [
            authority.identifier
            for authority in answer.candidates
            if authority.identifier.scheme == identifier.scheme and identifier in authority.record.identifiers
        ]
        if identifier not in self.known and len(successors) == 1:
            self.successors[identifier] = successors[0]

    def add_search_result(self, source: str, answer: Answer) -> None:
        """Rank the candidates that a search returned, each among those of its own authority file."""
        self._add_failure(answer)
        if not answer.candidates:
            return
        record = self._record_without_bad_identifiers()
        by_scheme: dict[str, dict[Identifier, _Comparable]] = defaultdict(dict)
        for authority in answer.candidates:
            identifier, candidate = authority.identifier, record_at_level_of(authority, record)
            if candidate and not authority.deprecated and not self.is_refused(identifier, authority):
                by_scheme[identifier.scheme].setdefault(identifier, _Comparable(source, authority, candidate))
        for scheme, rivals in by_scheme.items():
            # Two sources may each hold a part of one file, and their namesakes are rivals.
            earlier = self._shortlisted_in(scheme, record)
            self.shortlists[scheme] = self._rank(record, earlier | rivals, answer)

    def shortlisted(self) -> Iterator[Match]:
        """Yield the links and the candidates for review that searches have produced."""
        for shortlist in self.shortlists.values():
            yield from filter(None, (shortlist.link, *shortlist.doubtful))

    def _shortlisted_in(self, scheme: str, record: AuthorityRecord) -> dict[Identifier, _Comparable]:
        return {
            match.identifier: _Comparable(
                match.source, match.authority, record_at_level_of(match.authority, record) or record
            )
            for match in self.shortlisted()
            if match.identifier.scheme == scheme and match.authority
        }

    def _rank(self, record: Any, rivals: dict[Identifier, _Comparable], answer: Answer) -> RankedCandidates:
        """Choose among the candidates of one file, and keep the records of those that remain."""
        identifiers = sorted(rivals)
        records = [rivals[identifier].record for identifier in identifiers]
        choice = choose(record, records, self.rules, answer.incomplete, answer.file_size)

        def match_at(position: int) -> Match:
            identifier = identifiers[position]
            source, authority, _ = rivals[identifier]
            self.known.setdefault(identifier, KnownCandidate(source, authority))
            return Match(identifier, source, Method.RULE, choice.comparisons[position], authority)

        link = None if choice.link is None else match_at(choice.link)
        return RankedCandidates(link, tuple(map(match_at, choice.doubtful)))

    def _add_failure(self, answer: Answer) -> None:
        if answer.failure and answer.failure not in self.failures:
            self.failures.append(answer.failure)

    def _keep(self, source: str, authority: Authority) -> None:
        """Store a fetched record, or only its identifiers if another source supplied it first."""
        identifier = authority.identifier
        if identifier in self.known and self.known[identifier].source != source:
            first_source, first = self.known[identifier]
            # LC's dumps lack the links to other files that its single records have.
            cited = distinct((*first.record.identifiers, *authority.record.identifiers))
            first = changed(first, record=changed(first.record, identifiers=cited))
            self.known[identifier] = KnownCandidate(first_source, first)
            return
        self.known[identifier] = KnownCandidate(source, authority)
        self._verified.pop(identifier, None)
        if authority.successor and authority.successor != identifier:
            self.successors[identifier] = authority.successor

    def _record_without_bad_identifiers(self) -> AuthorityRecord:
        """Return the request's record without wrong or superseded identifiers, which would veto the right candidate."""
        record, refused = self.request.record, self.request.refused
        if not record.identifiers:
            return record
        current = {self.current(identifier) for identifier in record.identifiers if identifier not in refused}
        disproved = set(filter(self._is_disproved, current & self.known.keys()))
        return changed(record, identifiers=tuple(sorted(current - disproved)))

    def _is_disproved(self, identifier: Identifier) -> bool:
        comparison = self.verify(identifier)
        if comparison is None:
            return True
        return comparison.vetoed or comparison.doubted or self.known[identifier].authority.deprecated


def record_at_level_of(authority: Authority, like: AuthorityRecord) -> AuthorityRecord | None:
    """Return the authority's record at the level of `like`, or None if it cannot be one.

    One authority serves two levels: a place is a name in one heading and a subject in another.
    """
    record = authority.record
    if isinstance(like, Concept):
        return as_concept(authority, like)
    if type(record) is type(like):
        return record
    if isinstance(record, Work) or isinstance(like, Work):
        return None
    return Agent(like.kind, record.headings, record.variants, record.identifiers)
