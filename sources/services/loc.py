"""The client for id.loc.gov, which finds names, Hubs, subjects and genre terms."""

import json
from typing import NamedTuple

from clustering.frozen import changed
from clustering.pooling import pool
from clustering.records import Agent, Concept, Identifier, Kind, Work
from clustering.text.folding import fold
from sources.base import Answer, Authority, AuthorityRecord
from sources.formats import mads
from sources.formats.suggestions import from_hit
from sources.identifiers import SCHEMES
from sources.services.search_words import search_words_for
from sources.services.service import Service

_PAGE = 50
_CONCEPT_PAGE = 20
_NAMES, _SUBJECTS, _GENRES, _HUBS = (
    "/authorities/names",
    "/authorities/subjects",
    "/authorities/genreForms",
    "/resources/hubs",
)
_DIRECTORIES = {"lc": _NAMES, "lcsh": _SUBJECTS, "lcgft": _GENRES, "lchub": _HUBS}


class _Page(NamedTuple):
    hits: list[Authority]
    full: bool


class LibraryOfCongress(Service):
    """Searches id.loc.gov through its `suggest2` interface, and fetches its records as RDF/XML."""

    files = frozenset(_DIRECTORIES)
    hits_cite_other_files = False
    requests_per_search = 1.5

    def covers(self, record: AuthorityRecord) -> bool:
        return bool(search_words_for(record).words) and (
            not isinstance(record, Concept) or record.scheme in ("lcsh", "lcgft")
        )

    def find(self, record: AuthorityRecord) -> Answer:
        query = search_words_for(record)
        if isinstance(record, Concept):
            return self._find_concept(record, query.heading)
        directory = _HUBS if isinstance(record, Work) else _NAMES
        expected = Kind.PERSON if record.kind is Kind.PERSON else Kind.AGENT
        # Keywords pass over the spacing of initials and the order of names, which a prefix takes literally.
        page = self._suggest(directory, query.fewest_words, expected, _PAGE, searchtype="keyword")
        if not page.full:
            return Answer(_merge_repeats(page.hits))
        # LC's rank is no measure of fit, so a full page may lack the heading. A search by prefix brings it to the top.
        by_prefix = self._suggest(directory, query.heading, expected, _PAGE)
        # References from other names file before a name with dates, so a full page may end short of a namesake.
        incomplete = (query.personal and by_prefix.full) or (isinstance(record, Agent) and not by_prefix.hits)
        return Answer(_merge_repeats(page.hits + by_prefix.hits), incomplete=incomplete)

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
        if concept.scheme == "lcgft":
            directories = [_GENRES]
        elif "--" in label:
            directories = [_SUBJECTS]
        else:
            directories = [_NAMES, _SUBJECTS] if concept.kind is Kind.PLACE else [_SUBJECTS, _NAMES]
        hits: list[Authority] = []
        for directory in directories:
            hits += self._suggest(directory, label, Kind.AGENT, _CONCEPT_PAGE).hits
            if any(fold(hit.label) == fold(label) and not hit.deprecated for hit in hits):
                break
        # The label is all that a concept is judged by, so its full record would add nothing.
        return Answer(tuple(changed(hit, partial=False) for hit in _merge_repeats(hits)))

    def _suggest(self, directory: str, text: str, expected: Kind, count: int, **options: str) -> _Page:
        """Return one page of hits from a directory: by prefix, unless `searchtype` says otherwise."""

        def read_reply(body: bytes) -> _Page:
            # `count` in the reply can exceed the hits that exist.
            if not isinstance(hits := json.loads(body)["hits"], list):
                raise ValueError("no list of hits")
            return _Page([authority for hit in hits if (authority := from_hit(hit, expected))], len(hits) >= count)

        if expected is Kind.PERSON:
            options["rdftype"] = "PersonalName"
        return self.session.get(
            self.url_of(f"{directory}/suggest2"), {"q": text, "count": count, **options}, read_reply
        )


def _merge_repeats(hits: list[Authority]) -> tuple[Authority, ...]:
    """Return one hit for each record. LC lists a record once for each of its forms that fits."""
    merged: dict[Identifier, Authority] = {}
    for hit in hits:
        if (first := merged.get(hit.identifier)) and type(first.record) is type(hit.record):
            hit = changed(first, record=pool([first.record, hit.record]))  # type: ignore[type-var]
        merged[hit.identifier] = hit
    return tuple(merged.values())
