"""The SPARQL 1.1 Protocol, for queries only, and a page from which to ask."""

import json
import re
from collections.abc import Iterable
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from clustering.errors import ReconcileError
from reconcile.web.graph.queries import MOST_ROWS, QueryResult
from reconcile.web.portal import CurrentSnapshot, Snapshot
from reconcile.web.rendering import HTML, page, preferred
from sources.files.cells import is_formula

router = APIRouter()

_JSON = "application/sparql-results+json"
_TABLES = _JSON, "application/sparql-results+xml", "text/csv", "text/tab-separated-values"
_GRAPHS = "text/turtle", "application/ld+json", "application/n-triples", "application/rdf+xml"
# Each matches one cell, and has the text of a quoted one as its group.
_CELLS = {
    "text/csv": re.compile(r'"((?:[^"]++|"")*+)"|[^,\r\n]+'),
    "text/tab-separated-values": re.compile(r'"([^\t\n]*)"[^\t\n]*|[^\t\n]+'),
}
_ROWS_ON_A_PAGE = 500
_EXAMPLE = """SELECT ?name (COUNT(DISTINCT ?work) AS ?works) WHERE {
  ?work a bf:Work ; bf:contribution/bf:agent ?agent .
  ?agent rdfs:label ?name .
}
GROUP BY ?agent ?name
ORDER BY DESC(?works)
LIMIT 20"""


@router.get("/sparql")
def sparql(
    request: Request, snapshot: CurrentSnapshot, query: Annotated[str, Query(description="A SPARQL 1.1 query.")] = ""
) -> Response:
    """Query the enriched graph. POST works too. Results are JSON, XML, CSV or TSV, and graphs any common RDF."""
    _refuse_other_dataset(request.query_params.keys())
    if preferred(request, [*_TABLES, *_GRAPHS, HTML]) == HTML:
        return _page(request, snapshot, query)
    if not query:
        raise HTTPException(400, "Send a query in the parameter `query`.")
    reply = _ask(request, snapshot, query, preferred(request, _TABLES), preferred(request, _GRAPHS))
    headers = {"Vary": "Accept"} | ({"X-Truncated": "true"} if reply.truncated else {})
    return Response(_safe_for_spreadsheets(reply), media_type=reply.media_type, headers=headers)


@router.post("/sparql", include_in_schema=False)
async def posted(request: Request, snapshot: CurrentSnapshot) -> Response:
    """Answer a query that was sent as a form or as the body."""
    sent = request.headers.get("content-type", "").lower()
    body, form = await request.body(), await request.form(max_files=0)
    if sent.startswith("application/sparql-update") or "update" in form:
        raise HTTPException(403, "This endpoint is read-only.")
    _refuse_other_dataset(form.keys())
    query = body.decode(errors="replace") if sent.startswith("application/sparql-query") else str(form.get("query", ""))
    return await run_in_threadpool(sparql, request, snapshot, query)


def _refuse_other_dataset(parameters: Iterable[str]) -> None:
    """Refuse a request that chooses its graphs by the protocol, rather than answer it from all of them."""
    if not {"default-graph-uri", "named-graph-uri"}.isdisjoint(parameters):
        raise HTTPException(400, "Name graphs in the query, with FROM or GRAPH.")


def _safe_for_spreadsheets(reply: QueryResult) -> bytes:
    """Return the content of a reply, in CSV or TSV with an apostrophe before any text that would be run."""

    def protected(cell: re.Match[str]) -> str:
        quote, text = ('"', cell[1]) if cell[1] is not None else ("", cell[0])
        return f"{quote}'{cell[0][len(quote) :]}" if is_formula(text) else cell[0]

    cells = _CELLS.get(reply.media_type)
    return cells.sub(protected, reply.content.decode()).encode() if cells else reply.content


def _ask(request: Request, snapshot: Snapshot, query: str, table_type: str, graph_type: str) -> QueryResult:
    try:
        return snapshot.graph.query(query, table_type, graph_type, request.app.state.query_seconds)
    except ReconcileError as error:
        raise HTTPException(400, str(error)) from None


def _page(request: Request, snapshot: Snapshot, query: str) -> Response:
    status, problem, table, text = 200, "", None, ""
    try:
        if reply := query and _ask(request, snapshot, query, _JSON, _GRAPHS[0]):
            table = json.loads(reply.content) if reply.media_type == _JSON else None
            text = "" if table else reply.content.decode() or "No statements."
    except HTTPException as error:
        status, problem = error.status_code, error.detail
    limits = {"seconds": request.app.state.query_seconds, "rows": MOST_ROWS, "shown": _ROWS_ON_A_PAGE}
    found = {"problem": problem, "table": table, "text": text, "index": snapshot.index}
    return page(request, "sparql", status, query=query or _EXAMPLE, limits=limits, **found)
