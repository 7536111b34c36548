"""Lists and searches the decisions, withdraws them, and applies them by running again."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import RedirectResponse

from reconcile.review.progress import Standing
from reconcile.web.access import VerifiedForm, require_editor
from reconcile.web.decision_search import DecisionSearch, level_of
from reconcile.web.pages.discovery import Page
from reconcile.web.pages.forms import reviewer_page
from reconcile.web.portal import CurrentPortal
from reconcile.web.staleness import why_outdated

router = APIRouter(include_in_schema=False, dependencies=[Depends(require_editor)])


@router.get("/decisions")
def decisions(
    request: Request, portal: CurrentPortal, search: Annotated[DecisionSearch, Depends()], number: Page = 1
) -> Response:
    """Show the stored decisions that fit a search, the latest first, and whether the run is up to date."""
    # In this order: a rerun that ends in between must not be shown as over beside the run before it.
    step, index = portal.step, portal.snapshot.index
    progress = portal.queue.progress(index.served.run)
    stored = progress.decisions.stored
    return reviewer_page(
        request,
        "decisions",
        index=index,
        number=number,
        step=step,
        search=search,
        found=search.found(progress.listed, index),
        about=index.find(search.entity) if search.entity else None,
        pending=progress.pending,
        outdated="" if step else why_outdated(index.served.run, portal.origin.catalogue),
        ineffective=sum(each.standing is Standing.NO_EFFECT for each in progress.listed),
        choices={
            "reviewer": sorted({decision.by.reviewer for decision in stored} - {""}),
            "kind": sorted({decision.verb for decision in stored}),
            "level": sorted(set(map(level_of, stored))),
            "standing": list(Standing),
        },
    )


@router.post("/decisions")
def act(request: Request, portal: CurrentPortal, posted: VerifiedForm) -> Response:
    """Withdraw one decision, or apply them all, and show the same search again."""
    if posted["withdraw"]:
        portal.queue.withdraw([posted["withdraw"]])
    elif posted["apply"]:
        portal.apply()
    return RedirectResponse(f"/decisions?{request.url.query}".removesuffix("?"), 303)
