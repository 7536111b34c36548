"""Answers queries from authority files and indexes, through the lookup that `enrich` uses."""

from collections.abc import Iterator, Sequence

from clustering.findings import Thresholds
from clustering.records import Agent, Kind
from reconcile.decisions.authority_text import read_authority, write_authority
from reconcile.review.facts import facts_of
from reconcile.web.reconciliation.matching import Matcher, ScoredEntity, ServiceEntity
from sources.base import Authority, AuthorityRecord
from sources.identifiers import SCHEMES, cite, identify
from sources.index import IndexSource
from sources.lookup import Lookup
from sources.lookup.candidates import record_at_level_of
from sources.lookup.typed_headings import rules_for
from sources.outcomes import Request

_SUGGESTED = 5
_LONGEST_DESCRIPTION = 200


class FileMatcher(Matcher):
    """Matches queries with the records of authority files. It uses no model."""

    def __init__(self, files: Sequence[IndexSource], thresholds: Thresholds) -> None:
        self._files, self._thresholds = files, thresholds
        self._lookup = Lookup(files)
        self.name = ", ".join(file.name for file in files)
        schemes = {category.scheme for file in files for category in file.store.categories()}
        only = schemes.pop() if len(schemes) == 1 else ""
        self.space = SCHEMES[only].namespace if only in SCHEMES else "urn:ietf:rfc:3986"

    def candidates(self, record: AuthorityRecord, text: str) -> Iterator[ScoredEntity]:
        # Authority files describe works as Hubs, and `enrich` links nothing else to them.
        if record.kind is Kind.WORK:
            return
        # The rules are made for one query, so that its answer does not depend on the rest of the batch.
        rules = rules_for(record, self._thresholds, self._lookup.namesakes)
        [outcome] = self._lookup.link([Request(record)], rules)
        link = next((link for link in outcome.links if link.authority), None)
        judged = {match.identifier: match for match in (*outcome.links, *outcome.doubtful)}
        for match in judged.values():
            if match.authority:
                yield ScoredEntity(_service_entity(match.authority), match.comparison, match is link)
        for file in self._files:
            for authority in (*file.search([record])[0].candidates, *file.suggest(text, [record.kind], _SUGGESTED)):
                theirs = record_at_level_of(authority, record)
                if theirs and authority.identifier not in judged and not authority.deprecated:
                    yield ScoredEntity(_service_entity(authority), rules.compare(record, theirs))

    def suggest(self, text: str, kinds: Sequence[Kind], limit: int) -> list[ServiceEntity]:
        if named := self.entity(text):
            return [named]
        return [_service_entity(authority) for file in self._files for authority in file.suggest(text, kinds, limit)][
            :limit
        ]

    def entity(self, id: str) -> ServiceEntity | None:
        if not (identifier := read_authority(id) or identify(id)):
            return None
        found = (authority for file in self._files for authority in file.fetch([identifier])[0].candidates)
        return next(map(_service_entity, found), None)


def _service_entity(authority: Authority) -> ServiceEntity:
    record, uri = authority.record, write_authority(authority.identifier)
    fields = record.subjects[:3] if isinstance(record, Agent) else ()
    shown = facts_of(record)
    facts = cite(authority.identifier), shown.dates, *fields, shown.titles
    description = " · ".join(filter(None, facts))[:_LONGEST_DESCRIPTION]
    return ServiceEntity(uri, authority.label, record, description, record.identifiers, uri)
