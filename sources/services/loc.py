"""The client for id.loc.gov, which finds names, Hubs, subjects and genre terms."""

import json
from collections.abc import Callable
from typing import NamedTuple

from clustering.frozen import changed
from clustering.pooling import pool
from clustering.records import Concept, Identifier, Kind, Work
from clustering.text.folding import fold
from sources.base import Answer, Authority, AuthorityRecord
from sources.formats import mads
from sources.formats.suggestions import from_hit
from sources.identifiers import SCHEMES
from sources.services.search_words import search_words_for
from sources.services.service import Service

_PAGE = 50
_CONCEPT_PAGE = 20
_MOST_PAGES = 4
_NAMES, _SUBJECTS, _GENRES, _HUBS = (
    "/authorities/names",
    "/authorities/subjects",
    "/authorities/genreForms",
    "/resources/hubs",
)
_CHILDRENS_SUBJECTS = "/authorities/childrensSubjects"
_DIRECTORIES = {"lc": _NAMES, "lcsh": _SUBJECTS, "lcshac": _CHILDRENS_SUBJECTS, "lcgft": _GENRES, "lchub": _HUBS}


class _Hits(NamedTuple):
    """The start of a list of hits."""

    authorities: list[Authority]
    read: int
    """How many places of the list have been read. Repeats are left out of a page, so this may exceed the hits."""
    total: int

    @property
    def cut_short(self) -> bool:
        return self.read < self.total


