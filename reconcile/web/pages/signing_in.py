"""Signs a reviewer in by name, and with the server's token if it has one, and signs them out."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from reconcile.web.access import EDITOR_COOKIE, SESSION_COOKIE, VerifiedForm, access_of, matches
from reconcile.web.pages.forms import posted_name
from reconcile.web.portal import CurrentPortal
from reconcile.web.rendering import REVIEWER_COOKIE, page

router = APIRouter(include_in_schema=False)


@router.get("/sign-in")
def form(request: Request) -> Response:
    """Show the form for a name and the token."""
    return page(request, "sign_in", wrong=False)


@router.post("/sign-in")
def sign_in(request: Request, posted: VerifiedForm) -> Response:
    """Note a reviewer's name, and give a browser that has sent the token the editor's cookie."""
    access, name = access_of(request), posted_name(posted)
    if not (matches(posted["token"], access.token) if access.token else access.may_write(request)):
        return page(request, "sign_in", 403, wrong=True, reviewer=name)
    access.reviewers[request.state.session] = name
    response = RedirectResponse("/review", 303)
    # Behind a proxy, only the page's own address shows that the browser speaks HTTPS.
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    response.set_cookie(EDITOR_COOKIE, access.sign("editor", request), httponly=True, secure=secure)
    return response


@router.post("/sign-out")
def sign_out(request: Request, portal: CurrentPortal, posted: VerifiedForm) -> Response:
    """End a reviewer's session, so that not even a copy of its cookies can write."""
    access_of(request).reviewers.pop(request.state.session, None)
    portal.queue.leave(request.state.session)
    response = RedirectResponse("/sign-in", 303)
    for cookie in (EDITOR_COOKIE, REVIEWER_COOKIE, SESSION_COOKIE):
        response.delete_cookie(cookie)
    return response
