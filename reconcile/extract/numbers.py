"""Reads the identifiers of a node: its authorities', and the standard numbers of a publication."""

import re
from collections.abc import Iterable
from urllib.parse import urlsplit

from clustering.records import Identifier, Kind, distinct
from reconcile.extract.descriptions import NodeDescription
from reconcile.rdf.minted_uris import is_minted
from sources.files.rdf_repairs import BASE
from sources.identifiers import fits, identify, recognise

_CONVERTER_URI = re.compile(r"#(?:Agent|Work|Hub|Instance|Topic|Place|GenreForm|Temporal|Event)[\w-]*$|-(?:Agent|Hub)$")
_VOCABULARY = re.compile(r"https?://id\.loc\.gov/(?:vocabulary|authorities)/")
_STEM = re.compile(r"(\w+://[^/#?]+/(?:[^#?]*?/)??)(?:(?:work|instance)s?/)?[^/#?]*(?:[#?]|$)")
_AUTHORITYS_OWN = re.compile(r"\w+://id\.(loc\.gov|oclc\.org)/")

_ISBN = re.compile(r"(?<!\d)(97[89])?(\d{9})[\dX](?!\d)")
_OCLC = re.compile(r"(?:\(ocolc\))?\s*(?:ocm|ocn|on)?0*(\d+)\.?")
_OTHER_NUMBERS = {"Doi": "doi", "Ismn": "ismn", "Ean": "ean", "Upc": "upc", "Isrc": "isrc", "Isan": "isan"}


class LocalUris:
    """Tells a library's own URIs from those of authorities, which the converter takes from a `$0`."""

    def __init__(self, publications: Iterable[str]) -> None:
        # A relative URI is the library's own, and has been resolved against the default base.
        self._hosts = set(map(_host, [*publications, BASE]))

    def identifier(self, node: str) -> Identifier | None:
        """Return what the node's own URI identifies, unless it is local."""
        uri = node[1:-1]
        if node[0] != "<" or _CONVERTER_URI.search(uri) or is_minted(uri):
            return None
        if _host(uri) in self._hosts and not _VOCABULARY.match(uri):
            return recognise(uri)
        return identify(uri)


def base_of(node: str) -> str:
    """Return what a record's URI begins with, unless that is an authority's namespace, in which nothing is minted.

    >>> base_of("<http://example.org/books/works/12#Work>")
    'http://example.org/books/'
    """
    stem = _STEM.match(node[1:-1])
    return stem[1] if stem and not _AUTHORITYS_OWN.match(stem[1]) else ""


def record_ids(description: NodeDescription) -> tuple[str, ...]:
    """Return the 001. Older converters put a national library's number (016) beside it, and give that one a source."""
    numbers = description.each("control_number")
    own = distinct(value for number in numbers if not number["source"] for value in number["value"])
    return own or distinct(value for number in numbers for value in number["value"])


def stated_authorities(description: NodeDescription, kind: Kind) -> list[Identifier]:
    """Return the authorities that a node names in `bf:identifiedBy`, `owl:sameAs` and their kin."""
    stated = [identify(uri) for uri in description["same_as"] if "://" in uri]
    for number in description.each("identifier"):
        if not is_cancelled(number):
            value = number.first("value")
            codes = [*number["source"], *(name for name in number["types"] if name in ("Isni", "Orcid"))]
            spellings = [f"({code}){value}" for code in codes if code.lower() not in ("uri", "local")]
            # A work's other numbers (a report number, a system's control number) are no authority's.
            read = recognise if kind in (Kind.WORK, Kind.HUB) else identify
            stated.extend(map(read, [value] if "://" in value else spellings))
    return [identifier for identifier in stated if identifier and fits(identifier, kind)]


def standard_numbers(description: NodeDescription) -> tuple[tuple[Identifier, ...], tuple[Identifier, ...]]:
    """Return the valid and the cancelled numbers of a publication."""
    valid: list[Identifier] = []
    cancelled: list[Identifier] = []
    for part in description.each("identifier"):
        if number := _standard_number(part):
            (cancelled if is_cancelled(part) else valid).append(number)
    return distinct(valid), distinct(cancelled)


def isbn13(text: str) -> str:
    """Return one spelling for the ten-digit and the thirteen-digit form; empty if the text holds neither.

    >>> isbn13("0-14-243724-7 (pbk.)")
    '9780142437247'
    """
    if not (match := _ISBN.search(re.sub(r"(?<=\d)[- ](?=[\dX])", "", text.upper()))):
        return ""
    digits = (match[1] or "978") + match[2]
    return digits + str(-sum(int(digit) * (3 if index % 2 else 1) for index, digit in enumerate(digits)) % 10)


def _standard_number(part: NodeDescription) -> Identifier | None:
    types, value = part["types"], part.first("value").lower()
    sources = {source.lower() for source in part["source"]}
    if "Isbn" in types:
        scheme, value = "isbn", isbn13(value)
    elif "Issn" in types:
        scheme, value = "issn", "".join(re.findall(r"[\dx]", value)[:8])
    elif "OclcNumber" in types or "ocolc" in sources or value.startswith("(ocolc)"):
        scheme, value = "oclc", match[1] if (match := _OCLC.fullmatch(value)) else ""
    elif "Lccn" in types or ("dlc" in sources and "Identifier" in types):
        prefix, hyphen, serial = "".join(value.partition("/")[0].split()).partition("-")
        scheme, value = "lccn", prefix + serial.zfill(6) if hyphen else prefix
    else:
        scheme = next((_OTHER_NUMBERS[name] for name in types if name in _OTHER_NUMBERS), "")
        value = re.sub(r"[\s-]", "", value)
    return Identifier(scheme, value) if scheme and not _is_dummy(scheme, value) else None


def _is_dummy(scheme: str, value: str) -> bool:
    """Return whether a number only fills its field, as `0000-0000` and `123456789X` do."""
    digits = {"isbn": value[3:12], "issn": value[:7]}.get(scheme)
    return not value.strip("0") or (digits is not None and (len(set(digits[1:])) <= 1 or digits in "01234567890"))


def is_cancelled(number: NodeDescription) -> bool:
    """Return whether an identifier is marked as cancelled or invalid."""
    return any(status.lower().startswith(("canc", "invalid", "incorrect")) for status in number["status"])


def _host(uri: str) -> str:
    try:
        parts = urlsplit(uri)
    except ValueError:
        return ""
    return parts.netloc or parts.scheme
