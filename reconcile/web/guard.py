"""Checks every request's host and size, and gives every reply its protective headers."""

import re
import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reconcile.web.access import SESSION_COOKIE, Access

LONGEST_BODY = 1 << 20
LONGEST_ADDRESS = 1 << 15
_OPEN = re.compile(r"/(?:reconcile|sparql|api)(?:/|$)")
_SESSION = re.compile(r"[0-9a-f]{32}")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'{images}; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'"
)
# The address of a file on Commons redirects to the second host.
_PORTRAIT_HOSTS = " https://commons.wikimedia.org https://upload.wikimedia.org"
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": "Accept, Content-Type, X-Requested-With",
}


class Guard:
    """ASGI middleware that refuses a wrong host or an oversized request, and adds the headers."""

    def __init__(self, app: ASGIApp, access: Access, portraits: bool = False) -> None:
        self._app, self._access = app, access
        self._policy = _POLICY.format(images=_PORTRAIT_HOSTS if portraits else "")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        # Whatever can be read can be asked for its headers alone. The server leaves the body out.
        scope = {**scope, "method": "GET" if scope["method"] == "HEAD" else scope["method"]}
        request = Request(scope, receive)
        known = _SESSION.fullmatch(request.cookies.get(SESSION_COOKIE, ""))
        request.state.session = known[0] if known else secrets.token_hex(16)

        async def protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                new_session = "" if known else request.state.session
                _protect(MutableHeaders(scope=message), scope["path"], new_session, self._policy)
            await send(message)

        try:
            body = self._refusal(request) or await _body(request)
        except ClientDisconnect:
            return None
        if isinstance(body, Response):
            return await body(scope, receive, protected)
        waiting: list[Message] = [{"type": "http.request", "body": body}]

        async def replayed() -> Message:
            return waiting.pop() if waiting else await receive()

        return await self._app(scope, replayed, protected)

    def _refusal(self, request: Request) -> Response | None:
        path = request.scope["path"]
        if not self._access.answers_to(request.headers.get("host", "")):
            return PlainTextResponse("This server does not answer to that name. Add it with --allow-host.", 421)
        if len(path) + len(request.scope["query_string"]) > LONGEST_ADDRESS:
            return PlainTextResponse("The address is too long. Send the query by POST.", 414)
        if request.method == "OPTIONS" and _OPEN.match(path):
            return Response(status_code=204, headers=_PREFLIGHT)
        return None


async def _body(request: Request) -> bytes | Response:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LONGEST_BODY:
            return PlainTextResponse(f"The request is over {LONGEST_BODY >> 20} MB. Send less at a time.", 413)
    return bytes(body)


def _protect(headers: MutableHeaders, path: str, new_session: str, policy: str) -> None:
    is_page = headers.get("content-type", "").startswith("text/html")
    # OpenRefine shows the preview in a frame.
    framed = path == "/reconcile/preview"
    headers["Content-Security-Policy"] = policy if framed else f"{policy}; frame-ancestors 'none'"
    headers["X-Content-Type-Options"] = "nosniff"
    headers["Referrer-Policy"] = "same-origin"
    headers.setdefault("Cache-Control", "private, no-cache" if is_page else "no-cache")
    if _OPEN.match(path) and not is_page:
        headers["Access-Control-Allow-Origin"] = "*"
        headers["Access-Control-Expose-Headers"] = "X-Truncated"
    if is_page and new_session and not framed:
        headers.append("Set-Cookie", f"{SESSION_COOKIE}={new_session}; Path=/; HttpOnly; SameSite=Lax")
