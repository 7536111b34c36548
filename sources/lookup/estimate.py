"""Says beforehand how long the services will take."""

from collections import Counter
from collections.abc import Iterable, Sequence

from clustering.records import Agent, Concept, Work
from sources.base import AuthorityRecord
from sources.lookup.candidates import Dossier
from sources.services.queries import query_for
from sources.services.service import Service
from sources.session.failures import duration

_HOUR = 3600
_LEVELS = ("name", "title", "subject")
_QUICKEST_REPLY = 0.05
_SHARE_PASSED_ON = 0.3
"""A guess at how many of the headings that one service is asked about go on to the next."""


def estimate(
    rehearsed: Sequence[Dossier], expected: Iterable[AuthorityRecord], services: Sequence[Service], time_left: float
) -> str:
    """For the whole run. `rehearsed` have been put to the cache, so their failures name the services still needed.

    `expected` have yet to be clustered, so they give only an upper bound.
    """
    example = rehearsed[0].request.record
    needs = [[one for one in services if any(why.startswith(one.name) for why in d.failures)] for d in rehearsed]
    count = sum(map(bool, needs))
    later = _still_to_come(expected, [dossier.request.record for dossier in rehearsed], services)
    needs += [[service for service in services if service.covers(record)] for record in later]
    requests: dict[Service, float] = dict.fromkeys(services, 0.0)
    for needed in needs:
        share = 1.0
        for service in needed:
            requests[service] += (share if service.files else 1) * service.requests_per_search
            share *= _SHARE_PASSED_ON if service.files else 1
    if not count:
        return ""
    seconds = {service: requests[service] * max(service.session.interval, _QUICKEST_REPLY) for service in services}
    # The hosts work side by side, so the slowest sets the time.
    slowest = max(seconds, key=seconds.__getitem__)
    names = ", ".join(service.name for service in services if seconds[service])
    headings = plural(count, example)
    if later:
        bounds = (_counted(number, level) for level, number in sorted(Counter(map(_level, later)).items()))
        headings += f", then up to {' and '.join(bounds)},"
    line = f"Looking up {headings} at {names}: {'up to ' * bool(later)}about {duration(max(1, seconds[slowest]))}"
    if interval := slowest.session.interval:
        line += f", since {slowest.name} is asked once in {interval:g} s"
    line += "."
    if time_left < seconds[slowest]:
        line += f" Asking stops after {duration(time_left)}; the most used go first."
    for service in services:
        if (quota := service.session.settings.daily_quota) and requests[service] > quota:
            line += f" {service.name} answers some {quota:,} a day, so the rest must wait for a later run."
    if seconds[slowest] > _HOUR:
        line += " A local index would take seconds: see `bf-reconcile index --help`. Ctrl-C loses no answer."
    contact = slowest.session.network.config.contact
    if not contact and any(
        seconds[each] and each.session.settings.name == "wikidata" and each.session.interval for each in services
    ):
        line += " Wikidata allows a faster pace if you set `contact` in bf-reconcile.toml."
    return line


def _still_to_come(
    expected: Iterable[AuthorityRecord], asking: Sequence[AuthorityRecord], services: Sequence[Service]
) -> list[AuthorityRecord]:
    """One record for each search that is not among those in hand, and that the cache cannot answer."""
    searches = {_search(record): record for record in expected if _level(record) >= _level(asking[0])}
    for record in asking:
        searches.pop(_search(record), None)
    firsts = ((record, next((one for one in services if one.covers(record)), None)) for record in searches.values())
    # No request leaves before the asking begins, so this reads the cache alone.
    return [record for record, first in firsts if first and first.search([record])[0].failure]


def _search(record: AuthorityRecord) -> object:
    return _level(record), query_for(record), record.scheme if isinstance(record, Concept) else ""


def _level(record: AuthorityRecord) -> int:
    return 0 if isinstance(record, Agent) else 1 if isinstance(record, Work) else 2


def plural(count: int, example: AuthorityRecord) -> str:
    return _counted(count, _level(example))


def _counted(count: int, level: int) -> str:
    return f"{count:,} {_LEVELS[level]}{'s' * (count != 1)}"
