"""The queue of questions, one at a time, or many like ones together.

A form carries its question's tickets, so an answer stands even if someone has applied decisions since it was shown.
"""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import RedirectResponse

from clustering.errors import UsageError
from reconcile.decisions.decision import Decision, Verb
from reconcile.review.judgments import ReviewAnswer
from reconcile.review.row_references import limit_keys
from reconcile.web import question_views
from reconcile.web.access import PostedForm, VerifiedForm, require_editor
from reconcile.web.answers import leaves_some_unsorted, posted_decisions
from reconcile.web.api import Words
from reconcile.web.pages.forms import reviewer_page, scope, signature, store
from reconcile.web.portal import CurrentPortal, CurrentSnapshot, Portal
from reconcile.web.review_queue import Answer

router = APIRouter(include_in_schema=False, dependencies=[Depends(require_editor)])

Place = Annotated[int, Query(ge=0, le=10**8)]
_MOST_ANSWERED_TOGETHER = 100


@router.get("/review")
def show(
    request: Request,
    portal: CurrentPortal,
    snapshot: CurrentSnapshot,
    at: Place = 0,
    question: Words = "",
    candidate: Place = 0,
    together: bool = False,
    undone: bool = False,
    known: bool = False,
    unanswered: bool = False,
) -> Response:
    """Show the question with this id, or else the next that no other reviewer has before them."""
    index, session = snapshot.index, request.state.session
    progress, at = portal.queue.take(session, index.served.run, at, question)
    asked = progress.questions[at] if progress.questions else None
    context: dict[str, Any] = {"index": index, "progress": progress, "question": asked, "at": at}
    context |= {"latest": portal.queue.latest(session), "undone": undone, "known": known, "unanswered": unanswered}
    if not asked:
        return reviewer_page(request, "review", **context)
    if asked.is_sorting:
        return reviewer_page(request, "review_sorting", form=question_views.sorting(index.resolution, asked), **context)
    if together and asked.difference:
        alike = [other for other in progress.questions if other.difference == asked.difference]
        offers = question_views.like_offers(index.resolution, alike[:_MOST_ANSWERED_TOGETHER])
        return reviewer_page(request, "review_alike", offers=offers, **context)
    offers = question_views.offers(index.resolution, asked.parts[0], asked.id)
    return reviewer_page(
        request, "review_pair", offers=offers, shown=offers[min(candidate, len(offers) - 1)], **context
    )


@router.post("/review")
def answer(request: Request, portal: CurrentPortal, posted: VerifiedForm) -> Response:
    """Store an answer, or undo one."""
    at, id = next(iter(posted.numbers("at")), 0), posted["question"]
    if posted["undo"]:
        return _undo(portal, request.state.session, posted["undo"], at)
    if not (decisions := _decisions(request, posted)):
        return RedirectResponse(_address(at=at, question=id, unanswered=1), 303)
    if leaves_some_unsorted(posted):
        decisions.append(Decision(Verb.DEFER, (limit_keys(decisions[0].sides[0], 1),), decisions[0].by, text=id))
    # An answered question leaves the queue, so the next takes its place. One that was skipped before stays there.
    if decisions[-1].verb is Verb.DEFER:
        return store(request, portal, posted, Answer(decisions, id), _address(at=at), _address(at=at + 1))
    return store(request, portal, posted, Answer(decisions, id), _address(at=at, question=id), _address(at=at, known=1))


def _decisions(request: Request, posted: PostedForm) -> list[Decision]:
    try:
        decisions = posted_decisions(posted, signature(request, posted), scope(posted))
    except (ValueError, IndexError):
        raise UsageError("This answer could not be read, and nothing was saved. Reload the question.") from None
    return decisions[:1] if posted["answer"] == ReviewAnswer.DEFER else decisions


def _undo(portal: Portal, session: str, shown: str, at: int) -> Response:
    """Withdraw this reviewer's last answer, if it is the one that the page showed, and return to its question."""
    latest = portal.queue.latest(session)
    if not latest or latest.decisions[0].id != shown:
        raise UsageError("That is no longer your last answer, so nothing was undone. Find it under Decisions.")
    portal.queue.withdraw([decision.id for decision in latest.decisions])
    return RedirectResponse(_address(at=at, question=latest.question, undone=1), 303)


def _address(**parameters: object) -> str:
    return f"/review?{urlencode(parameters)}"
