"""Asks Wikidata for the descriptions, Wikipedia articles and portraits of items that are linked already."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sources.base import Answer
from sources.formats.wikidata_profiles import Profile, profile_of
from sources.services.service import in_batches
from sources.services.wikidata import Wikidata, _NoSuchEntity

_ITEMS_AT_ONCE = 50
_OPTIONS = {"props": "descriptions|claims|sitelinks/urls", "languages": "en|mul", "sitefilter": "enwiki"}
# The cache has the same items under their bare ids, with other parts.
_CACHED_AS = "profile:"


class WikidataProfiles(Wikidata):
    """A client for profiles. It shares the session of a run's client, and so its pace, time limit and cache."""

    def profiles(self, item_ids: Sequence[str]) -> dict[str, Profile]:
        """Return the profile of each item that the cache or the service has an answer for."""
        with self.session.network.allowing_requests():
            queries = [_CACHED_AS + item_id for item_id in item_ids]
            answers = self.cached_or_ask(queries, in_batches(_ITEMS_AT_ONCE), self._get_profiles)
        found = ((query, answer) for query, answer in answers.items() if not isinstance(answer, Answer))
        return {query.removeprefix(_CACHED_AS): Profile(**answer) for query, answer in found}

    def _get_profiles(self, queries: Sequence[str]) -> dict[str, Any]:
        """Fetch a batch. It is halved if Wikidata rejects an id, and what a reply cut short lacks is asked again."""

        def read_reply(reply: Any) -> dict[str, Any]:
            found = {}
            for key, item in reply["entities"].items():
                for item_id in key, item.get("redirects", {}).get("from", key):
                    found[_CACHED_AS + item_id] = asdict(profile_of(item))
            if not (answered := {query: found[query] for query in queries if query in found}):
                raise KeyError(queries[0])
            return answered

        try:
            ids = "|".join(query.removeprefix(_CACHED_AS) for query in queries)
            answered = self._call("wbgetentities", {"ids": ids, **_OPTIONS}, read_reply)
        except _NoSuchEntity:
            half = len(queries) // 2
            answered = self._get_profiles(queries[:half]) if half else {queries[0]: asdict(Profile())}
        rest = [query for query in queries if query not in answered]
        return answered | (self._get_profiles(rest) if rest else {})
