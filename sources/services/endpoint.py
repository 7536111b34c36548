"""The client for any service that speaks version 0.2 of the Reconciliation Service API."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from clustering.records import Agent, Concept, Kind
from sources.base import Answer, AuthorityRecord
from sources.formats.reconciliation import ServiceManifest, from_candidate, read_manifest
from sources.services.search_words import search_words_for
from sources.services.service import Service, in_batches
from sources.session import Failure

_LIMIT = 10


class Endpoint(Service):
    """Searches a reconciliation endpoint in batches. It cannot fetch by identifier."""

    batch = 10
    requests_per_search = 0.1
    _manifest: ServiceManifest | None = None

    def covers(self, record: AuthorityRecord) -> bool:
        """Return whether to search for the record.

        A bare label cannot show what a work or a subject is, so those are searched for only under a type.
        """
        is_its_scheme = isinstance(record, Concept) and record.scheme == self.name
        return bool(
            search_words_for(record).words and (isinstance(record, Agent) or is_its_scheme or self._type(record))
        )

    def find(self, record: AuthorityRecord) -> Answer:
        query = self._query(record)
        return self._answer_from(self._match([query])[query], record)

    def search(self, records: Sequence[AuthorityRecord]) -> list[Answer]:
        queries = {position: self._query(record) for position, record in enumerate(records) if self.covers(record)}
        results = self.cached_or_ask(queries.values(), in_batches(self.batch), self._match)
        answers = [Answer()] * len(records)
        for position, query in queries.items():
            try:
                answers[position] = self._answer_from(results[query], records[position])
            except Failure as failure:
                answers[position] = self.failure_answer(failure)
        return answers

    def manifest(self) -> ServiceManifest:
        """Return the service's description of itself, fetched once."""
        self._manifest = self._manifest or self.session.get(self.session.settings.url, {}, read_manifest)
        return self._manifest

    def _type(self, record: AuthorityRecord) -> str | None:
        """Return the endpoint's type that is configured for the record's kind."""
        types = self.session.settings.types
        works = (Kind.WORK, Kind.HUB) if record.kind in (Kind.WORK, Kind.HUB) else ()
        return next((types[kind] for kind in (record.kind, *works) if kind in types), None)

    def _query(self, record: AuthorityRecord) -> str:
        query = search_words_for(record)
        wanted = {"type": kind} if (kind := self._type(record)) else {}
        return json.dumps({"query": query.heading if query.title else query.name, "limit": _LIMIT, **wanted})

    def _match(self, queries: Sequence[str]) -> Mapping[str, Any]:
        """Post a batch of queries, and return each one's list of candidates."""
        manifest = self.manifest()

        def read_reply(body: bytes) -> dict[str, Any]:
            reply = json.loads(body)
            results = {query: reply[f"q{position}"]["result"] for position, query in enumerate(queries)}
            for result in results.values():
                if not isinstance(result, list):
                    raise ValueError("no list of candidates")
                for candidate in result:
                    from_candidate(candidate, manifest, Kind.AGENT)  # What cannot be read must not be stored.
            return results

        form = {"queries": json.dumps({f"q{position}": json.loads(query) for position, query in enumerate(queries)})}
        return self.session.get(self.session.settings.url, {}, read_reply, form=form, cached=False)

    def _answer_from(self, result: Any, record: AuthorityRecord) -> Answer:
        """Turn one query's result into an answer. The service's own `score` and `match` are ignored."""
        if isinstance(result, Answer):
            return result
        authorities = (from_candidate(hit, self.manifest(), record.kind, self._type(record)) for hit in result)
        full_of_namesakes = len(result) >= _LIMIT and result[-1]["name"] == result[0]["name"]
        return Answer(tuple(filter(None, authorities)), incomplete=full_of_namesakes)
