"""Opens the sources of a run, and puts each level's requests to them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clustering.frozen import changed
from clustering.levels import Rules
from clustering.records import Agent
from sources.base import AuthorityRecord, Source
from sources.config import Config
from sources.lookup.candidates import Dossier
from sources.lookup.inquiry import answer_in_rounds, consult_files
from sources.lookup.inspection import Showing, inspect
from sources.lookup.preference import Preference
from sources.lookup.verdict import NOTHING, verdict
from sources.outcomes import Outcome, Request
from sources.progress import SILENT, Progress

if TYPE_CHECKING:
    from sources.index import IndexSource
    from sources.lookup.remote import Remote

CACHE_FILE = "lookups.sqlite"
_REQUESTS_AT_ONCE = 500


class Lookup:
    def __init__(
        self,
        files: Sequence["IndexSource"] = (),
        remote: "Remote | None" = None,
        prefer: Sequence[str] = (),
        progress: Progress = SILENT,
    ) -> None:
        self._files = files
        self._remote = remote
        self._preference = Preference(prefer)
        self._progress = progress

    @property
    def sources(self) -> tuple[Source, ...]:
        return (*self._files, *(self._remote.services if self._remote else ()))

    @property
    def source_names(self) -> tuple[str, ...]:
        return tuple(source.name for source in self.sources)

    def namesakes(self, agent: Agent) -> int:
        """How many bear the agent's name, in the local file that knows most."""
        return max((file.namesakes(agent) for file in self._files), default=0)

    def expect(self, records: Iterable[AuthorityRecord]) -> None:
        """What may be asked about after the names, for the estimate. It is read only if a request must be made."""
        if self._remote:
            self._remote.expected = records

    def link(self, requests: Iterable[Request], rules: Rules[Any], count: int | None = None) -> list[Outcome]:
        """One outcome for each request, all of one level, in their order. With their `count`, progress is shown."""
        if not self._files and not self._remote:
            return [self._unaided(request, rules) for request in requests]
        outcomes: list[Outcome] = []
        remainder: dict[int, Dossier] = {}
        for dossier in self._consult_files(iter(requests), rules, count):
            outcome = verdict(dossier)
            settled = any(link.authority for link in outcome.links)
            if self._remote and dossier.request.ask_services and not settled:
                remainder[len(outcomes)] = dossier
            outcomes.append(outcome)
        if self._remote and remainder:
            for position, dossier in zip(remainder, self._remote.consult(list(remainder.values())), strict=True):
                outcomes[position] = verdict(dossier)
        return outcomes

    def inspect(self, record: AuthorityRecord, rules: Rules[Any]) -> tuple[list[Showing], Outcome]:
        """What each source has for one heading, and the outcome that a run would reach, with every failure met."""
        remote = self._remote
        services = [service for service in remote.services if service.covers(record)] if remote else []
        with remote.network.asking() if remote else nullcontext():
            showings = inspect(record, [*self._files, *services], rules)
        (outcome,) = self.link([Request(record)], rules)
        if remote and remote.optional:
            return [showing for showing in showings if not showing.failure], outcome
        failures = [showing.failure for showing in showings if showing.failure]
        return showings, changed(outcome, failures=tuple(dict.fromkeys((*failures, *outcome.failures))))

    def _unaided(self, request: Request, rules: Rules[Any]) -> Outcome:
        """With no source, only the catalogue's identifiers and people's choices can make a link."""
        if request.record.identifiers or request.chosen:
            return verdict(Dossier(request, rules, self._preference))
        return NOTHING

    def _consult_files(self, requests: Iterator[Request], rules: Rules[Any], count: int | None) -> Iterator[Dossier]:
        progress = self._progress if self._files and count else SILENT
        with progress.step("Searching the authority files", count) as advance:
            while part := list(islice(requests, _REQUESTS_AT_ONCE)):
                dossiers = [Dossier(request, rules, self._preference) for request in part]
                if self._files:
                    answer_in_rounds([consult_files(dossier, self._files) for dossier in dossiers])
                advance(len(dossiers))
                yield from dossiers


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
) -> Iterator[Lookup]:
    """`services` are names or URLs, or None for the configured ones. Indexes and the cache are kept in `folder`.

    Offline, a question that the cache cannot answer is a failure only if the services were named.
    """
    selected = config.select(services)
    optional = offline and services is None
    with ExitStack() as stack:
        files = []
        for path in dict.fromkeys(authorities):
            from sources.index import open_authorities

            folder.mkdir(parents=True, exist_ok=True)
            files.append(stack.enter_context(closing(open_authorities(path, folder, progress))))
        remote = None
        if selected and not (optional and not (folder / CACHE_FILE).exists()):
            from sources.lookup.remote import Remote
            from sources.services import open_service
            from sources.session import Network

            # Whoever waits for one heading needs no estimate, and reads of a failure beside its source.
            voice = SILENT if config.brief else progress
            network = stack.enter_context(closing(Network(config, folder / CACHE_FILE, offline, max_time, voice)))
            clients = [stack.enter_context(closing(open_service(settings, network))) for settings in selected]
            remote = Remote(clients, network, optional)
        elif selected and not (files or config.brief):
            progress.say("Offline, with nothing cached and no file of authorities: no heading is looked up.")
        yield Lookup(files, remote, config.prefer, progress)
