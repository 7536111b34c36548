"""Recognises authority identifiers in their many spellings, and writes each in one."""

import re
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import unquote

from clustering.records import Identifier, Kind

_AGENTS = frozenset({Kind.PERSON, Kind.FAMILY, Kind.ORGANIZATION, Kind.MEETING, Kind.JURISDICTION, Kind.AGENT})
_WORKS = frozenset({Kind.WORK, Kind.HUB})
_CONCEPTS = frozenset({Kind.SUBJECT, Kind.GENRE, Kind.PLACE})
_NAMED = _AGENTS | _WORKS | {Kind.PLACE, Kind.SUBJECT}
_ANY = _NAMED | _CONCEPTS


@dataclass(frozen=True, slots=True)
class Scheme:
    """One authority file."""

    name: str
    title: str
    namespace: str
    value: str
    """The pattern of its identifiers."""
    kinds: frozenset[Kind]
    codes: tuple[str, ...] = ()
    """What stands in parentheses before its numbers in a `$0`, lower case."""
    spellings: str = ""
    """A pattern for its other namespaces, without `http://`."""


_LC = "http://id.loc.gov/"
_UUID = r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"
# In the default order of preference.
SCHEMES = {
    scheme.name: scheme
    for scheme in (
        Scheme("lchub", "LC Hub", _LC + "resources/hubs/", _UUID, _WORKS),
        Scheme("lc", "LC", _LC + "authorities/names/", r"n[a-z]?\d{8,10}", _NAMED, ("dlc", "lc", "lcnaf", "naf"),
               r"id\.loc\.gov/(?:rwo/agents|authorities)/|lccn\.loc\.gov/"),
        Scheme("lcsh", "LCSH", _LC + "authorities/subjects/", r"sh\d{8,10}", _AGENTS | _CONCEPTS, ("dlc", "lcsh"),
               r"id\.loc\.gov/authorities/|lccn\.loc\.gov/"),
        Scheme("lcshac", "LC Children's Subjects", _LC + "authorities/childrensSubjects/", r"sj\d{8,10}",
               _AGENTS | _CONCEPTS, ("dlc", "lcshac", "cyac"), r"id\.loc\.gov/authorities/|lccn\.loc\.gov/"),
        Scheme("lcgft", "LCGFT", _LC + "authorities/genreForms/", r"gf\d{10}", _CONCEPTS, ("dlc", "lcgft")),
        Scheme("lcwork", "LC Work", _LC + "resources/works/", r"[a-z]{0,2}\d+", frozenset({Kind.WORK})),
        Scheme("viaf", "VIAF", "http://viaf.org/viaf/", r"\d{1,22}", _NAMED, ("viaf",), r"viaf\.org/[a-z]{2}/viaf/"),
        Scheme("isni", "ISNI", "https://isni.org/isni/", r"\d{15}[\dX]", _AGENTS, ("isni",), r"isni\.org/"),
        Scheme("wikidata", "Wikidata", "http://www.wikidata.org/entity/", r"Q[1-9]\d*", _ANY, ("wikidata", "wkp"),
               r"wikidata\.org/wiki/"),
        Scheme("gnd", "GND", "https://d-nb.info/gnd/", r"\d+-?[\dX]", _ANY,
               ("de-588", "de-588a", "de-588b", "de-588c", "gnd"), r"lobid\.org/gnd/"),
        Scheme("idref", "IdRef", "http://www.idref.fr/", r"\d{8}[\dX]", _ANY, ("idref",)),
        Scheme("bnf", "BnF", "http://data.bnf.fr/ark:/12148/", r"cb\d{8}[0-9a-z]", _ANY, (),
               r"(?:catalogue|ark)\.bnf\.fr/ark:/12148/"),
        Scheme("bne", "BNE", "https://datos.bne.es/resource/", r"XX\d+", _ANY, ("spmabn", "bne")),
        Scheme("noraf", "NORAF", "https://authority.bibsys.no/authority/rest/authorities/html/", r"\d+", _NAMED,
               ("no-trbib", "no-osbas")),
        Scheme("asteri", "KANTO", "http://urn.fi/URN:NBN:fi:au:finaf:", r"\d{9}", _AGENTS, ("fi-asteri-n", "fin11")),
        Scheme("orcid", "ORCID", "https://orcid.org/", r"(?:\d{4}-){3}\d{3}[\dX]", _AGENTS, ("orcid",)),
        Scheme("ulan", "ULAN", "http://vocab.getty.edu/ulan/", r"\d{9}", _AGENTS, ("ulan",),
               r"vocab\.getty\.edu/page/ulan/"),
        Scheme("worldcat", "WorldCat Entities", "https://id.oclc.org/worldcat/entity/", r"E\w{20,30}", _ANY),
        Scheme("fast", "FAST", "http://id.worldcat.org/fast/", r"[1-9]\d*", _ANY, ("fast",)),
    )
}  # fmt: skip

