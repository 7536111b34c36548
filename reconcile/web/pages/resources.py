"""Answers for every URI that a run publishes, as a page or as RDF: entities, libraries, holdings and records."""

import re
from collections.abc import Sequence
from typing import Annotated, NamedTuple
from urllib.parse import quote, unquote

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse
from pyoxigraph import RdfFormat

from clustering.records import Agent, Concept, Instance, Work
from reconcile.rdf.terms import iri, value
from reconcile.web.api import Filters, Words, located
from reconcile.web.browse.formats import FORMATS
from reconcile.web.graph.changes import short_name
from reconcile.web.graph.statements import Descriptions
from reconcile.web.negotiation import SUFFIXES, rdf_reply, wanted_syntax
from reconcile.web.pages.discovery import Page
from reconcile.web.portal import CurrentSnapshot, Snapshot
from reconcile.web.rendering import page
from reconcile.web.run_index import RecordId, RunIndex
from reconcile.web.site_description import describe_site

router = APIRouter(include_in_schema=False)

_TEMPLATES = {Agent: "agent", Work: "work", Instance: "instance", Concept: "subject"}


class Asked(NamedTuple):
    """What a request asks for besides its URI."""

    syntax: RdfFormat | None
    """None for a page."""
    number: int
    q: str
    chosen: dict[str, str]
    """These two narrow an Opus's page to the Works that a search found."""


async def _asked(request: Request, chosen: Filters, q: Words = "", number: Page = 1) -> Asked:
    # `format` is a syntax of RDF or a format of publication, and no name is both.
    if (format := chosen["format"]) and format not in (*SUFFIXES, *FORMATS):
        raise HTTPException(400, f"format: give {', '.join(SUFFIXES)}, or one of the search's formats.")
    return Asked(wanted_syntax(request, format if format in SUFFIXES else None), number, q, chosen)


CurrentAsked = Annotated[Asked, Depends(_asked)]


@router.get("/entity")
def entity(request: Request, snapshot: CurrentSnapshot, asked: CurrentAsked, uri: Annotated[str, Query()]) -> Response:
    """Show whatever has a URI."""
    index = snapshot.index
    if index.find(uri) is not None or uri in index.served.withdrawn:
        return _entity(request, snapshot, asked, uri)
    if uri == index.served.base_uri:
        return _site(request, index, asked)
    nodes = [iri(uri)] if "#" in uri else snapshot.graph.nodes_at(unquote(uri.partition("?")[0])) or [iri(uri)]
    return _resource(request, snapshot, asked, uri, nodes)


@router.get("/{path:path}")
def minted(request: Request, snapshot: CurrentSnapshot, asked: CurrentAsked, path: str) -> Response:
    """Show what has a URI under the base, asked for with or without the base's own path."""
    index = snapshot.index
    base = index.served.base_uri
    address = base + path.removeprefix(unquote("".join(base.split("/", 3)[3:])))
    if address == base or index.find(address) is not None or address in index.served.withdrawn:
        return entity(request, snapshot, asked, address)
    nodes = snapshot.graph.nodes_at(unquote(base) + address.removeprefix(base))
    uri = re.split("[#?]", value(nodes[0]))[0] if nodes else address
    if uri != address and index.find(uri) is not None:
        return _entity(request, snapshot, asked, uri)
    return _resource(request, snapshot, asked, uri, nodes)


def href_of(index: RunIndex, uri: str) -> str:
    """Return the address of the page for a URI that this server answers for, or else nothing."""
    if uri in index.by_uri:
        return index.href(index.by_uri[uri])
    return f"/entity?uri={quote(uri, safe='')}" if uri.startswith(index.served.base_uri) else ""


def _entity(request: Request, snapshot: Snapshot, asked: Asked, uri: str) -> Response:
    """Show an entity. A URI that it replaced is redirected, and so is the page of an Opus that has only one Work."""
    index = snapshot.index
    at = located(index, uri)
    found = index.entities[at]
    if found.uri != uri:
        return _redirect(index.href(at), asked, 301)
    if asked.syntax:
        if uri.startswith("_:"):
            raise HTTPException(406, "This is a blank node. Ask for the resource that it belongs to.")
        return rdf_reply(snapshot.graph.describe("after", [f"<{uri}>"]), asked.syntax)
    if at in index.gathered and index.listed_as(at) != at:
        return _redirect(index.href(index.listed_as(at)), asked, 303)
    is_narrowed = at in index.gathered and bool(asked.q or any(asked.chosen.values()))
    works = snapshot.search.works_found(at, asked.q, asked.chosen) if is_narrowed else index.works(at)
    context = {"works": works, "is_narrowed": is_narrowed, "q": asked.q, "chosen": asked.chosen, "number": asked.number}
    return _varying(page(request, _TEMPLATES[type(found.record)], index=index, at=at, entity=found, **context))


def _site(request: Request, index: RunIndex, asked: Asked) -> Response:
    if asked.syntax:
        return rdf_reply(describe_site(index.served, str(request.base_url)), asked.syntax)
    return _redirect("/", asked, 303)


def _resource(request: Request, snapshot: Snapshot, asked: Asked, uri: str, nodes: Sequence[str]) -> Response:
    """Show the nodes at an address that is no entity's. Those of one record differ only in their fragments."""
    index, graph = snapshot.index, snapshot.graph
    descriptions = _joined(graph.describe("after", nodes), graph.citing(nodes))
    if not descriptions and not graph.nodes_at(unquote(uri)):
        raise HTTPException(404, "Nothing in this catalogue has that address.")
    if asked.syntax:
        return rdf_reply(descriptions, asked.syntax)
    sort, _, rest = uri.removeprefix(index.served.base_uri).partition("/")
    library, _, number = rest.partition("/")
    if record := _record_with(index, nodes):
        return _redirect(record.href, asked, 303)
    if sort in ("member", "graph") and rest in index.served.members:
        return _varying(page(request, "library", index=index, uri=uri, library=rest, number=asked.number))
    held = RecordId(library, unquote(number)) if sort == "holding" else None
    shown = {"descriptions": descriptions, "short_name": short_name, "href_of": href_of, "value": value}
    return _varying(page(request, "resource", index=index, uri=uri, held=held, **shown))


def _record_with(index: RunIndex, nodes: Sequence[str]) -> RecordId | None:
    """Return the record whose own Work is one of the nodes."""
    for at in (index.by_node[node] for node in nodes if node in index.by_node):
        for id in index.records_of(index.mentions[at]):
            if index.own_work.get(id) == at:
                return id
    return None


def _joined(described: Descriptions, citing: Descriptions) -> Descriptions:
    return {node: sorted({*described.get(node, ()), *citing.get(node, ())}) for node in (*described, *citing)}


def _redirect(target: str, asked: Asked, status: int) -> Response:
    if (suffix := asked.chosen["format"]) in SUFFIXES:
        target += f"{'&' if '?' in target else '?'}format={suffix}"
    response = _varying(RedirectResponse(target, status))
    if asked.syntax:
        response.headers["Access-Control-Allow-Origin"] = "*"
    return response


def _varying(response: Response) -> Response:
    response.headers["Vary"] = "Accept"
    return response
