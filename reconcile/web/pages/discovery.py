"""The search page, the page of a series, and a record before and after."""

from collections.abc import Mapping
from typing import Annotated, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Query, Request, Response

from clustering.text.folding import fold
from reconcile.web import views
from reconcile.web.api import Filters, Words
from reconcile.web.browse.scripts import title_in_own_script
from reconcile.web.graph.changes import compare
from reconcile.web.marc import fields_of, marc_of
from reconcile.web.negotiation import SUFFIXES, rdf_reply, wanted_syntax
from reconcile.web.portal import CurrentSnapshot
from reconcile.web.rendering import page
from reconcile.web.run_index import RecordId, RunIndex
from reconcile.web.search.documents import Text
from reconcile.web.search.reasons import matched_editions, matched_text
from reconcile.web.site_description import describe_site

router = APIRouter(include_in_schema=False)

Page = Annotated[int, Query(alias="page", ge=1, le=10**6)]
_HITS_ON_A_PAGE = 20
_PARTS_SHOWN = 3


class Hit(NamedTuple):
    """One result, with why it was found."""

    at: int
    reason: Text | None
    parts: list[int]
    """The editions that have the number which was asked for, or else the Works that match, if not all of them do."""
    more: int
    narrowed: str
    """The query string that shows only the matching Works on an Opus's page."""


@router.get("/")
def search(request: Request, snapshot: CurrentSnapshot, chosen: Filters, q: Words = "", number: Page = 1) -> Response:
    """Show the search page. As the base URI, it also describes the catalogue in RDF."""
    index, suffix = snapshot.index, chosen["format"] if chosen["format"] in SUFFIXES else None
    if syntax := wanted_syntax(request, suffix):
        return rdf_reply(describe_site(index.served, str(request.base_url)), syntax)
    found = snapshot.search.find(q, number * _HITS_ON_A_PAGE, chosen)
    shown = found.best[(number - 1) * _HITS_ON_A_PAGE :]
    hits = [_hit(index, at, found.matching[at], found.corrected or q, chosen) for at in shown]
    context = {"q": q, "chosen": chosen, "found": found, "hits": hits, "number": number, "size": _HITS_ON_A_PAGE}
    response = page(request, "search", index=index, **context)
    response.headers["Vary"] = "Accept"
    return response


@router.get("/series")
def series(request: Request, snapshot: CurrentSnapshot, title: str, number: Page = 1) -> Response:
    """Show the Works of a series, in the order of their volumes."""
    if not (found := snapshot.index.series.by_title.get(fold(title))):
        raise HTTPException(404, "This catalogue has no series of that title.")
    return page(request, "series", index=snapshot.index, series=found, number=number)


@router.get("/record")
def record(request: Request, snapshot: CurrentSnapshot, library: str, id: str) -> Response:
    """Show one record before and after the run."""
    index, named = snapshot.index, RecordId(library, id)
    if named not in index.records:
        raise HTTPException(404, "This catalogue has no such record.")
    marc = marc_of(index, named)
    own_script = title_in_own_script(index.mentions[index.own_work[named]].record) if named in index.own_work else ""
    context = {"sections": compare(index, snapshot.graph, named, marc), "marc": fields_of(marc), "original": own_script}
    return page(request, "record", index=index, id=named, **context)


def _hit(index: RunIndex, at: int, matching: list[int], q: str, chosen: Mapping[str, str]) -> Hit:
    card = views.card(index, at)
    some_works = matching if at in index.gathered and len(matching) < len(index.works(at)) else []
    parts = matched_editions(index, matching, q) or some_works
    closest = views.card(index, parts[0]) if parts else card
    shown = " ".join((card.title, card.creator, card.own_script, closest.title, closest.own_script))
    narrowed = urlencode({name: value for name, value in {"q": q, **chosen}.items() if value and name != "kind"})
    reason = matched_text(index, matching[0], q, shown)
    return Hit(at, reason, parts[:_PARTS_SHOWN], len(parts[_PARTS_SHOWN:]), narrowed if some_works else "")
