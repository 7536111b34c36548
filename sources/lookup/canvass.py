"""The questions that one request puts to the services: as few as can change its outcome."""

from collections.abc import Callable, Generator, Iterator, Sequence

from clustering.frozen import changed
from clustering.records import Agent, Concept, Identifier
from sources.base import Answer, Authority
from sources.lookup.candidates import Dossier, recast
from sources.lookup.inquiry import Inquiry, SourceQuery, fetch
from sources.lookup.preference import LINKED_FILES
from sources.lookup.verdict import verdict
from sources.outcomes import Method, Outcome
from sources.services.service import Service

_FILES_OF_A_NAME = frozenset({"lc", "viaf", "isni", "wikidata"})
_MOST_FULL_RECORDS = 3


def canvass(dossier: Dossier, services: Sequence[Service], passed: Callable[[Service], None]) -> Inquiry:
    """Follow the identifiers in hand, then search each service in turn until one of the linked files has it."""
    record = dossier.request.record
    outcome = yield from _follow_up(dossier, services)
    for service in services:
        found = any(link.authority and link.identifier.scheme in LINKED_FILES for link in outcome.links)
        has_own = any(link.identifier.scheme in service.files for link in outcome.links)
        # A daily quota is not spent on a heading that awaits a person's choice. If the answer is no, the next run asks.
        found |= service.rationed and any(match.method is Method.RULE for match in outcome.doubtful)
        # An endpoint's file is one that no crosswalk leads to, so it is always asked.
        if dossier.request.search and not (service.files and (found or has_own)) and service.covers(record):
            answer = yield SourceQuery(service, record)
            dossier.add_found(service.name, (yield from _in_full(dossier, service, answer)))
            outcome = yield from _follow_up(dossier, services)
        passed(service)


def _in_full(dossier: Dossier, service: Service, answer: Answer) -> Generator[SourceQuery, Answer, Answer]:
    """Fetch the records of the hits that say too little to be judged, where they could lead to a link."""
    record, rules = dossier.request.record, dossier.rules
    contenders = []
    for hit in answer.candidates:
        if hit.partial and not hit.deprecated and (theirs := recast(hit, record)):
            comparison = rules.compare(record, theirs)
            if comparison.score > 0 and not comparison.vetoed:
                contenders.append((comparison, hit.identifier))
    if len(contenders) > _MOST_FULL_RECORDS:
        contenders = [contender for contender in contenders if rules.thresholds.accepts(contender[0])]
    hits: dict[Identifier, Authority] = {hit.identifier: hit for hit in answer.candidates}
    for _, identifier in sorted(contenders, key=lambda contender: -contender[0].score)[:_MOST_FULL_RECORDS]:
        full = yield SourceQuery(service, identifier)
        dossier.add_fetched(service.name, identifier, full)
        if not full.failure:
            own = (authority for authority in full.candidates if authority.identifier == identifier)
            hits[identifier] = next(own, changed(hits[identifier], partial=False))
    return changed(answer, candidates=tuple(hits.values()))


def _follow_up(dossier: Dossier, services: Sequence[Service]) -> Generator[SourceQuery, Answer, Outcome]:
    while True:
        outcome = verdict(dossier)
        for service, identifier in _leads(dossier, outcome, services):
            if (service.name, identifier) not in dossier.asked:
                yield from fetch(dossier, service, identifier)
                break
        else:
            return outcome


def _leads(dossier: Dossier, outcome: Outcome, services: Sequence[Service]) -> Iterator[tuple[Service, Identifier]]:
    """What might still be fetched, the most needed and the cheapest first."""
    record = dossier.request.record
    linked = [link.identifier for link in outcome.links]
    disputed = [match.identifier for match in outcome.doubtful if match.method is Method.IDENTIFIER]
    unread = [identifier for identifier in (*linked, *disputed) if identifier not in dossier.held]

    def holders(identifiers: Sequence[Identifier], rationed: bool) -> Iterator[tuple[Service, Identifier]]:
        able = [service for service in services if service.rationed == rationed]
        return ((service, each) for each in identifiers for service in able if each.scheme in service.files)

    if isinstance(record, Concept):
        yield from holders([each for each in unread if each in map(dossier.current, dossier.given)], rationed=False)
        return
    yield from holders(unread, rationed=False)
    missing = _FILES_OF_A_NAME - {identifier.scheme for identifier in linked}
    for service in services:
        if not any(each.scheme in service.files for each in (*linked, *disputed)):
            yield from ((service, each) for each in linked if each.scheme in service.crosswalks)
    if missing and isinstance(record, Agent):
        reticent = [service for service in services if not service.hits_cite_other_files]
        yield from ((service, each) for service in reticent for each in linked if each.scheme in service.files)
    # Two identifiers may disagree only because one was merged into the other, which their own service knows.
    yield from holders([each for each in disputed if each in unread], rationed=True)
    if not any(link.authority for link in outcome.links):
        yield from holders(unread, rationed=True)
