"""Opens a run's local authority files and web services, and links headings through them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clustering.frozen import changed
from clustering.levels import Rules
from clustering.records import Agent
from sources.base import AuthorityRecord, Source
from sources.batching import batched
from sources.config import Config
from sources.lookup.candidates import Candidates
from sources.lookup.inspection import SourceResult, search_all
from sources.lookup.local_queries import local_queries
from sources.lookup.preference import FilePreference
from sources.lookup.query_plans import run_in_rounds
from sources.lookup.selection import NO_LINKS, select_links
from sources.outcomes import Outcome, Request
from sources.progress import SILENT, Progress

if TYPE_CHECKING:
    from sources.index import IndexSource
    from sources.lookup.remote import RemoteLookup

CACHE_FILE = "lookups.sqlite"
_REQUESTS_AT_ONCE = 500


class Lookup:
    """Links headings to authorities: from the local files first, and from the services for the rest."""

    def __init__(
        self,
        files: Sequence["IndexSource"] = (),
        remote: "RemoteLookup | None" = None,
        prefer: Sequence[str] = (),
        progress: Progress = SILENT,
    ) -> None:
        self._files = files
        self._remote = remote
        self._preference = FilePreference(prefer)
        self._progress = progress

    @property
    def sources(self) -> tuple[Source, ...]:
        """The local files, and then the services."""
        return (*self._files, *(self._remote.services if self._remote else ()))

    @property
    def source_names(self) -> tuple[str, ...]:
        """The names of `sources`."""
        return tuple(source.name for source in self.sources)

    def namesakes(self, agent: Agent) -> int:
        """Return how many records bear the agent's name, in the local file that has most."""
        return max((file.namesakes(agent) for file in self._files), default=0)

    def expect(self, records: Iterable[AuthorityRecord]) -> None:
        """Note what may be looked up after the names, for the estimate. It is read only if a request must be made."""
        if self._remote:
            self._remote.expected = records

    def link(self, requests: Iterable[Request], rules: Rules[Any], count: int | None = None) -> list[Outcome]:
        """Return one outcome for each request, in order.

        The requests are all of one level. Given their `count`, progress is shown.
        """
        if not self._files and not self._remote:
            return [self._link_without_sources(request, rules) for request in requests]
        outcomes: list[Outcome] = []
        unfinished: dict[int, Candidates] = {}
        for candidates in self._search_files(iter(requests), rules, count):
            outcome = select_links(candidates)
            if self._remote and self._remote.could_add_to(candidates.request, outcome):
                unfinished[len(outcomes)] = candidates
            outcomes.append(outcome)
        if self._remote and unfinished:
            for position, outcome in zip(unfinished, self._remote.link(list(unfinished.values())), strict=True):
                outcomes[position] = outcome
        return outcomes

    def inspect(self, record: AuthorityRecord, rules: Rules[Any]) -> tuple[list[SourceResult], Outcome]:
        """Return what each source has for one heading, and the outcome that a run would reach, with every failure."""
        remote = self._remote
        services = [service for service in remote.services if service.covers(record)] if remote else []
        with remote.network.allowing_requests() if remote else nullcontext():
            results = search_all(record, [*self._files, *services], rules)
        (outcome,) = self.link([Request(record)], rules)
        if remote and remote.optional:
            return [result for result in results if not result.failure], outcome
        failures = [result.failure for result in results if result.failure]
        return results, changed(outcome, failures=tuple(dict.fromkeys((*failures, *outcome.failures))))

    def _link_without_sources(self, request: Request, rules: Rules[Any]) -> Outcome:
        """Return the links that the catalogue's identifiers and people's choices make on their own."""
        if request.record.identifiers or request.chosen:
            return select_links(Candidates(request, rules, self._preference))
        return NO_LINKS

    def _search_files(self, requests: Iterator[Request], rules: Rules[Any], count: int | None) -> Iterator[Candidates]:
        progress = self._progress if self._files and count else SILENT
        with progress.step("Searching the authority files", count) as advance:
            for batch in batched(requests, _REQUESTS_AT_ONCE):
                headings = [Candidates(request, rules, self._preference) for request in batch]
                if self._files:
                    run_in_rounds([local_queries(candidates, self._files) for candidates in headings])
                advance(len(headings))
                yield from headings


@contextmanager
def open_lookup(
    *,
    authorities: Sequence[Path] = (),
    services: Sequence[str] | None = None,
    config: Config,
    folder: Path,
    offline: bool = False,
    max_time: float | None = None,
    progress: Progress = SILENT,
    encoding: str | None = None,
) -> Iterator[Lookup]:
    """Open the authority files and the services, keeping indexes and the cache in `folder`.

    `services` are names or URLs, or None for the configured ones. Offline, a query that the cache cannot answer is a
    failure only if the services were named. `encoding` is that of the files that are not in Unicode.
    """
    selected = config.select(services)
    optional = offline and services is None
    with ExitStack() as stack:
        files = [
            stack.enter_context(closing(_open_file(path, folder, progress, encoding)))
            for path in dict.fromkeys(authorities)
        ]
        remote = None
        if selected and (not optional or (folder / CACHE_FILE).exists()):
            # Imported here, so that a run without services loads no HTTP library.
            from sources.lookup.remote import RemoteLookup
            from sources.services import open_service
            from sources.session import Network

            # Whoever waits for one heading needs no estimate, and reads of a failure beside its source.
            notices = SILENT if config.brief else progress
            network = stack.enter_context(closing(Network(config, folder / CACHE_FILE, offline, max_time, notices)))
            clients = [stack.enter_context(closing(open_service(settings, network))) for settings in selected]
            remote = RemoteLookup(clients, network, optional)
        elif selected and not (files or config.brief):
            progress.say("Offline, with nothing cached and no file of authorities: no heading is looked up.")
        yield Lookup(files, remote, config.prefer, progress)


def _open_file(path: Path, folder: Path, progress: Progress, encoding: str | None) -> "IndexSource":
    from sources.index import open_authorities

    folder.mkdir(parents=True, exist_ok=True)
    return open_authorities(path, folder, progress, encoding)
