"""The queue of questions, one at a time.

A form carries its question's ticket, so an answer stands even if someone has applied decisions since it was shown.
"""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import RedirectResponse

from clustering.errors import UsageError
from reconcile.decisions.authority_text import write_authority
from reconcile.review.judgments import ReviewAnswer, decide
from reconcile.review.row_references import RowReference, reference_for
from reconcile.web.access import VerifiedForm, require_editor
from reconcile.web.evidence import side_by_side
from reconcile.web.pages.deciding import scope, signature, store
from reconcile.web.portal import CurrentPortal, CurrentSnapshot
from reconcile.web.rendering import page
from sources.identifiers import cite

router = APIRouter(include_in_schema=False, dependencies=[Depends(require_editor)])

Place = Annotated[int, Query(ge=0, le=10**8)]


@router.get("/review")
def question(
    request: Request,
    portal: CurrentPortal,
    snapshot: CurrentSnapshot,
    at: Place = 0,
    candidate: Place = 0,
    undone: bool = False,
) -> Response:
    """Show the next question that no other reviewer has before them."""
    index, queue, session = snapshot.index, portal.queue, request.state.session
    questions, at = queue.take(session, index.resolution, at)
    context: dict[str, Any] = {
        "left": len(questions),
        "latest": queue.latest(session),
        "pending": queue.pending(),
        "undone": undone,
    }
    if not questions:
        return page(request, "review", question=None, at=0, **context)
    asked = questions[at]
    shown = asked.candidates[min(candidate, len(asked.candidates) - 1)]
    other = shown.match.authority if shown.match else index.entities[shown.entity or 0]
    return page(
        request,
        "review",
        index=index,
        question=asked,
        at=at,
        shown=shown,
        rows=side_by_side(index.entities[asked.entity].record, other.record if other else None),
        ticket=reference_for(index.resolution, asked, shown).encode(),
        cite=cite,
        address=write_authority,
        **context,
    )


@router.post("/review")
def answer(request: Request, portal: CurrentPortal, posted: VerifiedForm) -> Response:
    """Store an answer, or undo one."""
    at = next(iter(posted.numbers("at")), 0)
    if posted["undo"]:
        portal.queue.withdraw(posted["undo"])
        return RedirectResponse(f"/review?at={at}&undone=1", 303)
    try:
        decision = decide(
            RowReference.decode(posted["ticket"]), ReviewAnswer(posted["answer"]), signature(posted), scope(posted)
        )
    except (ValueError, IndexError):
        raise UsageError("This answer could not be read, and nothing was saved. Reload the question.") from None
    # An answered question leaves the queue, so the next takes its place. One that was skipped before stays there.
    following = at + (posted["answer"] == ReviewAnswer.DEFER)
    return store(request, portal, posted, decision, f"/review?at={at}", f"/review?at={following}")
