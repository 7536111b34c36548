"""The client for ISNI's SRU interface, which finds people and bodies."""

from clustering.records import Agent, Identifier
from sources.base import Answer, AuthorityRecord
from sources.formats import trees
from sources.formats.isni import from_tree
from sources.formats.trees import at, text, texts
from sources.services.narrowing import search_narrowing
from sources.services.search_words import cql_phrase, search_words_for
from sources.services.service import Service
from sources.session import Failure, Refusal

_PAGE = 10
_NO_ERROR = "info:srw/diagnostic/1/0"


class Isni(Service):
    """Searches ISNI by the words of a name, and fetches by number."""

    files = frozenset({"isni"})

    def covers(self, record: AuthorityRecord) -> bool:
        return isinstance(record, Agent) and bool(search_words_for(record).words)

    def find(self, record: AuthorityRecord) -> Answer:
        return search_narrowing(self._search_names, search_words_for(record))

    def read(self, identifier: Identifier) -> Answer:
        """Fetch one ISNI. A superseded one is answered with its successor's record."""
        return self._retrieve(f"pica.isn = {cql_phrase(identifier.value)}")

    def _search_names(self, words: str) -> Answer:
        # Unless it is asked to, ISNI does not put the best fit first.
        return self._retrieve(f"pica.nw = {cql_phrase(words)}", sortKeys="RLV,pica,0,,")

    def _retrieve(self, cql: str, **sorting: str) -> Answer:
        options = {"operation": "searchRetrieve", "recordSchema": "isni-b", "maximumRecords": _PAGE, "query": cql}
        return self.session.get(
            self.url_of("/", "/sru"), options | sorting, read_response, accept="application/xml, text/xml"
        )


def read_response(body: bytes) -> Answer:
    """Return the authorities in an SRU response. Raises Failure if the search was not carried out."""
    (response,) = at(trees.from_xml(body), "searchRetrieveResponse")
    records = at(response, "records/record/recordData")
    # Even a successful reply has a diagnostic.
    errors = set(texts(response, "diagnostics/uri") + texts(response, "diagnostics/diagnostic/uri")) - {_NO_ERROR}
    total = int(text(response, "numberOfRecords") or (0 if errors else ""))
    if total and not records:
        raise Refusal("has no quota left for today (it counts records but sends none)")
    if errors and not records:
        raise Failure(f"did not carry out the search ({min(errors)[:60]!r})")
    return Answer(tuple(filter(None, map(from_tree, records))), incomplete=total > len(records))
