"""Says who may reach the server and who may write."""

import hmac
import re
import secrets
from dataclasses import dataclass, field
from functools import partial
from ipaddress import ip_address
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import FormData

SESSION_COOKIE, EDITOR_COOKIE = "bf_session", "bf_editor"
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)]|([\w.-]+))(?::\d{1,5})?", re.ASCII)
_MOST_FIELDS = 50_000


@dataclass(frozen=True, slots=True)
class Access:
    """Who may reach the server, and who may write."""

    host: str = "127.0.0.1"
    """The address that the server listens on."""
    names: tuple[str, ...] = ()
    """Other host names that it answers to."""
    token: str = field(default="", repr=False)
    read_only: bool = False
    secret: bytes = field(default_factory=partial(secrets.token_bytes, 32), repr=False)
    reviewers: dict[str, str] = field(default_factory=dict, repr=False, compare=False)
    """The name of each reviewer who is signed in, by session."""

    @property
    def is_private(self) -> bool:
        """Whether only this computer can reach the server. A name of its own means that a proxy lets others in."""
        return _is_loopback(self.host) and not self.names

    def answers_to(self, header: str) -> bool:
        """Return whether a Host header names this server.

        A hostile page can point its own name at this server, but cannot be served from its bare address.
        """
        if not (found := _HOST.fullmatch(header.lower())):
            return False
        name = found[1] or found[2]
        known = _is_loopback(name) or name in map(str.lower, (self.host, *self.names))
        return known or (not _is_loopback(self.host) and _is_address(name))

    def may_write(self, request: Request) -> bool:
        """Return whether the sender of a request may review and edit."""
        if self.read_only:
            return False
        if self.token:
            signed_in = request.state.session in self.reviewers
            return signed_in and matches(request.cookies.get(EDITOR_COOKIE, ""), self.sign("editor", request))
        return self.is_private and not {"forwarded", "x-forwarded-for"} & set(request.headers)

    def is_own_page(self, source: str, host: str) -> bool:
        """Return whether the origin of a form is this site. A proxy may have put the server's address in `host`."""
        site = "".join(source.lower().split("/")[2:3])
        return site == host.lower() or site in map(str.lower, self.names)

    def sign(self, purpose: str, request: Request) -> str:
        """Return a value that only this server can make for this browser."""
        return hmac.new(self.secret, f"{purpose} {request.state.session}".encode(), "sha256").hexdigest()


def matches(given: str, expected: str) -> bool:
    """Return whether two secrets are equal, in constant time."""
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode(errors="replace"))


def access_of(request: Request) -> Access:
    access: Access = request.app.state.access
    return access


async def require_editor(request: Request) -> None:
    """Refuse a request from someone who may not write."""
    access = access_of(request)
    if not access.may_write(request):
        signs_in = access.token and not access.read_only
        raise HTTPException(403, "Sign in to review and edit." if signs_in else "This catalogue is read-only here.")


@dataclass(frozen=True, slots=True)
class PostedForm:
    """A form that came from one of our own pages."""

    fields: FormData

    def __getitem__(self, name: str) -> str:
        return next(reversed(self.all(name)), "").strip()

    def all(self, name: str) -> list[str]:
        """Return every value of a field."""
        return [given for given in self.fields.getlist(name) if isinstance(given, str)]

    def numbers(self, name: str) -> list[int]:
        """Return the values of a field that are numbers."""
        return [int(given) for given in self.all(name) if given.isdecimal() and len(given) < 10]


async def _posted(request: Request) -> PostedForm:
    source = request.headers.get("origin") or request.headers.get("referer", "")
    if not access_of(request).is_own_page(source, request.headers["host"]):
        raise HTTPException(403, "Changes can be sent only from this site's own pages.")
    posted = PostedForm(await request.form(max_files=0, max_fields=_MOST_FIELDS))
    if not matches(posted["csrf"], access_of(request).sign("csrf", request)):
        raise HTTPException(403, "This page has expired, and nothing was saved. Reload it, with cookies allowed.")
    return posted


VerifiedForm = Annotated[PostedForm, Depends(_posted)]


def _is_address(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True


def _is_loopback(name: str) -> bool:
    return name == "localhost" or (_is_address(name) and ip_address(name).is_loopback)
