"""Fetches a whole MARC authority record from id.loc.gov."""

import hashlib
from io import BytesIO
from urllib.parse import urlsplit

from pymarc import Record

from clustering.errors import InputError
from clustering.records import Identifier
from sources.base import Authority
from sources.files.marc import MarcEntry
from sources.files.marc.marcxml import read_marcxml
from sources.formats.marc_authority import from_marc
from sources.identifiers import SCHEMES
from sources.services.service import Service

IN_MARC = ("lc", "lcsh", "lcgft", "lcshac")
"""The schemes whose records LC gives in MARC."""


def fetch_marc(service: Service, identifier: Identifier, known: Authority | None) -> Record | None:
    """Return a record, or None if LC has none. Raises Failure.

    It is cached under what is `known` of it, so it is fetched again once an index has been told of a change.
    """
    path = f"{urlsplit(SCHEMES[identifier.scheme].namespace).path}{identifier.value}.marcxml.xml"
    query = f"{path} {hashlib.sha256(repr(known).encode()).hexdigest()}"

    def checked(body: bytes) -> bytes:
        _read(body, identifier)
        return body

    if not (body := service.session.cached_answer(query)):
        url = service.url_of(path)
        if body := service.session.get(url, {}, checked, absent=b"", accept="application/marc+xml", cached=False):
            service.session.cache_answer(query, body)
    return _read(body, identifier) if body else None


def _read(body: bytes, identifier: Identifier) -> Record:
    """Return the record in a reply. Raises ValueError unless it is the one that was asked for."""
    try:
        (entry,) = read_marcxml(BytesIO(body), "the reply", None)
    except InputError as error:
        raise ValueError(str(error)) from None
    if not isinstance(entry, MarcEntry) or not (found := from_marc(entry.record)) or found.identifier != identifier:
        raise ValueError("it is not that authority's record")
    return entry.record
