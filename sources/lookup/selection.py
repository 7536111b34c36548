"""Selects, from the candidates for one heading, which authorities are linked and which go to review.

The stronger evidence is taken first: a person's choice, the catalogue's identifier, a match by name, a crosswalk.
Whatever disagrees with what is already linked goes to review.
"""

from collections import defaultdict
from collections.abc import Iterable

from clustering.findings import Comparison, Finding
from clustering.frozen import changed
from clustering.records import Agent, Identifier, Work
from clustering.weights import links as weights
from sources.base import Authority
from sources.identifiers import cite, fits, record_uri
from sources.lookup.candidates import Candidates
from sources.outcomes import Match, Method, Outcome

NO_LINKS = Outcome()

_CrossReferences = dict[Identifier, Identifier]
"""Identifiers in one file, each with the linked identifier that leads to it."""


def select_links(candidates: Candidates) -> Outcome:
    """Return the links and the candidates for review that follow from what the sources have returned so far."""
    request = candidates.request
    if not (request.record.identifiers or request.chosen or candidates.shortlists or candidates.failures):
        return NO_LINKS
    selector = _LinkSelector(candidates)
    selector.link_chosen()
    selector.link_given_identifiers()
    selector.link_by_name()
    selector.link_by_crosswalk()
    return selector.outcome()


