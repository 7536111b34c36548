"""Plans the queries that one heading needs from the web services: only those that could change its links."""

from collections.abc import Callable, Generator, Iterator, Sequence

from clustering.frozen import changed
from clustering.records import Agent, Concept, Identifier
from sources.base import Answer, AuthorityRecord
from sources.lookup.candidates import Candidates, record_at_level_of
from sources.lookup.preference import LINKED_FILES
from sources.lookup.query_plans import QueryPlan, SourceQuery, fetch
from sources.lookup.selection import select_links
from sources.outcomes import Method, Outcome
from sources.services.service import Service

_NAME_FILES = frozenset({"lc", "viaf", "isni", "wikidata"})
_MOST_FULL_RECORDS = 3

_Fetches = Iterator[tuple[Service, Identifier]]


def remote_queries(
    candidates: Candidates, services: Sequence[Service], on_service_done: Callable[[Service], None]
) -> QueryPlan:
    """Follow the heading's identifiers, then search each service in turn until one of the linked files has it."""
    request = candidates.request
    searching = request.search and not is_linked(select_links(candidates))
    outcome = yield from _follow_identifiers(candidates, services)
    for service in services:
        if searching and _is_worth_searching(service, outcome) and service.covers(request.record):
            answer = yield SourceQuery(service, request.record)
            answer = yield from _with_full_records(candidates, service, answer)
            candidates.add_search_result(service.name, answer)
            if answer.incomplete:
                candidates.cut_short.append(service.name)
            outcome = yield from _follow_identifiers(candidates, services)
        on_service_done(service)


def is_linked(outcome: Outcome) -> bool:
    """Return whether some source has supplied the record of a link."""
    return any(link.authority for link in outcome.links)


def lacks_other_identifiers(record: AuthorityRecord, outcome: Outcome) -> bool:
    """Return whether a name is linked in some of the services' files, so that they could give the rest."""
    schemes = {link.identifier.scheme for link in outcome.links}
    return isinstance(record, Agent) and bool(_NAME_FILES & schemes) and not _NAME_FILES.issubset(schemes)


def _is_worth_searching(service: Service, outcome: Outcome) -> bool:
    # An endpoint's file is one that no crosswalk leads to, so it is always searched.
    if not service.files:
        return True
    # These files cite one another, so one record leads to the rest by crosswalk.
    if any(link.authority and link.identifier.scheme in LINKED_FILES for link in outcome.links):
        return False
    if any(link.identifier.scheme in service.files for link in outcome.links):
        return False
    # A daily quota is not spent on a heading that awaits a person's choice. If the answer is no, the next run asks.
    return not (service.has_daily_quota and any(match.method is Method.RULE for match in outcome.doubtful))


def _with_full_records(
    candidates: Candidates, service: Service, answer: Answer
) -> Generator[SourceQuery, Answer, Answer]:
    """Return the answer with full records in place of the brief hits that could lead to a link."""
    hits = {hit.identifier: hit for hit in answer.candidates}
    for identifier in _promising_brief_hits(candidates, answer):
        fetched = yield SourceQuery(service, identifier)
        candidates.add_fetch_result(service.name, identifier, fetched)
        if not fetched.failure:
            full_records = (authority for authority in fetched.candidates if authority.identifier == identifier)
            hits[identifier] = next(full_records, changed(hits[identifier], partial=False))
    return changed(answer, candidates=tuple(hits.values()))


def _promising_brief_hits(candidates: Candidates, answer: Answer) -> list[Identifier]:
    """Return the best few of the hits that say too little to be judged."""
    record, rules = candidates.request.record, candidates.rules
    compared = []
    for hit in answer.candidates:
        if hit.partial and not hit.deprecated and (candidate := record_at_level_of(hit, record)):
            comparison = rules.compare(record, candidate)
            if comparison.score > 0 and not comparison.vetoed:
                compared.append((comparison, hit.identifier))
    if len(compared) > _MOST_FULL_RECORDS:
        compared = [pair for pair in compared if rules.thresholds.accepts(pair[0])]
    compared.sort(key=lambda pair: -pair[0].score)
    return [identifier for _, identifier in compared[:_MOST_FULL_RECORDS]]


def _follow_identifiers(candidates: Candidates, services: Sequence[Service]) -> Generator[SourceQuery, Answer, Outcome]:
    """Fetch one record at a time, selecting the links anew after each, until no fetch is useful."""
    while True:
        outcome = select_links(candidates)
        for service, identifier in _useful_fetches(candidates, outcome, services):
            if (service.name, identifier) not in candidates.fetched:
                yield from fetch(candidates, service, identifier)
                break
        else:
            return outcome


def _useful_fetches(candidates: Candidates, outcome: Outcome, services: Sequence[Service]) -> _Fetches:
    """Yield what might still be fetched, the most needed and the cheapest first."""
    record = candidates.request.record
    linked = [link.identifier for link in outcome.links]
    disputed = [match.identifier for match in outcome.doubtful if match.method is Method.IDENTIFIER]
    unread = [identifier for identifier in (*linked, *disputed) if identifier not in candidates.known]
    if isinstance(record, Concept):
        # A subject needs no crosswalk: only the catalogue's own identifiers are checked.
        yield from _record_fetches(services, _given_among(unread, candidates), with_quota=False)
        return
    yield from _record_fetches(services, unread, with_quota=False)
    yield from _crosswalk_fetches(services, linked, disputed)
    if isinstance(record, Agent) and not _is_crosswalked_from_a_file(outcome, services):
        yield from _fetches_for_missing_files(services, linked)
    # Two identifiers may disagree only because one was merged into the other, which their own service knows.
    yield from _record_fetches(services, [each for each in disputed if each in unread], with_quota=True)
    if not is_linked(outcome):
        yield from _record_fetches(services, unread, with_quota=True)


def _is_crosswalked_from_a_file(outcome: Outcome, services: Sequence[Service]) -> bool:
    """Return whether a local file linked a name that now has a second identifier. A file is kept to spare requests."""
    links = [link for link in outcome.links if link.identifier.scheme in _NAME_FILES]
    online = {service.name for service in services}
    return len(links) > 1 and any(link.authority and link.source not in online for link in links)


def _given_among(identifiers: list[Identifier], candidates: Candidates) -> list[Identifier]:
    given = set(map(candidates.current, candidates.given_identifiers))
    return [identifier for identifier in identifiers if identifier in given]


def _record_fetches(services: Sequence[Service], identifiers: Sequence[Identifier], with_quota: bool) -> _Fetches:
    """Pair each identifier with the services that hold its record, among those with or without a daily quota."""
    for identifier in identifiers:
        for service in services:
            if service.has_daily_quota == with_quota and identifier.scheme in service.files:
                yield service, identifier


def _crosswalk_fetches(services: Sequence[Service], linked: list[Identifier], disputed: list[Identifier]) -> _Fetches:
    """Ask each service in whose files nothing is known yet for the record that cites a linked identifier."""
    schemes = {identifier.scheme for identifier in (*linked, *disputed)}
    for service in services:
        if not schemes & service.files:
            yield from ((service, identifier) for identifier in linked if identifier.scheme in service.crosswalks)


def _fetches_for_missing_files(services: Sequence[Service], linked: list[Identifier]) -> _Fetches:
    """While a name lacks a link in some file, ask for the full records whose search hits cite no other file."""
    if _NAME_FILES.issubset(identifier.scheme for identifier in linked):
        return
    for service in services:
        if not service.hits_cite_other_files:
            yield from ((service, identifier) for identifier in linked if identifier.scheme in service.files)
