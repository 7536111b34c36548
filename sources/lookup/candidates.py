"""Gathers what the sources have said about one request."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from typing import Any, NamedTuple

from clustering.engine.linking import choose
from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.levels import Rules
from clustering.records import Agent, Concept, Identifier, Work
from sources.base import Answer, Authority, AuthorityRecord
from sources.formats.concepts import as_concept
from sources.identifiers import fits, record_uri
from sources.lookup.preference import Preference
from sources.outcomes import Match, Method, Request


class KnownCandidate(NamedTuple):
    source: str
    authority: Authority


class RankedCandidates(NamedTuple):
    """What a search by name left standing in one authority file."""

    link: Match | None
    doubtful: tuple[Match, ...]


class Dossier:
    def __init__(self, request: Request, rules: Rules[Any], preference: Preference) -> None:
        self.request = request
        self.rules = rules
        self.preference = preference
        self.held: dict[Identifier, KnownCandidate] = {}
        """The records that were fetched, or that a search showed to be worth keeping."""
        self.successors: dict[Identifier, Identifier] = {}
        self.shortlists: dict[str, RankedCandidates] = {}
        self.failures: list[str] = []
        self.asked: set[tuple[str, Identifier]] = set()
        self._checks: dict[Identifier, Comparison] = {}

    def copy(self) -> "Dossier":
        other = copy(self)
        other.__dict__.update(
            {name: copy(part) for name, part in vars(self).items() if type(part) in (dict, list, set)}
        )
        return other

    @property
    def given(self) -> list[Identifier]:
        """The catalogue's own identifiers. Those of a work that have no URI are its publications' numbers."""
        record = self.request.record
        if not self.request.search:
            return []
        return [
            identifier
            for identifier in record.identifiers
            if fits(identifier, record.kind)
            and identifier not in self.request.refused
            and (record_uri(identifier) or not isinstance(record, Work))
        ]

    def current(self, identifier: Identifier) -> Identifier:
        """The end of a chain of merges and replacements."""
        passed = set()
        while identifier in self.successors and identifier not in passed:
            passed.add(identifier)
            identifier = self.successors[identifier]
        return identifier

    def refuses(self, identifier: Identifier, authority: Authority | None = None) -> bool:
        """A refusal also covers the same thing in less preferred files, through which it would come back."""
        rank = self.preference.rank
        cited = authority.record.identifiers if authority else ()
        return any(
            self.current(refused) == identifier or (refused in cited and rank(refused.scheme) < rank(identifier.scheme))
            for refused in self.request.refused
        )

    def check(self, identifier: Identifier) -> Comparison | None:
        """Compare the heading with a held record as if it cited that record alone. None: another kind of thing."""
        if identifier not in self._checks:
            record = self.request.record
            if (theirs := recast(self.held[identifier].authority, record)) is None:
                return None
            self._checks[identifier] = self.rules.compare(changed(record, identifiers=(identifier,)), theirs)
        return self._checks[identifier]

    def merit(self, match: Match) -> int:
        """A candidate's score apart from what it gains or loses by the company that it has in its own file."""
        record = self._without_disproved()
        theirs = recast(self.held[match.identifier].authority, record)
        return self.rules.compare(record, theirs).score if theirs else 0

    def add_fetched(self, source: str, asked: Identifier, answer: Answer) -> None:
        self.asked.add((source, asked))
        self.add_failure(answer)
        for authority in answer.candidates:
            self._hold(source, authority)
        heirs = [
            authority.identifier
            for authority in answer.candidates
            if authority.identifier.scheme == asked.scheme and asked in authority.record.identifiers
        ]
        if asked not in self.held and len(heirs) == 1:
            self.successors[asked] = heirs[0]

    def add_found(self, source: str, answer: Answer) -> None:
        """Judge the candidates of a search, file by file."""
        self.add_failure(answer)
        if not answer.candidates:
            return
        record = self._without_disproved()
        files: dict[str, dict[Identifier, tuple[Authority, AuthorityRecord]]] = defaultdict(dict)
        for authority in answer.candidates:
            theirs = recast(authority, record)
            if theirs and not authority.deprecated and not self.refuses(authority.identifier, authority):
                files[authority.identifier.scheme].setdefault(authority.identifier, (authority, theirs))
        for scheme, candidates in files.items():
            self._judge(source, record, scheme, candidates, answer.incomplete)

    def add_failure(self, answer: Answer) -> None:
        if answer.failure and answer.failure not in self.failures:
            self.failures.append(answer.failure)

    def listed(self) -> Iterator[Match]:
        for shortlist in self.shortlists.values():
            yield from filter(None, (shortlist.link, *shortlist.doubtful))

    def _judge(
        self,
        source: str,
        record: Any,
        scheme: str,
        candidates: dict[Identifier, tuple[Authority, AuthorityRecord]],
        incomplete: bool,
    ) -> None:
        origins = {}
        # Two sources may each hold a part of one file, and their namesakes are rivals.
        for match in self.listed():
            if match.identifier.scheme == scheme and match.authority and match.identifier not in candidates:
                candidates[match.identifier] = match.authority, recast(match.authority, record) or record
                origins[match.identifier] = match.source
        order = sorted(candidates)
        records: list[Any] = [candidates[identifier][1] for identifier in order]
        choice = choose(record, records, self.rules, incomplete)

        def match_at(position: int) -> Match:
            identifier = order[position]
            origin, authority = origins.get(identifier, source), candidates[identifier][0]
            self.held.setdefault(identifier, KnownCandidate(origin, authority))
            return Match(identifier, origin, Method.RULE, choice.comparisons[position], authority)

        link = None if choice.link is None else match_at(choice.link)
        self.shortlists[scheme] = RankedCandidates(link, tuple(map(match_at, choice.doubtful)))

    def _hold(self, source: str, authority: Authority) -> None:
        identifier = authority.identifier
        if identifier in self.held and self.held[identifier].source != source:
            return
        self.held[identifier] = KnownCandidate(source, authority)
        self._checks.pop(identifier, None)
        if authority.successor and authority.successor != identifier:
            self.successors[identifier] = authority.successor

    def _without_disproved(self) -> AuthorityRecord:
        """A wrong or superseded identifier must not veto the right candidate."""
        record = self.request.record
        if not record.identifiers:
            return record
        kept = {self.current(each) for each in record.identifiers if each not in self.request.refused}
        for identifier in kept & self.held.keys():
            check = self.check(identifier)
            if check is None or check.vetoed or check.doubted or self.held[identifier].authority.deprecated:
                kept.remove(identifier)
        return changed(record, identifiers=tuple(sorted(kept)))


def recast(authority: Authority, like: AuthorityRecord) -> AuthorityRecord | None:
    """The authority as a record of the same level: a place is a name in one use and a subject in another."""
    record = authority.record
    if isinstance(like, Concept):
        return as_concept(authority, like)
    if type(record) is type(like):
        return record
    if isinstance(record, Work) or isinstance(like, Work):
        return None
    return Agent(like.kind, record.headings, record.variants, record.identifiers)
