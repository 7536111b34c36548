"""Search, the page or the RDF of each entity, and a record before and after."""

from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse
from pyoxigraph import RdfFormat

from clustering.records import Agent, Instance, Work
from reconcile.web.api import Words, located
from reconcile.web.graph.changes import compare
from reconcile.web.graph.statements import written_as
from reconcile.web.graph.xml_check import require_readable
from reconcile.web.marc import marc_of
from reconcile.web.portal import CurrentSnapshot, Snapshot
from reconcile.web.rendering import HTML, page, preferred
from reconcile.web.run_index import RecordId

router = APIRouter(include_in_schema=False)

Page = Annotated[int, Query(alias="page", ge=1, le=10**6)]
Format = Literal["ttl", "jsonld", "nt", "rdf"] | None
_HITS_ON_A_PAGE = 20
_SYNTAXES = {
    "text/turtle": RdfFormat.TURTLE,
    "application/ld+json": RdfFormat.JSON_LD,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/rdf+xml": RdfFormat.RDF_XML,
}
_TEMPLATES = {Agent: "agent", Work: "work", Instance: "instance"}


@router.get("/")
def search(
    request: Request,
    snapshot: CurrentSnapshot,
    q: Words = "",
    kind: str = "",
    language: str = "",
    library: str = "",
    number: Page = 1,
) -> Response:
    """Show the search page."""
    chosen = {"kind": kind, "language": language, "library": library}
    found = snapshot.search.find(q, number * _HITS_ON_A_PAGE, chosen)
    context = {"q": q, "chosen": chosen, "found": found, "number": number, "size": _HITS_ON_A_PAGE}
    return page(request, "search", index=snapshot.index, search=snapshot.search, **context)


@router.get("/record")
def record(request: Request, snapshot: CurrentSnapshot, library: str, id: str) -> Response:
    """Show one record before and after the run."""
    index, named = snapshot.index, RecordId(library, id)
    if named not in index.records:
        raise HTTPException(404, "This catalogue has no such record.")
    sections, marc = compare(index, snapshot.graph, named), marc_of(index, named)
    return page(request, "record", index=index, id=named, sections=sections, marc=marc)


@router.get("/entity")
def entity(request: Request, snapshot: CurrentSnapshot, uri: str, format: Format = None, number: Page = 1) -> Response:
    """Show an entity as a page or as RDF. A URI that it replaced is redirected."""
    index = snapshot.index
    at = located(index, uri)
    found = index.entities[at]
    media_type = preferred(request, [HTML, *_SYNTAXES, "application/json"])
    syntax = RdfFormat.from_extension(format) if format else _SYNTAXES.get(media_type)
    syntax = syntax or (None if media_type == HTML else RdfFormat.JSON_LD)
    if found.uri != uri:
        target = index.href(at)
        target += f"{'&' if '?' in target else '?'}format={format}" if format else ""
        response: Response = RedirectResponse(target, 301)
    elif syntax:
        response = Response(_description(snapshot, found.uri, syntax), media_type=syntax.media_type)
    else:
        template = _TEMPLATES.get(type(found.record), "entity")
        response = page(request, template, index=index, at=at, entity=found, number=number)
    response.headers["Vary"] = "Accept"
    if syntax:
        response.headers["Access-Control-Allow-Origin"] = "*"
    return response


@router.get("/{path:path}")
def minted(request: Request, snapshot: CurrentSnapshot, path: str, format: Format = None, number: Page = 1) -> Response:
    """Show the entity with a URI under the base, asked for with or without the base's own path."""
    base = snapshot.index.served.base_uri
    folder = "".join(base.split("/", 3)[3:])
    return entity(request, snapshot, base + path.removeprefix(folder), format, number)


def _description(snapshot: Snapshot, uri: str, syntax: RdfFormat) -> bytes:
    if uri.startswith("_:"):
        raise HTTPException(406, "This is a blank node. Ask for the resource that it belongs to.")
    content = written_as(snapshot.graph.describe("after", [f"<{uri}>"]), syntax)
    require_readable(content, syntax.media_type)
    return content
