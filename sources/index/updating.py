"""Brings an index up to date from LC's change feeds: lists what has changed, fetches it, and writes it in."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, timezone
from pathlib import Path

from clustering.errors import InputError, UsageError
from clustering.frozen import changed
from clustering.records import Agent, Identifier
from sources.base import Authority
from sources.batching import batched
from sources.config import Config
from sources.identifiers import SCHEMES, cite
from sources.index import feed
from sources.index.batches import make_batch
from sources.index.building import rewriting
from sources.index.journal import TABLES, Bookmark, Journal, open_journal
from sources.index.keys import KEYS_VERSION
from sources.index.locking import sole_writer
from sources.index.source import IndexSource
from sources.index.store import FEED_LAYOUT, IndexedFile, IndexFile
from sources.index.uses import used_authorities
from sources.index.writing import BATCH_SIZE
from sources.progress import SILENT, Progress
from sources.services import open_service
from sources.services.service import Service
from sources.session import Failure, Network
from sources.session.failures import duration

SECONDS_FOR_A_DUMP = 6 * 3600
"""Ample time to download and index LC's names."""
_AGE_OF_A_DUMP = timedelta(days=3)
"""A dump is made some time before the date on its file."""
_LC_TIME = timezone(timedelta(hours=-5))


@dataclass(frozen=True, slots=True)
class UpdateOptions:
    """What the user asked of an update."""

    records: Sequence[Path] = ()
    """MARC files, to whose authorities the update keeps."""
    since: date | None = None
    max_time: float | None = None
    encoding: str | None = None


@dataclass(slots=True)
class UpdateResult:
    """What an update did."""

    fetched: int = 0
    cancelled: int = 0
    passed_over: int = 0
    """Changes to authorities that the records do not use. A later update can still fetch them."""
    failures: list[str] = field(default_factory=list)


def update_index(path: Path, config: Config, options: UpdateOptions, progress: Progress = SILENT) -> UpdateResult:
    """Follow the feeds of the LC files that an index holds. What is done before a failure or a kill is kept."""
    if options.since and options.since > date.today():
        raise UsageError(f"--since {options.since}: that day is still to come. Give the day of the index's dump.")
    IndexFile(path).close()  # Raises if it is no index.
    with sole_writer(path, progress), ExitStack() as stack:
        _renew_keys(path, progress)
        index = stack.enter_context(closing(IndexSource(path)))
        dumps = {scheme: file for scheme, file in index.store.main_files().items() if scheme in feed.FOLLOWED}
        if not dumps and not index.store.followed_feeds():
            raise InputError(f"{path}: it holds no LC records, and only LC has a change feed. Use `index add`.")
        used = used_authorities(options.records, index, options.encoding, progress) if options.records else None
        network = stack.enter_context(closing(Network(config, max_time=options.max_time, progress=progress)))
        service = stack.enter_context(closing(open_service(config.services["loc"], network)))
        with open_journal(index.store) as journal, network.allowing_requests():
            update = _Update(index, journal, service, used, progress)
            for scheme in feed.FOLLOWED:
                if bookmark := update.starting_point(scheme, dumps.get(scheme), options.since):
                    update.list_changes(bookmark)
            update.fetch_changes()
            has_news = journal.has_news()
            index.close()  # On Windows, a file that is open cannot be replaced.
            if has_news:
                _write_in(journal, path, update.result, progress)
    return update.result


def _renew_keys(path: Path, progress: Progress) -> None:
    """Make the keys again if another release made them, since the update searches the index."""
    with closing(IndexFile(path)) as store:
        if store.keys_version == KEYS_VERSION:
            return
    with rewriting(path, path, progress):
        pass


def _write_in(journal: Journal, path: Path, result: UpdateResult, progress: Progress) -> None:
    """Replace the index with one that has the journal's records, and count them in `result`."""
    with rewriting(path, path, progress) as writer:
        for authorities in batched(journal.records(), BATCH_SIZE):
            writer.add(make_batch(writer.phrases, authorities))
            result.fetched += len(authorities)
            result.cancelled += sum(authority.deprecated for authority in authorities)
        if result.fetched:
            today = date.today().isoformat()
            writer.add_file(IndexedFile("id.loc.gov", FEED_LAYOUT, today, today, result.fetched, 0))
        for table in TABLES:
            writer.replace_rows(table, journal.rows(table))


