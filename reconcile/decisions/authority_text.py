"""Reads an authority's identifier as a person would paste it, and writes one so that it reads back."""

import re

from clustering.records import Identifier
from sources.identifiers import identify, in_scheme, recognise, record_uri

_SCHEMES_KNOWN_BY_FORM = ("lc", "lcsh", "lcshac", "lcgft", "wikidata")
_SCHEME_AND_NUMBER = re.compile(
    r"(lc|lccn|lcshac|lcsh|lcgft|viaf|isni|wikidata|gnd|idref|orcid|ulan|fast)[ :]+(.+)", re.IGNORECASE
)
# An address on one of these sites that fits no pattern is a mistake, not an authority of some other file.
_KNOWN_SITE = re.compile(r"https?://(?:[\w-]+\.)*(?:loc\.gov|viaf\.org|isni\.org|wikidata\.org|wikipedia\.org)\b", re.I)


def read_authority(text: str) -> Identifier | None:
    """Return the identifier in a URI, a `$0`, an LCCN or a Q-id. A bare number could be of any file, so gives None.

    >>> read_authority("n 79-6936").value, read_authority("q4985").value, read_authority("27068555")
    ('n79006936', 'Q4985', None)
    """
    text = text.strip().removeprefix("<").removesuffix(">")
    if known := recognise(text) or recognise(re.split(r"[?#]", text)[0]):
        return known
    if cited := _SCHEME_AND_NUMBER.fullmatch(text):
        return in_scheme(cited[1].lower().replace("lccn", "lc"), cited[2])
    if re.match(r"https?://|urn:|\(", text, re.IGNORECASE):
        return None if _KNOWN_SITE.match(text) else identify(text)
    return next(filter(None, (in_scheme(scheme, text) for scheme in _SCHEMES_KNOWN_BY_FORM)), None)


def write_authority(identifier: Identifier) -> str:
    """Return the URI of an authority's record or, if it has none, its identifier in the form of a `$0`."""
    return record_uri(identifier) or f"({identifier.scheme}){identifier.value}"
