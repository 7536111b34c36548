"""Lets a browser that knows the server's token review and edit."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from reconcile.web.access import EDITOR_COOKIE, VerifiedForm, access_of, matches
from reconcile.web.rendering import page

router = APIRouter(include_in_schema=False)


@router.get("/sign-in")
def form(request: Request) -> Response:
    """Show the form for the token."""
    return page(request, "sign_in", wrong=False)


@router.post("/sign-in")
def sign_in(request: Request, posted: VerifiedForm) -> Response:
    """Give a browser that has sent the token the editor's cookie."""
    access = access_of(request)
    if not (access.token and matches(posted["token"], access.token)):
        return page(request, "sign_in", 403, wrong=True)
    response = RedirectResponse("/review", 303)
    secure = request.url.scheme == "https"
    response.set_cookie(EDITOR_COOKIE, access.sign("editor", request), httponly=True, secure=secure)
    return response
