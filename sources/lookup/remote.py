"""Looks up what local files did not supply: first in the cache, then at the web services."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack

from clustering.frozen import changed
from sources.base import AuthorityRecord
from sources.lookup.candidates import Candidates
from sources.lookup.estimate import count_headings, describe_wait
from sources.lookup.query_plans import run_in_rounds
from sources.lookup.remote_queries import is_linked, lacks_other_identifiers, remote_queries
from sources.lookup.selection import select_links
from sources.lookup.service_queues import run_concurrently
from sources.outcomes import CUT_SHORT, Outcome, Request
from sources.services.service import Service
from sources.session import Network

_REQUESTS_AT_ONCE = 200


class RemoteLookup:
    """The web services of one run. If they are `optional`, what they cannot answer is no failure."""

    def __init__(self, services: Sequence[Service], network: Network, optional: bool = False) -> None:
        self.services = services
        self.network = network
        self.optional = optional
        self.expected: Iterable[AuthorityRecord] = ()
        """The headings of later levels, for the estimate."""
        self._estimated = False

    def could_add_to(self, request: Request, outcome: Outcome) -> bool:
        """Return whether to ask about a heading, given what the local files made of it."""
        return request.ask_services and (not is_linked(outcome) or lacks_other_identifiers(request.record, outcome))

    def link(self, headings: Sequence[Candidates]) -> list[Outcome]:
        """Return each heading's outcome, with what the services add to its candidates."""
        return [self._outcome(candidates) for candidates in self._with_answers(headings)]

    def _outcome(self, candidates: Candidates) -> Outcome:
        outcome = select_links(candidates)
        if outcome.links or outcome.doubtful or self.optional:
            return outcome
        # The record may be in the part of a list that was not seen, so this is no miss.
        return changed(outcome, failures=(*outcome.failures, *(f"{name} {CUT_SHORT}" for name in candidates.cut_short)))

    def _with_answers(self, headings: Sequence[Candidates]) -> list[Candidates]:
        """Return each heading's candidates with what the services add."""
        results = self._from_cache(headings)
        unanswered = [position for position, candidates in enumerate(results) if candidates.failures]
        if unanswered and self.optional:
            for position in unanswered:
                results[position].failures.clear()
            counted = count_headings(len(unanswered), headings[0].request.record)
            self.network.progress.say(f"Offline: the cache lacks answers for {counted}.")
        elif unanswered and self._live_services():
            unanswered.sort(key=lambda position: _urgency(headings[position]))
            self._announce_wait([results[position] for position in unanswered])
            self._ask_services([headings[position] for position in unanswered])
            for position in unanswered:
                results[position] = headings[position]
        return results

    def _from_cache(self, headings: Sequence[Candidates]) -> list[Candidates]:
        """Return copies with what the cache adds. No request is allowed yet, so their failures show what it lacks."""
        copies = [candidates.copy() for candidates in headings]
        for start in range(0, len(copies), _REQUESTS_AT_ONCE):
            batch = copies[start : start + _REQUESTS_AT_ONCE]
            run_in_rounds([remote_queries(candidates, self.services, lambda service: None) for candidates in batch])
        return copies

    def _live_services(self) -> list[Service]:
        return [service for service in self.services if service.session.is_live]

    def _announce_wait(self, uncached: Sequence[Candidates]) -> None:
        """Say how long the lookups will take, once in a run."""
        if self._estimated:
            return
        if line := describe_wait(uncached, self.expected, self._live_services(), self.network.time_left):
            self._estimated = True
            self.network.progress.say(line)

    def _ask_services(self, headings: Sequence[Candidates]) -> None:
        network, progress = self.network, self.network.progress
        records = [candidates.request.record for candidates in headings]
        needed = [service for service in self._live_services() if any(map(service.covers, records))]
        with ExitStack() as stack, network.allowing_requests():
            bars = {
                service: stack.enter_context(progress.step(f"Asking {service.name}", len(headings)))
                for service in needed
            }

            def advance_bar(service: Service) -> None:
                if service in bars:
                    bars[service](1)

            plans = [remote_queries(candidates, self.services, advance_bar) for candidates in headings]
            run_concurrently(plans, self.services)
        left = sum(bool(candidates.failures) for candidates in headings)
        if network.ran_out_of_time and left:
            counted = count_headings(left, records[0])
            progress.say(f"The time allowed ran out with {counted} to go. Run again to go on from here.")


def _urgency(candidates: Candidates) -> tuple[bool, int]:
    """Return a key that puts first the headings with no link yet, and of those the most used."""
    return is_linked(select_links(candidates)), -candidates.request.uses
