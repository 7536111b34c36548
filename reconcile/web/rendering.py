"""Fills the templates, in which all text is escaped, and chooses between a page and data."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import unquote, urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from reconcile import __version__
from reconcile.model.wording import counted
from reconcile.review.display import label_of, role_names, without_sorting_marks
from reconcile.web import filter_names, views, wording
from reconcile.web.access import access_of
from reconcile.web.browse.agents import overview
from reconcile.web.browse.scripts import in_own_script
from sources.identifiers import cite

REVIEWER_COOKIE = "bf_reviewer"
HTML = "text/html"


def is_web_address(uri: str) -> bool:
    """Return whether a URI is safe to link to.

    >>> is_web_address("https://example.org/a"), is_web_address("javascript:alert(1)")
    (True, False)
    """
    return bool(re.fullmatch(r"https?://[^\s/]\S*", uri, re.IGNORECASE))


def _printed(value: object) -> object:
    return without_sorting_marks(value) if isinstance(value, str) else value


_templates = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    finalize=_printed,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals.update(views=views, wording=wording, counted=counted, version=__version__)
_templates.globals.update(filter_names=filter_names, overview=overview, own_script=in_own_script)
_templates.tests["web_address"] = is_web_address
_templates.filters.update(figure="{:,}".format, cite=cite, label=label_of, roles=role_names)


def page(request: Request, template: str, status: int = 200, /, **context: Any) -> HTMLResponse:
    """Return a template as a response, filled with `context` and with what every page needs."""
    access, state = access_of(request), request.app.state

    def here(**changed: object) -> str:
        """This page's address, with some parameters changed or emptied."""
        return "?" + urlencode({name: given for name, given in {**request.query_params, **changed}.items() if given})

    common = {
        "site": state.portal.snapshot.index.served.name if state.portal else state.name,
        "portal": state.portal,
        "path": request.url.path,
        "root": str(request.base_url).rstrip("/"),
        "editor": bool(state.portal) and access.may_write(request),
        "signs_in": bool(state.portal and access.token) and not access.read_only,
        "csrf": access.sign("csrf", request),
        "reviewer": unquote(request.cookies.get(REVIEWER_COOKIE, "")),
        "here": here,
        "portraits": state.portraits,
    }
    return HTMLResponse(_templates.get_template(f"{template}.html").render(common | context), status)


def preferred(request: Request, offered: Sequence[str]) -> str:
    """Return the media type that the Accept header rates highest. The first one offered wins a tie."""
    ratings = {}
    for part in request.headers.get("accept", "").lower().split(","):
        name, _, parameters = part.partition(";")
        quality = re.search(r"\bq=([\d.]+)", parameters)
        with suppress(ValueError):
            ratings[name.strip()] = float(quality[1]) if quality else 1

    def rating(media_type: str) -> float:
        ranges = media_type, media_type.partition("/")[0] + "/*", "*/*"
        return next((ratings[name] for name in ranges if name in ratings), 0)

    return max(offered, key=rating)
