"""Reads a page of one of LC's change feeds, which list each record once, at its latest change, the newest first."""

import hashlib
import json
from datetime import date
from typing import NamedTuple
from urllib.parse import urlsplit

from clustering.records import Identifier
from sources.identifiers import SCHEMES, recognise
from sources.services.service import Service

FOLLOWED = ("lc", "lcsh", "lcgft", "lchub")
"""The schemes that have a feed."""
_REMOVALS = ("Remove", "Delete", "Deprecate")


class Change(NamedTuple):
    """One item of a feed. It says that a record changed, and not how."""

    identifier: Identifier | None
    """None for what an index never holds, such as a place's twin for use as a subdivision."""
    day: str
    removed: bool


class FeedPage(NamedTuple):
    """The changes on a page, the path of the next page if there is one, and a hash of the changes."""

    changes: list[Change]
    next_page: str
    digest: str


def first_page(scheme: str) -> str:
    """Return the path of the page with a scheme's latest changes."""
    return urlsplit(SCHEMES[scheme].namespace).path + "activitystreams/feed/1"


def read_page(service: Service, path: str) -> FeedPage:
    """Fetch a page from the configured address. Raises Failure."""
    return service.session.get(service.url_of(path.removesuffix(".json") + ".json"), {}, parse_page, cached=False)


def parse_page(body: bytes) -> FeedPage:
    """Read a page. Raises ValueError, LookupError or TypeError if it is not one."""
    page = json.loads(body)
    changes = [
        Change(
            recognise(item["object"]["id"]),
            date.fromisoformat(item["published"][:10]).isoformat(),
            item["type"] in _REMOVALS,
        )
        for item in page["orderedItems"]
    ]
    following = page.get("next") or ""
    # The link names LC's own host, whatever address the page was asked from, so only its path is kept.
    path = urlsplit(following if isinstance(following, str) else following["id"]).path
    path = "".join(path.partition("/authorities/")[1:]) or "".join(path.partition("/resources/")[1:])
    if following and not path:
        raise ValueError("the next page is not one of a feed")
    return FeedPage(changes, path, hashlib.sha256(repr(changes).encode()).hexdigest())
