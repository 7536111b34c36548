"""The client for VIAF, which finds clusters for people, bodies and works."""

from functools import partial

from clustering.records import Agent, Concept, Identifier, Kind, Work
from sources.base import Answer, Authority, AuthorityRecord
from sources.formats import trees
from sources.formats.trees import at, text
from sources.formats.viaf import from_tree
from sources.identifiers import in_scheme, recognise
from sources.services.narrowing import search_narrowing
from sources.services.search_words import cql_phrase, search_words_for
from sources.services.service import Service

_PAGE = 10
_INDEXES = {Kind.JURISDICTION: "names", Kind.AGENT: "names", Kind.FAMILY: "personalNames", Kind.PERSON: "personalNames"}


class Viaf(Service):
    """Searches VIAF by the words of a name or title, and fetches clusters by number."""

    files = frozenset({"viaf"})

    def covers(self, record: AuthorityRecord) -> bool:
        return not isinstance(record, Concept) and bool(search_words_for(record).words)

    def find(self, record: AuthorityRecord) -> Answer:
        query = search_words_for(record)
        titles = "uniformTitleExpressions" if query.translated else "uniformTitleWorks"
        index = titles if isinstance(record, Work) else _INDEXES.get(record.kind, "corporateNames")
        return search_narrowing(partial(self._search_index, index), query)

    def _search_index(self, index: str, words: str) -> Answer:
        cql = f"local.{index} all {cql_phrase(words)}"
        options = {"query": cql, "maximumRecords": _PAGE, "sortKeys": "holdingscount"}
        return self.session.get(self.url_of("/search", "/viaf"), options, read_search)

    def read(self, identifier: Identifier) -> Answer:
        url = self.url_of(f"/{identifier.value}", "/viaf")
        return self.session.get(url, {}, lambda body: read_cluster(body, identifier), absent=Answer())


def read_search(body: bytes) -> Answer:
    """Return the clusters in a search response. Raises ValueError if the search was not carried out."""
    (response,) = at(trees.parse(body), "searchRetrieveResponse")
    total = int(text(response, "numberOfRecords"))
    clusters = at(response, "records/record/recordData")
    if not clusters and (total or at(response, "diagnostics")):
        raise ValueError("the search was not carried out")
    return Answer(tuple(filter(None, map(from_tree, clusters))), incomplete=total > len(clusters))


def read_cluster(body: bytes, asked: Identifier) -> Answer:
    """Return the cluster that was asked for, or its successor.

    A merged cluster is either redirected to the survivor, or answered with a notice that names it.
    """
    tree = trees.parse(body)
    if notices := at(tree, "abandoned_viaf_record") or ([tree] if at(tree, "redirect") else []):
        successor = text(notices[0], "redirect/directto")
        return Answer((_withdrawn(asked, in_scheme("viaf", successor) or recognise(successor)),))
    if (authority := from_tree(tree)) is None:
        return Answer()
    return Answer(
        (authority,) if authority.identifier == asked else (_withdrawn(asked, authority.identifier), authority)
    )


def _withdrawn(identifier: Identifier, successor: Identifier | None) -> Authority:
    return Authority(identifier, "", Agent(Kind.AGENT, identifiers=(identifier,)), deprecated=True, successor=successor)
