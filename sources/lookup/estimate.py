"""Says beforehand how long the services will take."""

from collections.abc import Sequence

from clustering.records import Agent, Work
from sources.base import Described
from sources.lookup.dossier import Dossier
from sources.services.service import Service
from sources.session.failures import duration

_HOUR = 3600
_QUICKEST_REPLY = 0.05
_SHARE_PASSED_ON = 0.3
"""A guess at how many of the headings that one service is asked about go on to the next."""


def estimate(rehearsed: Sequence[Dossier], services: Sequence[Service], time_left: float) -> str:
    """`rehearsed` have been put to the cache, so their failures name the services that are still needed."""
    requests: dict[Service, float] = dict.fromkeys(services, 0.0)
    count = 0
    for dossier in rehearsed:
        needed = [service for service in services if any(why.startswith(service.name) for why in dossier.failures)]
        count += bool(needed)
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
    headings = plural(count, rehearsed[0].request.record)
    line = f"Looking up {headings} at {names}: about {duration(max(1, seconds[slowest]))}"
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


def plural(count: int, example: Described) -> str:
    noun = "name" if isinstance(example, Agent) else "title" if isinstance(example, Work) else "subject"
    return f"{count:,} {noun}{'s' * (count != 1)}"