_RWO = _LC + "rwo/agents/"
_URI = re.compile(r"https?://(?:www\.)?(.+?)(?:\.html|#concept|#this|/id)?[/.,; ]*", re.IGNORECASE)
_CODED = re.compile(r"\(([^()]+)\)\s*(.+?)[.,; ]*")
_NAMESPACES = [
    (
        scheme,
        re.compile(
            "|".join(filter(None, (re.escape(re.sub(r"^\w+://(www\.)?", "", scheme.namespace)), scheme.spellings)))
        ),
    )
    for scheme in SCHEMES.values()
]


@lru_cache(maxsize=1 << 13)
def recognise(text: str) -> Identifier | None:
    """Return the identifier that a URI or a `$0` spells, if it fits a known authority file's pattern.

    >>> recognise("(DLC)n  79006936") == recognise("https://id.loc.gov/rwo/agents/n79006936/")
    True
    >>> recognise("http://id.loc.gov/authorities/names/no2026054544-Agent") is None
    True
    """
    text = unquote(text).strip().removeprefix("(uri)").strip()
    if uri := _URI.fullmatch(text):
        places = ((scheme, namespace.match(uri[1])) for scheme, namespace in _NAMESPACES)
        readings = [(scheme, uri[1][place.end() :]) for scheme, place in places if place]
    elif coded := _CODED.fullmatch(text):
        code, value = coded[1].strip().lower(), coded[2]
        if value.startswith("http"):
            return recognise(value)
        code = "fast" if code == "ocolc" and value.startswith("fst") else code
        readings = [(scheme, value) for scheme in SCHEMES.values() if code in scheme.codes]
    else:
        return None
    return next(filter(None, (in_scheme(scheme.name, value) for scheme, value in readings)), None)


def in_scheme(scheme: str, value: str) -> Identifier | None:
    """Normalise a bare number of a known file; None if it is not a valid one."""
    value = "".join(value.split())
    if scheme in ("lc", "lcsh", "lcshac", "lcgft"):
        prefix, hyphen, serial = value.lower().partition("-")
        value = prefix + serial.zfill(6) if hyphen and serial.isdigit() and serial != "781" else value.lower()
    elif scheme == "fast":
        value = value.removeprefix("fst").lstrip("0")
    elif scheme == "noraf":
        value = value.removeprefix("x")
    elif scheme in ("isni", "wikidata", "gnd", "idref"):
        value = value.upper().replace("-", "") if scheme == "isni" else value.upper()
    if not re.fullmatch(SCHEMES[scheme].value, value, re.ASCII) or (scheme == "isni" and not _isni_checks(value)):
        return None
    return Identifier(scheme, value)


NO_NAMES = ("javascript:", "vbscript:", "data:", "file:")
"""URIs that begin so name nothing that another library could look up."""


def identify(text: str) -> Identifier | None:
    """Return an identifier like `recognise`, but also in unknown files, whose namespace or code becomes the scheme.

    >>> identify("https://names.example.edu/person/12")
    Identifier(scheme='https://names.example.edu/person/', value='12')
    >>> identify("(CZ-PrNK)jk01021023")
    Identifier(scheme='cz-prnk', value='jk01021023')
    >>> identify("javascript:run") is None
    True
    """
    if known := recognise(text):
        return known
    text = text.strip().removeprefix("(uri)").strip()
    if text.lower().startswith(NO_NAMES):
        return None
    if uri := re.fullmatch(r"([A-Za-z][\w+.-]*:(?:\S*?[/#:=])?)([^/#:=\s]+/?(?:#it|#this|#id)?)", text):
        return Identifier(uri[1], uri[2])
    if coded := _CODED.fullmatch(text):
        code = coded[1].strip().lower()
        if ":" not in code and not any(code in scheme.codes for scheme in SCHEMES.values()):
            return Identifier(code, coded[2])
    return None


def fits(identifier: Identifier, kind: Kind) -> bool:
    """Return whether the identifier's file describes things of this kind."""
    return identifier.scheme not in SCHEMES or kind in SCHEMES[identifier.scheme].kinds


def record_uri(identifier: Identifier) -> str | None:
    """Return the URI of the authority record; None for a number whose file has no known URIs."""
    if identifier.scheme in SCHEMES:
        return SCHEMES[identifier.scheme].namespace + identifier.value
    return identifier.scheme + identifier.value if ":" in identifier.scheme else None


def entity_uri(identifier: Identifier, kind: Kind) -> str | None:
    """Return the URI of the thing itself, which LC tells apart from its record for an agent."""
    return _RWO + identifier.value if identifier.scheme == "lc" and kind in _AGENTS else record_uri(identifier)


def cite(identifier: Identifier) -> str:
    """Return the identifier as a sentence would give it: `LC n79006936`."""
    if identifier.scheme in SCHEMES:
        return f"{SCHEMES[identifier.scheme].title} {identifier.value}"
    return record_uri(identifier) or f"({identifier.scheme}){identifier.value}"


def _isni_checks(isni: str) -> bool:
    """Return whether an ISNI's check character is right (ISO 7064 MOD 11-2)."""
    total = 0
    for digit in isni[:15]:
        total = (total + int(digit)) * 2
    return isni[15] == "0123456789X"[(12 - total % 11) % 11]
