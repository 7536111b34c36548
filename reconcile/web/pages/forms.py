"""What the reviewers' pages share: who is deciding, and how a posted decision is stored."""

from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from reconcile.decisions.authority_text import write_authority
from reconcile.decisions.decision import Scope, Signature
from reconcile.decisions.storage import ContradictionError
from reconcile.web import evidence
from reconcile.web.access import PostedForm, access_of
from reconcile.web.portal import Portal
from reconcile.web.rendering import REVIEWER_COOKIE, page
from reconcile.web.review_queue import Answer

_LONGEST_NAME, _LONGEST_NOTE = 100, 2000
_A_YEAR = 365 * 86400


def reviewer_page(request: Request, template: str, status: int = 200, /, **context: object) -> Response:
    """Return one of the reviewers' pages, which show who is signed in."""
    signed_in = access_of(request).reviewers.get(request.state.session)
    return page(request, template, status, signed_in=signed_in, evidence=evidence, address=write_authority, **context)


def posted_name(posted: PostedForm) -> str:
    """Return the reviewer's name in a form."""
    return _plain(posted["reviewer"])[:_LONGEST_NAME]


def signature(request: Request, posted: PostedForm) -> Signature:
    """Return who sends a form, and its note. The name given on signing in outranks any in the form."""
    name = access_of(request).reviewers.get(request.state.session) or posted_name(posted)
    return Signature(name, _plain(posted["note"])[:_LONGEST_NOTE])


def scope(posted: PostedForm) -> Scope:
    """Return whether a form's decision is for these records or for the heading."""
    return Scope.HEADING if posted["scope"] else Scope.RECORD


def store(request: Request, portal: Portal, posted: PostedForm, answer: Answer, onward: str, known: str) -> Response:
    """Store an answer and go `onward`, or to `known` if it was decided already.

    A contradiction is put to the reviewer.
    """
    index = portal.snapshot.index
    try:
        new = portal.queue.record(request.state.session, index.served.run, answer, bool(posted["overrule"]))
    except ContradictionError as error:
        ours = {conflict.decision.id: conflict.decision for conflict in error.conflicts}
        stored = {decision.id for decision in portal.queue.decisions()}
        earlier = {other.id: other for conflict in error.conflicts for other in conflict.others if other.id in stored}
        context = {"ours": ours.values(), "earlier": earlier.values(), "fields": posted.fields.multi_items()}
        return reviewer_page(request, "conflict", 409, index=index, onward=known, **context)
    response = RedirectResponse(onward if new else known, 303)
    response.set_cookie(REVIEWER_COOKIE, quote(signature(request, posted).reviewer), _A_YEAR, httponly=True)
    return response


def _plain(text: str) -> str:
    return " ".join("".join(letter if letter >= " " else " " for letter in text).split())
