"""A request and a reply, as the stand-in services see them."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from clustering.text.folding import fold


@dataclass(frozen=True)
class ReceivedRequest:
    service: str
    path: str
    query: Mapping[str, str]
    """With the fields of a posted form."""
    headers: Mapping[str, str]

    def cql(self):
        """Return the index and the words of a query of one clause. Anything else is an error, as it may be at the
        service.
        """
        index, phrase = re.fullmatch(r'([\w.]+) (?:all|=) "((?:[^"\\*?^]|\\.)+)"', self.query["query"]).groups()
        return index, set(fold(phrase).split())


@dataclass(frozen=True)
class Reply:
    body: bytes | str = b""
    status: int = 200
    headers: Mapping[str, str] = field(default_factory=dict)
    cut_short: bool = False
    """The connection closes halfway through the body."""
    silent: bool = False
    """Nothing is sent."""


def as_json(data):
    return Reply(json.dumps(data, ensure_ascii=False), headers={"Content-Type": "application/json"})


def page(title, status=200):
    return Reply(f"<!DOCTYPE html><html><title>{title}</title></html>", status, {"Content-Type": "text/html"})


NOT_FOUND = page("Not found", 404)
