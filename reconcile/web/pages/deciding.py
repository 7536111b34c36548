"""Stores decisions, lists them, withdraws them, and applies them by running again."""

from urllib.parse import quote

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import RedirectResponse

from reconcile.decisions.decision import Decision, Scope, Signature
from reconcile.decisions.storage import ContradictionError
from reconcile.web.access import PostedForm, VerifiedForm, require_editor
from reconcile.web.pages.discovery import Page
from reconcile.web.portal import CurrentPortal, Portal
from reconcile.web.rendering import REVIEWER_COOKIE, page

router = APIRouter(include_in_schema=False, dependencies=[Depends(require_editor)])

_LONGEST_NAME, _LONGEST_NOTE = 100, 2000
_A_YEAR = 365 * 86400


def signature(posted: PostedForm) -> Signature:
    """Return the reviewer and the note that a form gives."""
    return Signature(_plain(posted["reviewer"])[:_LONGEST_NAME], _plain(posted["note"])[:_LONGEST_NOTE])


def scope(posted: PostedForm) -> Scope:
    """Return whether a form's decision is for these records or for the heading."""
    return Scope.HEADING if posted["scope"] else Scope.RECORD


def store(
    request: Request, portal: Portal, posted: PostedForm, decision: Decision, onward: str, known: str
) -> Response:
    """Store a decision and go `onward`, or to `known` if it was decided already.

    A contradiction is put to the reviewer.
    """
    try:
        new = portal.queue.record(request.state.session, decision, overrule=bool(posted["overrule"]))
    except ContradictionError as error:
        earlier = list({other.id: other for conflict in error.conflicts for other in conflict.others}.values())
        fields = posted.fields.multi_items()
        return page(request, "conflict", 409, decision=decision, earlier=earlier, fields=fields, onward=known)
    response = RedirectResponse(onward if new else known, 303)
    response.set_cookie(REVIEWER_COOKIE, quote(decision.by.reviewer), _A_YEAR, httponly=True)
    return response


@router.get("/decisions")
def decisions(request: Request, portal: CurrentPortal, number: Page = 1) -> Response:
    """Show the stored decisions, the latest first."""
    queue = portal.queue
    context = {"step": portal.step, "decisions": list(queue.decisions())[::-1], "pending": queue.pending()}
    return page(request, "decisions", number=number, **context)


@router.post("/decisions")
def act(portal: CurrentPortal, posted: VerifiedForm) -> Response:
    """Withdraw one decision, or apply them all."""
    if posted["withdraw"]:
        portal.queue.withdraw(posted["withdraw"])
    elif posted["apply"]:
        portal.apply()
    return RedirectResponse("/decisions", 303)


def _plain(text: str) -> str:
    return " ".join("".join(letter if letter >= " " else " " for letter in text).split())
