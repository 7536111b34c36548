"""The JSON API: search, and one entity."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query

from reconcile.web import views
from reconcile.web.portal import CurrentSnapshot
from reconcile.web.run_index import RunIndex

router = APIRouter(prefix="/api")

Words = Annotated[str, Query(max_length=500, description="Words of a name or a title, in any order, or a URI.")]
KindFacet = Annotated[str, Query(description="person, family, organization, meeting, jurisdiction, opus, work or hub.")]
LanguageFacet = Annotated[str, Query(description="A MARC language code, such as ger.")]
LibraryFacet = Annotated[str, Query(description="A member's id; outside a catalogue, an input's name.")]


@dataclass(frozen=True, slots=True)
class Hits:
    total: int
    results: list[views.Card]
    facets: dict[str, dict[str, int]]
    corrected: str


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
    q: Words = "",
    kind: KindFacet = "",
    language: LanguageFacet = "",
    library: LibraryFacet = "",
    offset: Annotated[int, Query(ge=0, le=10**7, description="How many hits to pass over.")] = 0,
    limit: Annotated[int, Query(ge=1, le=200, description="How many hits to return, up to 200.")] = 20,
) -> Hits:
    """Agents and works, the best first, with the counts of each facet."""
    found = snapshot.search.find(q, offset + limit, {"kind": kind, "language": language, "library": library})
    cards = [views.card(snapshot.index, at) for at in found.best[offset:]]
    return Hits(found.total, cards, {name: dict(counts) for name, counts in found.facets.items()}, found.corrected)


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
    )