class _Update:
    """Makes an update's requests, and saves each answer in the journal."""

    def __init__(
        self, index: IndexSource, journal: Journal, service: Service, used: set[Identifier] | None, progress: Progress
    ) -> None:
        self._index = index
        self._journal = journal
        self._service = service
        self._used = used
        self._progress = progress
        self._today = datetime.now(_LC_TIME).date().isoformat()
        self._requests = 0
        self._has_advised = False
        self.result = UpdateResult()

    def starting_point(self, scheme: str, dump: tuple[int, str] | None, since: date | None) -> Bookmark | None:
        """Return where to read a feed back to, given the number and date of the scheme's main file, if it has one."""
        bookmark = self._journal.bookmark(scheme)
        if dump and (not bookmark or dump[0] > bookmark.file):
            day = since or date.fromisoformat(dump[1]) - _AGE_OF_A_DUMP
            bookmark = Bookmark(scheme, day.isoformat(), len(self._index.store.files()))
            self._journal.start_from_dump(bookmark)
            if not since:
                self._progress.say(
                    f"{SCHEMES[scheme].title}: its file is dated {dump[1]}, so changes are read from {day}. "
                    "If its records are older than that, run again with --since."
                )
        if bookmark and since and since.isoformat() != bookmark.day:
            return Bookmark(scheme, since.isoformat(), bookmark.file)
        return bookmark

    def list_changes(self, bookmark: Bookmark) -> None:
        """Note every change on or after the bookmark's day. The day moves on only when all of them are noted."""
        title = SCHEMES[bookmark.scheme].title
        try:
            with self._progress.step(f"Reading the change feed: {title} (pages)") as advance:
                path, seen = feed.first_page(bookmark.scheme), set()
                while path:
                    if path in seen:
                        raise Failure("leads back to a page that was read")
                    seen.add(path)
                    bookmark = self._note_page(feed.read_page(self._service, path), bookmark, len(seen) == 1)
                    path = bookmark.next_page
                    advance(1)
        except Failure as failure:
            self.result.failures.append(f"the change feed of {title}: {self._service.name} {failure}")

    def _note_page(self, page: feed.FeedPage, bookmark: Bookmark, is_first: bool) -> Bookmark:
        """Save a page's changes, and return the bookmark after it."""
        if is_first and page.digest == bookmark.head:
            return bookmark  # The pages are those of the unfinished reading, which can go on where it stopped.
        changes = [change for change in page.changes if change.day >= bookmark.day]
        # Items dated in the future may head the feed.
        days = [change.day for change in changes if change.day <= self._today]
        newest = max([bookmark.day if is_first else bookmark.newest, *days])
        if page.next_page and len(changes) == len(page.changes):
            head = page.digest if is_first else bookmark.head
            bookmark = bookmark._replace(head=head, newest=newest, next_page=page.next_page)
        else:
            bookmark = Bookmark(bookmark.scheme, newest, bookmark.file)
        self._journal.save_page(changes, bookmark, self._today)
        self._requests += 1 + len(self._wanted(change.identifier for change in changes))
        self._advise(self._requests)
        return bookmark

    def fetch_changes(self) -> None:
        """Fetch each changed record that is wanted, and the records that replace those that are cancelled."""
        waiting = self._journal.waiting()
        queue = self._wanted(waiting)
        queue += self._missing_successors(self._journal.records(), waiting, queue)
        self._advise(len(queue))
        if queue and (seconds := len(queue) * self._service.session.interval):
            self._progress.say(
                f"Changed records to fetch: {len(queue):,}. At LC's pace that takes {duration(seconds)}."
            )
        with self._progress.step("Fetching the changed records", len(queue)) as advance:
            for position, identifier in enumerate(queue):
                if not self._service.session.is_live or self._service.session.network.ran_out_of_time:
                    self.result.failures.append(f"records still to fetch: {len(queue) - position:,}")
                    break
                if authority := self._fetch(identifier, waiting.get(identifier, True)):
                    queue += self._missing_successors([authority], waiting, queue)
                advance(1)
        self.result.passed_over = len(waiting.keys() - set(queue))

    def _fetch(self, identifier: Identifier, may_be_gone: bool) -> Authority | None:
        """Fetch a record into the journal. One that cannot be had stays on the list for the next update."""
        (answer,) = self._service.fetch([identifier])
        if answer.failure:
            self.result.failures.append(f"{cite(identifier)}: {answer.failure}")
            return None
        held = self._index.record(identifier)
        if answer.candidates:
            authority: Authority | None = _with_forbidden_uses(answer.candidates[0], held)
        elif may_be_gone:
            authority = held and changed(held, deprecated=True)
        else:
            # The feed may run ahead of the records, so this is no reason to cancel a heading.
            self._progress.say(f"{cite(identifier)} has changed, but LC gives no record. The next update asks again.")
            return None
        self._journal.save_record(identifier, authority, self._today)
        return authority

    def _wanted(self, identifiers: Iterable[Identifier | None]) -> list[Identifier]:
        return [each for each in identifiers if each and (self._used is None or each in self._used)]

    def _missing_successors(
        self, authorities: Iterable[Authority], waiting: dict[Identifier, bool], queue: Sequence[Identifier]
    ) -> list[Identifier]:
        """Return the replacements of some records that are not queued, and that the index lacks or has out of date."""
        named = dict.fromkeys(other for each in authorities for other in (each.successor, *each.choices) if other)
        return [other for other in named if other not in queue and (other in waiting or not self._index.record(other))]

    def _advise(self, requests: int) -> None:
        """Say, once, if a new dump would be quicker than this many requests."""
        seconds = requests * self._service.session.interval
        if seconds > SECONDS_FOR_A_DUMP and not self._has_advised:
            self._has_advised = True
            fewer = "" if self._used is not None else ", or give --records to keep to the authorities that you use"
            self._progress.say(
                f"This update takes at least {duration(seconds)}, so a new dump would be quicker. You can stop it "
                f"with Ctrl-C, and run `index download` and `index add`{fewer}."
            )


def _with_forbidden_uses(fetched: Authority, held: Authority | None) -> Authority:
    """Return a record with the uses that its MARC record forbade (008/14 and 15), which LC's RDF does not give."""
    if held and isinstance(held.record, Agent) and isinstance(fetched.record, Agent):
        return changed(fetched, record=changed(fetched.record, not_for=held.record.not_for))
    return fetched
