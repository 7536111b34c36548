"""Reads the name of an authority as a person would paste it, and writes it so that it reads back."""

import re

from clustering.records import Identifier
from sources.identifiers import identify, in_scheme, recognise, record_uri

_BARE = ("lc", "lcsh", "lcgft", "wikidata")
_CITED = re.compile(r"(lc|lccn|lcsh|lcgft|viaf|isni|wikidata|gnd|idref|orcid|ulan|fast)[ :]+(.+)", re.IGNORECASE)
# An address on one of these sites that fits no pattern is a slip, not an authority of some other file.
_KNOWN_SITE = re.compile(r"https?://(?:[\w-]+\.)*(?:loc\.gov|viaf\.org|isni\.org|wikidata\.org|wikipedia\.org)\b", re.I)


def read_authority(text: str) -> Identifier | None:
    """A URI, a `$0`, an LCCN or a Q-id. A bare number could belong to any file, so it is none.

    >>> read_authority("n 79-6936").value, read_authority("q4985").value, read_authority("27068555")
    ('n79006936', 'Q4985', None)
    """
    text = text.strip().removeprefix("<").removesuffix(">")
    if known := recognise(text) or recognise(re.split(r"[?#]", text)[0]):
        return known
    if cited := _CITED.fullmatch(text):
        return in_scheme(cited[1].lower().replace("lccn", "lc"), cited[2])
    if re.match(r"https?://|urn:|\(", text, re.IGNORECASE):
        return None if _KNOWN_SITE.match(text) else identify(text)
    return next(filter(None, (in_scheme(scheme, text) for scheme in _BARE)), None)


def write_authority(identifier: Identifier) -> str:
    return record_uri(identifier) or f"({identifier.scheme}){identifier.value}"
