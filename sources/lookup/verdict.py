"""Decides from a dossier what is linked and what a person must judge.

The stronger ground is heard first: a person's choice, the catalogue's identifier, a match by name, a crosswalk.
Whatever disagrees with what is already linked goes to review.
"""

from collections import defaultdict
from collections.abc import Iterable

from clustering.findings import Comparison, Finding
from clustering.frozen import changed
from clustering.records import Agent, Identifier, Work
from clustering.weights import links as weights
from sources.identifiers import cite, fits, record_uri
from sources.lookup.candidates import Dossier
from sources.outcomes import Match, Method, Outcome

NOTHING = Outcome()


def verdict(dossier: Dossier) -> Outcome:
    request = dossier.request
    if not (request.record.identifiers or request.chosen or dossier.shortlists or dossier.failures):
        return NOTHING
    hearing = _Hearing(dossier)
    hearing.hear_chosen()
    hearing.hear_given()
    hearing.hear_found()
    while dossier.held and hearing.hear_crosswalk():
        pass
    return hearing.outcome()


class _Hearing:
    def __init__(self, dossier: Dossier) -> None:
        self.dossier = dossier
        self.links: dict[str, Match] = {}
        self.doubtful: dict[Identifier, Match] = {}
        self.closed: set[str] = set()
        """Files whose identifiers are in dispute, which no crosswalk may settle."""

    def hear_chosen(self) -> None:
        for identifier in self.dossier.request.chosen:
            current = self.dossier.current(identifier)
            source, authority = self.dossier.held.get(current, ("", None))
            comparison = Comparison.of((weights.CHOSEN, *_replacing(identifier, current)))
            self.links.setdefault(current.scheme, Match(current, source, Method.PERSON, comparison, authority))

    def hear_given(self) -> None:
        dossier = self.dossier
        files: dict[str, dict[Identifier, Match]] = defaultdict(dict)
        for identifier in dossier.given:
            current = dossier.current(identifier)
            if current.scheme in self.links or not (current in dossier.held or record_uri(current)):
                continue
            if match := self._by_identifier(current, weights.GIVEN, *_replacing(identifier, current)):
                files[current.scheme].setdefault(current, match)
        # An identifier that its own record bears out is stronger than one that nothing could check.
        for matches in sorted(files.values(), key=lambda matches: self._strength(matches.values())):
            self._admit_one_of(list(matches.values()))

    def hear_found(self) -> None:
        shortlists = self.dossier.shortlists
        in_doubt = [] if self.links else list(self.doubtful)
        for scheme in sorted(shortlists, key=self.dossier.preference.rank):
            link = shortlists[scheme].link
            if link is None or scheme in self.links:
                continue
            # The full record may have been fetched since the search.
            link = changed(link, authority=self.dossier.held[link.identifier].authority)
            if link.authority and link.authority.partial:
                link = _noting(link, weights.UNREAD)
            elif link.authority and link.authority.deprecated:
                link = _noting(link, weights.CANCELLED)
            elif in_doubt or scheme in self.closed:
                link = _noting(link, weights.GIVEN_IN_DOUBT.about(", ".join(map(cite, in_doubt))))
            elif not self.links and self._has_namesakes_elsewhere(link):
                link = _noting(link, weights.NAMESAKES)
            self._admit_one_of([link])

    def hear_crosswalk(self) -> bool:
        """Settle the next file that the links lead to; False when there is none."""
        dossier = self.dossier
        linked = {link.identifier for link in self.links.values()}
        claims: dict[str, list[dict[Identifier, Identifier]]] = defaultdict(list)
        citing: dict[str, dict[Identifier, Identifier]] = defaultdict(dict)
        for identifier in dossier.held:
            cited = self._cited_by(identifier)
            if identifier in linked:
                for scheme in cited.keys() & dossier.preference.crosswalked:
                    claims[scheme].append(dict.fromkeys(cited[scheme], identifier))
            elif shared := linked & set().union(*cited.values()):
                citing[identifier.scheme][identifier] = min(shared)
        for scheme, citers in citing.items():
            claims[scheme].append(citers)
        # A file whose record is at hand goes first, since that record has its own say on the others.
        unsettled = claims.keys() - self.links.keys() - self.closed
        if not unsettled:
            return False
        scheme = min(
            unsettled,
            key=lambda name: (
                not any(dossier.held.keys() & claim.keys() for claim in claims[name]),
                dossier.preference.rank(name),
            ),
        )
        witnesses = {identifier: witness for claim in claims[scheme] for identifier, witness in claim.items()}
        agreed = set(witnesses).intersection(*claims[scheme])
        matches = (
            self._by_identifier(identifier, weights.CROSSWALK.about(cite(witness)), witness=witness)
            for identifier, witness in sorted(witnesses.items())
            if (identifier in agreed or not agreed) and fits(identifier, dossier.request.record.kind)
        )
        remarks = () if agreed else (weights.DISAGREES,)
        self._admit_one_of([_noting(match, *remarks) for match in matches if match])
        self.closed.add(scheme)
        return True

    def outcome(self) -> Outcome:
        rank = self.dossier.preference.rank
        for match in self.dossier.listed():
            if match.identifier.scheme not in self.links:
                self.doubtful.setdefault(match.identifier, match)
        linked = {link.identifier for link in self.links.values()}
        doubtful = [match for match in self.doubtful.values() if match.identifier not in linked]
        doubtful.sort(key=lambda match: (-match.comparison.score, rank(match.identifier.scheme), match.identifier))
        links = tuple(self.links[scheme] for scheme in sorted(self.links, key=rank))
        return Outcome(links, tuple(doubtful), tuple(self.dossier.failures))

    def _by_identifier(
        self, identifier: Identifier, *grounds: Finding, witness: Identifier | None = None
    ) -> Match | None:
        dossier = self.dossier
        source, authority = dossier.held.get(identifier, ("", None))
        if not source and witness in dossier.held:
            source = dossier.held[witness].source
        if dossier.refuses(identifier, authority):
            return None
        findings: Iterable[Finding] = ()
        if authority and authority.deprecated:
            findings = (weights.CANCELLED,)
        elif authority and (check := dossier.check(identifier)):
            findings = (finding for finding in check.findings if finding.veto or finding.doubt)
        elif authority:
            # Converters copy an author's number onto the work of a name/title heading: nothing to ask about.
            if isinstance(dossier.request.record, Work):
                return None
            findings = (weights.OTHER_KIND,)
        return Match(identifier, source, Method.IDENTIFIER, Comparison.of((*grounds, *findings)), authority)

    def _admit_one_of(self, matches: list[Match]) -> None:
        """Link the only sound one among identifiers of one file, and send the others to review."""
        matches = [_noting(match, *self._disagreement(match)) for match in matches]
        sound = [match for match in matches if not (match.comparison.vetoed or match.comparison.doubted)]
        for match in matches:
            if sound == [match]:
                self.links[match.identifier.scheme] = match
            else:
                self.doubtful.setdefault(match.identifier, _noting(match, weights.SEVERAL) if match in sound else match)
                if match.method is Method.IDENTIFIER:
                    self.closed.add(match.identifier.scheme)

    def _disagreement(self, match: Match) -> Iterable[Finding]:
        if not self.dossier.held:
            return
        for link in self.links.values():
            for witness, other in ((link.identifier, match.identifier), (match.identifier, link.identifier)):
                cited = self._cited_by(witness).get(other.scheme)
                if cited and other not in cited and not self._cites(other, witness):
                    yield weights.DISAGREES.about(f"{cite(witness)} gives {cite(min(cited))}, not {cite(other)}")
                    return

    def _cites(self, witness: Identifier, other: Identifier) -> bool:
        return other in self._cited_by(witness).get(other.scheme, ())

    def _cited_by(self, identifier: Identifier) -> dict[str, set[Identifier]]:
        """What a held record gives in other files."""
        cited: dict[str, set[Identifier]] = {}
        if (held := self.dossier.held.get(identifier)) and not held.authority.deprecated:
            for other in map(self.dossier.current, held.authority.record.identifiers):
                if other.scheme != identifier.scheme:
                    cited.setdefault(other.scheme, set()).add(other)
        return cited

    def _has_namesakes_elsewhere(self, link: Match) -> bool:
        """A name that is in doubt in one file is not made certain by another file that merely knows fewer people."""
        dossier, rank = self.dossier, self.dossier.preference.rank
        for scheme, shortlist in dossier.shortlists.items():
            if shortlist.doubtful:
                close = dossier.merit(link) - dossier.rules.thresholds.margin
                rivals = sum(_bearers(rival) for rival in shortlist.doubtful if dossier.merit(rival) > close)
                # A lone candidate in a less preferred file is most likely the same one.
                if rivals > (rank(scheme) > rank(link.identifier.scheme)):
                    return True
        return False

    def _strength(self, matches: Iterable[Match]) -> tuple[bool, tuple[int, str]]:
        return min(
            (match.authority is None, self.dossier.preference.rank(match.identifier.scheme)) for match in matches
        )


def _bearers(match: Match) -> int:
    """How many people a candidate stands for, at the least."""
    record = match.authority.record if match.authority else None
    return 2 if isinstance(record, Agent) and record.undifferentiated else 1


def _replacing(old: Identifier, new: Identifier) -> tuple[Finding, ...]:
    return () if old == new else (weights.REPLACES.about(cite(old)),)


def _noting(match: Match, *findings: Finding) -> Match:
    return changed(match, comparison=Comparison.of((*match.comparison.findings, *findings))) if findings else match