class LibraryOfCongress(Service):
    """Searches id.loc.gov through its `suggest2` interface, and fetches its records as RDF/XML."""

    files = frozenset(_DIRECTORIES)
    hits_cite_other_files = False
    requests_per_search = 1.5

    def covers(self, record: AuthorityRecord) -> bool:
        return bool(search_words_for(record).words) and (
            not isinstance(record, Concept) or record.scheme in ("lcsh", "lcshac", "lcgft")
        )

    def find(self, record: AuthorityRecord) -> Answer:
        query = search_words_for(record)
        if isinstance(record, Concept):
            return self._find_concept(record, query.heading)
        directory = _HUBS if isinstance(record, Work) else _NAMES
        expected = Kind.PERSON if record.kind is Kind.PERSON else Kind.AGENT
        # Keywords pass over the spacing of initials and the order of names, which a prefix takes literally.
        by_words = self._suggest(
            directory, query.fewest_words, expected, _PAGE, _is_too_long_to_read, searchtype="keyword"
        )
        if not by_words.cut_short:
            return Answer(_merge_repeats(by_words.authorities))
        # LC's rank is no measure of fit, so the first page may lack the heading. A search by prefix brings it up.
        by_prefix = self._suggest(
            directory, query.heading, expected, _PAGE, lambda hits: _has_own_heading(hits, record)
        )
        # References from other names file before a name with dates, so the pages may end short of a namesake.
        incomplete = (by_prefix.cut_short and not _has_own_heading(by_prefix, record)) or not by_prefix.authorities
        return Answer(_merge_repeats(by_words.authorities + by_prefix.authorities), incomplete=incomplete)

    def read(self, identifier: Identifier) -> Answer:
        uri = SCHEMES[identifier.scheme].namespace + identifier.value

        def read_reply(body: bytes) -> Answer:
            # A record that came back under another URI is that of a Hub into which this one was merged.
            if (authority := mads.from_rdf_xml(body, uri) or mads.from_rdf_xml(body)) is None:
                raise ValueError("no authority is described")
            if authority.identifier == identifier:
                return Answer((authority,))
            if identifier.scheme != "lchub" or authority.identifier.scheme != "lchub":
                raise ValueError("another authority is described")
            return Answer((changed(authority, identifier=identifier, deprecated=True, successor=authority.identifier),))

        suffix = ".rdf" if identifier.scheme == "lchub" else ".madsrdf.rdf"
        url = self.url_of(f"{_DIRECTORIES[identifier.scheme]}/{identifier.value}{suffix}")
        return self.session.get(url, {}, read_reply, absent=Answer(), accept="application/rdf+xml")

    def _find_concept(self, concept: Concept, label: str) -> Answer:
        """Search for a subject, genre or place. Names serve as subjects too, and most places are among them."""
        if concept.scheme != "lcsh":
            directories = [_DIRECTORIES[concept.scheme]]
        elif "--" in label:
            directories = [_SUBJECTS]
        else:
            directories = [_NAMES, _SUBJECTS] if concept.kind is Kind.PLACE else [_SUBJECTS, _NAMES]
        authorities: list[Authority] = []
        incomplete = False
        for directory in directories:
            hits = self._suggest(directory, label, Kind.AGENT, _CONCEPT_PAGE, lambda hits: _has_label(hits, label))
            authorities += hits.authorities
            incomplete = (incomplete or hits.cut_short) and not _has_label(hits, label)
            if _has_label(hits, label):
                break
        # The label is all that a concept is judged by, so its full record would add nothing.
        return Answer(tuple(changed(hit, partial=False) for hit in _merge_repeats(authorities)), incomplete=incomplete)

    def _suggest(
        self, directory: str, text: str, expected: Kind, size: int, enough: Callable[[_Hits], bool], **options: str
    ) -> _Hits:
        """Return the hits in a directory, page by page until they end or are `enough`.

        The search is by prefix, unless `searchtype` says otherwise.
        """
        query: dict[str, object] = {"q": text, "count": size, **options}
        if expected is Kind.PERSON:
            query["rdftype"] = "PersonalName"
        hits = self._page(directory, query, expected, size)
        if not (hits.authorities or hits.cut_short or text.isascii()):
            # Some headings are found only when their diacritics are kept, as LC's own editor knows.
            query["keepdiacritics"] = "true"
            hits = self._page(directory, query, expected, size)
        for _ in range(_MOST_PAGES - 1):
            if not hits.cut_short or enough(hits):
                break
            page = self._page(directory, {**query, "offset": hits.read}, expected, size)
            hits = _Hits(hits.authorities + page.authorities, hits.read + page.read, max(hits.total, page.total))
        return hits

    def _page(self, directory: str, query: dict[str, object], expected: Kind, size: int) -> _Hits:
        def read_reply(body: bytes) -> _Hits:
            reply = json.loads(body)
            if not isinstance(hits := reply["hits"], list):
                raise ValueError("no list of hits")
            authorities = [authority for hit in hits if (authority := from_hit(hit, expected))]
            # A short page is not the last: only `count` says where the list ends.
            return _Hits(authorities, int(reply.get("pagesize") or size), int(reply.get("count", len(hits))))

        return self.session.get(self.url_of(f"{directory}/suggest2"), query, read_reply)


def _is_too_long_to_read(hits: _Hits) -> bool:
    return hits.total > _MOST_PAGES * _PAGE


def _has_label(hits: _Hits, label: str) -> bool:
    return any(fold(hit.label) == fold(label) and not hit.deprecated for hit in hits.authorities)


def _has_own_heading(hits: _Hits, record: AuthorityRecord) -> bool:
    """Return whether a work's or a body's own heading is among the hits. What follows it are its parts, not rivals."""
    query = search_words_for(record)
    return not query.personal and _has_label(hits, query.heading)


def _merge_repeats(hits: list[Authority]) -> tuple[Authority, ...]:
    """Return one hit for each record. LC lists a record once for each of its forms that fits."""
    merged: dict[Identifier, Authority] = {}
    for hit in hits:
        if (first := merged.get(hit.identifier)) and type(first.record) is type(hit.record):
            hit = changed(first, record=pool([first.record, hit.record]))  # type: ignore[type-var]
        merged[hit.identifier] = hit
    return tuple(merged.values())
