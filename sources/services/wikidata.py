"""The client for Wikidata, which finds people, bodies and works, and crosswalks the other files' identifiers."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from clustering.records import Concept, Identifier
from clustering.text.folding import fold
from sources.base import Answer, AuthorityRecord
from sources.formats.wikidata import PROPERTIES, Item, abridged, creators, from_item, heading_of, identifiers_of
from sources.identifiers import in_scheme
from sources.services.search_words import search_words_for
from sources.services.service import Service, in_batches
from sources.session import Failure, TemporaryFailure

T = TypeVar("T")

_HITS = 20
_ITEMS_AT_ONCE = 50
_LONGEST_SEARCH = 280
_TEMPORARY = frozenset(
    {"maxlag", "ratelimited", "readonly", "cirrussearch-too-busy-error", "cirrussearch-backend-error"}
)


class _Hits(NamedTuple):
    """The ids of the items that one search found."""

    ids: Sequence[str] = ()
    incomplete: bool = False


class _NoSuchEntity(Exception):
    """One unknown id replaces the reply for its whole batch."""


class Wikidata(Service):
    """Asks Wikidata's Action API: a search gives item ids, and the items are then fetched in batches."""

    files = frozenset({"wikidata"})
    crosswalks = frozenset(PROPERTIES)
    batch = 15
    requests_per_search = 1.2

    def covers(self, record: AuthorityRecord) -> bool:
        query = search_words_for(record)
        # Its works are known by their authors, so a title alone could never be accepted. Its editions are not read.
        return not isinstance(record, Concept) and bool(query.words and query.name) and not query.translated

    def find(self, record: AuthorityRecord) -> Answer:
        return self._answers_for([self._search_labels(record)])[0]

    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        results: list[_Hits | Answer] = []
        for record in records:
            try:
                results.append(self._search_labels(record) if self.covers(record) else _Hits())
            except Failure as failure:
                results.append(self.failure_answer(failure))
        return self._answers_for(results)

    def fetch(self, identifiers: Sequence[Identifier]) -> list[Answer]:
        statements = {
            each: f"{PROPERTIES[each.scheme]}={each.value}" for each in identifiers if each.scheme in PROPERTIES
        }
        items_by_statement = self.cached_or_ask(statements.values(), _batches_within_limit, self._search_statements)
        results: list[_Hits | Answer] = []
        for identifier in identifiers:
            item_ids = [identifier.value] if identifier.scheme in self.files else []
            ids = items_by_statement[statements[identifier]] if identifier in statements else item_ids
            results.append(ids if isinstance(ids, Answer) else _Hits(ids))
        return self._answers_for(results)

    def _search_labels(self, record: AuthorityRecord) -> _Hits:
        wanted = search_words_for(record).direct
        most_words = len(fold(wanted).split()) + 1

        def read_reply(reply: Any) -> _Hits:
            # It searches by prefix, and what only begins with the name is not worth fetching.
            hits = [(hit["id"], hit.get("match", {}).get("text") or hit.get("label", "")) for hit in reply["search"]]
            ids = [item for item, form in hits if in_scheme("wikidata", item) and len(fold(form).split()) <= most_words]
            return _Hits(ids, bool("search-continue" in reply and hits and fold(hits[-1][1]) == fold(wanted)))

        options = {"search": wanted, "language": "en", "type": "item", "limit": _HITS}
        return self._call("wbsearchentities", options, read_reply, cached=True)

    def _search_statements(self, statements: Sequence[str]) -> Mapping[str, Any]:
        """Return the items that have each statement, such as `P244=n79006936`.

        The search does not say which hit has which, so the hits are fetched.
        """

        def read_reply(reply: Any) -> list[str]:
            if "continue" in reply:
                raise Failure("has too many items with one identifier")
            return [hit["title"] for hit in reply["query"]["search"]]

        options = {"list": "search", "srsearch": "haswbstatement:" + "|".join(statements), "srlimit": 200, "srprop": ""}
        items_by_statement: dict[str, list[str]] = {statement: [] for statement in statements}
        for item_id, item in sorted(self._items(self._call("query", options, read_reply)).items()):
            if isinstance(item, Answer):
                raise Failure(item.failure.removeprefix(f"{self.name} "))
            for scheme, value in identifiers_of(item):
                items_by_statement.get(f"{PROPERTIES.get(scheme)}={value}", []).append(item_id)
        return items_by_statement

    def _answers_for(self, results: Sequence[_Hits | Answer]) -> list[Answer]:
        """Fetch the items that the searches found, and the authors of any works, and return each search's answer."""
        items = self._items(item_id for hits in results if isinstance(hits, _Hits) for item_id in hits.ids)
        authors = {item_id: creators(item)[:3] for item_id, item in items.items() if not isinstance(item, Answer)}
        author_ids = list(chain.from_iterable(authors.values()))
        items |= self._items(author_ids)
        names = {author: heading_of(items[author]) for author in author_ids if not isinstance(items[author], Answer)}

        def answer(hits: _Hits) -> Answer:
            needed = (items[each] for item_id in hits.ids for each in (item_id, *authors.get(item_id, ())))
            if failure := next((item for item in needed if isinstance(item, Answer)), None):
                return failure
            authorities = (from_item(items[item_id], names) for item_id in hits.ids)
            return Answer(tuple(filter(None, authorities)), incomplete=hits.incomplete)

        return [answer(hits) if isinstance(hits, _Hits) else hits for hits in results]

    def _items(self, item_ids: Iterable[str]) -> dict[str, Any]:
        """Return each item (empty if there is none), or the `Answer` that says why it could not be had."""
        return self.cached_or_ask(item_ids, in_batches(_ITEMS_AT_ONCE), self._get_entities)

    def _get_entities(self, item_ids: Sequence[str]) -> Mapping[str, Item | Answer]:
        """Fetch a batch of items, asking again in halves for those that a reply rejected or had no room for."""
        try:
            options = {"ids": "|".join(item_ids), "props": "info|labels|aliases|descriptions|claims"}
            items: dict[str, Item | Answer] = {**self._call("wbgetentities", options, partial(_read_items, item_ids))}
        except _NoSuchEntity:
            items = {item_ids[0]: {}} if len(item_ids) == 1 else {}
        rest = [item_id for item_id in item_ids if item_id not in items]
        if rest and len(item_ids) == 1:
            raise Failure("has an item too large for it to send")
        for half in filter(None, (rest[: len(rest) // 2], rest[len(rest) // 2 :])):
            try:
                items |= self._get_entities(half)
            except Failure as failure:
                items |= dict.fromkeys(half, self.failure_answer(failure))
        return items

    def _call(self, action: str, options: Mapping[str, object], read: Callable[[Any], T], cached: bool = False) -> T:
        """Call one action of the API, and raise Failure for the errors that it sends as HTTP 200."""

        def read_reply(body: bytes) -> T:
            reply = json.loads(body)
            if "error" not in reply:
                return read(reply)
            code = str(reply["error"]["code"])
            if code == "no-such-entity" and action == "wbgetentities":
                raise _NoSuchEntity
            temporary = code in _TEMPORARY or code.startswith("internal_api_error")
            raise (TemporaryFailure if temporary else Failure)(f"answered with the error {code[:60]!r}")

        query = {"format": "json", "action": action, **options}
        return self.session.get(self.url_of("", "/w/api.php"), query, read_reply, cached=cached)


def _read_items(item_ids: Sequence[str], reply: Any) -> dict[str, Item]:
    """Return the items in a reply. Only one that says that it was truncated may lack any."""
    truncated = "truncated" in str(reply.get("warnings", ""))
    items: dict[str, Item] = {}
    for key, entity in (reply.get("entities") or {}).items():
        item = {} if "missing" in entity else abridged(entity)
        from_item(item)  # What cannot be read must not be stored.
        items |= {key: item, entity.get("redirects", {}).get("from", key): item}
    return {item_id: items[item_id] for item_id in item_ids if item_id in items or not truncated}


def _batches_within_limit(statements: Sequence[str]) -> Iterator[Sequence[str]]:
    """Yield as many statements at a time as fit one search, which refuses more than 300 characters."""
    batch: list[str] = []
    for statement in statements:
        if len("|".join((*batch, statement))) > _LONGEST_SEARCH and batch:
            yield batch
            batch = []
        batch.append(statement)
    if batch:
        yield batch
