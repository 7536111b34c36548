"""Wikidata: people, bodies and works by name, and the crosswalk between the other files, in batches."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from clustering.records import Concept, Identifier
from clustering.text.folding import fold
from sources.base import Answer, AuthorityRecord
from sources.formats.wikidata import PROPERTIES, Item, abridged, creators, from_item, heading_of, identifiers_of
from sources.identifiers import in_scheme
from sources.services.queries import query_for
from sources.services.service import Service, in_batches
from sources.session import Failure, Temporary

T = TypeVar("T")

_HITS = 20
_ITEMS_AT_ONCE = 50
_LONGEST_SEARCH = 280
_TEMPORARY = frozenset(
    {"maxlag", "ratelimited", "readonly", "cirrussearch-too-busy-error", "cirrussearch-backend-error"}
)


class _Hits(NamedTuple):
    ids: Sequence[str] = ()
    incomplete: bool = False


class _NoSuchEntity(Exception):
    """One unknown id replaces the reply for its whole batch."""


class Wikidata(Service):
    files = frozenset({"wikidata"})
    crosswalks = frozenset(PROPERTIES)
    batch = 15
    requests_per_search = 1.2

    def covers(self, record: AuthorityRecord) -> bool:
        query = query_for(record)
        # Its works are known by their authors, so a title alone could never be accepted. Its editions are not read.
        return not isinstance(record, Concept) and bool(query.words and query.name) and not query.translated

    def find(self, record: AuthorityRecord) -> Answer:
        return self._describe([self._search_labels(record)])[0]

    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        found: list[_Hits | Answer] = []
        for record in records:
            try:
                found.append(self._search_labels(record) if self.covers(record) else _Hits())
            except Failure as failure:
                found.append(self.failed(failure))
        return self._describe(found)

    def fetch(self, identifiers: Sequence[Identifier]) -> list[Answer]:
        statements = {
            each: f"{PROPERTIES[each.scheme]}={each.value}" for each in identifiers if each.scheme in PROPERTIES
        }
        bearers = self.recall_or_ask(statements.values(), _fitting_one_search, self._search_statements)
        found: list[_Hits | Answer] = []
        for identifier in identifiers:
            own = [identifier.value] if identifier.scheme in self.files else []
            ids = bearers[statements[identifier]] if identifier in statements else own
            found.append(ids if isinstance(ids, Answer) else _Hits(ids))
        return self._describe(found)

    def _search_labels(self, record: AuthorityRecord) -> _Hits:
        wanted = query_for(record).direct
        most_words = len(fold(wanted).split()) + 1

        def understand(reply: Any) -> _Hits:
            # It searches by prefix, and what only begins with the name is not worth fetching.
            hits = [(hit["id"], hit.get("match", {}).get("text") or hit.get("label", "")) for hit in reply["search"]]
            ids = [item for item, form in hits if in_scheme("wikidata", item) and len(fold(form).split()) <= most_words]
            return _Hits(ids, bool("search-continue" in reply and hits and fold(hits[-1][1]) == fold(wanted)))

        options = {"search": wanted, "language": "en", "type": "item", "limit": _HITS}
        return self._call("wbsearchentities", options, understand, cached=True)

    def _search_statements(self, statements: Sequence[str]) -> Mapping[str, Any]:
        """The items that bear each `P244=n79006936`. The search does not say which hit has which."""

        def understand(reply: Any) -> list[str]:
            if "continue" in reply:
                raise Failure("has too many items with one identifier")
            return [hit["title"] for hit in reply["query"]["search"]]

        options = {"list": "search", "srsearch": "haswbstatement:" + "|".join(statements), "srlimit": 200, "srprop": ""}
        bearers: dict[str, list[str]] = {statement: [] for statement in statements}
        for number, item in sorted(self._items(self._call("query", options, understand)).items()):
            if isinstance(item, Answer):
                raise Failure(item.failure.removeprefix(f"{self.name} "))
            for scheme, value in identifiers_of(item):
                bearers.get(f"{PROPERTIES.get(scheme)}={value}", []).append(number)
        return bearers

    def _describe(self, found: Sequence[_Hits | Answer]) -> list[Answer]:
        items = self._items(number for hits in found if isinstance(hits, _Hits) for number in hits.ids)
        authors = {number: creators(item)[:3] for number, item in items.items() if not isinstance(item, Answer)}
        items |= self._items(author for numbers in authors.values() for author in numbers)
        people = {author: items[author] for numbers in authors.values() for author in numbers}
        names = {number: heading_of(item) for number, item in people.items() if not isinstance(item, Answer)}

        def answer(hits: _Hits) -> Answer:
            needed = (items[each] for number in hits.ids for each in (number, *authors.get(number, ())))
            if failure := next((item for item in needed if isinstance(item, Answer)), None):
                return failure
            authorities = (from_item(items[number], names) for number in hits.ids)
            return Answer(tuple(filter(None, authorities)), incomplete=hits.incomplete)

        return [answer(hits) if isinstance(hits, _Hits) else hits for hits in found]

    def _items(self, numbers: Iterable[str]) -> dict[str, Any]:
        """Each item (empty if there is none), or the `Answer` that says why it could not be had."""
        return self.recall_or_ask(numbers, in_batches(_ITEMS_AT_ONCE), self._get_entities)

    def _get_entities(self, numbers: Sequence[str]) -> Mapping[str, Item]:
        def understand(reply: Any) -> dict[str, Item]:
            items: dict[str, Item] = {}
            for key, entity in reply["entities"].items():
                item = {} if "missing" in entity else abridged(entity)
                from_item(item)  # What cannot be read must not be stored.
                items |= {key: item, entity.get("redirects", {}).get("from", key): item}
            return {number: items[number] for number in numbers}

        try:
            options = {"ids": "|".join(numbers), "props": "info|labels|aliases|descriptions|claims"}
            return self._call("wbgetentities", options, understand)
        except _NoSuchEntity:
            if not (half := len(numbers) // 2):
                return {numbers[0]: {}}
            return {**self._get_entities(numbers[:half]), **self._get_entities(numbers[half:])}

    def _call(self, action: str, options: Mapping[str, object], read: Callable[[Any], T], cached: bool = False) -> T:
        def understand(body: bytes) -> T:
            reply = json.loads(body)
            if "error" not in reply:
                return read(reply)
            code = str(reply["error"]["code"])
            if code == "no-such-entity" and action == "wbgetentities":
                raise _NoSuchEntity
            passing = code in _TEMPORARY or code.startswith("internal_api_error")
            raise (Temporary if passing else Failure)(f"answered with the error {code[:60]!r}")

        query = {"format": "json", "action": action, **options}
        return self.session.get(self.address("", "/w/api.php"), query, understand, cached=cached)


def _fitting_one_search(statements: Sequence[str]) -> Iterator[Sequence[str]]:
    """The search refuses more than 300 characters."""
    batch: list[str] = []
    for statement in statements:
        if len("|".join((*batch, statement))) > _LONGEST_SEARCH and batch:
            yield batch
            batch = []
        batch.append(statement)
    if batch:
        yield batch
