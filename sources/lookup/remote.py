"""Takes the requests that local files did not settle to the cache, and then to the services."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack

from sources.base import AuthorityRecord
from sources.lookup.candidates import Dossier
from sources.lookup.canvass import canvass
from sources.lookup.dispatch import answer_side_by_side
from sources.lookup.estimate import estimate, plural
from sources.lookup.inquiry import answer_in_rounds
from sources.services.service import Service
from sources.session import Network

_REQUESTS_AT_ONCE = 200


class Remote:
    def __init__(self, services: Sequence[Service], network: Network, optional: bool = False) -> None:
        """If the services are `optional`, what they cannot answer is no failure."""
        self.services = services
        self.network = network
        self.optional = optional
        self.expected: Iterable[AuthorityRecord] = ()
        self._estimated = False

    def consult(self, dossiers: Sequence[Dossier]) -> list[Dossier]:
        """The dossiers, with what the services add. A rehearsal on the cache alone shows what is left to ask."""
        results = [dossier.copy() for dossier in dossiers]
        for start in range(0, len(results), _REQUESTS_AT_ONCE):
            part = results[start : start + _REQUESTS_AT_ONCE]
            answer_in_rounds([canvass(dossier, self.services, lambda service: None) for dossier in part])
        unanswered = [position for position, dossier in enumerate(results) if dossier.failures]
        if self.optional:
            for position in unanswered:
                results[position].failures.clear()
            if unanswered:
                headings = plural(len(unanswered), dossiers[0].request.record)
                self.network.progress.say(f"Offline: the cache lacks answers for {headings}.")
        elif unanswered and any(service.session.is_live for service in self.services):
            unanswered.sort(key=lambda position: -dossiers[position].request.uses)
            self._ask([dossiers[position] for position in unanswered], [results[position] for position in unanswered])
            for position in unanswered:
                results[position] = dossiers[position]
        return results

    def _ask(self, dossiers: Sequence[Dossier], rehearsed: Sequence[Dossier]) -> None:
        network, progress = self.network, self.network.progress
        live = [service for service in self.services if service.session.is_live]
        if not self._estimated and (line := estimate(rehearsed, self.expected, live, network.time_left)):
            self._estimated = True
            progress.say(line)
        record = dossiers[0].request.record
        with ExitStack() as stack, network.asking():
            bars = {
                service: stack.enter_context(progress.step(f"Asking {service.name}", len(dossiers)))
                for service in live
                if any(service.covers(dossier.request.record) for dossier in dossiers)
            }

            def passed(service: Service) -> None:
                if service in bars:
                    bars[service](1)

            answer_side_by_side([canvass(dossier, self.services, passed) for dossier in dossiers], self.services)
        if network.ran_out_of_time and (left := sum(bool(dossier.failures) for dossier in dossiers)):
            progress.say(f"The time allowed ran out with {plural(left, record)} to go. Run again to go on from here.")
