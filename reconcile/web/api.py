"""The JSON API: search, and one entity."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query

from reconcile.web import views
from reconcile.web.browse.formats import FORMATS
from reconcile.web.browse.scripts import in_own_script
from reconcile.web.portal import CurrentSnapshot
from reconcile.web.run_index import RunIndex
from reconcile.web.search.facets import FILTERS
from sources.formats.wikidata_profiles import Profile

router = APIRouter(prefix="/api")

_WORDS = "Words of a title, a name, a subject or a series, in any order; an ISBN, ISSN, LCCN or OCLC number; or a URI."
_KINDS = "person, family, organization, meeting, jurisdiction, opus, work, series, subject, genre or place."
Words = Annotated[str, Query(max_length=500, description=_WORDS)]


async def _filters(
    kind: Annotated[str, Query(description=_KINDS)] = "",
    language: Annotated[str, Query(description="A MARC language code, such as ger.")] = "",
    library: Annotated[str, Query(description="A member's id; outside a catalogue, an input's name.")] = "",
    subject: Annotated[str, Query(description="A whole subject or genre heading.")] = "",
    year: Annotated[str, Query(description="A year of publication, or a span such as 1990-1999.")] = "",
    format: Annotated[str, Query(description=f"One of {', '.join(FORMATS)}.")] = "",
    contributor: Annotated[str, Query(description="An agent's URI.")] = "",
) -> dict[str, str]:
    return dict(zip(FILTERS, (kind, language, library, subject, year.strip(), format, contributor), strict=True))


Filters = Annotated[dict[str, str], Depends(_filters)]


@dataclass(frozen=True, slots=True)
class Hits:
    total: int
    results: list[views.Card]
    facets: dict[str, dict[str, int]]
    corrected: str
    matching: dict[str, list[str]]
    """For each Opus among the results, the URIs of those of its Works that match."""


@dataclass(frozen=True, slots=True)
class Description:
    uri: str
    kind: str
    label: str
    status: str
    records: int
    opus: str
    forms: list[views.Form]
    links: list[views.Link]
    works: list[views.Card]
    about: list[views.Card]
    instances: list[views.Card]
    holdings: list[views.Copy]
    own_script: str
    subjects: list[views.Card]
    series: list[views.Card]
    wikidata: Profile | None


def located(index: RunIndex, uri: str) -> int:
    """Return the position of the entity with this URI, or raise 404, or 410 if it was withdrawn."""
    if (at := index.find(uri)) is not None:
        return at
    if uri in index.served.withdrawn:
        raise HTTPException(410, "This entity was withdrawn: no library has a record that mentions it now.")
    raise HTTPException(404, "Nothing in this catalogue has that address.")


@router.get("/search")
def search(
    snapshot: CurrentSnapshot,
    chosen: Filters,
    q: Words = "",
    offset: Annotated[int, Query(ge=0, le=10**7, description="How many hits to pass over.")] = 0,
    limit: Annotated[int, Query(ge=1, le=200, description="How many hits to return, up to 200.")] = 20,
) -> Hits:
    """Agents, works, subjects and series, the best first, with the counts of each facet."""
    index, found = snapshot.index, snapshot.search.find(q, offset + limit, chosen)
    best, facets = found.best[offset:], {name: dict(counts) for name, counts in found.facets.items()}
    opuses = filter(index.gathered.__contains__, best)
    matching = {index.entities[at].uri: [index.entities[work].uri for work in found.matching[at]] for at in opuses}
    return Hits(found.total, [views.card(index, at) for at in best], facets, found.corrected, matching)


@router.get("/entity")
def entity(
    snapshot: CurrentSnapshot,
    uri: Annotated[str, Query(description="Its URI, a URI that it replaced, or its authority's.")],
) -> Description:
    """One entity: its forms and links, and an agent's works, an Opus's Works, a Work's Instances or their holdings."""
    index = snapshot.index
    at = located(index, uri)
    found = index.entities[at]
    works = [listing.entity for listing in views.works_by(index, at)] or index.gathered.get(at, [])
    subjects = [one for genres in (False, True) for one in views.subjects_of(index, index.works(at), genres)]
    return Description(
        found.uri,
        found.kind,
        found.label,
        found.status,
        len(index.records_with(at)),
        found.opus,
        views.forms(index, at),
        views.links(index, at),
        [views.card(index, work) for work in works],
        [views.card(index, listing.entity) for listing in views.works_about(index, at)],
        [views.card(index, instance) for instance in views.editions(index, at)],
        views.copies(index, at) if found.kind == "instance" else [],
        in_own_script(index, at),
        [views.card(index, subject) for subject in subjects],
        [views.series_card(index, series) for series, _ in views.series_of(index, index.works(at) or [at])],
        index.profile(at),
    )