class _LinkSelector:
    """Builds up one heading's links, at most one in each authority file."""

    def __init__(self, candidates: Candidates) -> None:
        self.candidates = candidates
        self.rank = candidates.preference.rank
        self.links: dict[str, Match] = {}
        self.doubtful: dict[Identifier, Match] = {}
        self.closed_files: set[str] = set()
        """No crosswalk may add a link in these: their identifiers are in dispute, or one has been tried."""

    def link_chosen(self) -> None:
        """Link what a person chose. A cataloguer's decision stands, whatever the comparison says."""
        for identifier in self.candidates.request.chosen:
            current = self.candidates.current(identifier)
            source, authority = self.candidates.known.get(current, ("", None))
            comparison = Comparison.of((weights.CHOSEN, *_replacement_findings(identifier, current)))
            self.links.setdefault(current.scheme, Match(current, source, Method.PERSON, comparison, authority))

    def link_given_identifiers(self) -> None:
        """Link the catalogue's own identifiers. A `$0` is earlier authority work, trusted unless it is contradicted."""
        candidates = self.candidates
        by_scheme: dict[str, dict[Identifier, Match]] = defaultdict(dict)
        for identifier in candidates.given_identifiers:
            current = candidates.current(identifier)
            if current.scheme in self.links or not (current in candidates.known or record_uri(current)):
                continue
            if match := self._match_identifier(current, weights.GIVEN, *_replacement_findings(identifier, current)):
                by_scheme[current.scheme].setdefault(current, match)
        for matches in sorted(by_scheme.values(), key=lambda matches: min(map(self._precedence, matches.values()))):
            self._link_or_review(list(matches.values()))

    def link_by_name(self) -> None:
        """Link each file's match by name, in the files where no identifier has made a link."""
        shortlists = self.candidates.shortlists
        in_doubt = [] if self.links else list(self.doubtful)
        for scheme in sorted(shortlists, key=self.rank):
            match = shortlists[scheme].link
            if match is None or scheme in self.links:
                continue
            # The full record may have been fetched since the search.
            match = changed(match, authority=self.candidates.known[match.identifier].authority)
            self._link_or_review([_with_findings(match, *self._doubts_about_name_match(match, in_doubt))])

    def link_by_crosswalk(self) -> None:
        """Link the same thing in other files. Authority records cite their counterparts, as in MARC's field 024."""
        while self.candidates.known:
            references = self._cross_references()
            unsettled = references.keys() - self.links.keys() - self.closed_files
            if not unsettled:
                return
            # A file whose record is at hand goes first, since that record may confirm or contradict the others.
            with_record = {scheme for scheme in unsettled if self._has_record_among(references[scheme])}
            scheme = min(with_record or unsettled, key=self.rank)
            self._link_or_review(self._crosswalk_matches(references[scheme]))
            self.closed_files.add(scheme)

    def outcome(self) -> Outcome:
        """Return the links in order of preference, and the candidates for review, best first."""
        for match in self.candidates.shortlisted():
            if match.identifier.scheme not in self.links:
                self.doubtful.setdefault(match.identifier, match)
        linked = {link.identifier for link in self.links.values()}
        doubtful = [match for match in self.doubtful.values() if match.identifier not in linked]
        doubtful.sort(key=lambda match: (-match.comparison.score, self.rank(match.identifier.scheme), match.identifier))
        links = tuple(self.links[scheme] for scheme in sorted(self.links, key=self.rank))
        return Outcome(links, tuple(doubtful), tuple(self.candidates.failures))

    def _precedence(self, match: Match) -> tuple[bool, tuple[int, str]]:
        # An identifier that could be checked against its record is stronger than one that could not.
        return match.authority is None, self.rank(match.identifier.scheme)

    def _doubts_about_name_match(self, match: Match, in_doubt: list[Identifier]) -> tuple[Finding, ...]:
        # A brief search hit may omit the very dates or note that would rule it out.
        if match.authority and match.authority.partial:
            return (weights.FULL_RECORD_UNREAD,)
        # A cancelled heading is no longer to be used.
        if match.authority and match.authority.deprecated:
            return (_cancellation(match.authority),)
        # The cataloguer gave another identifier. Either it or the heading is wrong, and a person must say which.
        if in_doubt or match.identifier.scheme in self.closed_files:
            return (weights.GIVEN_IN_DOUBT.about(", ".join(map(cite, in_doubt))),)
        # A name that is in doubt in one file is not made certain by another file that merely knows fewer people.
        if not self.links and self._has_namesakes_elsewhere(match):
            return (weights.NAMESAKES_ELSEWHERE,)
        return ()

    def _has_namesakes_elsewhere(self, match: Match) -> bool:
        candidates = self.candidates
        for scheme, shortlist in candidates.shortlists.items():
            if not shortlist.doubtful:
                continue
            close_score = candidates.score_alone(match) - candidates.rules.thresholds.margin
            rivals = [rival for rival in shortlist.doubtful if candidates.score_alone(rival) > close_score]
            # A lone candidate in a less preferred file is most likely the same person.
            tolerated = 1 if self.rank(scheme) > self.rank(match.identifier.scheme) else 0
            if sum(map(_fewest_people, rivals)) > tolerated:
                return True
        return False

    def _cross_references(self) -> dict[str, list[_CrossReferences]]:
        """Return, for each file, what each linked record cites there, and then the records there that cite a link."""
        linked = {link.identifier for link in self.links.values()}
        references: dict[str, list[_CrossReferences]] = defaultdict(list)
        citing_a_link: dict[str, _CrossReferences] = defaultdict(dict)
        for identifier in self.candidates.known:
            cited = self._cited_by(identifier)
            if identifier in linked:
                for scheme in cited.keys() & self.candidates.preference.crosswalked:
                    references[scheme].append(dict.fromkeys(cited[scheme], identifier))
            elif shared := linked & set().union(*cited.values()):
                citing_a_link[identifier.scheme][identifier] = min(shared)
        for scheme, citing in citing_a_link.items():
            references[scheme].append(citing)
        return references

    def _has_record_among(self, references: list[_CrossReferences]) -> bool:
        return any(self.candidates.known.keys() & reference.keys() for reference in references)

    def _crosswalk_matches(self, references: list[_CrossReferences]) -> list[Match]:
        """Return the identifiers in one file on which all the references agree, or else all of them, in doubt."""
        origins = {identifier: origin for reference in references for identifier, origin in reference.items()}
        agreed = set(origins).intersection(*references)
        # Records that point to different counterparts show that some file has confused two identities.
        doubts = () if agreed else (weights.IDENTIFIERS_DISAGREE,)
        matches = []
        for identifier in sorted(agreed or origins):
            if not fits(identifier, self.candidates.request.record.kind):
                continue
            origin = origins[identifier]
            if match := self._match_identifier(identifier, weights.CROSSWALK.about(cite(origin)), origin=origin):
                matches.append(_with_findings(match, *doubts))
        return matches

    def _match_identifier(
        self, identifier: Identifier, *reasons: Finding, origin: Identifier | None = None
    ) -> Match | None:
        """Return the match for an identifier, with any objection that its record raises; None if it is to be ignored.

        `origin` is the linked identifier that led to it by crosswalk.
        """
        candidates = self.candidates
        source, authority = candidates.known.get(identifier, ("", None))
        if not source and origin in candidates.known:
            source = candidates.known[origin].source
        if candidates.is_refused(identifier, authority):
            return None
        objections = self._objections(authority) if authority else []
        # Converters copy an author's number onto the work of a name/title heading: there is nothing to review.
        if isinstance(candidates.request.record, Work) and weights.OTHER_KIND in objections:
            return None
        return Match(identifier, source, Method.IDENTIFIER, Comparison.of((*reasons, *objections)), authority)

    def _objections(self, authority: Authority) -> list[Finding]:
        """Return what speaks against linking to a record that was reached by its identifier."""
        if authority.deprecated:
            return [_cancellation(authority)]
        comparison = self.candidates.verify(authority.identifier)
        if comparison is None:
            return [weights.OTHER_KIND]
        # An identifier needs no support from the heading, but a conflict suggests a mistyped or copied number.
        return [finding for finding in comparison.findings if finding.veto or finding.doubt]

    def _link_or_review(self, matches: list[Match]) -> None:
        """Link the only sound match among those in one file, and send the others to review."""
        matches = [_with_findings(match, *self._disagreement_with_links(match)) for match in matches]
        sound = [match for match in matches if not (match.comparison.vetoed or match.comparison.doubted)]
        for match in matches:
            if sound == [match]:
                self.links[match.identifier.scheme] = match
                continue
            # A file has one record for each identity, so two sound identifiers cannot both be right.
            for_review = _with_findings(match, weights.SEVERAL_IN_ONE_FILE) if match in sound else match
            self.doubtful.setdefault(match.identifier, for_review)
            if match.method is Method.IDENTIFIER:
                self.closed_files.add(match.identifier.scheme)

    def _disagreement_with_links(self, match: Match) -> Iterable[Finding]:
        """Return a finding if the match or a link names a different counterpart in the other's file."""
        if not self.candidates.known:
            return ()
        for link in self.links.values():
            for citing, other in ((link.identifier, match.identifier), (match.identifier, link.identifier)):
                cited = self._cited_by(citing).get(other.scheme)
                # One record may be out of date, so a citation in either direction ties the two.
                if cited and other not in cited and citing not in self._cited_by(other).get(citing.scheme, ()):
                    detail = f"{cite(citing)} gives {cite(min(cited))}, not {cite(other)}"
                    return (weights.IDENTIFIERS_DISAGREE.about(detail),)
        return ()

    def _cited_by(self, identifier: Identifier) -> dict[str, set[Identifier]]:
        """Return the identifiers that a known record gives in other files, by scheme."""
        cited: dict[str, set[Identifier]] = {}
        known = self.candidates.known.get(identifier)
        if known and not known.authority.deprecated:
            for other in map(self.candidates.current, known.authority.record.identifiers):
                if other.scheme != identifier.scheme:
                    cited.setdefault(other.scheme, set()).add(other)
        return cited


def _cancellation(authority: Authority) -> Finding:
    """Return the finding that a record was cancelled, with the choices if it was split."""
    if not authority.choices[1:]:
        return weights.CANCELLED
    return weights.CANCELLED.about(f"it was split into {', '.join(map(cite, authority.choices))}")


def _fewest_people(match: Match) -> int:
    """Return how many people a candidate stands for at the least. An undifferentiated name is shared by several."""
    record = match.authority.record if match.authority else None
    return 2 if isinstance(record, Agent) and record.undifferentiated else 1


def _replacement_findings(old: Identifier, new: Identifier) -> tuple[Finding, ...]:
    return () if old == new else (weights.REPLACES.about(cite(old)),)


def _with_findings(match: Match, *findings: Finding) -> Match:
    return changed(match, comparison=match.comparison.plus(*findings)) if findings else match
