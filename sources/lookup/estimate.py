"""Estimates how long a run's lookups at the web services will take, and words that for the user."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from clustering.records import Agent, Concept, Work
from sources.base import AuthorityRecord
from sources.lookup.candidates import Candidates
from sources.services.search_words import search_words_for
from sources.services.service import Service
from sources.session.failures import duration

_HOUR = 3600
_LEVELS = ("name", "title", "subject")
_QUICKEST_REPLY = 0.05
_SHARE_PASSED_ON = 0.3
"""A guess at how many of the headings that one service is asked about go on to the next."""


def describe_wait(
    uncached: Sequence[Candidates], expected: Iterable[AuthorityRecord], services: Sequence[Service], time_left: float
) -> str:
    """Return one line on how long the whole run's lookups will take; empty if these headings need no service.

    `uncached` have been looked up in the cache, so their failures name the services still needed. `expected` have yet
    to be clustered, so they give only an upper bound.
    """
    needed = [_services_needed(candidates, services) for candidates in uncached]
    count = sum(map(bool, needed))
    records = [candidates.request.record for candidates in uncached]
    later = _later_searches(expected, records, services)
    if not count:
        return ""
    needed += [[service for service in services if service.covers(record)] for record in later]
    requests = _count_requests(needed, services)
    seconds = {service: requests[service] * max(service.session.interval, _QUICKEST_REPLY) for service in services}
    summary = _summary(count_headings(count, records[0]), later, seconds)
    return " ".join((summary, *_advice(requests, seconds, time_left)))


def count_headings(count: int, example: AuthorityRecord) -> str:
    """Return a count with the word for the example's level, such as "1,200 names"."""
    return _counted(count, _level(example))


def _services_needed(candidates: Candidates, services: Sequence[Service]) -> list[Service]:
    return [service for service in services if any(why.startswith(service.name) for why in candidates.failures)]


def _count_requests(needed: list[list[Service]], services: Sequence[Service]) -> dict[Service, float]:
    """Return the likely number of requests to each service, given the services that each heading may need."""
    requests = dict.fromkeys(services, 0.0)
    for services_in_turn in needed:
        share = 1.0
        for service in services_in_turn:
            if service.files:
                requests[service] += share * service.requests_per_search
                share *= _SHARE_PASSED_ON
            else:
                # An endpoint is searched whatever the others found.
                requests[service] += service.requests_per_search
    return requests


def _summary(headings: str, later: Sequence[AuthorityRecord], seconds: dict[Service, float]) -> str:
    # The services are asked concurrently, so the slowest sets the time.
    slowest = max(seconds, key=seconds.__getitem__)
    wait = f"about {duration(max(1, seconds[slowest]))}"
    if later:
        bounds = (_counted(count, level) for level, count in sorted(Counter(map(_level, later)).items()))
        headings += f", then up to {' and '.join(bounds)},"
        wait = f"up to {wait}"
    if interval := slowest.session.interval:
        wait += f", since {slowest.name} is asked once in {interval:g} s"
    names = ", ".join(service.name for service in seconds if seconds[service])
    return f"Looking up {headings} at {names}: {wait}."


def _advice(requests: dict[Service, float], seconds: dict[Service, float], time_left: float) -> Iterator[str]:
    """Yield a sentence for each limit that the run will meet, and for each way to shorten the wait."""
    longest = max(seconds.values())
    if time_left < longest:
        yield f"Asking stops after {duration(time_left)}; the most used go first."
    for service, count in requests.items():
        quota = service.session.settings.daily_quota
        if quota and count > quota:
            yield f"{service.name} answers some {quota:,} a day, so the rest must wait for a later run."
    if longest > _HOUR:
        yield "A local index would take seconds: see `bf-reconcile index --help`. Ctrl-C loses no answer."
    if any(seconds[service] and _is_slowed_for_lack_of_contact(service) for service in seconds):
        yield "Wikidata allows a faster pace if you set `contact` in bf-reconcile.toml."


def _is_slowed_for_lack_of_contact(service: Service) -> bool:
    session = service.session
    return session.settings.name == "wikidata" and bool(session.interval) and not session.network.config.contact


def _later_searches(
    expected: Iterable[AuthorityRecord], current: Sequence[AuthorityRecord], services: Sequence[Service]
) -> list[AuthorityRecord]:
    """Return one record for each expected search that is not among the current ones, and is not cached."""
    searches = {_search_key(record): record for record in expected if _level(record) >= _level(current[0])}
    for record in current:
        searches.pop(_search_key(record), None)
    return [record for record in searches.values() if _needs_request(record, services)]


def _needs_request(record: AuthorityRecord, services: Sequence[Service]) -> bool:
    first = next((service for service in services if service.covers(record)), None)
    # No request is allowed yet, so this search reads the cache alone.
    return bool(first and first.search([record])[0].failure)


def _search_key(record: AuthorityRecord) -> object:
    return _level(record), search_words_for(record), record.scheme if isinstance(record, Concept) else ""


def _level(record: AuthorityRecord) -> int:
    """Return the position of the record's level in `_LEVELS`, the order in which a run looks them up."""
    if isinstance(record, Agent):
        return 0
    return 1 if isinstance(record, Work) else 2


def _counted(count: int, level: int) -> str:
    return f"{count:,} {_LEVELS[level]}{'' if count == 1 else 's'}"
